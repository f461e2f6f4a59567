"""The two halves of a prediction, which meet only at the end: the dates' and the weather's."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from weatheryears.calendars.solar_time import hours_later
from weatheryears.temperature.stand_in import stand_in
from weatheryears.thermal import inputs
from weatheryears.thermal.day_terms import DayTerms
from weatheryears.thermal.weather.curves import Ramp
from weatheryears.thermal.weather.equation import Equation, WeatherPart
from weatheryears.thermal.weather.indices import (
    Indices,
    on_days,
    temperature_indices,
    with_hours_rebuilt,
)
from weatheryears.thermal.weather.others import other_indices

MEASURED, REBUILT = "measured", "rebuilt"
# A day that lacks a variable takes the mean of so many like days where the best guess is wanted,
# as in a fit. A scenario takes one such day, since a mean would flatten its peaks.
LENDERS_OF_A_GUESS = 10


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
    """A weather record under a model's equations, each day under the one for its kind.

    `others` has a whole grid of each further variable that the equations use.
    """

    def __init__(
        self,
        equations: Mapping[str, Sequence[Ramp]],
        normal_years: Collection[int],
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
        others: Mapping[str, pd.DataFrame] | None = None,
    ) -> None:
        self._equations = {kind: Equation(ramps) for kind, ramps in equations.items()}
        self.record, flags = inputs.temperature_record(temperature_c, measured)
        if MEASURED in equations:
            self._measured = flags.to_numpy()
            self._hours = self.record
        else:
            self._measured = np.zeros(len(flags), bool)
            self._hours = with_hours_rebuilt(self.record, flags, normal_years)
        self._others = others or {}
        self._indices: dict[int, Indices] = {}

    def is_measured(self, dates: pd.DatetimeIndex) -> np.ndarray:
        """Whether each date's hours are used as they were measured."""
        return self._measured[inputs.places_in(self.record, dates)]

    def _indices_at(self, later_hours: int) -> Indices:
        if later_hours not in self._indices:
            hours = _later(self._hours, later_hours)
            others = {name: _later(grid, later_hours) for name, grid in self._others.items()}
            self._indices[later_hours] = temperature_indices(hours) | other_indices(others, hours)
        return self._indices[later_hours]

    def part(self, dates: pd.DatetimeIndex, later_hours: int = 0) -> WeatherPart:
        """With `later_hours`, as if the clocks had been so far ahead."""
        places, indices = inputs.places_in(self.record, dates), self._indices_at(later_hours)
        whole = np.empty((3, len(dates), 24))
        years, measured = np.asarray(dates.year), self._measured[places]
        # A year at a time: BLAS rounds differently as a matrix grows, and other years must not
        # change this one's last bit.
        for year, (kind, equation) in product(np.unique(years), self._equations.items()):
            days = np.flatnonzero((years == year) & (measured == (kind == MEASURED)))
            if len(days):
                part = equation(on_days(indices, places[days]), dates[days])
                whole[0, days], whole[1, days], whole[2, days] = part.always, part.day_off, part.age
        return WeatherPart(*whole)


def completed(
    weather: Mapping[str, pd.DataFrame],
    record: pd.DataFrame,
    measured: pd.Series,
    terms: DayTerms,
    lenders: int,
) -> dict[str, pd.DataFrame]:
    """With stand-ins from days up to the fit's end. Rebuilt hours are on the fit's clock."""
    if not weather:
        return {}
    dates, new_year = pd.DatetimeIndex(record.index), pd.Timestamp(terms.last_date.year, 1, 1)
    in_fit = new_year + pd.to_timedelta(dates.day_of_year - 1, unit="D")
    clocks = dates.where(measured.to_numpy(), in_fit)
    return stand_in(
        weather, record, terms.timezone, until=terms.last_date, lenders=lenders, clock_dates=clocks
    )


def _later(grid: pd.DataFrame, hours: int) -> pd.DataFrame:
    """A year at a time, so that a newer year leaves an older one untouched."""
    if not hours:
        return grid
    years = np.split(grid.to_numpy(), np.flatnonzero(np.diff(grid.index.year)) + 1)
    return pd.DataFrame(np.vstack([hours_later(year, hours) for year in years]), grid.index)
