"""The clocks that a file or a source may name."""

import datetime as dt
import re
from functools import lru_cache
from importlib.resources import files as package_files
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from weatheryears.errors import InputError, suggest
from weatheryears.reading.table import Table
from weatheryears.reading.words import spaced

# For a caller who has no zone to give: hours are those of UTC, and local times are refused.
UNKNOWN_ZONE = "Etc/Universal"

# Hours from UTC. Where two countries share an abbreviation, the study's own zone is asked first.
_FIXED = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    **{"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6},
    **{"PST": -8, "PDT": -7, "AST": -4, "ADT": -3, "AKST": -9, "AKDT": -8, "HST": -10, "JST": 9},
    **{"KST": 9, "AEST": 10, "AEDT": 11, "ACST": 9.5, "ACDT": 10.5, "AWST": 8, "SAST": 2},
    **{"NZST": 12, "NZDT": 13},
}
_PREVAILING = {
    "America/New_York": r"ept|est edt|edt est|eastern( prevailing)? time",
    "America/Chicago": r"cpt|cst cdt|cdt cst|central( prevailing)? time",
    "America/Denver": r"mpt|mst mdt|mdt mst|mountain( prevailing)? time",
    "America/Los_Angeles": r"ppt|pst pdt|pdt pst|pacific( prevailing)? time",
    "Europe/Brussels": r"cet cest|mez mesz|central european time",
    "Europe/Helsinki": r"eet eest|eastern european time",
    "Europe/Lisbon": r"wet west|western european time",
    "Europe/London": r"gmt bst",
}
# A clock that is written out, and is known by its initials.
_SPELT = re.compile(
    r"\b(australian )?(eastern|central|mountain|pacific|atlantic|western) (standard|daylight)\b"
)
_STANDARD = re.compile(
    r"\b(lst|standard|normalzeit|winterzeit|heure normale|hora estandar)\b|標準時|표준시"
    r"|\b(no|without|not (adjusted|corrected) for|not observe) (dst|daylight|summer time)\b"
)
_UNIVERSAL = re.compile(
    r"(utc|gmt)\b|\b(utc|zulu|universal time|greenwich|temps universel|tiempo universal|weltzeit)"
)
# People write these for the summer too.
ALL_YEAR = {"CET": "Europe/Brussels", "EET": "Europe/Helsinki", "WET": "Europe/Lisbon"}
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(\d\d?)(?::?(\d\d))?(?::00)?", re.IGNORECASE)
WRITTEN_OFFSET = re.compile(r"(?i)(UTC|GMT) ?[-+] ?\d\d?(:?\d\d)?")


def zone(name: str, key: str = "timezone") -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = suggest(
            name, ["local", "standard"] * (key == "clock") + sorted(available_timezones())
        )
        raise InputError(f"{key} = '{name}' is not a time zone. {hint}") from None


@lru_cache(maxsize=1024)
def offset_minutes(text: str, timezone: str) -> float | None:
    """The minutes from UTC that '-08:00', 'UTC+10' or 'PST' stands for."""
    if found := _OFFSET.fullmatch(text):
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return None if minutes > 14 * 60 else minutes * (-1 if found[1] == "-" else 1)
    for month in (1, 7):
        moment = dt.datetime(2020, month, 15, tzinfo=zone(timezone))
        # Australians say EST for what the database calls AEST.
        if moment.tzname() in (text.upper(), f"A{text.upper()}" * (len(text) == 3)):
            return (moment.utcoffset() or dt.timedelta()).total_seconds() / 60
    return 60 * _FIXED[text.upper()] if text.upper() in _FIXED else None


def fixed_clock(hours: str) -> str | None:
    """A number of hours from UTC, such as '-7' or '5.5', as the `clock` key would spell it."""
    found = re.fullmatch(r"([-+]?)(\d\d?(?:\.\d+)?)(?::(\d\d))?(?: ?h[a-z]*)?", hours.strip())
    if not found or float(found[2]) > 14:
        return None
    whole, minutes = divmod(round(float(found[2]) * 60) + int(found[3] or 0), 60)
    return f"UTC{found[1] or '+'}{whole:02}:{minutes:02}"


