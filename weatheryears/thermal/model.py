"""A fitted thermal model, and what can be asked of it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, grid_to_rows
from weatheryears.calendars.seasons import combine
from weatheryears.errors import InputError, warn
from weatheryears.thermal import inputs, tables
from weatheryears.thermal.day_terms import DayTerms, holiday_days
from weatheryears.thermal.growth import log_driver_effect
from weatheryears.thermal.parts import (
    LENDERS_OF_A_GUESS,
    MEASURED,
    REBUILT,
    CalendarPart,
    Weather,
    completed,
)
from weatheryears.thermal.weather.curves import Ramp, steady_indices
from weatheryears.thermal.weather.equation import Equation, WeatherPart
from weatheryears.thermal.weather.others import variable_of
from weatheryears.thermal.weather.selection import verdict_table
from weatheryears.thermal.weather.stations import USES, Stations, no_weights

CURVES_REACH_C = 5
Grids = Mapping[str, pd.DataFrame] | None


@dataclass(frozen=True, eq=False)
class ThermalModel:
    """load = level x drivers x (calendar + weather), with an equation for each clock hour.

    `calendar_mw` is by term and hour. `equations` holds the weather's ramps for rebuilt hours and,
    if the fit had them, for measured hours. `temperature_range_c` is the coldest and the hottest
    fitted hour. `variables` says which of humidity, wind and sun were kept, and `station_weights`
    has any that were fitted. Such a model needs the `weather` and `stations_c` of `fit_thermal`
    wherever it is given a temperature.
    """

    day_terms: DayTerms
    calendar_mw: pd.DataFrame
    log_level: pd.Series
    elasticities: pd.DataFrame
    equations: Mapping[str, Sequence[Ramp]]
    normal_years: tuple[int, ...]
    temperature_range_c: tuple[float, float]
    statistics: Mapping[str, float]
    variables: pd.DataFrame = field(default_factory=verdict_table)
    station_weights: pd.DataFrame = field(default_factory=no_weights)

    def predict(
        self,
        dates: pd.DatetimeIndex,
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
        drivers: pd.DataFrame | None = None,
        *,
        weather: Grids = None,
        stations_c: Grids = None,
    ) -> pd.DataFrame:
        """A grid of MW for these dates under their own weather, given the whole record."""
        record = self.weather(temperature_c, measured, weather, stations_c, LENDERS_OF_A_GUESS)
        load = self.calendar_part(dates, drivers).load_mw(record.part(dates))
        return pd.DataFrame(load, index=dates, columns=HOURS)

    def split(
        self,
        dates: pd.DatetimeIndex,
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
        drivers: pd.DataFrame | None = None,
        *,
        weather: Grids = None,
        stations_c: Grids = None,
    ) -> pd.DataFrame:
        """The prediction as rows of `date, hour_ending, base_mw, weather_mw, load_mw`.

        `base_mw` is the load in a spell of the mild weather that needs least heating and cooling.
        """
        calendar = self.calendar_part(dates, drivers)
        record = self.weather(temperature_c, measured, weather, stations_c, LENDERS_OF_A_GUESS)
        load = calendar.load_mw(record.part(dates))
        base = calendar.load_mw(self._spell(np.full(len(dates), self._mildest()), dates))
        rows = grid_to_rows(pd.DataFrame(base, index=dates), "base_mw")
        return rows.assign(weather_mw=(load - base).ravel(), load_mw=load.ravel())

    def response_curves(self) -> pd.DataFrame:
        """The weather's MW in a steady spell, on a mid-month workday at the last fitted level.

        Rows are `month, hour_ending, temperature_c, weather_mw, is_fitted`, with the hour's own
        temperature. `is_fitted` is false beyond the range that the fit saw at that hour.
        """
        low, high = self._range_by_hour()
        median = self._median_day()
        reach = np.floor((low - median).min()), np.ceil((high - median).max())
        warmer = np.arange(reach[0] - CURVES_REACH_C, reach[1] + CURVES_REACH_C + 1)
        spells, temperature = np.append(warmer, self._mildest()), median + warmer[:, None]
        frames = []
        for month in range(1, 13):
            load = self._spell(spells, pd.DatetimeIndex([f"2001-{month:02d}-15"] * len(spells)))
            curve = {
                "month": month,
                "hour_ending": np.repeat(np.arange(1, 25), len(warmer)),
                "temperature_c": temperature.T.ravel(),
                "weather_mw": (load.always[:-1] - load.always[-1]).T.ravel(),
                "is_fitted": ((temperature >= low) & (temperature <= high)).T.ravel(),
            }
            frames.append(pd.DataFrame(curve))
        return pd.concat(frames, ignore_index=True)

    def to_tables(self) -> dict[str, pd.DataFrame]:
        """Tidy tables that hold the whole model."""
        return tables.write_tables(**vars(self))

    @classmethod
    def from_tables(cls, stored: Mapping[str, pd.DataFrame]) -> "ThermalModel":
        """The model of `to_tables`. The order of rows and any further columns do not matter."""
        return cls(**tables.read_tables(stored))

    def weather(
        self,
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
        weather: Grids = None,
        stations_c: Grids = None,
        lenders: int = 1,
    ) -> Weather:
        kept = sorted({name for ramp in self._ramps if (name := variable_of(ramp))})
        weights, others = self.station_weights, _needed(kept, weather, "weather")
        if kept or len(weights):
            temperature_c, measured = inputs.temperature_record(temperature_c, measured)
            others = completed(others, temperature_c, measured, self.day_terms, lenders)
        if len(weights):
            stations = Stations(_needed(weights.index, stations_c, "stations_c"), temperature_c)
            temperature_c = stations.blend(weights.loc[stations.names, USES].to_numpy().T)
        return Weather(self.equations, self.normal_years, temperature_c, measured, others)

    def calendar_part(self, dates: pd.DatetimeIndex, drivers: pd.DataFrame | None) -> CalendarPart:
        days = self.day_terms
        for name in holiday_days(days.holidays, dates):
            if name not in days.seen_holidays:
                warn(f"The holiday '{name}' is on no fitted day, so has no effect.")
        terms = days.calendar(dates) | days.level(dates)

        def total(coefficients: pd.DataFrame | pd.Series) -> np.ndarray:
            # By name, so that the last bit does not depend on the order of a table's rows.
            ordered = coefficients.sort_index()
            columns = np.array([terms[name][0] for name in ordered.index], float)
            return combine(columns.T, ordered.to_numpy())

        drivers = pd.DataFrame() if drivers is None else drivers
        log_levels = inputs.log_drivers(drivers, self.elasticities["driver"], dates)
        scale = np.exp(total(self.log_level) + log_driver_effect(self.elasticities, log_levels))
        day_off = days.day_off(dates).astype(float)
        return CalendarPart(total(self.calendar_mw), scale, day_off, days.age_years(dates))

    @property
    def _ramps(self) -> Sequence[Ramp]:
        return self.equations.get(MEASURED) or self.equations[REBUILT]

    def _spell(self, warmer_c: np.ndarray, dates: pd.DatetimeIndex) -> WeatherPart:
        """Under the usual humidity, wind and sun."""
        ramps = [ramp for ramp in self._ramps if not variable_of(ramp)]
        return Equation(ramps)(steady_indices(ramps, warmer_c), dates)

    def _median_day(self) -> np.ndarray:
        return steady_indices(self._ramps, np.zeros(1))["hour"][0]

    def _range_by_hour(self) -> tuple[np.ndarray, np.ndarray]:
        edges = {r.side: r.start_c for r in self._ramps if r.index == "hour" and r.is_tail}
        return edges["cold"], edges["heat"]

    def _mildest(self) -> float:
        """How much warmer than the median day is the spell with least load over the year."""
        low, high = self._range_by_hour() - self._median_day()
        warmer = np.linspace(low.mean(), high.mean(), 100)
        quarters = pd.date_range("2001-01-15", periods=4, freq="91D")
        load = self._spell(np.tile(warmer, 4), quarters.repeat(len(warmer))).always
        return float(warmer[load.reshape(4, len(warmer), 24).mean(axis=(0, 2)).argmin()])


def _needed(names: Collection[str], grids: Grids, argument: str) -> dict[str, pd.DataFrame]:
    given = grids or {}
    if lacking := [name for name in names if name not in given]:
        raise InputError(
            f"This thermal model was fitted with '{lacking[0]}'. Give its grid in `{argument}`."
        )
    return {name: given[name] for name in names}
