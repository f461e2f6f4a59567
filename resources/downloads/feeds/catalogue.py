"""The feeds: how far back each goes, how much it gives at once, and how long it revises."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from weatheryears.reading import Source

# The hours of a range of days, both ends included, by their start in UTC. Some may be missing.
Ask = Callable[[date, date], pd.DataFrame]

WEATHER = {
    "value": "temperature_c",
    "dew_point": "dew_point_c",
    "wind": "wind_m_s",
    "sun": "ghi_w_m2",
}


@dataclass(frozen=True)
class Feed:
    name: str  # of its module, its folder in the cache and its address's variable
    title: str
    default_url: str
    columns: dict[str, str]  # by the key of a source that names each
    unit: str
    first_year: int
    request_days: int
    years_at_once: int
    late_days: int  # newer hours may be missing, and nothing be wrong
    revised_days: int


# ERA5's first release comes about five days late, and its final one two or three months later.
OPEN_METEO = Feed(
    "open_meteo",
    "Open-Meteo",
    "https://archive-api.open-meteo.com/v1/archive",
    WEATHER,
    unit="C",
    first_year=1940,
    request_days=366,
    years_at_once=1,
    late_days=10,
    revised_days=100,
)
# Each request waits in a queue, so the whole record is asked for in one.
CDS = replace(
    OPEN_METEO,
    name="cds",
    title="Copernicus",
    default_url="https://cds.climate.copernicus.eu/api",
    request_days=200 * 366,
    years_at_once=200,
)
ENTSOE = Feed(
    "entsoe",
    "ENTSO-E",
    "https://web-api.tp.entsoe.eu/api",
    {"value": "load_mw"},
    unit="MW",
    first_year=2015,
    request_days=28,
    years_at_once=1,
    late_days=3,
    revised_days=366,
)
FEEDS = (OPEN_METEO, CDS, ENTSOE)


def feed_of(source: Source) -> Feed | None:
    if source.reanalysis:
        return CDS if source.reanalysis == "cds" else OPEN_METEO
    return ENTSOE if source.service == "entsoe" else None
