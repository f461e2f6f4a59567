"""Making one series take on another's distribution, season by season."""

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import combine, seasonal_basis

KNOTS = (0.25, 0.75)
SEASON_DAYS = 60  # either side of a month's middle
LEAST_DAYS = 30
TAIL_SLOPES = (-0.25, 0.25)


def match_quantiles(
    estimate: np.ndarray, measured: np.ndarray, dates: pd.DatetimeIndex, learn: np.ndarray
) -> np.ndarray:
    """`estimate`, bent so that on the days `learn` it spreads as `measured` does.

    In each season both are sorted, and the gap between them is fitted by a line with two bends,
    since single ranks in a few years' tails are mostly chance. Beyond the coldest and hottest
    days learnt the line goes on, but adds or takes at most a quarter of each further degree.
    """
    season = seasonal_basis(dates, 2)
    usual = combine(season, np.linalg.lstsq(season[learn], estimate[learn])[0])
    own, wanted = estimate - usual, measured - usual
    month = np.asarray(dates.day_of_year - 0.5) / 366 * 12 - 0.5
    bent = estimate.copy()
    for centre in range(12):
        away = np.abs((month - centre + 6) % 12 - 6)
        rows = learn & (away <= SEASON_DAYS / 30.5)
        if rows.sum() < LEAST_DAYS:
            continue
        ranked = np.sort(own[rows])
        knots = np.r_[ranked[0], np.quantile(ranked, KNOTS), ranked[-1]]
        hats = np.column_stack([np.interp(ranked, knots, one) for one in np.eye(len(knots))])
        gaps = np.linalg.lstsq(hats, np.sort(wanted[rows]) - ranked)[0]
        near = away < 1
        slopes = np.clip(np.diff(gaps) / np.maximum(np.diff(knots), 1e-9), *TAIL_SLOPES)
        past = own[near] - np.clip(own[near], knots[0], knots[-1])
        beyond = past * np.where(past < 0, slopes[0], slopes[-1])
        bent[near] += (1 - away[near]) * (np.interp(own[near], knots, gaps) + beyond)
    return bent
