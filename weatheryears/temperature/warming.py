"""Restating the weather of one year at the climate of another."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from weatheryears.errors import InputError, warn

LEAST_YEARS = 20


def require_years_for_a_trend(normal_years: Collection[int]) -> None:
    if len(normal_years) < LEAST_YEARS:
        raise InputError(
            f"A warming trend cannot be told from weather in {len(normal_years)} normal years. "
            f"Supply {LEAST_YEARS} or more, or give `warming_c_per_decade` as a number."
        )


def fit_warming(temperature_c: pd.Series, normal_years: Collection[int]) -> tuple[float, float]:
    """The straight-line trend of the normal years' means, in C a decade, and its standard error."""
    require_years_for_a_trend(normal_years)
    means = temperature_c.groupby(temperature_c.index.year).mean()[list(normal_years)]
    line, covariance = np.polyfit((means.index - means.index[0]) / 10, means, 1, cov=True)
    slope, error = float(line[0]), float(np.sqrt(covariance[0, 0]))
    if slope < 2 * error:
        warn(
            f"The fitted warming, {slope:+.2f} C a decade (standard error {error:.2f}), is no "
            "clear warming. A station's move can hide it: consider giving a number."
        )
    return slope, error


def warming_by_date(dates: pd.DatetimeIndex, c_per_decade: float, forecast_year: int) -> pd.Series:
    """What to add to each date's temperature. It is the same all through a weather year."""
    return pd.Series(c_per_decade * (forecast_year - dates.year) / 10, index=dates)
