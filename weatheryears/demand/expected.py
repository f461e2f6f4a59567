"""Each hour's expected load, at the level of the weeks around it."""

import numpy as np
import pandas as pd

from weatheryears.demand.terms import BENDS, Terms, calendar_terms, curve, weather_terms
from weatheryears.forecaster import History

LEVEL_DAYS = 61  # a running median follows a step, but not an event of under half this length
HOURS_TOGETHER = 4
STEP = 0.12


class Expectation:
    """A regression in MW for each hour of the day, so that it runs straight into unseen weather.

    `load_mw` has the history's days that have both load and temperature.
    """

    def __init__(self, history: History) -> None:
        load = history.load_mw.dropna(how="all")
        self.load_mw = load[load.index.isin(history.temperature_c.dropna().index)]
        dates = pd.DatetimeIndex(self.load_mw.index)
        self._hours_c = history.temperature_c.loc[dates].to_numpy()
        self._calendar = calendar_terms(history, dates)
        self._days = Terms.of(self._calendar, weather_terms(history.temperature_c, dates))
        means = self.load_mw.mean(axis=1)
        self._level = self._running(means / means.mean(), 365) * means.mean()

    def calendar_effect(self) -> pd.Series:
        """What the calendar alone does to each day of the last fit, as a share of its load."""
        own = self._calendar.columns @ self._daily[: len(self._calendar.penalties)]
        return pd.Series(own / (self._days.columns @ self._daily).mean(), self.load_mw.index)

    def above_the_lower_side(self) -> pd.Series:
        """The log of the level over the lower of the months before and after, if they differ.

        The running level takes a step only to within some days, and those are no shortfall.
        """
        month = f"{LEVEL_DAYS // 2}D"
        before = self._ratio.rolling(month, min_periods=7).median()
        after = self._ratio[::-1].rolling(month, min_periods=7).median()[::-1]
        above = np.log(self._level / np.minimum(before, after)).clip(lower=0)
        return above.where(np.abs(np.log(after / before)) > STEP, 0)

    def _running(self, ratio: pd.Series, days: int) -> np.ndarray:
        median = ratio.rolling(f"{days}D", center=True).median()
        return median.ffill().bfill().to_numpy()

    def fit(self, weights: np.ndarray) -> pd.DataFrame:
        """The grid of expected load, learnt from the days by their weights."""
        load = self.load_mw
        weights = weights * load.notna().all(axis=1).to_numpy()
        means = load.mean(axis=1)
        for _ in range(2):
            self._daily = self._days.solve(means.to_numpy() / self._level, weights)
            shape = self._days.columns @ self._daily
            self._ratio = (means / shape).where(weights > 0)
            self._level = self._running(self._ratio, LEVEL_DAYS)
        target, expected = load.to_numpy() / self._level[:, None], np.empty(load.shape)
        for hours in np.split(np.arange(24), 24 // HOURS_TOGETHER):
            own = self._hours_c[:, hours].mean(axis=1)
            terms = Terms.of(self._days, (curve(own, np.quantile(own, BENDS)), 0.05))
            expected[:, hours] = terms.columns @ terms.solve(target[:, hours], weights)
        return pd.DataFrame(np.maximum(expected, 0.01) * self._level[:, None], load.index)
