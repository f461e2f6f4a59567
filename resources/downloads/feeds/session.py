"""The connection that the services' own clients are given, so that they keep our rules."""

import os
from collections.abc import Callable
from typing import Any

import requests

from resources.downloads.keys import Key
from resources.downloads.web import TIMEOUT_SECONDS, Reply, no_reply


class GuardedSession(requests.Session):
    """It follows no redirect, and fails only with our own errors, which never quote the key.

    `judge` raises for a reply that the client should not see. `address`, if given, takes the place
    of the client's own.
    """

    def __init__(self, key: Key, judge: Callable[[Reply], object], address: str = "") -> None:
        super().__init__()
        self._key, self._judge, self._address = key, judge, address

    def request(self, method: Any, url: Any, *arguments: Any, **options: Any) -> requests.Response:
        url = self._address or url
        place = self._key.hide(url.partition("?")[0])
        options |= {"allow_redirects": False, "timeout": TIMEOUT_SECONDS}
        # httpx, which the other services use, reads this variable, and requests does not.
        options["verify"] = os.environ.get("SSL_CERT_FILE") or True
        try:
            reply = super().request(method, url, *arguments, **options)
        except requests.RequestException as error:
            failure = no_reply(place, error, is_address=isinstance(error, ValueError))
        else:
            self._judge(Reply(place, reply.status_code, reply.headers, reply.content, self._key))
            return reply
        raise failure
