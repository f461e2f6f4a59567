"""Relative humidity as dew point, which keeps steady through the day and from place to place."""

import numpy as np
import pandas as pd

_B, _C = 17.625, 243.04  # Alduchov and Eskridge (1996), for the Magnus formula over water


def dew_point_c(temperature_c: pd.Series, humidity_pct: pd.Series) -> pd.Series:
    share = humidity_pct.where(humidity_pct > 0).clip(upper=100) / 100
    gamma = np.log(share) + _B * temperature_c / (_C + temperature_c)
    return _C * gamma / (_B - gamma)
