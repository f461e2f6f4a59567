"""What a station would have measured, from a reanalysis of its place.

A reanalysis is the mean over some 30 km, so it is too mild at night in a valley and too cool by day
at an airport, by amounts that change with the season. A regression mends that but draws extremes
in, so each result is then given the station's own distribution.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS
from weatheryears.calendars.seasons import combine, seasonal_basis
from weatheryears.temperature.filling import LEAST_OVERLAP
from weatheryears.temperature.hours import cosine_hours
from weatheryears.temperature.reanalysis.quantiles import match_quantiles
from weatheryears.temperature.stations import Observed


def covers_the_seasons(dates: pd.DatetimeIndex) -> bool:
    return dates.day_of_year.nunique() >= LEAST_OVERLAP


def hours_of(record: Observed) -> pd.DataFrame:
    """A daily reanalysis gets the plain shape."""
    low, high = record.tmin.fillna(record.mean), record.tmax.fillna(record.mean)
    lacking = record.hours[0].isna() & low.notna()
    return record.hours.fillna(cosine_hours(low, high)) if lacking.any() else record.hours


def stretch(hours: np.ndarray, at_lowest: np.ndarray, at_highest: np.ndarray) -> np.ndarray:
    """Add so much to each day's lowest hour, so much to its highest, and in proportion between."""
    low, high = hours.min(axis=1, keepdims=True), hours.max(axis=1, keepdims=True)
    share = np.divide(hours - low, high - low, out=np.full(hours.shape, 0.5), where=high > low)
    return hours + at_lowest[:, None] * (1 - share) + at_highest[:, None] * share


class _Estimator:
    def __init__(self, hours: pd.DataFrame, learn: np.ndarray, hidden: np.ndarray | None) -> None:
        self._shown = learn if hidden is None else learn & ~hidden
        self._dates, self._learn = pd.DatetimeIndex(hours.index), learn
        self._season, grid = seasonal_basis(self._dates, 2), hours.to_numpy()
        mean = pd.Series(grid.mean(axis=1), self._dates)
        # 31 December does not look ahead, so that a newer year leaves an older one untouched.
        tomorrow = mean.shift(-1).mask(self._dates.is_year_end)
        # Differences only: the level enters once, and so a day beyond all examples stays sane.
        self._day = np.column_stack(
            [np.ptp(grid, axis=1), (mean.shift(1) - mean).fillna(0), (tomorrow - mean).fillna(0)]
        )
        self.is_known = np.isfinite(grid[:, 0])

    def rows(self, measured: pd.Series) -> np.ndarray:
        return self._learn & self.is_known & measured.notna().to_numpy()

    def can(self, measured: pd.Series) -> bool:
        return covers_the_seasons(self._dates[self.rows(measured)])

    def __call__(self, measured: pd.Series, own: np.ndarray, *more: np.ndarray) -> np.ndarray:
        """`measured` on every day, from the reanalysis's `own` value of the same thing."""
        rows, season, wanted = self.rows(measured) & self._shown, self._season, measured.to_numpy()
        design = np.column_stack([season, own[:, None] * season[:, :3], self._day, *more])
        fitted = combine(design, np.linalg.lstsq(design[rows], wanted[rows])[0])
        return match_quantiles(fitted, wanted, self._dates, rows)


def downscale(
    station: Observed, hours: pd.DataFrame, learn: np.ndarray, hidden: np.ndarray | None = None
) -> Observed:
    """The reanalysis `hours` as the station would have them, learnt on the days `learn`.

    Days that are `hidden` are not learnt from, and can so be a test.
    """
    estimate, grid = _Estimator(hours, learn, hidden), hours.to_numpy()
    low, high, mean = grid.min(axis=1), grid.max(axis=1), grid.mean(axis=1)
    tmin, tmax = low, high
    if has_extremes := estimate.can(station.tmin):
        tmin, tmax = estimate(station.tmin, low), estimate(station.tmax, high)
        middle = estimate(station.midpoint, (low + high) / 2)
        half = np.maximum(tmax - tmin, 0) / 2
        tmin, tmax = middle - half, middle + half
    if estimate.can(station.hours[0]):
        # The hours on either side let a late or early daily cycle be mended.
        shaped = np.column_stack(
            [
                estimate(
                    station.hours[hour],
                    grid[:, hour],
                    mean - grid[:, hour],
                    *(
                        grid[:, near] - grid[:, hour]
                        for near in (hour - 2, hour + 2)
                        if near in HOURS
                    ),
                )
                for hour in HOURS
            ]
        )
    else:
        shaped = stretch(grid, tmin - low, tmax - high)
    # Errors of single hours partly cancel in a day, so the day's mean needs its own tails.
    if estimate.can(station.hours[0]) or not has_extremes:
        means = station.mean if estimate.can(station.mean) else station.level
        shift = estimate(means, mean) - shaped.mean(axis=1)
        shaped = shaped + shift[:, None]
        if not has_extremes:
            tmin, tmax = shaped.min(axis=1), shaped.max(axis=1)
    days = pd.DataFrame({"low": tmin, "high": tmax, "mean": shaped.mean(axis=1)}, hours.index)
    return Observed(
        days["low"], days["high"], days["mean"], pd.DataFrame(shaped, hours.index, HOURS)
    )
