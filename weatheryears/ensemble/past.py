"""Past peaks and energy, as metered and at normal weather.

A peak at normal weather is the median of that year's peaks over the weather years, as the
forecast's 1-in-2 is. The peak of a year with mean weather on every day would be well below both.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from weatheryears.ensemble.peaks import Seasons, month_edges, period_months
from weatheryears.ensemble.planning import SHIFTS_DAYS

POOL = 140  # replays of each past year that are enough to steady a median
HIGHEST_SHARE = 0.1  # of the hours, by which the model's peaks are brought to the meter's
LEAST_METERED = 0.9  # of a period's hours, without which its peak may well have been missed


def pooled_weather(weather_years: Sequence[int]) -> list[tuple[int, int]]:
    """Weather years with their shifts, a shift at a time. A long record needs few of the seven."""
    shifts = min(math.ceil(POOL / len(weather_years)), len(SHIFTS_DAYS))
    return [
        (year, SHIFTS_DAYS[(year + 3 * turn) % len(SHIFTS_DAYS)])
        for turn in range(shifts)
        for year in weather_years
    ]


def peak_levels(net_mw: pd.Series, predicted_mw: pd.Series, layers_mw: pd.Series) -> pd.Series:
    """For each hour: metered over predicted load, in the highest hours of three months around it.

    The hours are chosen by the prediction, since the meter's own highest have luck in them. All
    three series are indexed by the wall clock.
    """
    months = np.asarray(net_mw.index.year * 12 + net_mw.index.month)
    net, predicted, layers = (s.to_numpy() for s in (net_mw, predicted_mw, layers_mw))
    is_known, levels = np.isfinite(net + predicted + layers), {}
    for month in np.unique(months[is_known]):
        near = np.flatnonzero(is_known & (np.abs(months - month) <= 1))
        high = (predicted + layers)[near]
        top = near[high >= np.quantile(high, 1 - HIGHEST_SHARE)]
        levels[month] = net[top].sum() / predicted[top].sum()
    return pd.Series(np.interp(months, list(levels), list(levels.values())), net_mw.index)


class PastYear(NamedTuple):
    """A calendar year's real hours. Each field adds over regions."""

    metered_mw: np.ndarray  # NaN where unknown
    metered_mwh: np.ndarray  # one number, with the unknown hours filled in
    pooled_mw: np.ndarray  # a row for each entry of `pooled_weather`
    pooled_mwh: np.ndarray


class PastMonths(NamedTuple):
    """A `PastYear` with the month as its last axis."""

    hours: np.ndarray
    metered_hours: np.ndarray
    metered_peak_mw: np.ndarray
    pooled_peak_mw: np.ndarray
    energy: dict[str, float]

    @classmethod
    def of(cls, year: PastYear, local: pd.DatetimeIndex) -> "PastMonths":
        edges = month_edges(local)
        return cls(
            np.diff(edges),
            np.array([np.isfinite(year.metered_mw[a:b]).sum() for a, b in pairwise(edges)]),
            np.fmax.reduceat(year.metered_mw, edges[:-1]),
            np.maximum.reduceat(year.pooled_mw, edges[:-1], axis=1),
            {"actual_mwh": year.metered_mwh.item(), "normal_mwh": np.median(year.pooled_mwh)},
        )


def past_peaks(years: Mapping[int, PastMonths], seasons: Seasons) -> Iterator[dict[str, Any]]:
    """A row for each year and season that was metered nearly throughout."""
    for year, now in years.items():
        before = years.get(year - 1, now._replace(metered_hours=0 * now.hours))
        # A season that crosses New Year begins under the weather year before.
        before = before._replace(pooled_peak_mw=np.roll(before.pooled_peak_mw, 1, axis=0))
        for (kind, period), months in period_months(seasons).items():
            hours, metered, peaks, pooled = (
                np.concatenate(pair, axis=-1)[..., months]
                for pair in zip(before[:4], now[:4], strict=True)
            )
            if metered.sum() >= LEAST_METERED * hours.sum():
                yield {
                    "year": year,
                    "period": period,
                    "actual_peak_mw": np.nanmax(peaks[metered > 0]),
                    "normal_peak_mw": np.median(pooled.max(axis=1)),
                    "metered_pct": 100 * metered.sum() / hours.sum(),
                    **(now.energy if kind == "year" else dict.fromkeys(now.energy, np.nan)),
                }
