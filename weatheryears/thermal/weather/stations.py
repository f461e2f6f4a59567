"""Stations' weights fitted to load: one set for the days that need heating, one for cooling."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, cho_factor, cho_solve

from weatheryears.errors import InputError
from weatheryears.thermal.ridge import huber_weights, solve_ridge
from weatheryears.thermal.weather.curves import ALWAYS, SIDES
from weatheryears.thermal.weather.days import Days
from weatheryears.thermal.weather.indices import Indices, smooth

USES = ["heating_weight", "cooling_weight"]
GIVEN = ["given_heating_weight", "given_cooling_weight"]
HEATING_TO_COOLING_C = 12, 20
TRIED_HOURS = range(2, 24, 3)
STEPS = 3
PRIOR_DAYS = 20  # moving all the weight must save as much error as so many days have
SUM_TO_ONE = 1e6


def weight_table(names: list[str], fitted: np.ndarray, given: np.ndarray) -> pd.DataFrame:
    """From arrays by use and station."""
    index = pd.Index(names, name="station", dtype="str")
    return pd.DataFrame(np.vstack([fitted, given]).T, index, [*USES, *GIVEN])


def no_weights() -> pd.DataFrame:
    return weight_table([], np.empty((2, 0)), np.empty((2, 0)))


class Stations:
    """Their hours on the dates of the region's record, by station, day and hour."""

    def __init__(self, grids: Mapping[str, pd.DataFrame], record: pd.DataFrame) -> None:
        self.names, self.record = sorted(grids), record
        self.hours = np.array([grids[name].reindex(record.index) for name in self.names], float)
        lacking = np.isnan(self.hours).any(axis=2) & record[0].notna().to_numpy()
        if lacking.any():
            station, day = np.argwhere(lacking)[0]
            raise InputError(
                f"Station '{self.names[station]}' lacks hours on {record.index[day]:%Y-%m-%d}, a "
                "day that the region's temperature has. Fill its gaps, or leave that day out."
            )
        self.hours[:, record[0].isna().to_numpy()] = np.nan
        cooling = np.interp(smooth(self.hours.mean(axis=0), 24), HEATING_TO_COOLING_C, (0, 1))
        self.uses = np.array([1 - cooling, cooling])

    def blend(self, weights: np.ndarray) -> pd.DataFrame:
        """The grid under weights by use and station."""
        hours = sum(
            use * sum(weight * own for weight, own in zip(row, self.hours, strict=True))
            for use, row in zip(self.uses, weights, strict=True)
        )
        return pd.DataFrame(hours, self.record.index)

    def given(self, places: np.ndarray) -> np.ndarray:
        """The weights that made the region's record on these days, which may vary by month."""
        hours = self.hours[:, places].reshape(len(self.names), -1)
        design = np.vstack([np.ones(hours.shape[1]), hours])
        record, signed = self.record.to_numpy()[places].ravel(), np.arange(len(design)) > 0
        found = [
            solve_ridge(design, record, use[places].ravel() + 1e-3, 1e-6 * np.diag(signed), signed)
            for use in self.uses
        ]
        return _shares(np.array(found)[:, 1:])


def fit_weights(
    stations: Stations,
    dates: pd.DatetimeIndex,
    days_under: Callable[[pd.DataFrame], Days],
    columns: np.ndarray,
    penalty: np.ndarray,
    target: np.ndarray,
    recency: np.ndarray,
) -> pd.DataFrame:
    """By Gauss-Newton steps from the given weights, towards which they are shrunk."""
    count = len(stations.names)
    weights = given = stations.given(stations.record.index.get_indexer(dates))
    sums = np.kron(np.eye(2), np.ones(count))
    for _ in range(STEPS if count > 1 else 0):
        blend = stations.blend(weights)
        days = days_under(blend)
        changes = [
            _less(days_under(blend + use * (own - blend)).indices, days.indices)
            for use in stations.uses
            for own in stations.hours
        ]
        gram = np.zeros((2 * count + 1, 2 * count + 1))
        for hour in TRIED_HOURS:
            gram += _unexplained(days, changes, hour, columns, penalty, target[:, hour], recency)
        gram /= max(gram[-1, -1], 1e-9) / recency.sum()  # in days' worth of error
        curvature = gram[:-1, :-1] + PRIOR_DAYS * np.eye(2 * count) + SUM_TO_ONE * sums.T @ sums
        pull = gram[:-1, :-1] @ weights.ravel() + gram[:-1, -1] + PRIOR_DAYS * given.ravel()
        weights = _shares(_not_negative(curvature, pull + SUM_TO_ONE).reshape(2, count))
    return weight_table(stations.names, weights, given)


def _less(indices: Indices, base: Indices) -> Indices:
    return {name: (indices[name] - base[name])[:, TRIED_HOURS] for name in base}


def _unexplained(
    days: Days,
    changes: list[Indices],
    hour: int,
    columns: np.ndarray,
    penalty: np.ndarray,
    load: np.ndarray,
    recency: np.ndarray,
) -> np.ndarray:
    """The products of each change's effect, and lastly of load, that a refit would not absorb."""
    layout = days.layout
    design, penalty = np.vstack([columns, layout.design[hour]]), block_diag(penalty, layout.penalty)
    known, weights = np.nan_to_num(load), recency * np.isfinite(load)
    found = solve_ridge(design, known, weights, penalty, np.zeros(len(design), bool))
    weights *= huber_weights(load - found @ design)
    mw_per_c = {name: np.zeros(len(load)) for name in days.indices}
    for ramp, degrees, slope in zip(
        layout.ramps, layout.design[hour], found[len(columns) :], strict=True
    ):
        if ramp.times == ALWAYS:
            is_on = (degrees > 0) & (degrees < ramp.width_c[hour])
            mw_per_c[ramp.index] += SIDES[ramp.side] * slope * is_on
    place = TRIED_HOURS.index(hour)
    effects = [sum(mw_per_c[name] * x[:, place] for name, x in one.items()) for one in changes]
    rows, design = np.vstack([*effects, known]) * np.sqrt(weights), design * np.sqrt(weights)
    shared = design @ rows.T
    return rows @ rows.T - shared.T @ cho_solve(cho_factor(design @ design.T + penalty), shared)


def _not_negative(curvature: np.ndarray, pull: np.ndarray) -> np.ndarray:
    from scipy.optimize import nnls  # slow to import, and only a thermal fit needs it

    lower = np.linalg.cholesky(curvature)
    return nnls(lower.T, np.linalg.solve(lower, pull))[0]


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum(axis=1, keepdims=True)
