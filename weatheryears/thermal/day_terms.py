"""What load depends on apart from weather: season, weekday, holidays, events and its own age."""

import calendar
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import WEEKDAYS, seasonal_basis
from weatheryears.calendars.solar_time import clock_offsets
from weatheryears.calendars.special_days import (
    IN_LIEU,
    Events,
    event_days,
    holidays_of_year,
    warn_of_gaps,
)
from weatheryears.calendars.zone_database import require_same_rules

HARMONICS = 6
WAVES = tuple(f"{wave}{i}" for i in range(1, HARMONICS + 1) for wave in "SC")
DAYS_PER_YEAR = 365.25
HALF_LIFE_YEARS = 2.0
FREE = 1e-6  # a penalty that only keeps the equations solvable
EVENT = "event: "
WEEKEND_SHARE = 0.9  # of a holiday's own depth: a weekend has less load left to lose

# A term's name with its value on each date and its ridge penalty. A penalty of p pulls the
# coefficient towards zero as hard as p recent days that showed no effect.
Terms = dict[str, tuple[np.ndarray, float]]


def weight_at(age_years: Any) -> Any:
    """A day's weight in the fit. Equipment and habits change, so older days count for less."""
    return 0.5 ** (age_years / HALF_LIFE_YEARS)


def holiday_days(holidays: str | None, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    """The days of each holiday among `dates`, those observed in its place included."""
    if holidays:
        warn_of_gaps(holidays, dates.year.unique())
    return _days_by_holiday(holidays, dates)


def _days_by_holiday(holidays: str | None, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    days: dict[str, np.ndarray] = {}
    for name, on in _listed_days(holidays, dates):
        holiday = IN_LIEU.sub("", name)
        days[holiday] = on | days.get(holiday, False)
    return days


def _listed_days(holidays: str | None, dates: pd.DatetimeIndex) -> Iterator[tuple[str, np.ndarray]]:
    days = dates.to_numpy().astype("datetime64[D]")
    for year in np.unique(dates.year) if holidays else ():
        for day, name in holidays_of_year(holidays, int(year)):
            if (on := days == np.datetime64(day)).any():
                yield name, on


@dataclass(frozen=True)
class DayTerms:
    """A region's calendar, with the span of the fit. Only `seen_holidays` count as holidays."""

    timezone: str
    holidays: str | None
    seen_holidays: Collection[str]
    events: Events
    first_date: pd.Timestamp
    last_date: pd.Timestamp

    def age_years(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """Time before the last fitted day. Outside the fit it stands still, as does all drift."""
        span = (self.last_date - self.first_date).days
        return np.clip(np.asarray((self.last_date - dates).days), 0, span) / DAYS_PER_YEAR

    def day_off(self, dates: pd.DatetimeIndex) -> np.ndarray:
        return np.any([dates.day_of_week >= 5, *self._holidays(dates).values()], axis=0)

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
        for i in (calendar.MONDAY, calendar.FRIDAY, calendar.SUNDAY):
            terms |= {f"{WEEKDAYS[i]}*{w}": ((weekday == i) * waves[w], 10.0) for w in WAVES[:2]}
        terms["summer time"] = self._summer_time(dates), 0.3
        terms |= self._holiday_terms(dates) | _turn_of_year(dates, off)
        events = event_days(self.events, dates).items()
        return terms | {EVENT + name: (on.to_numpy(), 0.001) for name, on in events}

    def _holidays(self, dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
        days = _days_by_holiday(self.holidays, dates)
        return {name: days.get(name, np.zeros(len(dates), bool)) for name in self.seen_holidays}

    def _summer_time(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """Whether noon is ahead of the earlier of its year's January and July clocks."""
        require_same_rules(self.timezone)
        offset = partial(clock_offsets, timezone=self.timezone)
        january = dates - pd.to_timedelta(dates.day_of_year - 1, unit="D")
        standard = np.minimum(offset(january), offset(january + pd.Timedelta(days=182)))
        return offset(dates) > standard

    def _holiday_terms(self, dates: pd.DatetimeIndex) -> Terms:
        """Each holiday's own depth, on whichever day it falls, and its departures from that.

        All that holidays share is the working day that they take away. A shared depth would spread
        from a great festival to a minor holiday, wherever the fit has not seen that one. Stored
        models name their terms, so a term may be added here but never changed or removed.
        """
        if not self.seen_holidays:
            return {}
        day = pd.Timedelta(days=1)
        today, yesterday, tomorrow = (self._holidays(dates + k * day) for k in (0, -1, 1))
        weekday = np.asarray(dates.day_of_week)
        midweek = weekday < 5
        holiday = np.any(list(today.values()), axis=0)
        after = np.any(list(yesterday.values()), axis=0) & ~np.isin(weekday, (6, 0))
        before = np.any(list(tomorrow.values()), axis=0) & ~np.isin(weekday, (4, 5))
        moved = [on for name, on in _listed_days(self.holidays, dates) if IN_LIEU.search(name)]
        in_lieu = holiday & np.any(moved, axis=0)
        terms: Terms = {
            "holiday on a weekday": (holiday & midweek, 0.03),
            "holiday at a weekend": (holiday & ~midweek, 100.0),
            "holiday observed in lieu": (in_lieu, 0.3),
            "workday after a holiday": (after & midweek & ~holiday, 0.3),
            "workday before a holiday": (before & midweek & ~holiday, 0.3),
            "weekend after a holiday": (after & ~midweek, 0.3),
            "weekend before a holiday": (before & ~midweek, 0.3),
            "bridge day": ((after & (weekday == 4) | before & (weekday == 0)) & ~holiday, 0.3),
        }
        for name, on in today.items():
            terms[f"{name}: on any day"] = on * np.where(midweek, 1, WEEKEND_SHARE), 0.03
            terms[f"{name}: on a weekday"] = on & midweek, 1.0
            terms[f"{name}: at a weekend"] = on & ~midweek, 1.0
            terms[f"{name}: in lieu"] = on & in_lieu, 0.3
            proper = on & ~in_lieu
            terms[f"{name}: first of its days"] = proper & tomorrow[name] & ~yesterday[name], 1.0
            terms[f"{name}: last of its days"] = proper & yesterday[name] & ~tomorrow[name], 1.0
            terms[f"{name}: day after"] = yesterday[name] & ~holiday, 1.0
            terms[f"{name}: day before"] = tomorrow[name] & ~holiday, 1.0
        return terms


def _turn_of_year(dates: pd.DatetimeIndex, off: np.ndarray) -> Terms:
    """A free curve over the four weeks around 1 January, too sharp a dip for the harmonics."""
    day = np.select([dates.month == 12, dates.month == 1], [dates.day - 32, dates.day - 1], 99)
    terms: Terms = {}
    for centre in range(-12, 13, 3):
        near = np.maximum(0, 1 - np.abs(day - centre) / 3)
        terms[f"1 January {centre:+d} days"] = near, 1.5
        terms[f"1 January {centre:+d} days: workday"] = near * ~off, 1.0
    return terms
