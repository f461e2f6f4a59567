"""The public services: where each keeps a series, and how EIA's pages are put together."""

import csv
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from resources.downloads.web import BadReplyError, Web, base_address, require_key
from weatheryears import reading
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError, warn
from weatheryears.reading import Reading, Source

GHCNH_SINCE = 1990
EIA_FIRST_YEAR = 2019
EIA_PAGE_ROWS = 5000
EIA_MOST_ROWS = 1_000_000  # over a century of hours
_EIA_COLUMNS = ("period", "respondent", "type", "value", "value-units")


@dataclass(frozen=True)
class Service:
    default_url: str
    name_form: str
    example: str
    read: Callable[[Source, str, Path], Reading]


SERVICES = {
    "ghcn_daily": Service(
        "https://www.ncei.noaa.gov/pub/data/ghcn/daily/by_station",
        r"[A-Z]{2}[A-Z\d-]{9}",
        "USW00024233",
        reading.read_daily_temperature,
    ),
    "ghcnh": Service(
        "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly/access/by-year",
        r"[A-Z]{2}[A-Z\d_-]{9}",
        "USW00024233",
        reading.read_hourly_temperature,
    ),
    "eia": Service(
        "https://api.eia.gov/v2/electricity/rto/region-data/data",
        r"[A-Z\d]{2,6}",
        "BPAT",
        reading.read_load,
    ),
    "fred": Service(
        "https://fred.stlouisfed.org/graph", r"[A-Z\d_]{1,40}", "WANA", reading.read_driver
    ),
}


@dataclass(frozen=True)
class Item:
    """One file of the cache. `year` is set where a service has a file for each."""

    file: str
    url: str
    year: int | None = None


def checked_names(key: str, written: str | list[str], form: str, example: str) -> list[str]:
    names = [name.strip().upper() for name in ([written] if isinstance(written, str) else written)]
    for name in names or [""]:
        if not re.fullmatch(form, name):
            raise InputError(
                f"{key} = '{name}' is not a name that the service uses. "
                f"Write one such as '{example}'."
            )
    return list(dict.fromkeys(names))


def series_names(source: Source, service: str) -> list[str]:
    known = SERVICES[service]
    return checked_names(service, getattr(source, service), known.name_form, known.example)


def items(source: Source, service: str, last_year: int) -> list[Item]:
    """The files that make up a source, in order."""
    base = base_address(service, SERVICES[service].default_url)
    names = series_names(source, service)
    if service == "ghcn_daily":
        return [Item(f"{names[0]}.csv.gz", f"{base}/{names[0]}.csv.gz")]
    if service == "fred":
        return [Item(f"{name}.csv", f"{base}/fredgraph.csv?id={name}") for name in names]
    if service == "ghcnh":
        years = range(source.since or GHCNH_SINCE, last_year + 1)
        files = {year: f"GHCNh_{names[0]}_{year}.parquet" for year in years}
        return [Item(file, f"{base}/{year}/parquet/{file}", year) for year, file in files.items()]
    query = {
        "frequency": "hourly",
        "data[0]": "value",
        "facets[type][]": "D",
        # Without an order, pages overlap and leave holes.
        "sort[0][column]": "period",
        "sort[0][direction]": "asc",
        # A day early, since a year begins at another hour in each zone.
        **({"start": f"{source.since - 1}-12-31T00"} if source.since else {}),
    }
    suffix = f"_since_{source.since}" if source.since else ""
    return [
        Item(f"{name}{suffix}.csv", f"{base}/?{urlencode(query | {'facets[respondent][]': name})}")
        for name in names
    ]


def warn_of_early_years(source: Source) -> None:
    """A study must not take the years that EIA has for all those that it asked for."""
    if source.service == "eia" and source.since and source.since < EIA_FIRST_YEAR:
        warn(
            f"EIA's hourly API begins in January {EIA_FIRST_YEAR}, so `since = {source.since}` "
            f"brings no load for {spell_years(range(source.since, EIA_FIRST_YEAR))}. Set since = "
            f"{EIA_FIRST_YEAR}. Or, for load from July 2015, download EIA's six-month files "
            "(EIA930_BALANCE_*.csv) and name them under `files` in place of `eia`."
        )


def eia_pages(web: Web, url: str) -> bytes:
    """Every page of a query as one CSV file. Only the rows are kept: a reply may echo the key."""
    key = require_key("EIA_API_KEY", "EIA", "https://www.eia.gov/opendata/")
    rows: dict[str, list[Any]] = {}

    def accept(body: bytes) -> int:
        try:
            reply = json.loads(body)["response"]
            total = int(reply["total"])
            page = {row["period"]: [row.get(c) for c in _EIA_COLUMNS] for row in reply["data"]}
        except (ValueError, KeyError, TypeError, AttributeError):
            raise BadReplyError("the reply was not a page of data") from None
        if total > EIA_MOST_ROWS or len(page) < len(reply["data"]) or page.keys() & rows.keys():
            raise BadReplyError("a page repeated hours")
        if not page and len(rows) < total:
            raise BadReplyError(f"the pages stopped at {len(rows):,} of {total:,} rows")
        rows.update(page)
        return total

    while web.get(f"{url}&offset={len(rows)}&length={EIA_PAGE_ROWS}", accept, key) > len(rows):
        pass
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_EIA_COLUMNS, *rows.values()])
    return text.getvalue().encode()
