"""A year of one weekday as a surface of 52 weeks by 24 hours."""

import numpy as np
import pandas as pd

WEEKS = 52
# A year with fewer whole days counts, with its gaps filled, only down to the second figure.
FULL_YEAR_DAYS, USABLE_YEAR_DAYS = 300, 180


def days_by_year(load: pd.DataFrame) -> pd.Series:
    """For each year of the grid, its number of dates with all 24 hours."""
    return load.notna().all(axis=1).groupby(pd.DatetimeIndex(load.index).year).sum()


def full_years(load: pd.DataFrame) -> list[int]:
    days = days_by_year(load)
    return days.index[days >= FULL_YEAR_DAYS].tolist()


def places(dates: pd.DatetimeIndex) -> tuple[np.ndarray, np.ndarray]:
    """Each date's weekday, and which of the year's 52 such days it is. A 53rd repeats the 52nd."""
    week = (np.asarray(dates.day_of_year) - 1) // 7
    return np.asarray(dates.day_of_week), np.minimum(week, WEEKS - 1)


def to_surfaces(load: pd.DataFrame, years: range) -> np.ndarray:
    """The grid as year x weekday x week x hour, NaN where it has no value."""
    dates = pd.DatetimeIndex(load.index)
    kept = dates.year.isin(years) & (dates.day_of_year <= 7 * WEEKS)
    surfaces = np.full((len(years), 7, WEEKS, 24), np.nan)
    surfaces[dates[kept].year - years[0], *places(dates[kept])] = load.to_numpy(float)[kept]
    return surfaces


def to_dates(surfaces: np.ndarray, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """One year's weekday x week x hour as a grid on `dates`."""
    return pd.DataFrame(surfaces[places(dates)], index=dates, columns=range(24))


def fill_gaps(surfaces: np.ndarray) -> np.ndarray:
    """Give a missing hour the other years' value for it, moved to its own year's level.

    A year with no load at all takes a level between its neighbours'. An hour that no year has is
    interpolated between weeks.
    """
    seen = pd.DataFrame(surfaces.reshape(len(surfaces), -1))
    if seen.notna().all(axis=None):
        return surfaces
    # Alternating means fit level + pattern, which plain means would not when a gap is seasonal.
    level = pd.Series(0.0, seen.index)
    for _ in range(30):
        pattern = seen.sub(level, axis=0).mean()
        level = (seen - pattern).mean(axis=1)
    by_week = pd.DataFrame(
        pattern.to_numpy().reshape(7, WEEKS, 24).swapaxes(0, 1).reshape(WEEKS, -1)
    )
    usual = (
        by_week.interpolate(limit_direction="both").to_numpy().reshape(WEEKS, 7, 24).swapaxes(0, 1)
    )
    levels = level.interpolate(limit_direction="both").to_numpy()
    return np.where(np.isnan(surfaces), usual + levels[:, None, None, None], surfaces)
