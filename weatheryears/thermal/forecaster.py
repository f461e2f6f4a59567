"""The thermal model with its weather record and drivers, behind the interface of every model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import year_dates
from weatheryears.forecaster import History
from weatheryears.thermal.fitting import fit_thermal
from weatheryears.thermal.model import ThermalModel
from weatheryears.thermal.replay import ThermalReplay
from weatheryears.variables import DEW_POINT


@dataclass(frozen=True, eq=False)
class ThermalForecaster:
    model: ThermalModel
    temperature_c: pd.DataFrame
    measured: pd.Series | bool
    drivers: pd.DataFrame
    weather: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    stations_c: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def fit(cls, history: History) -> Self:
        model = fit_thermal(
            history.load_mw,
            history.temperature_c,
            history.measured,
            timezone=history.timezone,
            holidays=history.holidays,
            events=history.events,
            drivers=history.drivers,
            elasticities=history.elasticities,
            normal_years=history.normal_years,
            weather=history.weather,
            stations_c=history.stations_c,
            weekend=history.weekend,
        )
        record = history.temperature_c, history.measured
        return cls(model, *record, history.drivers, history.weather, history.stations_c)

    @property
    def _more(self) -> dict[str, Mapping[str, pd.DataFrame]]:
        return {"weather": self.weather, "stations_c": self.stations_c}

    @cached_property
    def _replay(self) -> ThermalReplay:
        return ThermalReplay(
            self.model, self.temperature_c, self.measured, self.drivers, **self._more
        )

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        return self.model.predict(
            dates, self.temperature_c, self.measured, self.drivers, **self._more
        )

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        return self._replay(forecast_year, weather_year, shift_days)

    def warmed(self, warming_c: pd.Series) -> Self:
        """Dew point rises as much as temperature, which keeps relative humidity about the same."""

        def warm(grid: pd.DataFrame) -> pd.DataFrame:
            return grid.add(warming_c, axis=0)

        return replace(
            self,
            temperature_c=warm(self.temperature_c),
            weather={n: warm(g) if n == DEW_POINT.name else g for n, g in self.weather.items()},
            stations_c={name: warm(grid) for name, grid in self.stations_c.items()},
        )

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        return pd.concat([self._replay.weather_normal(year) for year in years])

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        dates = dates.intersection(self.temperature_c.index)
        years = dates.year.unique().tolist()
        # Drivers scale both sides of the ratio alike, so any level will do.
        level = pd.DataFrame(dict(self.drivers.mean()), index=year_dates(*years))
        steady = replace(self, drivers=level)
        return steady.predict(dates).mean(axis=1) / steady.normal_hours(years).mean(axis=1)[dates]

    def growth_since(self, day: pd.Timestamp, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """The level is held after the fit, so only drivers move it."""
        elasticities = self.model.elasticities.set_index("driver")["elasticity"]
        levels = self.drivers.reindex(index=dates.insert(0, day), columns=elasticities.index)
        effects = np.log(levels.iloc[1:] / levels.iloc[0]) * elasticities
        return effects.rename(columns="driver '{}'".format)
