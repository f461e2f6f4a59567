"""Requests to a public service, repeated with growing pauses until the reply is good."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import quote

import httpx

from weatheryears.errors import InputError
from weatheryears.reading import limits

T = TypeVar("T")

ATTEMPTS = 5
FIRST_PAUSE_SECONDS = 2.0
LONGEST_PAUSE_SECONDS = 120.0
TIMEOUT_SECONDS = 60.0
_PASSING = (408, 425, 429)
# The first logs each request's address, and the others each reply's headers, which may repeat it.
_LOGGERS = ("httpx", "httpcore.http11", "httpcore.http2")


class DownloadError(InputError):
    """A service did not give what was asked for."""


class NotFoundError(DownloadError):
    """The service has nothing at that address."""


class BadReplyError(Exception):
    """A reply that is not the data, and may be better next time."""

    def __init__(self, finding: str, wait: float = 0) -> None:
        super().__init__(finding)
        self.wait = wait


@contextmanager
def _kept_out_of_logs(key: str | None) -> Iterator[None]:
    def hide(record: logging.LogRecord) -> bool:
        if key:
            text = record.getMessage().replace(quote(key, safe=""), "***").replace(key, "***")
            record.msg, record.args = text, ()
        return True

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(hide)
    try:
        yield
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeFilter(hide)


@dataclass(frozen=True)
class Web:
    client: httpx.Client
    sleep: Callable[[float], None] = time.sleep

    def get(self, url: str, accept: Callable[[bytes], T], key: str | None = None) -> T:
        """What `accept` makes of the reply. It raises `BadReplyError` to have it asked again.

        A `key` joins the query as `api_key` only as the request is sent, so `url` is safe to show.
        """
        for attempt in range(1, ATTEMPTS + 1):
            try:
                return accept(self._once(url, key))
            except BadReplyError as bad:
                finding, wait = str(bad), bad.wait
            except (httpx.InvalidURL, httpx.UnsupportedProtocol):
                raise DownloadError(f"{url} is not a web address. Correct its variable.") from None
            except httpx.HTTPError as error:
                # Only the kind of failure is told, as its text may quote the key.
                finding, wait = f"the connection failed ({type(error).__name__})", 0
            if attempt < ATTEMPTS:
                pause = max(wait, FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))
                self.sleep(min(pause, LONGEST_PAUSE_SECONDS))
        raise DownloadError(
            f"{url.partition('?')[0]} failed {ATTEMPTS} times; the last time, {finding}. Check the "
            "name in the study and the network, or try again later."
        )

    def _once(self, url: str, key: str | None) -> bytes:
        address = httpx.URL(url).copy_add_param("api_key", key) if key else url
        # A redirect would carry the key to wherever it points.
        with (
            _kept_out_of_logs(key),
            self.client.stream("GET", address, follow_redirects=not key) as reply,
        ):
            status, place = reply.status_code, url.partition("?")[0]
            if status == 404:
                raise NotFoundError(f"There is nothing at {place}. Check the name in the study.")
            if status in _PASSING or status >= 500:
                wait = reply.headers.get("Retry-After", "")
                raise BadReplyError(f"it answered {status}", int(wait) if wait.isdecimal() else 0)
            if status != 200:
                cure = "Check EIA_API_KEY." if key and status in (401, 403) else "Check the study."
                raise DownloadError(f"{place} refused the request with status {status}. {cure}")
            body = bytearray()
            for block in reply.iter_bytes():
                body += block
                limits.check_size(place, len(body), unpacked=False)
        if not body.strip():
            raise BadReplyError("the reply was empty")
        return bytes(body)
