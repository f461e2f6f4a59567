"""The weather that an end use is given."""

from typing import NamedTuple

import pandas as pd


class Weather(NamedTuple):
    """Grids on the wall clock of `timezone`, and their place in degrees north and east.

    The sun is global horizontal irradiance, as a mean over each hour.
    """

    temperature_c: pd.DataFrame
    sun_w_m2: pd.DataFrame | None = None
    wind_m_s: pd.DataFrame | None = None
    latitude: float | None = None
    longitude: float | None = None
    timezone: str = "UTC"


def in_a_row(grid: pd.DataFrame) -> pd.Series:
    """A grid's hours, one after another."""
    return pd.Series(grid.to_numpy(float).ravel())


def like(grid: pd.DataFrame, hours: pd.Series) -> pd.DataFrame:
    """The inverse of `in_a_row`. An hour that the grid lacks is NaN."""
    values = hours.to_numpy().reshape(grid.shape)
    return pd.DataFrame(values, index=grid.index, columns=grid.columns).where(grid.notna())
