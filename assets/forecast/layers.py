"""A region's layers in any forecast year, under any weather year."""

from collections.abc import Sequence

import numpy as np

from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS
from assets.engine.work import Work, blame
from assets.history.regional_temperature import normal_years_of
from assets.inputs.raw_layers import LAYER_PROFILES
from resources.study.region import Layer
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.layers import Profile, scale_factor, size_in, table_shape
from weatheryears.errors import InputError

LAYERS_READS = [LAYER_PROFILES, LOAD_YEARS, TEMPERATURE_YEARS]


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

    def __call__(self, year: int, weather: Sequence[tuple[int, int]]) -> np.ndarray:
        layer, zone = self._layer, self._study_zone
        hours = year_hours(year, zone)
        if self._profile and self.follows_weather:
            shape = np.stack([self._profile.by_date(year, w, zone, days) for w, days in weather])
        elif self._profile:
            shape = self._profile.by_weekday(year, zone)[None]
        else:
            shape = table_shape(layer.shape or [1] * 24, to_local(hours, self._zone))[None]
        _, measure, sizes = layer.size
        reference = self._usual if self.follows_weather else shape[0]
        return shape * scale_factor(reference, measure, layer.sign * size_in(year, sizes), len(hours))


class Layers:
    def __init__(self, work: Work) -> None:
        self.each = {}
        for layer in work.region.layer:
            with blame(f"Layer '{layer.name}':"):
                layer.require_years(work.forecast_years)
                self.each[layer.name] = ShapedLayer(work, layer)

    def __call__(self, year: int, weather: Sequence[tuple[int, int]]) -> dict[str, np.ndarray]:
        """Each layer's MW in the year's real hours, for each weather year and shift in `weather`.

        A layer that is the same in all of them has one row.
        """
        traces = {}
        for name, layer in self.each.items():
            with blame(f"Layer '{name}':"):
                traces[name] = layer(year, weather)
        return traces
