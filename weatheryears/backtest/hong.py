"""Tao Hong's "vanilla" benchmark, the regression that load forecasts are commonly measured by.

load = trend + month + weekday x hour + (T, T^2, T^3) x month + (T, T^2, T^3) x hour
"""

import numpy as np
import pandas as pd
from scipy import sparse

from weatheryears.calendars.clock import HOURS, match_days, year_dates
from weatheryears.calendars.solar_time import lay_weather
from weatheryears.forecaster import History
from weatheryears.thermal.inputs import usable_load

# Each group of terms takes this many columns, of which any one hour uses one.
GROUP_SIZES = (1, 12, 7 * 24, 12, 12, 12, 24, 24, 24)


class HongBenchmark:
    """Fitted by ordinary least squares. It knows no holidays, events or drivers."""

    def __init__(self, history: History) -> None:
        self._temperature = history.temperature_c.dropna()
        self._timezone = history.timezone
        self._measured = pd.Series(history.measured, self._temperature.index).eq(True)
        load = usable_load(history.load_mw, self._temperature)
        dates = pd.DatetimeIndex(load.index)
        temperature = self._temperature.loc[dates].to_numpy(float)
        # Centring changes no prediction, but keeps the cubes well conditioned.
        self._origin, self._mean_c = dates[-1], temperature.mean()

        terms = self._terms(dates, temperature)
        columns, values = (
            np.column_stack([np.broadcast_to(x, load.shape).ravel() for x in part])
            for part in zip(*terms, strict=True)
        )
        known = load.notna().to_numpy().ravel()
        starts = np.arange(known.sum() + 1) * len(terms)
        design = sparse.csr_array(
            (values[known].ravel(), columns[known].ravel(), starts),
            shape=(known.sum(), sum(GROUP_SIZES)),
        )
        moment = design.T @ load.to_numpy().ravel()[known]
        self._coefficients = np.linalg.lstsq((design.T @ design).toarray(), moment, rcond=1e-12)[0]

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        load = self._load(dates, self._temperature.reindex(dates).to_numpy(float))
        return pd.DataFrame(load, index=dates, columns=HOURS)

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        weather = self._temperature.loc[str(weather_year)].to_numpy(float)
        if np.mean(self._measured[str(weather_year)]) > 0.5:
            laid = lay_weather(weather, weather_year, forecast_year, self._timezone, shift_days)
        else:
            laid = match_days(weather, forecast_year, shift_days)
        return self._load(year_dates(forecast_year), laid)

    def _load(self, dates: pd.DatetimeIndex, temperature_c: np.ndarray) -> np.ndarray:
        terms = self._terms(dates, temperature_c)
        return np.asarray(sum(self._coefficients[column] * value for column, value in terms))

    def _terms(
        self, dates: pd.DatetimeIndex, temperature_c: np.ndarray
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each group, the column that each hour uses and its value there."""
        month, hour = np.asarray(dates.month)[:, None] - 1, np.arange(24)
        week_hour = np.asarray(dates.day_of_week)[:, None] * 24 + hour
        years = (np.asarray((dates - self._origin).days)[:, None] + hour / 24) / 365.25
        t = (temperature_c - self._mean_c) / 10
        powers = t, t * t, t * t * t
        places = (0, month, week_hour, month, month, month, hour, hour, hour)
        values = (years, np.ones(1), np.ones(1), *powers, *powers)
        starts = np.cumsum((0, *GROUP_SIZES[:-1]))
        return [(s + place, x) for s, place, x in zip(starts, places, values, strict=True)]
