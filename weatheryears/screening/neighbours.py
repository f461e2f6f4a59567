"""Days on which a station parts from all the others by far more than it ever does.

Stations of one region may be far apart, and cold air can fill one valley and spare the next. So
each pair is judged by its own record, for that season, up to the end of the day's own year.
"""

import numpy as np
import pandas as pd

YEARS_REMEMBERED = 30
SAMPLE_DAYS = 45
# The least departure in Celsius, and in standard deviations, for a day and for a month's median.
DAY_LIMITS = (10.0, 7.0)
MONTH_LIMITS = (5.0, 3.0)
ONE_WITNESS = 1.5  # how much stronger the case must be with a single neighbour


def _median(values: np.ndarray) -> float:
    """numpy's own spends most of its time on checks, and this is called thousands of times."""
    ordered = np.sort(values)
    return (ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2


def _departures(difference: pd.Series) -> tuple[pd.Series, pd.Series]:
    """A pair's difference less what is usual in that season, and its usual spread."""
    dates = pd.DatetimeIndex(difference.index)
    years, seasons = dates.year.to_numpy(), dates.month.to_numpy() % 12 // 3
    values = difference.to_numpy()
    usual, spread = np.full((2, len(values)), np.nan)
    for season in range(4):
        places = np.flatnonzero((seasons == season) & np.isfinite(values))
        own_years = years[places]
        for year in np.unique(own_years):
            oldest, first, stop = np.searchsorted(
                own_years, [year - YEARS_REMEMBERED, year, year + 1]
            )
            # Earlier years alone, when there are enough: then a long fault cannot hide itself.
            sample = values[places[oldest : first if first - oldest >= 4 * SAMPLE_DAYS else stop]]
            if len(sample) >= SAMPLE_DAYS:
                middle = _median(sample)
                usual[places[first:stop]] = middle
                spread[places[first:stop]] = 1.4826 * _median(np.abs(sample - middle))
    return difference - usual, pd.Series(spread, dates)


def _oddness(means: pd.Series) -> pd.Series:
    """How far each day is from the station's own season."""
    return _departures(means)[0].abs()


def unlike_neighbours(own: pd.Series, others: list[pd.Series]) -> pd.DatetimeIndex:
    """The dates on which the daily means `own` disagree with every one of `others`."""
    dates = pd.DatetimeIndex(own.index)
    others = [other.reindex(dates) for other in others]
    if not others or own.empty:
        return dates[:0]
    pairs = [_departures(own - other) for other in others]
    months = [dates.year, dates.month]
    monthly = [
        away.groupby(months)
        .transform("median")
        .where(away.groupby(months).transform("count") >= 15)
        for away, _ in pairs
    ]
    spreads = np.column_stack([spread for _, spread in pairs])
    flagged = np.zeros(len(dates), bool)
    for found, (least, sigmas) in (([a for a, _ in pairs], DAY_LIMITS), (monthly, MONTH_LIMITS)):
        scores = np.column_stack(found) / np.maximum(least, sigmas * spreads)
        witnesses = np.isfinite(scores).sum(axis=1)
        needed = np.where(witnesses == 1, ONE_WITNESS, 1.0)[:, None]
        against = np.maximum((scores > needed).sum(axis=1), (scores < -needed).sum(axis=1))
        flagged |= (against == witnesses) & (witnesses > 1)
        lone = (against == 1) & (witnesses == 1)
        if lone.any():
            # Of two stations that disagree, the one that is further from its own season is wrong.
            theirs = pd.concat([_oddness(other) for other in others], axis=1).max(axis=1)
            flagged |= lone & (_oddness(own) > theirs).to_numpy()
    return dates[flagged]
