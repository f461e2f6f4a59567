"""Between real hours and the wall clock.

People live by the wall clock, so the models work on a *grid*: a frame with one row for each
consecutive date and 24 columns, 0 to 23, for the hour's start. Inputs and results are real hours,
stamped at their start in UTC without a zone.
"""

import calendar
from functools import lru_cache

import numpy as np
import pandas as pd

from weatheryears.errors import InputError

HOURS = range(24)
HOUR = pd.Timedelta(hours=1)
LONGEST_SHIFT_DAYS = 14
LEAP_DAY = 59  # 29 February's place in a leap year, from 0


def year_dates(*years: int) -> pd.DatetimeIndex:
    """Every date of these years."""
    first, *others = (pd.date_range(f"{y}-01-01", f"{y}-12-31", name="date") for y in years)
    return first.append(others)


def complete_years(by_date: pd.Series) -> list[int]:
    """The years that have a value on every date."""
    days = by_date.groupby(by_date.index.year).count()
    return [int(year) for year, count in days.items() if count == 365 + calendar.isleap(year)]


def to_local(time_utc: pd.DatetimeIndex, timezone: str) -> pd.DatetimeIndex:
    """What the wall clock shows at each UTC time."""
    return time_utc.tz_localize("UTC").tz_convert(timezone).tz_localize(None)


@lru_cache(maxsize=256)
def year_hours(year: int, timezone: str) -> pd.DatetimeIndex:
    """The start, in UTC, of each real hour of the zone's calendar year."""
    start, end = (
        pd.Timestamp(y, 1, 1)
        .tz_localize(timezone, ambiguous=True, nonexistent="shift_forward")
        .tz_convert(None)
        for y in (year, year + 1)
    )
    return pd.date_range(start, end, freq="h", inclusive="left", name="time_utc")


def to_grid(hourly: pd.Series, timezone: str) -> pd.DataFrame:
    """Lay a series of real hours, indexed in UTC, on the wall clock.

    Autumn's repeated hour is the mean of the two. Spring's skipped hour is the mean of its
    neighbours. Any other hour without a value is NaN.
    """
    hourly = hourly.dropna()
    if hourly.empty:
        return pd.DataFrame(index=pd.DatetimeIndex([], name="date"), columns=HOURS, dtype=float)
    local = to_local(pd.DatetimeIndex(hourly.index), timezone).floor("h")
    dates = pd.date_range(local.min().normalize(), local.max().normalize(), name="date")
    place = np.asarray((local - dates[0]) // HOUR)
    count = np.bincount(place, minlength=24 * len(dates))
    total = np.bincount(place, hourly.to_numpy(float), minlength=24 * len(dates))
    values = np.where(count > 0, total / np.maximum(count, 1), np.nan)

    lone = np.flatnonzero((count[1:-1] == 0) & (count[:-2] > 0) & (count[2:] > 0)) + 1
    stamps = pd.DatetimeIndex(dates[0] + pd.to_timedelta(lone, unit="h"))
    real = stamps.tz_localize(timezone, ambiguous=np.ones(len(lone), bool), nonexistent="NaT")
    skipped = lone[real.isna()]
    values[skipped] = (values[skipped - 1] + values[skipped + 1]) / 2
    return pd.DataFrame(values.reshape(-1, 24), index=dates, columns=HOURS)


def whole_days(grid: pd.DataFrame) -> pd.DataFrame:
    """The grid on consecutive dates, with a day that lacks any hour wholly NaN."""
    known = grid[np.isfinite(grid.to_numpy(float)).all(axis=1)]
    return known.astype(float).asfreq("D")


def grid_to_rows(grid: pd.DataFrame, name: str) -> pd.DataFrame:
    """A grid as the columns `date`, `hour_ending` (1 to 24) and `name`."""
    return pd.DataFrame(
        {
            "date": grid.index.repeat(24),
            "hour_ending": np.tile(np.arange(1, 25), len(grid)),
            name: grid.to_numpy().ravel(),
        }
    )


def rows_to_grid(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """The inverse of `grid_to_rows`, for rows in order with all 24 hours of each date."""
    dates = pd.DatetimeIndex(rows["date"].to_numpy()[::24], name="date")
    return pd.DataFrame(rows[name].to_numpy(float).reshape(-1, 24), index=dates, columns=HOURS)


@lru_cache(maxsize=256)
def grid_places(year: int, study_timezone: str, region_timezone: str) -> np.ndarray:
    """For each real hour of the study's year, its place in the region's flattened year grid.

    A region in another zone than the study reaches a few hours past its own year. Those take the
    same clock hour of the year's first or last day, so a scenario needs no other year.
    """
    local = to_local(year_hours(year, study_timezone), region_timezone)
    day = np.asarray((local.normalize() - pd.Timestamp(year, 1, 1)).days)
    return np.clip(day, 0, 364 + calendar.isleap(year)) * 24 + np.asarray(local.hour)


def match_days(by_day: np.ndarray, year: int, shift_days: int = 0) -> np.ndarray:
    """Lay one year's days (the first axis) on the dates of `year`, by month and day.

    29 February is dropped if `year` has none. If only `year` has it, it is the mean of the days
    on either side.

    With `shift_days` they come that much later. The days pushed off one end come back at the other,
    so a scenario needs no other year and keeps every extreme of its own.
    """
    if abs(shift_days) > LONGEST_SHIFT_DAYS:
        raise InputError(
            f"A shift of {shift_days} days would move weather out of its season. Shift it by at "
            f"most {LONGEST_SHIFT_DAYS} days."
        )
    days = 365 + calendar.isleap(year)
    if len(by_day) == days and not shift_days:
        return by_day
    laid = by_day.take(_day_places(len(by_day), days, shift_days), axis=0)
    if len(by_day) < days:
        laid[LEAP_DAY] = (laid[LEAP_DAY - 1] + laid[LEAP_DAY + 1]) / 2
    return laid


@lru_cache(maxsize=256)
def _day_places(own_days: int, days: int, shift_days: int) -> np.ndarray:
    places = np.roll(np.arange(own_days), shift_days)
    if own_days == days:
        return places
    return np.delete(places, LEAP_DAY) if own_days == 366 else np.insert(places, LEAP_DAY, 0)
