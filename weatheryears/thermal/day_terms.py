"""What load depends on apart from weather: season, weekday, holidays, events and its own age."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import WEEKDAYS, seasonal_basis
from weatheryears.calendars.solar_time import clock_offsets
from weatheryears.calendars.special_days import (
    SATURDAY_AND_SUNDAY,
    Events,
    event_days,
    warn_of_gaps,
)
from weatheryears.calendars.zone_database import require_same_rules
from weatheryears.thermal.holiday_terms import Terms, days_by_holiday, holiday_terms

HARMONICS = 6
WAVES = tuple(f"{wave}{i}" for i in range(1, HARMONICS + 1) for wave in "SC")
DAYS_PER_YEAR = 365.25
HALF_LIFE_YEARS = 2.0
FREE = 1e-6  # a penalty that only keeps the equations solvable
EVENT = "event: "


def weight_at(age_years: Any) -> Any:
    """A day's weight in the fit. Equipment and habits change, so older days count for less."""
    return 0.5 ** (age_years / HALF_LIFE_YEARS)


def stack(terms: Terms) -> tuple[np.ndarray, np.ndarray]:
    """A row for each term, and the penalty matrix."""
    values, penalties = zip(*terms.values(), strict=True)
    return np.array(values, float), np.diag(penalties)


def holiday_days(holidays: str | None, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    """The days of each holiday among `dates`, those observed in its place included."""
    if holidays:
        warn_of_gaps(holidays, dates.year.unique())
    return days_by_holiday(holidays, dates)


@dataclass(frozen=True)
class DayTerms:
    """A region's calendar, with the span of the fit. Only `seen_holidays` count as holidays."""

    timezone: str
    holidays: str | None
    seen_holidays: Collection[str]
    events: Events
    first_date: pd.Timestamp
    last_date: pd.Timestamp
    weekend: tuple[int, ...] = SATURDAY_AND_SUNDAY

    def age_years(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """Time before the last fitted day. Outside the fit it stands still, as does all drift."""
        span = (self.last_date - self.first_date).days
        return np.clip(np.asarray((self.last_date - dates).days), 0, span) / DAYS_PER_YEAR

    def day_off(self, dates: pd.DatetimeIndex) -> np.ndarray:
        days = days_by_holiday(self.holidays, dates)
        seen = (on for name, on in days.items() if name in self.seen_holidays)
        return np.any([np.isin(dates.day_of_week, self.weekend), *seen], axis=0)

    def level(self, dates: pd.DatetimeIndex) -> Terms:
        """A line that bends once a year, counted back from the last fitted day."""
        age = self.age_years(dates)
        years = max(1, round((self.last_date - self.first_date).days / DAYS_PER_YEAR))
        # Old days weigh little, so the penalty must fade with them or their level is lost.
        terms = {
            f"level: {year + 1} years back": (
                np.clip(age - year, 0, 1 if year + 1 < years else None),
                10 * weight_at(year),
            )
            for year in range(years)
        }
        return terms | {"level: latest months": (np.expm1(-age * 6), 40.0)}

    def calendar(self, dates: pd.DatetimeIndex) -> Terms:
        waves = dict(zip(WAVES, seasonal_basis(dates, HARMONICS).T[1:], strict=True))
        weekday, off = np.asarray(dates.day_of_week), self.day_off(dates)
        terms: Terms = {"constant": (np.ones(len(dates)), FREE)}
        terms |= {name: (wave, 0.6 * int(name[1:]) ** 2) for name, wave in waves.items()}
        terms |= {name: (weekday == i, 0.01) for i, name in enumerate(WEEKDAYS)}
        terms |= {f"day off*{name}": (off * waves[name], 1.0) for name in WAVES[:4]}
        for i in self._beside_the_weekend():
            terms |= {f"{WEEKDAYS[i]}*{w}": ((weekday == i) * waves[w], 10.0) for w in WAVES[:2]}
        terms["summer time"] = self._summer_time(dates), 0.3
        terms |= holiday_terms(self.holidays, self.seen_holidays, self.weekend, dates)
        terms |= _turn_of_year(dates, off) | _weeks(dates, off)
        events = event_days(self.events, dates).items()
        return terms | {EVENT + name: (on.to_numpy(), 0.001) for name, on in events}

    def _beside_the_weekend(self) -> list[int]:
        """The week's first and last workdays, and its last day off."""
        off = np.isin(range(7), self.weekend)
        return np.flatnonzero((off != np.roll(off, -1)) | ~off & np.roll(off, 1)).tolist()

    def _summer_time(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """Whether noon is ahead of the earlier of its year's January and July clocks."""
        require_same_rules(self.timezone)
        offset = partial(clock_offsets, timezone=self.timezone)
        january = dates - pd.to_timedelta(dates.day_of_year - 1, unit="D")
        standard = np.minimum(offset(january), offset(january + pd.Timedelta(days=182)))
        return offset(dates) > standard


def _turn_of_year(dates: pd.DatetimeIndex, off: np.ndarray) -> Terms:
    """A free curve over the four weeks around 1 January, too sharp a dip for the harmonics."""
    day = np.select([dates.month == 12, dates.month == 1], [dates.day - 32, dates.day - 1], 99)
    terms: Terms = {}
    for centre in range(-12, 13, 3):
        near = np.maximum(0, 1 - np.abs(day - centre) / 3)
        terms[f"1 January {centre:+d} days"] = near, 1.5
        terms[f"1 January {centre:+d} days: workday"] = near * ~off, 1.0
    return terms


def _weeks(dates: pd.DatetimeIndex, off: np.ndarray) -> Terms:
    """The workdays around each seventh day of the year, as when factories shut for the summer."""
    day = np.asarray(dates.day_of_year)
    return {
        f"workdays near day {centre}": (np.maximum(0, 1 - np.abs(day - centre) / 7) * ~off, 10.0)
        for centre in range(14, 351, 7)
    }
