"""Invented weather."""

import numpy as np
import pandas as pd

from weatheryears.end_uses.weather import Weather


def grid(hours, start="2021-01-01"):
    days = np.asarray(hours, float).reshape(-1, 24)
    return pd.DataFrame(days, index=pd.date_range(start, periods=len(days), name="date"))


def steady(temperature_c, days=2):
    return Weather(grid(np.full(24 * days, temperature_c)))
