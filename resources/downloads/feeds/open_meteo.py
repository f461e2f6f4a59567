"""ERA5 from Open-Meteo's archive."""

import json
import re
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd

from resources.downloads.feeds.allowance import MARGIN_SECONDS, Allowance
from resources.downloads.feeds.catalogue import OPEN_METEO, Ask
from resources.downloads.feeds.era5 import by_start_of_hour
from resources.downloads.feeds.series import DAY, blank_hours, hours_of
from resources.downloads.keys import find_key
from resources.downloads.web import BadReplyError, DownloadError, Reply, Web, base_address

CUSTOMER_URL = "https://customer-archive-api.open-meteo.com/v1/archive"
FREE_LIMITS = {"a minute": 600, "an hour": 5_000, "a day": 10_000}
DAYS_PER_CALL = 14
_VARIABLES = {
    "temperature_2m": ("temperature_c", "°C"),
    "dew_point_2m": ("dew_point_c", "°C"),
    "wind_speed_10m": ("wind_m_s", "m/s"),
    "shortwave_radiation": ("ghi_w_m2", "W/m²"),
}
# Without `models` the source changes in 2017, and a named zone would be one fixed offset.
_QUERY = {
    "hourly": ",".join(_VARIABLES),
    "models": "era5",
    "timezone": "GMT",
    "wind_speed_unit": "ms",
}


def _parse(body: bytes, first: date, last: date) -> pd.DataFrame:
    try:
        reply = json.loads(body)
        hourly, offset = reply["hourly"], reply["utc_offset_seconds"]
        units = {name: reply["hourly_units"][name] for name in _VARIABLES}
        values = {column: hourly[name] for name, (column, _) in _VARIABLES.items()}
        hours = pd.DataFrame(values, pd.DatetimeIndex(hourly["time"]), dtype=float)
    except (ValueError, KeyError, TypeError):
        raise BadReplyError("the reply was not hourly weather") from None
    if offset or any(units[name] != unit for name, (_, unit) in _VARIABLES.items()):
        raise BadReplyError("the reply was not in the units and the time zone asked for")
    if not hours.index.equals(hours_of(first, last)):
        raise BadReplyError(f"the reply did not have each hour from {first} to {last}")
    return hours


def _heed_limit(reply: Reply, now: float) -> None:
    """Other studies, and other people on the network, use the same allowance."""
    if "Daily" in reply.reason:
        raise DownloadError("Open-Meteo's limit for the day is used up. Fetch again tomorrow.")
    wait = 3600 - now % 3600 + 60 if "Hourly" in reply.reason else 60 + MARGIN_SECONDS
    raise BadReplyError("its limit was reached", wait)


def connect(latitude: float, longitude: float, folder: Path, web: Web) -> Ask:
    key = find_key("OPEN_METEO_API_KEY")
    base = base_address(OPEN_METEO.name, CUSTOMER_URL if key else OPEN_METEO.default_url)
    allowance = Allowance(OPEN_METEO.title, FREE_LIMITS, folder, web)
    place = {"latitude": f"{latitude:.4f}", "longitude": f"{longitude:.4f}"}

    def send(first: date, end: date) -> Reply:
        if not key:
            allowance.spend(max(1, ((end - first).days + 1) / DAYS_PER_CALL))
        query = urlencode({**place, "start_date": first, "end_date": end, **_QUERY})
        reply = web.once(f"{base}?{query}", key, "apikey")
        if reply.status == 429:
            _heed_limit(reply, web.now())
        return reply

    def attempt(first: date, last: date) -> pd.DataFrame:
        end = last + DAY
        reply = send(first, end)
        # A date past the archive's end is refused, with the last one that is allowed.
        if found := reply.status == 400 and re.search(r"range .* to ([\d-]{10})", reply.reason):
            end = min(end, date.fromisoformat(found[1]))
            if end < first:
                return blank_hours(OPEN_METEO, first, last)
            reply = send(first, end)
        return by_start_of_hour(_parse(reply.content(), first, end), first, last)

    return lambda first, last: web.repeat(base, lambda: attempt(first, last))
