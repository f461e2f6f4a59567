"""Which of humidity, wind and sun earn their place, on years that are left out of a trial fit."""

from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, cho_factor, cho_solve

from weatheryears.thermal.day_terms import DAYS_PER_YEAR
from weatheryears.thermal.weather.days import Days
from weatheryears.thermal.weather.others import variable_of

LEAST_GAIN_PCT = 0.1  # of the error itself
MOST_FOLDS = 4
DRIFT_DAYS = 31
TRIED_HOURS = range(1, 24, 2)
VERDICTS = {
    "variable": "str",
    "is_kept": "bool",
    "measured_days": "int64",
    "left_out": "str",
    "error_without_pct": "float64",
    "error_with_pct": "float64",
    "gain_pct": "float64",
}


def verdict_table(rows: Collection[tuple] = ()) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(VERDICTS)).astype(VERDICTS)


def try_variables(
    days: Days,
    is_measured: Mapping[str, np.ndarray],
    columns: np.ndarray,
    penalty: np.ndarray,
    target: np.ndarray,
    recency: np.ndarray,
) -> list[tuple]:
    """A row of `VERDICTS` for each variable, against the model with the others that are kept.

    The least useful is dropped until each that remains is worth `LEAST_GAIN_PCT`.
    """
    left_out, folds = _folds(days.dates, list(is_measured.values()))
    errors = _errors(days, list(is_measured), columns, penalty, target, recency, folds)

    def compare(name: str, kept: frozenset[str]) -> tuple[float, float, float]:
        on = is_measured[name]
        size = recency[on] @ np.nansum(np.abs(target[on][:, TRIED_HOURS]), axis=1)
        without, with_it = (
            100 * recency[on] @ errors[used][on] / size for used in (kept - {name}, kept | {name})
        )
        return without, with_it, 100 * (1 - with_it / without) if without else 0.0

    kept = frozenset(is_measured)
    while gains := {name: compare(name, kept)[2] for name in sorted(kept)}:
        if min(gains.values()) >= LEAST_GAIN_PCT:
            break
        kept -= {min(gains, key=gains.__getitem__)}
    return [
        (name, name in kept, on.sum(), left_out, *compare(name, kept))
        for name, on in is_measured.items()
    ]


def _folds(dates: pd.DatetimeIndex, is_measured: list[np.ndarray]) -> tuple[str, np.ndarray]:
    """Whole years, unless a variable was measured for under two: then every fourth month."""
    if min(on.sum() for on in is_measured) < 1.9 * DAYS_PER_YEAR:
        return "months", np.asarray(dates.month) % MOST_FOLDS
    return "years", np.asarray((dates[-1] - dates).days // DAYS_PER_YEAR, int) % MOST_FOLDS


def _errors(
    days: Days,
    names: list[str],
    columns: np.ndarray,
    penalty: np.ndarray,
    target: np.ndarray,
    recency: np.ndarray,
    folds: np.ndarray,
) -> dict[frozenset[str], np.ndarray]:
    """For each choice of variables, each day's absolute error in MW when its fold is left out.

    The error's running mean is taken off: a drift in level would favour a variable by chance.
    """
    from scipy.ndimage import uniform_filter1d  # slow to import

    layout = days.layout
    owners = np.array([name for ramp in layout.ramps if (name := variable_of(ramp))])
    choices = {
        frozenset(chosen): np.flatnonzero(np.isin(owners, chosen))
        for count in range(len(names) + 1)
        for chosen in combinations(names, count)
    }
    penalty = block_diag(penalty, layout.penalty, 0)  # the last row is the load's
    own = len(penalty) - len(owners) - 1
    errors = {chosen: np.zeros(len(target)) for chosen in choices}
    parts = [folds == fold for fold in np.unique(folds)]
    for hour in TRIED_HOURS:
        known = np.isfinite(target[:, hour])
        rows = np.vstack([columns, layout.design[hour], np.nan_to_num(target[:, hour])]) * known
        grams = [(scaled := rows[:, part] * np.sqrt(recency[part])) @ scaled.T for part in parts]
        whole = sum(grams) + penalty
        for part, gram in zip(parts, grams, strict=True):
            # Once calendar and temperature are regressed out, each choice is a small problem.
            rest = whole - gram
            explained = cho_solve(cho_factor(rest[:own, :own]), rest[:own, own:])
            small = rest[own:, own:] - rest[own:, :own] @ explained
            left = rows[own:, part] - explained.T @ rows[:own, part]
            for chosen, used in choices.items():
                slopes = np.linalg.solve(small[np.ix_(used, used)], small[used, -1])
                error = left[-1] - slopes @ left[used]
                error -= uniform_filter1d(error, DRIFT_DAYS) * known[part]
                errors[chosen][part] += np.abs(error)
    return errors
