"""Basis extrapolation as an entry in the backtest: what can be known with no weather at all."""

import numpy as np
import pandas as pd

from weatheryears.basis import forecast_basis
from weatheryears.forecaster import History


class WeatherBlind:
    def __init__(self, history: History) -> None:
        self._load_mw = history.load_mw

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        years = [forecast_basis(self._load_mw, year) for year in dates.year.unique()]
        return pd.concat(years).loc[dates]

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        return forecast_basis(self._load_mw, forecast_year).to_numpy()