@lru_cache(maxsize=64)
def latitude(timezone: str) -> float | None:
    """The whole degrees north of the town that a zone is named for."""
    towns = (package_files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8")
    found = re.search(rf"(?m)^\w\w\t([-+]\d\d)\S+\t{re.escape(timezone)}(\t|$)", towns)
    return float(found[1]) if found else None


def clock_named(heading: str) -> str | None:
    """The clock that a heading names, as the `clock` key would spell it."""
    heading = re.sub(r"(?i)\b(not|rather than|instead of) (in )?(UTC|GMT)\b", "", heading)
    words = spaced(heading)
    for name, pattern in _PREVAILING.items():
        if re.search(rf"\b({pattern})\b", words):
            return name
    if offsets := {found[0].replace(" ", "") for found in WRITTEN_OFFSET.finditer(heading)}:
        return offsets.pop() if len(offsets) == 1 else None  # two are winter's and summer's
    if spelt := _SPELT.search(words):
        if re.search(r"standard (\w+ ){0,3}daylight|daylight (\w+ ){0,3}standard", words) and (
            not re.search(r"\b(no|not|without)\b", words)
        ):
            return None  # both in turn, which is the wall clock
        initials = "".join(word[0] for word in spelt[0].split()).upper() + "T"
        return initials if initials in _FIXED else "standard"
    if _STANDARD.search(words):
        return "standard"
    if _UNIVERSAL.search(words) or re.search(r"\b(UT|TU)\b", heading):
        return "UTC"
    named = [word.upper() for word in words.split() if word.upper() in _FIXED and word != "west"]
    if named:
        return ALL_YEAR.get(named[0], named[0])
    return "local" if re.search(r"\b(local|prevailing)\b", words) else None


def zone_in_column(table: Table, column: int) -> str | None:
    """The clock that a column of zones names, or None if each row gives its own offset."""
    cells = [cell for cell in table.text(column).unique() if cell and not table.matches(cell)]
    if all(offset_minutes(cell, "UTC") is not None for cell in cells):
        return None
    clock = cells[0] if cells[0] in available_timezones() else clock_named(cells[0])
    if len(cells) > 1 or not clock:
        raise InputError(
            f"{table.name}: '{table.names[column]}' holds {', '.join(cells[:5])}, which is not one "
            "known clock. Set `clock`."
        )
    table.notes.append(f"clock {clock}, as '{table.names[column]}' says")
    return clock


def standard_minutes(wall: pd.Series, timezone: str) -> np.ndarray:
    """The zone's offset without daylight saving, in the year of each time."""

    def winter(year: int) -> float:
        moments = [dt.datetime(year, month, 15, tzinfo=zone(timezone)) for month in (1, 7)]
        none = dt.timedelta()
        offsets = [(at.utcoffset() or none) - max(at.dst() or none, none) for at in moments]
        return round(min(offsets).total_seconds() / 60)

    years = wall.dt.year
    return years.map({year: winter(year) for year in years.unique()}).to_numpy(float)


def to_utc(wall: pd.Series, timezone: str, *, later: bool = False) -> pd.Series:
    """The first or the `later` moment at which the zone's clocks show each time; NaT if never."""
    ambiguous = np.full(len(wall), not later)
    placed = wall.dt.tz_localize(timezone, ambiguous=ambiguous, nonexistent="NaT")
    return placed.dt.tz_convert(None)


def require_zone(name: str, timezone: str) -> None:
    if timezone == UNKNOWN_ZONE:
        raise InputError(
            f"{name} has local times. Give their zone, as in --timezone America/Chicago, or "
            "--clock UTC if they are in UTC."
        )


def midnights(dates: pd.DatetimeIndex, timezone: str) -> pd.DatetimeIndex:
    """When each local day begins, in UTC."""
    first = np.ones(len(dates), bool)
    placed = dates.tz_localize(timezone, ambiguous=first, nonexistent="shift_forward")
    return placed.tz_convert(None)
