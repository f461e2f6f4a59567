"""The fitted days, as the columns of a regression."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from weatheryears.thermal.weather import curves, others
from weatheryears.thermal.weather.curves import Ramp
from weatheryears.thermal.weather.equation import Equation
from weatheryears.thermal.weather.indices import Indices, on_days


class Layout(NamedTuple):
    """Ramps to fit, those of temperature first. `design` is by hour, then ramp, then day."""

    ramps: list[Ramp]
    penalty: np.ndarray
    not_negative: np.ndarray
    design: np.ndarray


@dataclass(frozen=True)
class Days:
    """Their indices, with everything about them that multiplies a ramp."""

    dates: pd.DatetimeIndex
    indices: Indices
    day_off: np.ndarray
    age_years: np.ndarray

    def only(self, days: np.ndarray) -> "Days":
        indices = on_days(self.indices, days)
        return Days(self.dates[days], indices, self.day_off[days], self.age_years[days])

    def keeping(self, variables: Collection[str]) -> Self:
        """Without the indices of humidity, wind and sun, but for these."""
        dropped = [name for name, (of, _, _) in others.INDICES.items() if of not in variables]
        if not self.indices.keys() & dropped:
            return self
        return replace(self, indices={n: x for n, x in self.indices.items() if n not in dropped})

    @cached_property
    def layout(self) -> Layout:
        ramps, penalty, not_negative = curves.lay_out_ramps(self.indices)
        more, their_penalty = others.lay_out_others(self.indices)
        return Layout(
            ramps + more,
            block_diag(penalty, their_penalty),
            np.append(not_negative, np.zeros(len(more), bool)),
            self.design(ramps + more),
        )

    def design(self, ramps: list[Ramp]) -> np.ndarray:
        """An array of hours by ramps by days."""
        times = curves.season_waves(self.dates) | curves.cold_and_heat(self.indices)
        times |= {curves.DAY_OFF: self.day_off, curves.AGE: self.age_years}
        design = np.empty((24, len(ramps), len(self.dates)))
        for i, ramp in enumerate(ramps):
            design[:, i] = ramp.degrees(self.indices).T * times[ramp.times]
        return design

    def finish(self, ramps: list[Ramp], slopes: np.ndarray, mean_mw: np.ndarray) -> list[Ramp]:
        """The fitted ramps, with their tail."""
        fitted = curves.with_slopes(ramps, slopes)
        sloping = [ramp for ramp in fitted if ramp.index != curves.OFFSET]
        today = Equation(sloping)(self.indices, self.dates)
        weather_mw = today.on(self.day_off, np.zeros(len(self.dates)))
        return fitted + curves.tail_ramps(self.indices, weather_mw, mean_mw)
