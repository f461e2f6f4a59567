"""The regression of each clock hour."""

import numpy as np
from scipy.linalg import block_diag

from weatheryears.calendars.clock import HOURS
from weatheryears.thermal.day_terms import FREE
from weatheryears.thermal.ridge import huber_weights, solve_ridge
from weatheryears.thermal.weather.curves import Ramp, offset_ramps
from weatheryears.thermal.weather.days import Days, Layout

# Peaks decide a study, so a day's weight rises over the highest fifth of an hour's loads.
PEAK_WEIGHTS = (0.8, 1.0), (1.0, 2.0)
GREATEST_STRETCH = 1.25


def fit_hours(
    columns: np.ndarray,
    penalty: np.ndarray,
    weather: Layout,
    target: np.ndarray,
    recency: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients by term and hour: those of `columns`, and the weather's."""
    signed = np.concatenate([np.zeros(len(columns), bool), weather.not_negative])
    penalty = block_diag(penalty, weather.penalty)
    coefficients = np.empty((len(signed), 24))
    for hour in HOURS:
        design, load = np.vstack([columns, weather.design[hour]]), target[:, hour]
        known, weights = np.nan_to_num(load), recency * np.isfinite(load)
        first = solve_ridge(design, known, weights, penalty, signed) @ design
        # Ranked by fitted load: ranking by actual load would favour days with positive errors.
        rank = first.argsort(kind="stable").argsort() / len(first)
        weights *= huber_weights(load - first) * np.interp(rank, *PEAK_WEIGHTS)
        coefficients[:, hour] = solve_ridge(design, known, weights, penalty, signed)
    return coefficients[: len(columns)], coefficients[len(columns) :]


def refit_weather(
    days: Days,
    rest_mw: np.ndarray,
    recency: np.ndarray,
    mean_mw: np.ndarray,
    match_on: np.ndarray | None = None,
) -> list[Ramp]:
    """The weather's part for one kind of hours, fitted to what the calendar leaves.

    A regression on less information has less spread, and so lower peaks. Given `match_on`, its
    slopes are stretched until it has the seasonal mean and the spread of `rest_mw` on those days.
    """
    offsets, ramps, weather = offset_ramps(), days.layout.ramps, days.layout.design
    seasons, penalty = days.design(offsets)[0], np.diag([FREE] + [1.0] * (len(offsets) - 1))
    means, slopes = fit_hours(seasons, penalty, days.layout, rest_mw, recency)
    if match_on is not None:
        root = np.sqrt(recency[match_on])[:, None]
        basis = seasons.T[match_on] * root
        wanted, own = (
            mw[match_on] * root for mw in (rest_mw, np.einsum("hrd,rh->dh", weather, slopes))
        )
        spreads = [
            np.linalg.norm(mw - basis @ np.linalg.lstsq(basis, mw)[0], axis=0)
            for mw in (wanted, own)
        ]
        stretch = np.clip(spreads[0] / np.maximum(spreads[1], 1e-9), 1, GREATEST_STRETCH)
        means, slopes = np.linalg.lstsq(basis, wanted - stretch * own)[0], stretch * slopes
    return days.finish(offsets + ramps, np.vstack([means, slopes]), mean_mw)
