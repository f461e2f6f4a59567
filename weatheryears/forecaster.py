"""What a model is given, and what it must give back."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import complete_years, whole_days
from weatheryears.calendars.special_days import Events
from weatheryears.history import Step, restate


@dataclass(frozen=True, eq=False)
class History:
    """One region's inputs. Load and temperature are grids; `measured` is as for `fit_thermal`.

    `daily_temperature_c` is the Council's daily mean, by default the mean of the 24 hours.
    `weather` has a grid for each of "dew_point_c", "wind_m_s" and "sun_w_m2" that was measured,
    NaN where it was not. `stations_c` has each station's own grid, if their weights are to be
    fitted. `weekend` counts Monday as 0, and by default follows the country of `holidays`.
    """

    load_mw: pd.DataFrame
    temperature_c: pd.DataFrame
    measured: pd.Series | bool
    timezone: str
    holidays: str | None = None
    events: Events = field(default_factory=dict)
    drivers: pd.DataFrame = field(default_factory=pd.DataFrame)
    elasticities: Mapping[str, float] = field(default_factory=dict)
    normal_years: Collection[int] | None = None
    daily_temperature_c: pd.Series | None = None
    steps: Sequence[Step] = ()
    weather: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    stations_c: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    weekend: Collection[int] | None = None

    def restated(self) -> "History":
        """With the load made that of the system after its `steps`, as a fit should see it."""
        return replace(self, load_mw=restate(self.load_mw, self.steps), steps=())

    def whole_dates(self) -> pd.DatetimeIndex:
        """The days that have every hour of load and of temperature."""
        return self.load_mw.dropna().index.intersection(self.temperature_c.dropna().index)

    def weather_years(self, before: int) -> list[int]:
        """The earlier years that have temperature on every day."""
        return [year for year in complete_years(whole_days(self.temperature_c)[0]) if year < before]

    def before(self, origin: pd.Timestamp, fit_years: int | None = None) -> "History":
        """The load and the normal years that were known at `origin`, for at most `fit_years`.

        The load is restated for the steps that had begun by then.
        Temperature and drivers stay whole, since the days to be predicted need them.
        """
        known = self.load_mw.index < origin
        if fit_years is not None:
            known &= self.load_mw.index >= origin - pd.DateOffset(years=fit_years)
        earlier = self.weather_years(origin.year)
        normal = [year for year in earlier if year in (self.normal_years or ())] or earlier
        steps = [step for step in self.steps if step.first_date < origin]
        return replace(
            self, load_mw=self.load_mw[known], normal_years=normal, steps=steps
        ).restated()


class Forecaster(Protocol):
    """All that a backtest asks of a model."""

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """A grid of MW for these dates under their own weather."""

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        """MW for each day and hour of the forecast year, under another year's weather."""


class FittedModel(Forecaster, Protocol):
    """All that a study asks of its model, whether just fitted or rebuilt from its tables."""

    def warmed(self, warming_c: pd.Series) -> "FittedModel":
        """The same model under a record with so many degrees added to each date."""

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        """A grid of these years' load under normal weather."""

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Each past day's load under its own weather, over its load under normal weather."""

    def growth_since(self, day: pd.Timestamp, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """The log of the growth that it assumes from `day` to each date, a column a cause."""


Fit = Callable[[History], Forecaster]
