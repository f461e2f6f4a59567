"""The study's model as it stands in the forecast: with the study's `growth`, if it gives one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from assets.engine.horizon import LOAD_YEARS
from assets.engine.work import Work
from assets.forecast.fitted_range import FITTED_RANGE
from assets.models import fitted_model, model_reads
from resources.warehouse.table import Table
from weatheryears.calendars.clock import year_dates
from weatheryears.ensemble.growth import log_growth
from weatheryears.forecaster import FittedModel

GIVEN = "the study's `growth`"


@dataclass(frozen=True, eq=False)
class Grown:
    """After `last_day` the rates replace the model's trend and drivers, so none counts twice."""

    model: FittedModel
    rates: float | Mapping[int, float]
    last_day: pd.Timestamp
    _years: dict[int, np.ndarray] = field(default_factory=dict, init=False)

    def _factors(self, dates: pd.DatetimeIndex) -> np.ndarray:
        own = self.model.growth_since(self.last_day, dates).sum(axis=1).to_numpy(float)
        change = log_growth(self.rates, self.last_day, dates) - own
        return np.exp(np.where(dates > self.last_day, change, 0))[:, None]

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        return self.model.predict(dates) * self._factors(dates)

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        if forecast_year not in self._years:
            self._years[forecast_year] = self._factors(year_dates(forecast_year))
        grid = self.model.replay(forecast_year, weather_year, shift_days)
        return grid * self._years[forecast_year]

    def warmed(self, warming_c: pd.Series) -> Self:
        return replace(self, model=self.model.warmed(warming_c))

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        return self.model.normal_hours(years) * self._factors(year_dates(*years))

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        return self.model.weather_ratio(dates)

    def growth_since(self, day: pd.Timestamp, dates: pd.DatetimeIndex) -> pd.DataFrame:
        return pd.DataFrame({GIVEN: log_growth(self.rates, day, dates)}, dates)


def last_fitted_day(work: Work) -> pd.Timestamp:
    """Given coefficients do not say, and are taken to be of the eve of the forecast."""
    fitted = work.read(FITTED_RANGE)["last_date"]
    return fitted.iloc[0] if len(fitted) else pd.Timestamp(work.forecast_years[0] - 1, 12, 31)


def forecast_model(work: Work) -> FittedModel:
    model, rates = fitted_model(work), work.region.growth
    return model if rates is None else Grown(model, rates, last_fitted_day(work))


def forecast_model_reads() -> list[Table]:
    return [*model_reads(), FITTED_RANGE, LOAD_YEARS]
