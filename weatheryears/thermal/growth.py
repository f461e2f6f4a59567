"""How the size of a system changes: its drivers' elasticities, then the level that remains.

Both come from a regression of each day's log load on the hourly equations' terms, averaged over
the day.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from weatheryears.errors import InputError, warn
from weatheryears.thermal.day_terms import FREE, Terms, stack, weight_at
from weatheryears.thermal.inputs import log_daily_mean
from weatheryears.thermal.ridge import huber_weights, solve_ridge, standard_errors
from weatheryears.thermal.weather.days import Days

LEAST_DRIVER_CHANGE = 1e-4
DOUBTFUL_ELASTICITY = 2.0
DOUBTFUL_STANDARD_ERROR = 0.25


class DailyRegression:
    """`controls` has a row for each calendar and weather term; `log_load` is NaN on part days."""

    def __init__(self, log_load: np.ndarray, controls: np.ndarray, penalty: np.ndarray) -> None:
        self._log_load, self._controls, self._penalty = log_load, controls, penalty

    def fit(
        self, terms: Terms, known: np.ndarray, weights: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients of `terms` and their standard errors, with `known` taken off first."""
        design = np.vstack([*(values for values, _ in terms.values()), self._controls])
        penalty = block_diag(np.diag([size for _, size in terms.values()]), self._penalty)
        target = self._log_load - known
        target -= np.nanmean(target)
        robust = np.isfinite(target).astype(float)
        for _ in range(2):
            used = weights * robust
            unsigned = np.zeros(len(design), bool)
            coefficients = solve_ridge(design, np.nan_to_num(target), used, penalty, unsigned)
            residuals = target - coefficients @ design
            robust = huber_weights(residuals)
        errors = standard_errors(design, np.nan_to_num(residuals), used, penalty)
        return coefficients[: len(terms)], errors[: len(terms)]


def take_out_growth(
    load: pd.DataFrame,
    days: Days,
    calendar: Terms,
    level: Terms,
    log_levels: pd.DataFrame,
    given: Mapping[str, float],
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """The drivers' table, the level's coefficients, and load at the size of the last fitted day."""
    columns, penalty = stack(calendar)
    daily = DailyRegression(
        log_daily_mean(load),
        np.vstack([columns, days.layout.design.mean(axis=0)]),
        block_diag(penalty, days.layout.penalty),
    )
    drivers = fit_elasticities(daily, log_levels, given)
    driven = log_driver_effect(drivers, log_levels)
    log_level = daily.fit(level, driven, weight_at(days.age_years))[0]
    scale = np.exp(driven + log_level @ stack(level)[0])
    return drivers, log_level, load.to_numpy() / scale[:, None]


def fit_elasticities(
    regression: DailyRegression, log_levels: pd.DataFrame, given: Mapping[str, float]
) -> pd.DataFrame:
    """A row for each driver. No level or trend is in this fit, as it would swallow the drivers."""
    centred = log_levels - log_levels.iloc[-1]
    table = pd.DataFrame(
        {
            "elasticity": pd.Series(given, index=centred.columns, dtype=float),
            "std_error": np.nan,
            "is_given": centred.columns.isin(list(given)),
            "reference_level": np.exp(log_levels.iloc[-1]),
        }
    )
    free = [name for name in centred if name not in given]
    for i, name in enumerate(free):
        others = np.column_stack([np.ones(len(centred)), centred[free[:i]]])
        own = centred[name] - others @ np.linalg.lstsq(others, centred[name], rcond=None)[0]
        if np.ptp(own) < LEAST_DRIVER_CHANGE:
            raise InputError(
                f"Driver '{name}' is constant over the fitted days, or moves in step with another "
                "driver, so its effect cannot be estimated. Give its elasticity, or leave it out."
            )
    if free:
        known = centred.to_numpy() @ table["elasticity"].fillna(0).to_numpy()
        terms = {name: (centred[name].to_numpy(), FREE) for name in free}
        estimates = regression.fit(terms, known, np.ones(len(centred)))
        table.loc[free, ["elasticity", "std_error"]] = np.column_stack(estimates)
    for name in free:
        size, error = table.loc[name, ["elasticity", "std_error"]]
        if abs(size) > DOUBTFUL_ELASTICITY or error > DOUBTFUL_STANDARD_ERROR:
            warn(
                f"The elasticity of load to '{name}' comes out at {size:.2f} with a standard error "
                f"of {error:.2f}, too doubtful to forecast growth. Fit more years, or give it."
            )
    return table.rename_axis("driver").reset_index().astype({"driver": str})


def log_driver_effect(elasticities: pd.DataFrame, log_levels: pd.DataFrame) -> np.ndarray:
    """0 where every driver is at its reference level, that of the last fitted day."""
    total = np.zeros(len(log_levels))
    for row in elasticities.sort_values("driver").itertuples():
        total += row.elasticity * (log_levels[row.driver].to_numpy() - np.log(row.reference_level))
    return total
