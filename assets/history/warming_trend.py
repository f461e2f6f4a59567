"""The warming by which weather years are restated at a forecast year's climate."""

import pandas as pd

from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.regional_temperature import (
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    normal_years_of,
)
from resources.warehouse.table import Column, Table
from weatheryears.temperature.warming import fit_warming, warming_by_date

WARMING_TREND = Table(
    "warming_trend",
    "The trend of each region that sets `warming_c_per_decade`.",
    Column("c_per_decade", "DOUBLE", "Times the decades from weather year to forecast year"),
    Column("std_error", "DOUBLE", "NULL if the study gives the trend"),
)


def build(work: Work) -> Frames:
    asked = work.region.warming_c_per_decade
    if asked is None:
        return {}
    trend: tuple[object, object] = asked, None
    if asked == "fitted":
        trend = fit_warming(daily_temperature_of(work)["temperature_c"], normal_years_of(work))
    return {WARMING_TREND: pd.DataFrame([trend], columns=["c_per_decade", "std_error"])}


class Warming:
    """The region's trend. It is false if there is none."""

    def __init__(self, work: Work) -> None:
        self._trend = work.read(WARMING_TREND)["c_per_decade"]

    def __bool__(self) -> bool:
        return len(self._trend) > 0

    def by_date(self, dates: pd.DatetimeIndex, forecast_year: int) -> pd.Series:
        return warming_by_date(dates, self._trend.sum(), forecast_year)

    def of(self, temperature_c: pd.DataFrame, forecast_year: int) -> pd.DataFrame:
        """A grid as that forecast year would feel it."""
        if not self:
            return temperature_c
        return temperature_c.add(self.by_date(temperature_c.index, forecast_year), axis=0)


STAGE = RegionalStage(
    "history",
    [WARMING_TREND],
    [REGIONAL_TEMPERATURE, TEMPERATURE_YEARS],
    build,
    keys=["warming_c_per_decade"],
)
