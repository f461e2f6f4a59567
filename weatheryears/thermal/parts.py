"""The two halves of a prediction, which meet only at the end: the dates' and the weather's."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from weatheryears.thermal import inputs
from weatheryears.thermal.weather.curves import Ramp
from weatheryears.thermal.weather.equation import Equation, WeatherPart
from weatheryears.thermal.weather.indices import on_days, temperature_indices, with_hours_rebuilt

MEASURED, REBUILT = "measured", "rebuilt"


@dataclass(frozen=True)
class CalendarPart:
    """What the dates alone decide. `scale` is level times drivers, 1 on the last fitted day."""

    calendar_mw: np.ndarray
    scale: np.ndarray
    day_off: np.ndarray
    age_years: np.ndarray

    def load_mw(self, weather: WeatherPart) -> np.ndarray:
        load = weather.on(self.day_off, self.age_years)
        load += self.calendar_mw
        load *= self.scale[:, None]
        return load


class Weather:
    """A temperature record under a model's equations, each day under the one for its kind."""

    def __init__(
        self,
        equations: Mapping[str, Sequence[Ramp]],
        normal_years: Collection[int],
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
    ) -> None:
        self._equations = {kind: Equation(ramps) for kind, ramps in equations.items()}
        self.record, flags = inputs.temperature_record(temperature_c, measured)
        if MEASURED in equations:
            self._measured = flags.to_numpy()
            self._indices = temperature_indices(self.record)
        else:
            self._measured = np.zeros(len(flags), bool)
            rebuilt = with_hours_rebuilt(self.record, flags, normal_years)
            self._indices = temperature_indices(rebuilt)

    def part(self, dates: pd.DatetimeIndex) -> WeatherPart:
        places = inputs.places_in(self.record, dates)
        whole = np.empty((3, len(dates), 24))
        years, measured = np.asarray(dates.year), self._measured[places]
        # A year at a time: BLAS rounds differently as a matrix grows, and other years must not
        # change this one's last bit.
        for year, (kind, equation) in product(np.unique(years), self._equations.items()):
            days = np.flatnonzero((years == year) & (measured == (kind == MEASURED)))
            if len(days):
                part = equation(on_days(self._indices, places[days]), dates[days])
                whole[0, days], whole[1, days], whole[2, days] = part.always, part.day_off, part.age
        return WeatherPart(*whole)
