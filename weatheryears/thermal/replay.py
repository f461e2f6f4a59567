"""Weather years replayed on forecast years under the thermal model."""

import calendar

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, match_days, year_dates
from weatheryears.errors import InputError
from weatheryears.thermal.model import ThermalModel
from weatheryears.thermal.parts import CalendarPart
from weatheryears.thermal.weather.equation import WeatherPart


class ThermalReplay:
    """Each forecast year's part and each weather year's part is worked out once, on first use."""

    def __init__(
        self,
        model: ThermalModel,
        temperature_c: pd.DataFrame,
        measured: pd.Series | bool,
        drivers: pd.DataFrame | None = None,
    ) -> None:
        self._model, self._drivers = model, drivers
        self._weather = model.weather(temperature_c, measured)
        self._forecast_years: dict[int, CalendarPart] = {}
        self._weather_years: dict[int, WeatherPart] = {}
        self._unshifted: dict[tuple[int, bool], WeatherPart] = {}

    def __call__(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        """MW on the wall clock, without layers: a row of 24 for each day of the forecast year."""
        if forecast_year not in self._forecast_years:
            dates = year_dates(forecast_year)
            self._forecast_years[forecast_year] = self._model.calendar_part(dates, self._drivers)
        if shift_days:
            weather = self._laid(forecast_year, weather_year, shift_days)
        else:
            if (key := (weather_year, calendar.isleap(forecast_year))) not in self._unshifted:
                self._unshifted[key] = self._laid(forecast_year, weather_year, 0)
            weather = self._unshifted[key]
        return self._forecast_years[forecast_year].load_mw(weather)

    def _laid(self, forecast_year: int, weather_year: int, shift_days: int) -> WeatherPart:
        """A weather year's part on the forecast year's dates."""
        if weather_year not in self._weather_years:
            self._weather_years[weather_year] = self._weather.part(year_dates(weather_year))
        weather = self._weather_years[weather_year]
        parts = weather.always, weather.day_off, weather.age
        return WeatherPart(*(match_days(part, forecast_year, shift_days) for part in parts))

    def weather_normal(self, forecast_year: int) -> pd.DataFrame:
        """A grid of the mean load over the model's normal years."""
        years = self._model.normal_years
        if not years:
            raise InputError(
                "No year up to the end of the fit has temperature on every day, so normal weather "
                "cannot be defined. Supply a longer record, or name the `normal_years`."
            )
        mean = np.mean([self(forecast_year, year) for year in years], axis=0)
        return pd.DataFrame(mean, index=year_dates(forecast_year), columns=HOURS)
