"""The weather's part of load, as a sum of ramps.

A ramp counts the degrees by which an index lies past `start_c`, on the cold or the hot side of its
median, up to `width_c`. Ramps laid end to end make a piecewise-linear curve. Past the fitted range
only the tail's ramps move, and their slopes are positive, so load is linear there and rising.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import SEASONS, seasonal_basis
from weatheryears.thermal.weather.indices import (
    MAIN_INDICES,
    NEXT_MAX,
    OTHER_INDICES,
    RANGE,
    Indices,
)

SIDES = {"cold": -1, "heat": 1}
ALWAYS, DAY_OFF, AGE = "always", "day off", "years back"
IN_COLD, IN_HEAT = "cold", "heat"
COLD_BELOW_C, HEAT_ABOVE_C = 15, 18
OFFSET = "offset"  # stands for an index in terms that do not depend on temperature

# The share of fitted days that lie beyond each knot, from the median outwards.
MAIN_KNOTS = (0.5, 0.28, 0.12, 0.03, 0.0)
KNOTS = {
    **dict.fromkeys(MAIN_INDICES, MAIN_KNOTS),
    **dict.fromkeys(OTHER_INDICES, (0.5, 0.25, 0.03, 0.0)),
    NEXT_MAX: (0.5, 0.25, 0.03, 0.01),  # it causes nothing today, so it may not carry a record
}
# Interactions stop here, so the slope of the most extreme days is the same in every season.
INTERACTION_KNOTS = (0.5, 0.1)
# Index, what it is multiplied by, and the ridge penalty.
INTERACTIONS = (
    *((index, wave, 1.0) for index in ("hour", "smoothed_24h") for wave in SEASONS[:2]),
    *((i, wave, 2.0) for i in ("day_min", "day_max", "tomorrow_min") for wave in SEASONS[:2]),
    *((RANGE, times, 1.0) for times in (IN_COLD, IN_HEAT)),
    ("smoothed_4h", DAY_OFF, 1.0),
    ("smoothed_4h", AGE, 100.0),
)
SLOPE_PENALTY = 0.02
BEND_PENALTY = 0.5

COLD_TAIL_SHARE = 0.15
HEAT_TAIL_SHARES = (0.1, 0.5)
LEAST_TAIL_SLOPE = 0.003  # of the hour's mean load, per degree


@dataclass(frozen=True)
class Ramp:
    """One term of the weather's part. Each array has a value for each of the 24 hours."""

    index: str
    side: str
    segment: int
    times: str
    start_c: np.ndarray
    width_c: np.ndarray
    mw_per_c: np.ndarray

    @property
    def is_tail(self) -> bool:
        return bool(np.isinf(self.width_c[0]))

    def degrees(self, indices: Indices) -> np.ndarray:
        if self.index == OFFSET:
            return np.ones(indices["hour"].shape)
        x = indices[self.index]
        past = x - self.start_c if self.side == "heat" else self.start_c - x
        return np.minimum(np.maximum(past, 0, out=past), self.width_c, out=past)


