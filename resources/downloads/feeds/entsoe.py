"""Actual total load from ENTSO-E's Transparency Platform, through entsoe-py."""

from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd
from entsoe import Area, EntsoeRawClient
from entsoe.exceptions import NoMatchingDataError

from resources.downloads.feeds.allowance import Allowance
from resources.downloads.feeds.catalogue import ENTSOE, Ask
from resources.downloads.feeds.load_document import hourly_load
from resources.downloads.feeds.series import DAY, hours_of
from resources.downloads.feeds.session import GuardedSession
from resources.downloads.keys import kept_out_of_logs
from resources.downloads.web import (
    BadReplyError,
    DownloadError,
    Reply,
    Web,
    base_address,
    require_key,
)
from weatheryears.errors import suggest

LIMITS = {"a minute": 400}
BAN_SECONDS = 600


def _areas(names: list[str]) -> list[Area]:
    known = {area.code: area for area in Area} | dict(Area.__members__)
    areas: dict[Area, str] = {}
    for name in names:
        if name not in known:
            raise DownloadError(f"ENTSO-E has no area '{name}'. {suggest(name, Area.__members__)}")
        if areas.setdefault(known[name], name) != name:
            raise DownloadError(f"'{areas[known[name]]}' and '{name}' are one area. Keep one.")
    return list(areas)


def _judge(reply: Reply) -> None:
    if reply.status == 429:
        raise BadReplyError("its limit was reached", BAN_SECONDS)
    # The client finds this only under some content types.
    if reply.status in (200, 400) and b"No matching data found" in reply.body:
        raise NoMatchingDataError
    reply.content()


def connect(names: list[str], folder: Path, web: Web) -> list[Ask]:
    areas = _areas(names)
    key = require_key("ENTSOE_API_KEY", ENTSOE.title, "https://transparency.entsoe.eu/")
    base = base_address(ENTSOE.name, ENTSOE.default_url)
    allowance = Allowance(ENTSOE.title, LIMITS, folder, web)

    def attempt(area: Area, first: date, last: date) -> pd.DataFrame:
        allowance.spend()
        start, end = (pd.Timestamp(day, tz="UTC") for day in (first, last + DAY))
        with kept_out_of_logs(key), GuardedSession(key, _judge, base) as session:
            client = EntsoeRawClient(key.value, session, retry_count=1)
            try:
                load = hourly_load(client.query_load(area, start, end))
            except NoMatchingDataError:
                load = pd.Series(dtype=float)
        return load.reindex(hours_of(first, last)).to_frame(ENTSOE.columns["value"])

    def ask(area: Area, first: date, last: date) -> pd.DataFrame:
        return web.repeat(base, lambda: attempt(area, first, last))

    return [partial(ask, area) for area in areas]
