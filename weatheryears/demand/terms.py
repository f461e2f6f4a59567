"""The terms of a quick regression, by which the history is judged before any model's fit."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import seasonal_basis
from weatheryears.calendars.special_days import event_days, public_holidays, weekend_days
from weatheryears.errors import quietly
from weatheryears.forecaster import History

KNOTS = (0.03, 0.12, 0.3, 0.5, 0.7, 0.88, 0.97)  # quantiles of temperature
BENDS = (0.25, 0.5, 0.75)  # the same, for indices of less weight
DAY = pd.Timedelta(days=1)


class Terms(NamedTuple):
    """A column for each term, and its ridge penalty in days' worth of evidence."""

    columns: np.ndarray
    penalties: np.ndarray

    @classmethod
    def of(cls, *parts: tuple[np.ndarray, float | np.ndarray]) -> "Terms":
        blocks = [np.column_stack([np.asarray(block, float)]) for block, _ in parts]
        sizes = (np.broadcast_to(p, b.shape[1]) for b, (_, p) in zip(blocks, parts, strict=True))
        return cls(np.hstack(blocks), np.concatenate(list(sizes)))

    def gram(self, weights: np.ndarray) -> np.ndarray:
        scaled = self.columns * np.sqrt(weights)[:, None]
        return scaled.T @ scaled + np.diag(self.penalties)

    def solve(self, target: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`target` may have a column for each of several fits."""
        return np.linalg.solve(
            self.gram(weights), (self.columns.T * weights) @ np.nan_to_num(target)
        )


def spread_of(errors: pd.Series | np.ndarray) -> float:
    """The standard deviation that the median error implies, were the errors normal."""
    return 1.4826 * float(np.nanmedian(np.abs(errors)))


def _holidays(calendar: str | None, dates: pd.DatetimeIndex) -> np.ndarray:
    with quietly():  # what a calendar lacks is for the model to say
        return public_holidays(calendar, dates).to_numpy(bool)


def holiday_days(calendar: str | None, dates: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(_holidays(calendar, dates).any(axis=1))


def customary(calendar: str | None, dates: pd.DatetimeIndex, odd: pd.DatetimeIndex) -> np.ndarray:
    """Which dates are of a holiday that is among the `odd` days in most years, and at least two."""
    named, found = _holidays(calendar, dates), np.zeros(len(dates), bool)
    for on in named.T:
        is_odd = dates[on].isin(odd)
        if dates[on][is_odd].year.nunique() > 1 and is_odd.mean() >= 0.5:
            found |= on
    return found


def calendar_terms(history: History, dates: pd.DatetimeIndex) -> Terms:
    """Season, weekday, holidays with their neighbours, the turn of the year, and events."""
    waves = seasonal_basis(dates, 4)
    weekdays = np.asarray(dates.day_of_week)[:, None] == np.arange(7)
    named = _holidays(history.holidays, dates)
    holiday = named.any(axis=1)
    weekend = dates.day_of_week.isin(weekend_days(history.holidays, history.weekend))
    beside = [holiday_days(history.holidays, dates + days * DAY) & ~holiday for days in (-1, 1)]
    from_new_year = (np.asarray(dates.day_of_year) + 182) % 365 - 183
    turn = np.maximum(0, 1 - np.abs(from_new_year[:, None] - np.arange(-9, 4, 3)) / 3)
    return Terms.of(
        (waves[:, 0], 1e-6),
        (waves[:, 1:], 1),
        (weekdays, 0.01),
        (waves[:, 1:3] * weekend[:, None], 1),
        (np.column_stack([holiday, holiday & weekend, *beside]), 0.3),
        (np.column_stack([named, turn]), 1),
        (event_days(history.events, dates).to_numpy(bool), 0.001),
    )


def curve(celsius: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """The columns of a line that bends at each knot, and runs straight on past the last."""
    return np.column_stack([celsius - knots.mean(), np.maximum(celsius[:, None] - knots, 0)]) / 10


def weather_terms(
    temperature_c: pd.DataFrame, dates: pd.DatetimeIndex, warmer_c: float = 0
) -> Terms:
    """Of the day's mean and extremes, and of the days before. `warmer_c` moves no knot."""
    hours = temperature_c.reindex(dates)
    mean = hours.mean(axis=1)
    indices = [
        (mean, KNOTS),
        (hours.min(axis=1), BENDS),
        (hours.max(axis=1), BENDS),
        (mean.ewm(halflife=1.5).mean().shift().fillna(mean), BENDS),
    ]
    return Terms.of(
        *((curve(x.to_numpy() + warmer_c, np.quantile(x, knots)), 0.05) for x, knots in indices)
    )