def season_waves(dates: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    return dict(zip((ALWAYS, *SEASONS), seasonal_basis(dates, 2).T, strict=True))


def cold_and_heat(indices: Indices) -> dict[str, np.ndarray]:
    """By hour and day, the tens of degrees by which it is cold or hot. Wind chills only in cold."""
    felt = indices["smoothed_4h"].T
    return {
        IN_COLD: np.maximum(COLD_BELOW_C - felt, 0) / 10,
        IN_HEAT: np.maximum(felt - HEAT_ABOVE_C, 0) / 10,
    }


def lay_out_ramps(indices: Indices) -> tuple[list[Ramp], np.ndarray, np.ndarray]:
    """The ramps to fit to these days, their penalty matrix, and which may not be negative."""

    def side_ramps(index: str, side: str, shares: Sequence[float], times: str) -> list[Ramp]:
        beyond = np.array(shares)
        knots = np.quantile(indices[index], beyond if side == "cold" else 1 - beyond, axis=0)
        return [
            Ramp(index, side, i + 1, times, start, np.abs(end - start), np.zeros(24))
            for i, (start, end) in enumerate(pairwise(knots))
        ]

    ramps: list[Ramp] = []
    bends: list[tuple[int, int]] = []
    outermost = []
    for index, shares in KNOTS.items():
        first = len(ramps)
        ramps += side_ramps(index, "cold", shares, ALWAYS)[::-1]
        ramps += side_ramps(index, "heat", shares, ALWAYS)
        bends += pairwise(range(first, len(ramps)))
        outermost += [first, len(ramps) - 1]
    penalties = [SLOPE_PENALTY] * len(ramps)
    for index, times, size in INTERACTIONS:
        for side in SIDES:
            ramps += side_ramps(index, side, INTERACTION_KNOTS, times)
            penalties.append(size)
    differences = np.zeros((len(bends), len(ramps)))
    for row, (a, b) in zip(differences, bends, strict=True):
        row[a], row[b] = SIDES[ramps[a].side], -SIDES[ramps[b].side]
    penalty = np.diag(penalties) + BEND_PENALTY * differences.T @ differences
    # Measured against the climate's own spread, one set of penalties serves every system.
    spread = max(float(indices["hour"].var()), 1.0)
    return ramps, penalty * spread, np.isin(np.arange(len(ramps)), outermost)


def offset_ramps() -> list[Ramp]:
    """A constant, two annual harmonics and a drift, as ramps that are always 1."""
    zeros, factors = np.zeros(24), (ALWAYS, *SEASONS, AGE)
    return [Ramp(OFFSET, "both", 1, times, zeros, zeros + 1, zeros) for times in factors]


def tail_ramps(indices: Indices, weather_mw: np.ndarray, mean_mw: np.ndarray) -> list[Ramp]:
    """Ramps without end from the edges of the fitted days, shared among the main indices.

    `weather_mw` is the fitted weather's part of those days. The cold slope is that of the coldest
    days, as heaters keep drawing more. The heat slope is the mean over all the days that need
    cooling, as air conditioners run out of capacity and the steepest slope does not last.
    """
    felt = np.mean([indices[name] for name in MAIN_INDICES], axis=0)
    slopes = {side: np.zeros(24) for side in SIDES}
    for hour in range(24):
        order = np.argsort(felt[:, hour], kind="stable")
        x, y = felt[order, hour], weather_mw[order, hour]
        mildest = np.argmin([part.mean() for part in np.array_split(y, 20)])
        cooling = np.clip(1 - (mildest + 0.5) / 20, *HEAT_TAIL_SHARES)
        ends = {
            "cold": slice(round(COLD_TAIL_SHARE * len(x))),
            "heat": slice(-round(cooling * len(x)), None),
        }
        for side, days in ends.items():
            spread = x[days] - x[days].mean()
            slope = SIDES[side] * (spread @ y[days]) / max(spread @ spread, 1.0)
            slopes[side][hour] = max(slope, LEAST_TAIL_SLOPE * mean_mw[hour])
    return [
        Ramp(
            name,
            side,
            len(MAIN_KNOTS),
            ALWAYS,
            indices[name].max(axis=0) if side == "heat" else indices[name].min(axis=0),
            np.full(24, np.inf),
            slopes[side] / len(MAIN_INDICES),
        )
        for name in MAIN_INDICES
        for side in SIDES
    ]


def with_slopes(ramps: Sequence[Ramp], mw_per_c: np.ndarray) -> list[Ramp]:
    return [replace(ramp, mw_per_c=slope) for ramp, slope in zip(ramps, mw_per_c, strict=True)]


def steady_indices(ramps: Iterable[Ramp], warmer_c: np.ndarray) -> Indices:
    """Spells of the median day made warmer by each number of degrees, a row for each."""
    return {
        ramp.index: ramp.start_c + warmer_c[:, None] * (ramp.index != RANGE)
        for ramp in ramps
        if ramp.segment == 1 and ramp.index != OFFSET
    }
