"""Weather years replayed on forecast years under the thermal model."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, match_days, year_dates
from weatheryears.calendars.solar_time import clocks_ahead
from weatheryears.errors import InputError
from weatheryears.thermal.model import Grids, ThermalModel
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
        *,
        weather: Grids = None,
        stations_c: Grids = None,
    ) -> None:
        self._model, self._drivers = model, drivers
        self._weather = model.weather(temperature_c, measured, weather, stations_c)
        self._forecast_years: dict[int, CalendarPart] = {}
        self._weather_years: dict[tuple[int, int], np.ndarray] = {}
        self._measured: dict[int, np.ndarray] = {}

    def __call__(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        """MW on the wall clock, without layers: a row of 24 for each day of the forecast year."""
        if forecast_year not in self._forecast_years:
            dates = year_dates(forecast_year)
            self._forecast_years[forecast_year] = self._model.calendar_part(dates, self._drivers)
        days = self._part(weather_year, 0)
        ahead = self._clocks_ahead(forecast_year, weather_year, shift_days)
        if ahead.any():
            days = days.copy()
            for hours in set(ahead.tolist()) - {0}:
                moved = np.flatnonzero(ahead == hours)
                days[moved] = self._part(weather_year, hours)[moved]
        laid = match_days(days, forecast_year, shift_days)
        return self._forecast_years[forecast_year].load_mw(WeatherPart(*laid.swapaxes(0, 1)))

    def _part(self, year: int, later_hours: int) -> np.ndarray:
        """By day, then field of `WeatherPart`, then hour."""
        if (key := (year, later_hours)) not in self._weather_years:
            part = self._weather.part(year_dates(year), later_hours)
            self._weather_years[key] = np.stack([part.always, part.day_off, part.age], axis=1)
        return self._weather_years[key]

    def _clocks_ahead(self, forecast_year: int, weather_year: int, shift_days: int) -> np.ndarray:
        """Rebuilt hours have no clock of their own: the model knows them on that of its fit."""
        if weather_year not in self._measured:
            self._measured[weather_year] = self._weather.is_measured(year_dates(weather_year))
        measured, terms = self._measured[weather_year], self._model.day_terms
        ahead = clocks_ahead(weather_year, forecast_year, terms.timezone, shift_days)
        if measured.all():
            return ahead
        of_fit = clocks_ahead(terms.last_date.year, forecast_year, terms.timezone, shift_days)
        return np.where(measured, ahead, match_days(of_fit, weather_year) if of_fit.any() else 0)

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
