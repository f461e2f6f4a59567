"""What is true of a scenario whichever model made it."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local, year_hours

EXCURSIONS = [
    "hours_below_fitted",
    "degrees_below_fitted_c",
    "hours_above_fitted",
    "degrees_above_fitted_c",
]


def weather_shift(seed: int, forecast_year: int, weather_year: int, most_days: int) -> int:
    """How many days later a scenario's weather comes. It depends on no other scenario."""
    if not most_days:
        return 0
    random = np.random.default_rng([forecast_year, weather_year, seed])
    return int(random.integers(-most_days, most_days + 1))


def energy_and_peak(load_mw: np.ndarray, forecast_year: int, timezone: str) -> pd.DataFrame:
    """A row for each row of the year's real hours."""
    local = to_local(year_hours(forecast_year, timezone), timezone)
    return pd.DataFrame(
        {
            "hours": len(local),
            "energy_mwh": load_mw.sum(axis=1),
            "mean_mw": load_mw.mean(axis=1),
            "peak_mw": load_mw.max(axis=1),
            "peak_time_local": local[load_mw.argmax(axis=1)],
        }
    )


def beyond_fitted_range(temperature_c: pd.DataFrame, lowest: float, highest: float) -> pd.DataFrame:
    """By year of a grid: for how many hours, and by how many degrees, it leaves the range."""
    years, columns = temperature_c.index.year, {}
    for side, excess in (("below", lowest - temperature_c), ("above", temperature_c - highest)):
        columns[f"hours_{side}_fitted"] = (excess > 0).sum(axis=1).groupby(years).sum()
        columns[f"degrees_{side}_fitted_c"] = excess.max(axis=1).groupby(years).max().clip(lower=0)
    return pd.DataFrame(columns)
