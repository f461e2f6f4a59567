"""Growth that the study gives, in place of the model's own."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import year_dates


def log_growth(
    rates: float | Mapping[int, float], day: pd.Timestamp, dates: pd.DatetimeIndex
) -> np.ndarray:
    """The log of the level on each date over that on `day`. Rates are yearly fractions.

    A rate holds from its year until the next one given, and the first holds before its year too.
    """
    given = pd.Series(rates if isinstance(rates, Mapping) else {day.year: rates}).sort_index()
    span = dates.insert(0, day).year
    days = year_dates(*range(span.min(), span.max() + 1))
    place = np.maximum(given.index.searchsorted(days.year, side="right") - 1, 0)
    level = pd.Series(np.log1p(given.to_numpy()[place]) / (365 + days.is_leap_year), days).cumsum()
    return (level[dates] - level[day]).to_numpy()
