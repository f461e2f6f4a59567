"""How far a system's level may have moved, some years after the last fitted load.

Each year brings a change of its own, and the system may also drift in a way that the forecast does
not assume. One system has too few years to measure either, so its record is shrunk towards others'.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

A_YEAR = pd.Timedelta(days=364)  # so that weekdays meet
LEAST_DAYS = 200
PRIOR_YEARS = 12  # how many years of a system's own record weigh as much as all the others
LEVELS = ndtri((np.arange(41) + 0.5) / 41)


class LevelSpread(NamedTuple):
    """Standard deviations of log load: of one year's change, and of a steady yearly drift."""

    change_sd: float
    drift_sd: float

    def sd(self, years_ahead: float) -> float:
        """Even a fitted year is given one year's doubt."""
        years = max(years_ahead, 1)
        return float(np.sqrt(self.change_sd**2 * years + (self.drift_sd * years) ** 2))


# Twelve real systems; `python benchmarks/accuracy.py` estimates it again.
OTHER_SYSTEMS = LevelSpread(0.023, 0.006)


def yearly_changes(normal_mw: pd.Series) -> np.ndarray:
    """The log of each year over the year before, counted back from the last date.

    `normal_mw` is daily load at normal weather, less any growth that the forecast assumes. Only
    days that both years have are compared, so that a gap is not taken for a change.
    """
    now = normal_mw.dropna()
    if now.empty:
        return np.empty(0)
    pairs = pd.DataFrame({"now": now, "then": now.shift(freq=A_YEAR)}).dropna()
    years = pairs.groupby((now.index[-1] - pairs.index) // A_YEAR)
    sums = years.sum()[years.size() >= LEAST_DAYS]
    return np.log(sums["now"] / sums["then"]).to_numpy()


def level_spread(changes: np.ndarray, prior: LevelSpread = OTHER_SYSTEMS) -> LevelSpread:
    count = len(changes)
    if not count:
        return prior
    squares = np.sum((changes - changes.mean()) ** 2)
    change = (PRIOR_YEARS * prior.change_sd**2 + squares) / (PRIOR_YEARS + count - 1)
    own_drift = max(changes.mean() ** 2 - change / count, 0)
    drift = (PRIOR_YEARS * prior.drift_sd**2 + count * own_drift) / (PRIOR_YEARS + count)
    return LevelSpread(float(np.sqrt(change)), float(np.sqrt(drift)))


def years_ahead(last_fitted_day: pd.Timestamp, forecast_year: int) -> float:
    """To the end of the forecast year: 1 for the year after a fit that ends on 31 December."""
    return (pd.Timestamp(forecast_year, 12, 31) - last_fitted_day).days / 365.25


def with_level(total: np.ndarray, modelled: np.ndarray, level_sd: float) -> np.ndarray:
    """Each total at equally likely levels of its modelled part. The median level is 1."""
    return total.ravel()[:, None] + modelled.ravel()[:, None] * np.expm1(level_sd * LEVELS)
