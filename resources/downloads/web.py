"""Requests to a public service, repeated with growing pauses until the reply is good."""

import os
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import httpx

from resources.downloads.keys import Key, find_key, kept_out_of_logs
from weatheryears.errors import InputError
from weatheryears.reading import limits

T = TypeVar("T")

ATTEMPTS = 5
FIRST_PAUSE_SECONDS = 2.0
LONGEST_PAUSE_SECONDS = 120.0
TIMEOUT_SECONDS = 60.0
_PASSING = (408, 425, 429)
# Where the services put an explanation, in JSON or in XML.
_REASON = re.compile(r'"(?:reason|title|detail)"\s*:\s*"([^"]+)|<text>([^<]+)')


class DownloadError(InputError):
    """A service did not give what was asked for."""


class NotFoundError(DownloadError):
    """The service has nothing at that address."""


class BadReplyError(Exception):
    """A reply that is not the data, and may be better next time."""

    def __init__(self, finding: str, wait: float = 0) -> None:
        super().__init__(finding)
        self.wait = wait


def base_address(service: str, default: str) -> str:
    return (os.environ.get(f"WEATHERYEARS_{service.upper()}_URL") or default).rstrip("/")


def require_key(variable: str, owner: str, site: str) -> Key:
    key = find_key(variable)
    if key is None:
        raise DownloadError(
            f"{owner}'s data need a key, which is free at {site}. "
            f"Put it in the environment variable {variable}."
        )
    return key


@dataclass(frozen=True, repr=False)
class Reply:
    place: str
    status: int
    headers: Mapping[str, str]
    body: bytes
    key: Key | None

    @property
    def reason(self) -> str:
        """What the service says of a failure, fit to be shown."""
        text = self.body.decode(errors="replace")
        found = _REASON.findall(self.key.hide(text) if self.key else text)
        return " ".join(": ".join("".join(one) for one in found).split())[:300].rstrip(".")

    def content(self) -> bytes:
        """The body of a reply that succeeded. Any other raises what its status means."""
        if self.status == 404:
            raise NotFoundError(f"There is nothing at {self.place}. Check the name in the study.")
        if self.status in _PASSING or self.status >= 500:
            asked = self.headers.get("Retry-After", "")
            wait = min(int(asked), LONGEST_PAUSE_SECONDS) if asked.isdecimal() else 0
            raise BadReplyError(f"it answered {self.status}", wait)
        if self.status not in (200, 201):
            said = f" ({self.reason})" if self.reason else ""
            is_key = self.status in (401, 403) or "key" in said
            raise DownloadError(
                f"{self.place} refused the request with status {self.status}{said}. "
                f"Check {self.key.variable if self.key and is_key else 'the study'}."
            )
        if not self.body.strip():
            raise BadReplyError("the reply was empty")
        return self.body


@dataclass(frozen=True)
class Web:
    client: httpx.Client
    sleep: Callable[[float], None] = time.sleep
    now: Callable[[], float] = time.time
    tell: Callable[[str], None] = lambda message: None

    def get(self, url: str, accept: Callable[[bytes], T], key: Key | None = None) -> T:
        """What `accept` makes of the reply. It raises `BadReplyError` to have it asked again."""
        return self.repeat(url, lambda: accept(self.once(url, key).content()))

    def repeat(self, url: str, ask: Callable[[], T]) -> T:
        place = url.partition("?")[0]
        for attempt in range(1, ATTEMPTS + 1):
            try:
                return ask()
            except BadReplyError as bad:
                finding, wait = str(bad), bad.wait
            if attempt < ATTEMPTS:
                pause = max(wait, FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))
                self.pause(pause, f"to try {place} again, as {finding}")
        raise DownloadError(
            f"{place} failed {ATTEMPTS} times; the last time, {finding}. Check the "
            "name in the study and the network, or try again later."
        )

    def pause(self, seconds: float, why: str) -> None:
        if seconds >= 10:
            length = f"{seconds:.0f} seconds" if seconds < 120 else f"{seconds / 60:.0f} minutes"
            self.tell(f"waiting {length} {why}")
        self.sleep(seconds)

    def once(self, url: str, key: Key | None = None, parameter: str = "api_key") -> Reply:
        """A `key` joins the query only as the request is sent, so `url` is safe to show."""
        place = url.partition("?")[0]
        try:
            address = httpx.URL(url).copy_add_param(parameter, key.value) if key else url
            # A redirect would carry the key to wherever it points.
            with (
                kept_out_of_logs(key),
                self.client.stream("GET", address, follow_redirects=not key) as reply,
            ):
                body = bytearray()
                for block in reply.iter_bytes():
                    body += block
                    limits.check_size(place, len(body), unpacked=False)
            return Reply(place, reply.status_code, reply.headers, bytes(body), key)
        except (httpx.InvalidURL, httpx.HTTPError) as error:
            is_address = isinstance(error, httpx.InvalidURL | httpx.UnsupportedProtocol)
            failure = no_reply(place, error, is_address)
        raise failure


def no_reply(place: str, error: Exception, is_address: bool) -> Exception:
    """To be raised after the `except` block, and so not chained to what may quote the key."""
    if is_address:
        return DownloadError(f"{place} is not a web address. Correct its variable.")
    return BadReplyError(f"the connection failed ({type(error).__name__})")
