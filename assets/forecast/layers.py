"""A region's layers in any forecast year, under any weather year."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS
from assets.engine.work import Work, blame
from assets.history.fleet_history import FLEET_READS, calendar_factor, fleet_weather
from assets.history.regional_temperature import (
    REGIONAL_TEMPERATURE,
    measured_days_of,
    normal_years_of,
)
from assets.history.warming_trend import WARMING_TREND, Warming
from assets.inputs.raw_layers import LAYER_PROFILES
from resources.study.layers import SIZES, Fleet, Layer, SolarFleet
from weatheryears.calendars.clock import grid_places, match_days, to_local, year_hours
from weatheryears.calendars.solar_time import lay_weather
from weatheryears.calendars.years import spell_years
from weatheryears.end_uses import weather as end_uses
from weatheryears.ensemble.layers import Profile, scale_factor, size_in, table_shape
from weatheryears.errors import InputError

Weather = Sequence[tuple[int, int]]  # weather years, each with the days by which it comes later
LAYERS_READS = [
    LAYER_PROFILES,
    *FLEET_READS,
    REGIONAL_TEMPERATURE,
    WARMING_TREND,
    LOAD_YEARS,
    TEMPERATURE_YEARS,
]


class ShapedLayer:
    """A size laid on a `shape` or a `profile`."""

    def __init__(self, work: Work, layer: Layer) -> None:
        self._layer, self._zone = layer, layer.timezone or work.timezone
        self._study_zone = work.study.timezone
        self._profile: Profile | None = None
        if layer.profile:
            rows = work.read(LAYER_PROFILES)
            hourly = rows[rows["layer"] == layer.name].set_index("time_utc")["value"]
            self._profile = Profile(hourly, self._zone)
        self.follows_weather = layer.by_weather_year
        if self._profile and self.follows_weather:
            if lacking := set(work.weather_years) - set(self._profile.years):
                raise InputError(
                    f"Its `profile` lacks hours in the weather years {spell_years(lacking)}. "
                    "Extend it, or narrow `weather_years`."
                )
            # One scale for all weather years, so that a sunny year stays sunnier than a dull one.
            self._usual = self._profile.pooled(normal_years_of(work))

    def __call__(self, year: int, weather: Weather) -> np.ndarray:
        layer, zone = self._layer, self._study_zone
        hours = year_hours(year, zone)
        if self._profile and self.follows_weather:
            shape = np.stack([self._profile.by_date(year, w, zone, days) for w, days in weather])
        elif self._profile:
            shape = self._profile.by_weekday(year, zone)[None]
        else:
            shape = table_shape(layer.shape or [1] * 24, to_local(hours, self._zone))[None]
        measure, size = SIZES[layer.size_key], layer.sign * size_in(year, layer.sizes)
        reference = self._usual if self.follows_weather else shape[0]
        return shape * scale_factor(reference, measure, size, len(hours))


class FleetLayer:
    """So many units, each under the scenario's own weather, warming and shift."""

    follows_weather = True

    def __init__(self, work: Work, fleet: Fleet) -> None:
        self._work, self._fleet = work, fleet
        self._warming = Warming(work)
        self._for_year: int | None = None
        self._per_unit: dict[int, np.ndarray] = {}

    @cached_property
    def _weather(self) -> end_uses.Weather:
        return fleet_weather(self._work, self._fleet)

    @cached_property
    def _has_a_clock(self) -> pd.Series:
        """By year: hours rebuilt from a day's extremes have none of their own."""
        measured = measured_days_of(self._work)
        return measured.groupby(measured.index.year).mean() > 0.5

    def _laid(self, year: int, weather_year: int, shift_days: int) -> np.ndarray:
        grid = self._per_unit[weather_year]
        if self._has_a_clock[weather_year] or isinstance(self._fleet, SolarFleet):
            return lay_weather(grid, weather_year, year, self._work.timezone, shift_days)
        return match_days(grid, year, shift_days)

    def __call__(self, year: int, weather: Weather) -> np.ndarray:
        work, fleet = self._work, self._fleet
        if not self._per_unit or (self._warming and year != self._for_year):
            warmed = self._warming.of(self._weather.temperature_c, year)
            record = fleet.kw_per_unit(self._weather._replace(temperature_c=warmed))
            self._per_unit = {y: days.to_numpy() for y, days in record.groupby(record.index.year)}
            self._for_year = year
        grids = np.stack([self._laid(year, *one) for one in weather])
        grids *= calendar_factor(work, fleet, year) * fleet.thousands(size_in(year, fleet.sizes))
        return on_hours(work, year, grids)


def on_hours(work: Work, year: int, grids: np.ndarray) -> np.ndarray:
    """Grids of the region's wall clock as rows of the study's real hours."""
    places = grid_places(year, work.study.timezone, work.timezone)
    return grids.reshape(len(grids), -1).take(places, axis=1)


class Layers:
    def __init__(self, work: Work) -> None:
        self.each: dict[str, ShapedLayer | FleetLayer] = {}
        for layer in (layer for layer in work.region.layer if layer.enabled):
            with blame(f"Layer '{layer.name}':"):
                layer.require_years(work.forecast_years)
                self.each[layer.name] = (
                    FleetLayer(work, layer)
                    if isinstance(layer, Fleet)
                    else ShapedLayer(work, layer)
                )

    def __call__(self, year: int, weather: Weather) -> dict[str, np.ndarray]:
        """Each layer's MW in the year's real hours, for each weather year and shift in `weather`.

        A layer that is the same in all of them has one row.
        """
        traces = {}
        for name, layer in self.each.items():
            with blame(f"Layer '{name}':"):
                traces[name] = layer(year, weather)
        return traces
