"""A service's key, which comes from the environment and must not be seen again."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import quote

from weatheryears.errors import InputError

# These log each request's address or parameters, or each reply, which may repeat them.
_LOGGERS = (
    "httpx",
    "httpcore.http11",
    "httpcore.http2",
    "urllib3.connection",
    "urllib3.connectionpool",
    "entsoe.entsoe",
    "ecmwf.datastores.processing",
)


@dataclass(frozen=True)
class Key:
    variable: str
    value: str = field(repr=False)

    def hide(self, text: str) -> str:
        for spelling in (quote(self.value, safe=""), repr(self.value)[1:-1], self.value):
            text = text.replace(spelling, "***")
        return text


def find_key(variable: str) -> Key | None:
    value = os.environ.get(variable, "").strip().strip("\"'")
    if not re.fullmatch(r"[!-~]*", value):
        raise InputError(f"{variable} has a space or a letter that no key has. Set it again.")
    return Key(variable, value) if value else None


@contextmanager
def kept_out_of_logs(key: Key | None) -> Iterator[None]:
    def hide(record: logging.LogRecord) -> bool:
        if key:
            record.msg, record.args, record.exc_info = key.hide(record.getMessage()), (), None
        return True

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(hide)
    try:
        yield
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeFilter(hide)
