"""Filling one series' gaps from others by seasonal regression."""

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import combine, seasonal_basis

MOST_DONORS = 3
LEAST_OVERLAP = 300  # different days of the year, since the regression varies with the season


def fill_from(target: pd.Series, donors: pd.DataFrame, learn: np.ndarray) -> pd.Series:
    """Fill each missing day from the best donors that have it.

    The target is regressed on two annual harmonics and on up to three donors, whose slopes vary
    with the season, over the days marked in `learn`. A day that no donor can serve stays missing.
    """
    y, others = target.to_numpy(float), donors.to_numpy(float)
    known, has = np.isfinite(y), np.isfinite(others)
    gaps = np.flatnonzero(~known & has.any(axis=1))
    if not len(gaps):
        return target
    dates = pd.DatetimeIndex(target.index)
    season, day_of_year = seasonal_basis(dates, 2), np.asarray(dates.day_of_year)

    def design(chosen: tuple[int, ...], rows: np.ndarray) -> np.ndarray:
        slopes = (others[rows, i, None] * season[rows, :3] for i in chosen)
        return np.column_stack([season[rows], *slopes])

    fits: dict[tuple[int, ...], tuple[np.ndarray, float] | None] = {}

    def regress(chosen: tuple[int, ...]) -> tuple[np.ndarray, float] | None:
        """The coefficients and their mean squared error, if the records overlap enough."""
        if chosen not in fits:
            rows = np.flatnonzero(learn & known & has[:, chosen].all(axis=1))
            fits[chosen] = None
            if len(np.unique(day_of_year[rows])) >= LEAST_OVERLAP:
                x = design(chosen, rows)
                beta = np.linalg.lstsq(x, y[rows], rcond=None)[0]
                fits[chosen] = beta, float(np.mean((y[rows] - x @ beta) ** 2))
        return fits[chosen]

    errors = {i: fit[1] for i in range(others.shape[1]) if (fit := regress((i,)))}
    ranked = sorted(errors, key=errors.__getitem__)
    filled = y.copy()
    patterns, which = np.unique(has[gaps], axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        chosen = tuple(i for i in ranked if pattern[i])[:MOST_DONORS]
        while chosen and not regress(chosen):
            chosen = chosen[:-1]
        if chosen and (fit := regress(chosen)):
            rows = gaps[which == number]
            filled[rows] = combine(design(chosen, rows), fit[0])
    return pd.Series(filled, index=dates)
