"""Holidays and events as indicator columns."""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import lru_cache
from statistics import mode

import holidays
import numpy as np
import pandas as pd

from weatheryears.errors import InputError, suggest, warn

# Each event's name with its date ranges, both ends included.
Events = Mapping[str, Sequence[tuple[date, date]]]
# A lunar holiday's future date is marked as an estimate, and a bridging day off names the day that
# is worked in its place. Neither makes it another holiday.
_ASIDES = re.compile(r" \(estimated\)|, estimated| \(substituted from [^)]*\)")
IN_LIEU = re.compile(r" \((observed|in lieu|substitute day)\)|^Alternative holiday for ")
# A holiday last listed before this year was abolished. One last listed later has run out of dates.
_LAST_YEAR_OF_FACT = 2026
SATURDAY_AND_SUNDAY = (5, 6)
_FIRST_YEARS = {"IN": 2001}  # where lunar holidays begin later than their calendar


def council_holidays(dates: pd.DatetimeIndex) -> pd.DataFrame:
    """The six US holidays of the Council's paper, on their own dates and under its names."""
    month, day, weekday = dates.month, dates.day, dates.day_of_week
    return pd.DataFrame(
        {
            "D_JUL4": (month == 7) & (day == 4),
            "D_LBD": (month == 9) & (weekday == 0) & (day <= 7),
            "D_MEMD": (month == 5) & (weekday == 0) & (day >= 25),
            "D_NYD": (month == 1) & (day == 1),
            "D_TG": (month == 11) & (weekday == 3) & (day >= 22) & (day <= 28),
            "D_XMAS": (month == 12) & (day == 25),
        },
        index=dates,
    )


