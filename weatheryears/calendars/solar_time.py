"""Weather keeps to the sun, whatever the clocks of its own year or of the forecast year say."""

from functools import lru_cache

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import match_days, year_dates

# Under one rule, the Sunday on which clocks change moves by at most this much from year to year.
SAME_RULE_DAYS = 6


def clock_offsets(dates: pd.DatetimeIndex, timezone: str) -> np.ndarray:
    """The hours by which each date's clock is ahead of UTC at noon."""
    noon = dates + pd.Timedelta(hours=12)
    zoned = noon.tz_localize(
        timezone, ambiguous=np.zeros(len(dates), bool), nonexistent="shift_forward"
    )
    return np.asarray((noon - zoned.tz_convert(None)) / pd.Timedelta(hours=1))


def whole_hours(ahead: np.ndarray) -> np.ndarray:
    """A grid cannot show half an hour, and a jump over the date line leaves the sun in place."""
    ahead = (ahead + 12) % 24 - 12
    return (np.sign(ahead) * np.ceil(np.abs(ahead) - 0.5)).astype(int)


@lru_cache(maxsize=1024)
def _year_offsets(year: int, timezone: str) -> np.ndarray:
    return clock_offsets(year_dates(year), timezone)


@lru_cache(maxsize=16384)
def _both_clocks(weather_year: int, forecast_year: int, timezone: str) -> np.ndarray | None:
    """The forecast year's offsets and the weather year's, by the latter's days, if rules differ."""
    own = _year_offsets(weather_year, timezone)
    other = match_days(_year_offsets(forecast_year, timezone), weather_year)
    differs = whole_hours(other - own) != 0
    runs = np.flatnonzero(np.diff(differs, prepend=False, append=False)).reshape(-1, 2)
    if not (np.diff(runs) > SAME_RULE_DAYS).any():
        return None
    return np.array([whole_hours(offsets - other[0]) for offsets in (other, own)], np.int8)


def clocks_ahead(
    weather_year: int, forecast_year: int, timezone: str, shift_days: int = 0
) -> np.ndarray:
    """For each day of the weather year, the hours by which the clock is ahead where it is laid.

    All are 0 between years of one rule, whose clocks differ for a few mild days at most.
    """
    clocks = _both_clocks(weather_year, forecast_year, timezone)
    if clocks is None:
        return np.zeros(len(_year_offsets(weather_year, timezone)), np.int8)
    return np.roll(clocks[0], -shift_days) - clocks[1]


def hours_later(grid: np.ndarray, hours: np.ndarray | int) -> np.ndarray:
    """Consecutive days of 24 values, with each day's coming so many hours later on the clock."""
    places = np.arange(grid.size).reshape(grid.shape) - np.reshape(hours, (-1, 1))
    moved = grid.ravel()[np.clip(places, 0, grid.size - 1)]
    return np.where(np.isnan(moved) | np.isnan(grid), grid, moved)


def lay_weather(
    grid: np.ndarray, weather_year: int, forecast_year: int, timezone: str, shift_days: int = 0
) -> np.ndarray:
    """A weather year's wall-clock grid on the dates and the clock of a forecast year.

    Days meet as in `match_days`. This is for measured hours: those rebuilt from a day's extremes
    have a usual shape, and no clock of their own.
    """
    ahead = clocks_ahead(weather_year, forecast_year, timezone, shift_days)
    return match_days(hours_later(grid, ahead) if ahead.any() else grid, forecast_year, shift_days)
