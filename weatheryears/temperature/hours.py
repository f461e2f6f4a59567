"""Hourly temperature where only the day's minimum and maximum were measured."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS
from weatheryears.calendars.seasons import combine, seasonal_basis

COLDEST_HOUR = 6
WARMEST_HOUR = 15
DAYS_TO_LEARN = 330  # nearly a year, so that every season's shape is seen


def neighbouring_extremes(tmin: pd.Series, tmax: pd.Series) -> np.ndarray:
    """Yesterday's maximum, today's minimum and maximum, and tomorrow's minimum, as columns.

    31 December does not look ahead, so that a newer year leaves an older one's hours untouched.
    """
    tomorrow = tmin.shift(-1).mask(pd.DatetimeIndex(tmin.index).is_year_end)
    return np.column_stack([tmax.shift(1).fillna(tmax), tmin, tmax, tomorrow.fillna(tmin)])


def cosine_hours(tmin: pd.Series, tmax: pd.Series) -> pd.DataFrame:
    """Half cosines from each minimum, at 06:00, to each maximum, at 15:00, and on to the next."""
    turns = np.array([WARMEST_HOUR - 24, COLDEST_HOUR, WARMEST_HOUR, COLDEST_HOUR + 24])
    weights = np.zeros((4, 24))
    for hour in HOURS:
        last = np.searchsorted(turns, hour, side="right") - 1
        share = (1 - np.cos(np.pi * (hour - turns[last]) / np.diff(turns)[last])) / 2
        weights[last : last + 2, hour] = 1 - share, share
    values = combine(neighbouring_extremes(tmin, tmax), weights)
    return pd.DataFrame(values, index=tmin.index, columns=HOURS)


def rebuild_hours(tmin: pd.Series, tmax: pd.Series, examples: pd.DataFrame) -> pd.DataFrame:
    """A grid of hours from the extremes of consecutive days.

    `examples` is a grid of hours measured at the same place. Given about a year of them, each
    hour is regressed on the extremes around it, by season, so that rebuilt and measured hours
    have the same means. With fewer, the shape is `cosine_hours`.
    """
    dates = pd.DatetimeIndex(tmin.index)
    measured = examples.reindex(dates).to_numpy(float)
    extremes = neighbouring_extremes(tmin, tmax)
    known = np.isfinite(measured).all(axis=1) & np.isfinite(extremes).all(axis=1)
    if dates[known].day_of_year.nunique() < DAYS_TO_LEARN:
        return cosine_hours(tmin, tmax)
    # Only differences enter, so a day colder than any example keeps all of its cold.
    middle = extremes[:, 1:3].mean(axis=1, keepdims=True)
    season = seasonal_basis(dates, 2)
    steps = (extremes - middle)[:, [0, 2, 3]]
    design = np.column_stack([season, *(step[:, None] * season[:, :3] for step in steps.T)])
    shape = np.linalg.lstsq(design[known], (measured - middle)[known], rcond=None)[0]
    return pd.DataFrame(middle + combine(design, shape), index=dates, columns=HOURS)
