"""Temperature less its seasonal mean: equation 3 of the Council's paper."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import combine, seasonal_basis
from weatheryears.errors import InputError
from weatheryears.units import to_fahrenheit

HARMONICS = 6


def _residuals(table: pd.DataFrame, normal_years: Collection[int]) -> pd.DataFrame:
    """Each column less its regression, over the normal years, on a constant and six harmonics."""
    dates = pd.DatetimeIndex(table.index)
    basis, values = seasonal_basis(dates, HARMONICS), table.to_numpy(float)
    normal = dates.year.isin(list(normal_years)) & np.isfinite(values).all(axis=1)
    coefficients = np.linalg.lstsq(basis[normal], values[normal], rcond=None)[0]
    return table - combine(basis, coefficients)


def daily_deviations(
    temperature_c: pd.Series, normal_years: Collection[int], *, log: bool = False
) -> pd.DataFrame:
    """`normal_c` and `deviation_c` by date; if asked, the `log_deviation` of log Fahrenheit too."""
    deviation = _residuals(temperature_c.to_frame(), normal_years).iloc[:, 0]
    table = pd.DataFrame(
        {"normal_c": temperature_c - deviation, "deviation_c": deviation, "log_deviation": np.nan}
    )
    if log:
        fahrenheit = to_fahrenheit(temperature_c)
        if (fahrenheit <= 0).any():
            raise InputError(
                f"The regional temperature is {fahrenheit.min():.1f} F on "
                f'{fahrenheit.idxmin():%Y-%m-%d}, and deviation = "log" cannot take 0 F or less. '
                'Set deviation = "linear" under [region.council].'
            )
        table["log_deviation"] = _residuals(np.log(fahrenheit).to_frame(), normal_years).iloc[:, 0]
    return table


def hourly_deviations(temperature_c: pd.DataFrame, normal_years: Collection[int]) -> pd.DataFrame:
    """A grid of deviations in Celsius, from one regression for each hour."""
    return _residuals(temperature_c, normal_years)
