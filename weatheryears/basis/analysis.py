"""What would next year look like with no weather data at all? The forecast and its record."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from weatheryears.basis.forecast import (
    MAX_YEARS,
    MIN_YEARS,
    forecast_basis,
    forecast_last_year,
    forecast_mean,
    history_years,
)
from weatheryears.basis.surfaces import FULL_YEAR_DAYS, full_years
from weatheryears.calendars.clock import grid_to_rows
from weatheryears.errors import warn

WEDNESDAY = 2
TEST_YEARS = 5
ERROR_COLUMNS = {
    "test_year": "int64",
    "method": "str",
    "first_history_year": "int64",
    "last_history_year": "int64",
    "mape_pct": "float64",
    "wednesday_mape_pct": "float64",
    "bias_pct": "float64",
    "peak_error_pct": "float64",
}


def analyze_basis(load: pd.DataFrame, seed: int = 0) -> dict[str, pd.DataFrame]:
    """Forecast the year after the grid's last load, and try the method on its last five years.

    Returns `basis_forecast` and `basis_errors`, or nothing, with a `StudyWarning`, if there are
    under three full years. `basis_errors` has rows from four years on.
    """
    known = load.dropna(how="all").index
    year = known[-1].year + 1 if len(known) else 0
    years = history_years(load, year)
    if not years:
        warn(
            f"Basis extrapolation is skipped: it needs {MIN_YEARS} calendar years with "
            f"{FULL_YEAR_DAYS} whole days of load among the latest {MAX_YEARS}, and found "
            f"{full_years(load) or 'none'}."
        )
        return {}
    tests = [test for test in full_years(load) if history_years(load, test)][-TEST_YEARS:]
    if not tests:
        warn(
            f"The basis extrapolation to {year} is untested: measuring its error needs "
            f"{MIN_YEARS + 1} calendar years with {FULL_YEAR_DAYS} whole days of load."
        )
    forecast = grid_to_rows(forecast_basis(load, year, seed), "load_mw")
    return {
        "basis_forecast": forecast.assign(first_history_year=years[0], last_history_year=years[-1]),
        "basis_errors": basis_errors(load, tests, seed),
    }


def basis_errors(load: pd.DataFrame, test_years: Iterable[int], seed: int = 0) -> pd.DataFrame:
    """The errors of the method and its two yardsticks, each year forecast from those before it.

    Hours with no load, or none above zero, are not scored.
    """
    rows = []
    for year in test_years:
        years = history_years(load, year)
        forecasts = {
            "basis": forecast_basis(load, year, seed),
            "last_year": forecast_last_year(load, year),
            "mean_of_years": forecast_mean(load, year),
        }
        for method, forecast in forecasts.items():
            actual = load.reindex(forecast.index).where(lambda grid: grid > 0)
            forecast = forecast.where(actual.notna())
            error = (forecast / actual - 1).abs()
            shares = (
                error.mean(axis=None),
                error[error.index.day_of_week == WEDNESDAY].mean(axis=None),
                forecast.mean(axis=None) / actual.mean(axis=None) - 1,
                forecast.max(axis=None) / actual.max(axis=None) - 1,
            )
            rows.append((year, method, years[0], years[-1], *(100 * np.array(shares))))
    return pd.DataFrame(rows, columns=list(ERROR_COLUMNS)).astype(ERROR_COLUMNS)
