"""Mangisa's model of a day: load(x) = a + b1 N(x; m1, s1) + b2 N(x; m2, s2).

N is the normal density and x the clock hour at which each hour starts, running on past 24.
"""

from functools import lru_cache

import numpy as np

from weatheryears.errors import InputError
from weatheryears.marquardt import minimize_squares

# The thesis's a, b1, m1, s1, b2, m2 and s2.
PARAMETERS = (
    "base_mw",
    "morning_mwh",
    "morning_hour",
    "morning_width_h",
    "evening_mwh",
    "evening_hour",
    "evening_width_h",
)
ROOT_2PI = np.sqrt(2 * np.pi)
# Hourly values cannot resolve a narrower peak, and a wider one trades off freely with the base.
NARROWEST_H, WIDEST_H = 0.5, 8.0
# A winter and a summer day, with heights as shares of the day's range.
TYPICAL_DAYS = (0.0, 0.8, 9.0, 2.5, 0.8, 19.0, 2.5), (0.0, 0.3, 11.0, 2.0, 0.9, 17.0, 4.0)
BATCH_DAYS = 512  # keeps the working arrays in the processor's cache


def two_peak_load(parameters: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The model's load in MW at `hours`, for one set of `PARAMETERS` or a row of them a day."""
    a, b1, m1, s1, b2, m2, s2 = np.moveaxis(np.asarray(parameters, float), -1, 0)[..., None]
    return a + (b1 / s1 * _bell(hours, m1, s1) + b2 / s2 * _bell(hours, m2, s2)) / ROOT_2PI


def bounds(day_start_hour: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest `PARAMETERS` allowed: peaks are positive and lie within the day."""
    lower = [0.0, day_start_hour, NARROWEST_H]
    upper = [np.inf, day_start_hour + 23, WIDEST_H]
    return np.array([-np.inf, *lower, *lower]), np.array([np.inf, *upper, *upper])


def fit_two_peaks(days: np.ndarray, day_start_hour: int) -> np.ndarray:
    """Least-squares `PARAMETERS` for each row of `days`: 24 loads in MW from `day_start_hour`.

    The earlier peak is the morning's. These are raw fits: `fit_daily_profiles` also judges
    whether a day has two peaks at all.
    """
    days = np.asarray(days, float)
    if days.ndim != 2 or days.shape[1] != 24 or not np.isfinite(days).all():
        raise InputError(
            f"The two-peak fit needs a row of 24 loads for each day, none missing; it got shape "
            f"{days.shape} with {np.count_nonzero(~np.isfinite(days))} missing. "
            "Use fit_daily_profiles, which passes over incomplete days."
        )
    fitted = np.empty((len(days), len(PARAMETERS)))
    for first in range(0, len(days), BATCH_DAYS):
        batch = slice(first, first + BATCH_DAYS)
        fitted[batch] = _fit_batch(days[batch], day_start_hour)
    return fitted


def _fit_batch(days: np.ndarray, day_start_hour: int) -> np.ndarray:
    # Peak heights on a day scaled to 0..1 are far better conditioned than areas in MWh.
    low, span = days.min(axis=1, keepdims=True), np.ptp(days, axis=1, keepdims=True)
    scaled = (days - low) / np.where(span > 0, span, 1)
    hours = np.arange(24.0) + day_start_hour

    def residuals(p: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        height, centre, width = p[:, 1::3, None], p[:, 2::3, None], p[:, 3::3, None]
        z = (hours - centre) / width
        bell = np.exp(-0.5 * z * z)
        peaks = height * bell
        jacobian = np.empty((len(p), 7, 24))
        jacobian[:, 0] = 1
        jacobian[:, 1::3] = bell
        jacobian[:, 2::3] = slope = peaks * z / width
        jacobian[:, 3::3] = slope * z
        return p[:, :1] + peaks[:, 0] + peaks[:, 1] - scaled[rows], jacobian

    # A day with one broad hump has several near-equal optima, and each start finds some of them.
    usual = (np.tile(day, (len(days), 1)) for day in TYPICAL_DAYS)
    starts = _best_candidates(scaled, day_start_hour), *usual
    found = np.stack([minimize_squares(residuals, s, *bounds(day_start_hour)) for s in starts])
    every = np.arange(len(days))
    costs = [(residuals(p, every)[0] ** 2).sum(axis=1) for p in found]
    fitted = found[np.argmin(costs, axis=0), every]
    fitted[:, :1] = low + span * fitted[:, :1]
    fitted[:, 1::3] *= span * fitted[:, 3::3] * ROOT_2PI
    swapped = fitted[:, 2] > fitted[:, 5]
    fitted[swapped] = fitted[swapped][:, [0, 4, 5, 6, 1, 2, 3]]
    return fitted


def _best_candidates(days: np.ndarray, day_start_hour: int) -> np.ndarray:
    """For each day, the best of a lattice of peak times and widths, as a start for the search.

    The model has several local optima. Given times and widths it is linear, so one matrix
    product scores the whole lattice.
    """
    places, orthonormal, solvers = _lattice(day_start_hour)
    along = days.astype(np.float32) @ orthonormal
    best = (along[0] ** 2 + along[1] ** 2).argmax(axis=1)
    start = np.empty((len(days), 7))
    start[:, [0, 1, 4]] = (solvers[best] @ days[:, :, None])[:, :, 0]
    start[:, [2, 3, 5, 6]] = places[best]
    start[:, 1::3] = np.maximum(start[:, 1::3], 0.05)
    return start


@lru_cache
def _lattice(day_start_hour: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    widths = (1.2, 2.0, 3.2, 5.0)
    places = np.array(
        [
            (m1, s1, m2, s2)
            for m1 in range(6, 17)
            for m2 in range(max(m1 + 4, 14), 23)
            for s1 in widths
            for s2 in widths
        ]
    )
    bells = _bell(np.arange(24.0) + day_start_hour, places[:, ::2, None], places[:, 1::2, None])
    design = np.concatenate([np.ones((len(places), 1, 24)), bells], axis=1).transpose(0, 2, 1)
    q, r = np.linalg.qr(design)
    orthonormal = np.ascontiguousarray(q.T[1:], np.float32)
    return places, orthonormal, np.linalg.solve(r, q.transpose(0, 2, 1))


def _bell(hours: np.ndarray, centre: np.ndarray, width: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * ((hours - centre) / width) ** 2)