def public_holidays(calendar: str | None, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """A column for each holiday that the `holidays` package has among `dates`, by its name.

    `calendar` is a country, or a country and subdivision such as "AU-VIC". A day observed in
    place of a holiday has a column of its own.
    """
    days: dict[str, list[date]] = {}
    if calendar is not None:
        # Early dates are often those of weather years, whose holidays are never used.
        warn_of_gaps(calendar, dates.year.unique(), early_too=False)
        for year in dates.year.unique():
            for day, name in holidays_of_year(calendar, int(year)):
                days.setdefault(name, []).append(day)
    columns = {name: dates.isin(pd.DatetimeIndex(days[name])) for name in sorted(days)}
    return pd.DataFrame({name: on for name, on in columns.items() if on.any()}, index=dates)


@lru_cache(maxsize=256)
def _of_year(calendar: str, year: int) -> holidays.HolidayBase:
    known = _open(calendar)
    # Left to itself the package names holidays in the machine's language.
    language = "en_US" if "en_US" in known.supported_languages else known.default_language
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Requested Holidays are available only")
        return holidays.country_holidays(
            _country(calendar), subdiv=known.subdiv, years=int(year), language=language
        )


@lru_cache(maxsize=4096)
def holidays_of_year(calendar: str, year: int) -> tuple[tuple[date, str], ...]:
    """Each holiday's date and name. `warn_of_gaps` tells when these are not all."""
    found = _of_year(calendar, year)
    return tuple(
        (day, _ASIDES.sub("", name)) for day in sorted(found) for name in found.get_list(day)
    )


def weekend_days(calendar: str | None, given: Collection[int] | None = None) -> tuple[int, ...]:
    """The weekly days off, with Monday as 0: those given, or else the country's of today."""
    if given is None:
        if calendar is None:
            return SATURDAY_AND_SUNDAY
        known = _of_year(calendar, _LAST_YEAR_OF_FACT)
        week = pd.date_range(f"{_LAST_YEAR_OF_FACT}-12-01", periods=7)
        given = [day.day_of_week for day in week if known.is_weekend(day.date())]
    if not set(given) < set(range(7)):
        raise InputError(
            f"The weekend is given as {sorted(given)}. Name at most six days, with Monday as 0."
        )
    return tuple(sorted(set(given)))


def weekends_worked(calendar: str, dates: pd.DatetimeIndex) -> np.ndarray:
    """The weekend days that a government made workdays, to join up a long holiday."""
    worked = [
        day for year in dates.year.unique() for day in _of_year(calendar, year).weekend_workdays
    ]
    return np.asarray(dates.isin(pd.DatetimeIndex(worked)))


def _country(calendar: str) -> str:
    return calendar.partition("-")[0].strip().upper()


@lru_cache(maxsize=256)
def _open(calendar: str) -> holidays.HolidayBase:
    """The package's calendar. A subdivision may be a code or a name, in any case."""
    country, part = _country(calendar), calendar.partition("-")[2].strip()
    unknown = f"'{calendar}' is not a known holiday calendar."
    try:
        whole = holidays.country_holidays(country)
    except NotImplementedError:
        raise InputError(
            f"{unknown} Give a country code such as 'US' or 'KR', or a country and subdivision "
            "such as 'GB-ENG' or 'AU-VIC'."
        ) from None
    if not part:
        return whole
    parts = {name.casefold(): name for name in (*whole.subdivisions_aliases, *whole.subdivisions)}
    try:
        return holidays.country_holidays(country, subdiv=parts.get(part.casefold(), part.upper()))
    except NotImplementedError:
        choices = subdivisions(country) or [country]
        named = [f"{country}-{name}" for name in whole.subdivisions_aliases]
        raise InputError(f"{unknown} {suggest(calendar, [*choices, *named])}") from None


def subdivisions(calendar: str) -> list[str]:
    """The calendars of the parts of a calendar's country."""
    country = _country(calendar)
    return [f"{country}-{part}" for part in _open(country).subdivisions]


def warn_of_gaps(calendar: str, years: Collection[int], *, early_too: bool = True) -> None:
    """Say which real holidays of these years the calendar would leave as ordinary days."""
    if not len(years):
        return
    cure = "list those days, past and future, under `events`"
    if lacking := left_to_subdivisions(calendar):
        warn(
            f"holidays = '{calendar}' has only the days that the whole country keeps, and lacks "
            f"{_some(lacking)}. Name the region's part of it: {', '.join(subdivisions(calendar))}."
        )
    first = _FIRST_YEARS.get(getattr(_open(calendar), "country", ""), _open(calendar).start_year)
    if early_too and min(years) < first:
        warn(
            f"The holiday calendar '{calendar}' is whole only from {first}, so earlier holidays "
            f"count as ordinary days. Start `fit_years` there, or {cure}."
        )
    for last, names in _endings(calendar) if max(years) > _LAST_YEAR_OF_FACT else ():
        if max(years) > last:
            warn(
                f"The holiday calendar '{calendar}' has no dates after {last} for {_some(names)}, "
                f"so from {last + 1} those count as ordinary days. Update the `holidays` package, "
                f"or {cure}."
            )


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


@lru_cache(maxsize=256)
def left_to_subdivisions(calendar: str) -> tuple[str, ...]:
    """What makes a country's calendar thin: two or more days that only most of its parts have."""
    parts = [] if _open(calendar).subdiv else subdivisions(calendar)
    national = dict(holidays_of_year(calendar, _LAST_YEAR_OF_FACT))
    names: dict[date, list[str]] = {}
    for part in parts:
        for day, name in dict(holidays_of_year(part, _LAST_YEAR_OF_FACT)).items():
            names.setdefault(day, []).append(name)
    lacking = [
        mode(names[day])
        for day in sorted(names.keys() - national.keys())
        if len(names[day]) > len(parts) / 2
    ]
    return tuple(lacking) if len(lacking) > 1 else ()


@lru_cache(maxsize=256)
def _endings(calendar: str) -> tuple[tuple[int, tuple[str, ...]], ...]:
    """Each year after which yearly holidays have no dates, with their names.

    Lunar holidays come from tables, and most calendars say nothing when those run out.
    """
    end = _open(calendar).end_year
    years: dict[str, set[int]] = {}
    for year in range(_LAST_YEAR_OF_FACT - 2, end + 1):
        for _, name in holidays_of_year(calendar, year):
            years.setdefault(name, set()).add(year)
    endings: dict[int, list[str]] = {}
    for name, own in years.items():
        last = max(own)
        # One that depends on the weekday may stay away for eleven years and return.
        has_ended = last == end or last < end - 11
        if has_ended and {last - 1, last - 2} <= own and not IN_LIEU.search(name):
            endings.setdefault(last, []).append(name)
    return tuple((last, tuple(names)) for last, names in sorted(endings.items()))


def event_days(events: Events, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """A column for each event, true on its dates."""
    columns = {name: np.zeros(len(dates), bool) for name in events}
    for name, spans in events.items():
        for first, last in spans:
            columns[name] |= (dates >= pd.Timestamp(first)) & (dates <= pd.Timestamp(last))
    return pd.DataFrame(columns, index=dates)
