"""Holidays and events as indicator columns."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache

import holidays
import numpy as np
import pandas as pd

from weatheryears.errors import InputError

# Each event's name with its date ranges, both ends included.
Events = Mapping[str, Sequence[tuple[date, date]]]
# A lunar holiday's future date is marked as an estimate, and a bridging day off names the day that
# is worked in its place. Neither makes it another holiday.
_ASIDES = re.compile(r" \(estimated\)|, estimated| \(substituted from [^)]*\)")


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
        for year in dates.year.unique():
            for day, name in holidays_of_year(calendar, int(year)):
                days.setdefault(name, []).append(day)
    columns = {name: dates.isin(pd.DatetimeIndex(days[name])) for name in sorted(days)}
    return pd.DataFrame({name: on for name, on in columns.items() if on.any()}, index=dates)


@lru_cache(maxsize=4096)
def holidays_of_year(calendar: str, year: int) -> tuple[tuple[date, str], ...]:
    country, _, subdivision = calendar.upper().partition("-")
    try:
        known = holidays.country_holidays(country, subdiv=subdivision or None)
    except NotImplementedError:
        raise InputError(
            f"'{calendar}' is not a known holiday calendar. Give a country code such as 'US' or "
            "'GB', or a country and subdivision such as 'AU-VIC'."
        ) from None
    # Left to itself the package names holidays in the machine's language.
    language = "en_US" if "en_US" in known.supported_languages else known.default_language
    found = holidays.country_holidays(
        country, subdiv=subdivision or None, years=year, language=language
    )
    return tuple(
        (day, _ASIDES.sub("", name)) for day in sorted(found) for name in found.get_list(day)
    )


def event_days(events: Events, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """A column for each event, true on its dates."""
    columns = {name: np.zeros(len(dates), bool) for name in events}
    for name, spans in events.items():
        for first, last in spans:
            columns[name] |= (dates >= pd.Timestamp(first)) & (dates <= pd.Timestamp(last))
    return pd.DataFrame(columns, index=dates)
