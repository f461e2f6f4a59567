"""A region's load in any forecast year, under any weather year and shift."""

import numpy as np

from assets.engine.work import Work
from assets.forecast.growth import forecast_model, forecast_model_reads
from assets.forecast.layers import LAYERS_READS, Layers, Weather
from assets.history.regional_temperature import hourly_temperature_of
from assets.history.warming_trend import Warming
from resources.warehouse.table import Table
from weatheryears.calendars.clock import grid_places
from weatheryears.errors import InputError


def future_reads() -> list[Table]:
    reads = [*forecast_model_reads(), *LAYERS_READS]
    return list(dict.fromkeys(reads))


class Future:
    """Loads have a row of the study's real hours for each entry of `weather`."""

    def __init__(self, work: Work) -> None:
        self.model, self.layers = forecast_model(work), Layers(work)
        self.temperature_c, self.warming = hourly_temperature_of(work), Warming(work)
        self._work, self._year, self._warmed = work, 0, self.model

    def modelled(self, year: int, weather: Weather) -> np.ndarray:
        if self.warming and year != self._year:
            warming_c = self.warming.by_date(self.temperature_c.index, year)
            self._year, self._warmed = year, self.model.warmed(warming_c)
        places = grid_places(year, self._work.study.timezone, self._work.timezone)
        load = np.empty((len(weather), len(places)))
        for row, one in zip(load, weather, strict=True):
            row[:] = self._warmed.replay(year, *one).take(places)
        if not np.isfinite(load).all():
            raise InputError(
                f"The model gives no finite load in {year}. Check the units of the drivers and of "
                "any given coefficients."
            )
        return load
