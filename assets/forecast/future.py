"""A region's load in any forecast year, under any weather year and shift."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from assets.engine.work import Work
from assets.forecast.growth import forecast_model, forecast_model_reads
from assets.forecast.layers import LAYERS_READS, Layers
from assets.history.regional_temperature import REGIONAL_HOURLY_TEMPERATURE, hourly_temperature_of
from assets.history.warming_trend import WARMING_TREND
from resources.warehouse.table import Table
from weatheryears.calendars.clock import grid_places
from weatheryears.errors import InputError
from weatheryears.temperature.warming import warming_by_date

Weather = Sequence[tuple[int, int]]  # weather years, each with the days by which it comes later


def future_reads() -> list[Table]:
    reads = [*forecast_model_reads(), *LAYERS_READS, REGIONAL_HOURLY_TEMPERATURE, WARMING_TREND]
    return list(dict.fromkeys(reads))


class Future:
    """Loads have a row of the study's real hours for each entry of `weather`."""

    def __init__(self, work: Work) -> None:
        self.model, self.layers = forecast_model(work), Layers(work)
        self._temperature_c = hourly_temperature_of(work)
        self._zones = work.study.timezone, work.timezone
        trend = work.read(WARMING_TREND)["c_per_decade"]
        self.c_per_decade: float | None = trend.item() if len(trend) else None
        self._year, self._warmed = 0, self.model

    def _warming_c(self, year: int) -> pd.Series:
        return warming_by_date(self._temperature_c.index, self.c_per_decade or 0, year)

    def temperature_c(self, year: int) -> pd.DataFrame:
        """The whole record, as that forecast year would feel it."""
        if self.c_per_decade is None:
            return self._temperature_c
        return self._temperature_c.add(self._warming_c(year), axis=0)

    def on_hours(self, year: int, grids: np.ndarray) -> np.ndarray:
        """From days by hours of the region's wall clock."""
        return grids.reshape(len(grids), -1).take(grid_places(year, *self._zones), axis=1)

    def modelled(self, year: int, weather: Weather) -> np.ndarray:
        if self.c_per_decade is not None and year != self._year:
            self._year, self._warmed = year, self.model.warmed(self._warming_c(year))
        load = self.on_hours(year, np.stack([self._warmed.replay(year, *one) for one in weather]))
        if not np.isfinite(load).all():
            raise InputError(
                f"The model gives no finite load in {year}. Check the units of the drivers and of "
                "any given coefficients."
            )
        return load
