"""A list of ramps, packed into arrays so that a year of weather takes a few matrix products."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import SEASONS
from weatheryears.thermal.weather.curves import (
    AGE,
    ALWAYS,
    DAY_OFF,
    IN_COLD,
    IN_HEAT,
    OFFSET,
    SIDES,
    Ramp,
    cold_and_heat,
    season_waves,
)
from weatheryears.thermal.weather.indices import DAILY_INDICES, HALF_LIVES_H, Indices

TIMES = (ALWAYS, *SEASONS, DAY_OFF, AGE, IN_COLD, IN_HEAT)


@dataclass(frozen=True)
class WeatherPart:
    """MW by day and hour: what holds on any day, what a day off adds, and what a year back adds."""

    always: np.ndarray
    day_off: np.ndarray
    age: np.ndarray

    def on(self, day_off: np.ndarray, age_years: np.ndarray) -> np.ndarray:
        load = self.always + self.day_off * day_off[:, None]
        if age_years.any():
            load += self.age * age_years[:, None]
        return load


class Equation:
    """A ramp is its index clipped to the ramp's two ends, times a slope, plus a constant."""

    def __init__(self, ramps: Iterable[Ramp]) -> None:
        # One order, so that the last bit does not depend on the order of a table's rows.
        ordered = sorted(ramps, key=lambda ramp: (ramp.index, ramp.side, ramp.segment, ramp.times))
        self._constant = np.zeros((len(TIMES), 24, 1))
        for ramp in ordered:
            size = 1 if ramp.index == OFFSET else -SIDES[ramp.side] * ramp.start_c
            self._constant[TIMES.index(ramp.times), :, 0] += size * ramp.mw_per_c
        # An hourly index is packed on its own, so that its arrays stay in the processor's cache.
        names = dict.fromkeys(["hour", *HALF_LIVES_H, *(ramp.index for ramp in ordered)])
        hourly = [name for name in names if name not in (*DAILY_INDICES, OFFSET)]
        self._packs = [
            _Packed([r for r in ordered if r.index in DAILY_INDICES], hours=1),
            *(_Packed([r for r in ordered if r.index == i], hours=24) for i in hourly),
        ]

    def __call__(self, indices: Indices, dates: pd.DatetimeIndex) -> WeatherPart:
        sums = np.repeat(self._constant, len(dates), axis=2)
        for pack in self._packs:
            sums[pack.times] += pack.load_mw(indices)
        by_times = dict(zip(TIMES, sums, strict=True))
        factors = season_waves(dates) | cold_and_heat(indices)
        always = sum(by_times[name] * factor for name, factor in factors.items())
        return WeatherPart(np.transpose(always), by_times[DAY_OFF].T, by_times[AGE].T)


class _Packed:
    """Ramps whose index has `hours` values a day. Arrays are by hour, then ramp, then day."""

    def __init__(self, ramps: list[Ramp], hours: int) -> None:
        self._hours, self._names = hours, [ramp.index for ramp in ramps]
        ends = np.sort([[r.start_c, r.start_c + SIDES[r.side] * r.width_c] for r in ramps], axis=1)
        self._low, self._high = ends.transpose(1, 2, 0)[:, :hours, :, None]
        self.times = sorted({TIMES.index(ramp.times) for ramp in ramps})
        self._slopes = np.zeros((24, len(self.times), len(ramps)))
        for i, ramp in enumerate(ramps):
            row = self.times.index(TIMES.index(ramp.times))
            self._slopes[:, row, i] = SIDES[ramp.side] * ramp.mw_per_c

    def load_mw(self, indices: Indices) -> np.ndarray:
        """By each of `times`, then hour, then day."""
        names = self._names if len(set(self._names)) > 1 else self._names[:1]
        values = np.stack([indices[name].T[: self._hours] for name in names], axis=1)
        clipped = np.clip(np.ascontiguousarray(values), self._low, self._high)
        return (self._slopes @ clipped).transpose(1, 0, 2)
