"""Peaks for planning: every weather year on each of the seven weekdays.

Weather meets a forecast year by date, so whether a record day falls on a Sunday is chance. Pooling
seven shifts of the weather takes that chance out.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from weatheryears.ensemble.level import with_level
from weatheryears.ensemble.peaks import Seasons, monthly_peak_hours, period_months

SHIFTS_DAYS = range(-3, 4)
DRAWS = 64  # of model error, shared among the pooled years
CHANCES = {"one_in_2_mw": 0.5, "one_in_10_mw": 0.9, "one_in_20_mw": 0.95}
BANDS = {"p10_mwh": 0.1, "p50_mwh": 0.5, "p90_mwh": 0.9}
NEAR = 0.05  # the peaks within this share of a quantile show what it is made of


class Loads(NamedTuple):
    """One shift of one forecast year, in MW: a row of real hours for each weather year.

    A layer that is the same in all weather years has one row.
    """

    modelled: np.ndarray
    with_error: np.ndarray
    layers: Mapping[str, np.ndarray]


class Peaks(NamedTuple):
    """Each month's peak. The axes are the quantity, the shift, the weather year and the month."""

    weather: np.ndarray  # the peak, its hour of the day, and each layer's part of it
    with_error: np.ndarray  # the peak, and its modelled part
    energy: np.ndarray  # of the whole year and its modelled part, so without months
    layers: list[str]

    @classmethod
    def of(cls, loads: Loads, local: pd.DatetimeIndex) -> "Peaks":
        """`local` is each hour's start on the wall clock."""
        layers = sum(loads.layers.values())

        def at_peaks(modelled: np.ndarray, *parts: np.ndarray) -> np.ndarray:
            total = modelled + layers if loads.layers else modelled
            hours = monthly_peak_hours(total, local)
            return np.stack([np.take_along_axis(x, hours, axis=1) for x in (total, *parts)])[
                :, None
            ]

        modelled = loads.modelled.sum(axis=1)
        return cls(
            at_peaks(loads.modelled, np.asarray(local.hour)[None], *loads.layers.values()),
            at_peaks(loads.with_error, loads.with_error),
            np.stack([modelled + sum(x.sum(axis=1) for x in loads.layers.values()), modelled])[
                :, None
            ],
            list(loads.layers),
        )

    def with_parts(self, names: Sequence[str]) -> np.ndarray:
        """`weather`, for these layers."""
        own = dict(zip(self.layers, self.weather[2:], strict=True))
        return np.stack([*self.weather[:2], *(own.get(n, 0 * self.weather[0]) for n in names)])

    @classmethod
    def pooled(cls, shifts: Sequence["Peaks"]) -> "Peaks":
        weather, with_error, energy, layers = zip(*shifts, strict=True)
        return cls(np.hstack(weather), np.hstack(with_error), np.hstack(energy), layers[0])


def shapes_for(shapes: np.ndarray, weather_years: int, shift_days: int) -> np.ndarray:
    """A draw of model error for each weather year, and another at each of its shifts."""
    places = np.arange(weather_years) * len(SHIFTS_DAYS) + SHIFTS_DAYS.index(shift_days)
    return shapes[places % len(shapes)]


def _of_period(now: np.ndarray, before: np.ndarray, months: list[int]) -> np.ndarray:
    """A season that crosses New Year begins under the weather year before, or else the last."""
    own = np.concatenate([np.roll(before, 1, axis=2), now], axis=3)[..., months]
    highest = own[:1].argmax(axis=3, keepdims=True)
    return np.take_along_axis(own, highest, axis=3).reshape(len(own), -1)


def _quantiles(values: np.ndarray, shares: Mapping[str, float]) -> dict[str, float]:
    return dict(zip(shares, np.quantile(values, list(shares.values())), strict=True))


def planning_peaks(now: Peaks, before: Peaks, seasons: Seasons, level_sd: float) -> pd.DataFrame:
    """For the year and each season, under weather alone and under all three uncertainties."""
    rows = []
    for (_, period), months in period_months(seasons).items():
        peak, modelled = _of_period(now.with_error, before.with_error, months)
        for uncertainty, peaks in (
            ("weather", _of_period(now.weather[:1], before.weather[:1], months)[0]),
            ("all", with_level(peak, modelled, level_sd)),
        ):
            rows.append(
                {"period": period, "uncertainty": uncertainty, **_quantiles(peaks, CHANCES)}
            )
    return pd.DataFrame(rows)


def energy_band(now: Peaks, level_sd: float) -> dict[str, float]:
    total, modelled = now.energy
    return _quantiles(with_level(total, modelled, level_sd), BANDS)


def peak_parts(now: Peaks, before: Peaks, seasons: Seasons) -> Iterator[dict[str, Any]]:
    """The 1-in-2 and 1-in-10 peaks under weather alone, as the modelled load (None) and layers."""
    # A layer may be in one of the two years only.
    names = list(dict.fromkeys(now.layers + before.layers))
    for (_, period), months in period_months(seasons).items():
        peaks, hours, *layers = _of_period(now.with_parts(names), before.with_parts(names), months)
        for one_in, share in ((2, 0.5), (10, 0.9)):
            low, high = np.quantile(peaks, [share - NEAR, share + NEAR], method="nearest")
            near = (peaks >= low) & (peaks <= high)
            parts = {n: mw[near].mean() for n, mw in zip(names, layers, strict=True)}
            modelled = np.quantile(peaks, share) - sum(parts.values())
            usual = int(np.bincount(hours[near].astype(int)).argmax()) + 1
            for layer, mw in [(None, modelled), *parts.items()]:
                key = {"period": period, "one_in": one_in, "layer": layer}
                yield key | {"load_mw": mw, "hour_ending": usual}
