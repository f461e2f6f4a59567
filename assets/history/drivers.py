"""Drivers day by day, to the end of the forecast."""

import pandas as pd

from assets.engine.columns import DATE, DRIVER
from assets.engine.horizon import LOAD_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from assets.inputs.raw_drivers import RAW_DRIVERS, VALUE
from resources.study.region import Driver, Region
from resources.warehouse.table import Table
from weatheryears.drivers import daily_driver
from weatheryears.errors import InputError

DAILY_DRIVERS = Table(
    "daily_drivers", "Each driver on each day, carried on at its growth rate.", DRIVER, DATE, VALUE
)


def daily_level(driver: Driver, values: pd.Series, region: Region, years: list[int]) -> pd.Series:
    # Under the region's `growth`, a driver's future counts for nothing and need not be given.
    growth = 0 if driver.growth is None and region.growth is not None else driver.growth
    level = daily_driver(driver.name, values, max(years, default=None), growth)
    if years and level.index[0] > pd.Timestamp(years[0], 1, 1):
        raise InputError(
            f"Driver '{driver.name}' begins in {level.index[0]:%B %Y}, after the start of "
            f"forecast year {years[0]}. Extend it back, or edit `forecast_years`."
        )
    return level


def build(work: Work) -> Frames:
    raw, days = work.read(RAW_DRIVERS), []
    for driver in work.region.driver:
        values = raw[raw["driver"] == driver.name].set_index("date")["value"]
        level = daily_level(driver, values, work.region, work.forecast_years)
        days.append(level.reset_index(name="value").assign(driver=driver.name))
    return {DAILY_DRIVERS: stack(days)}


REGRESSOR_KEYS = ["holidays", "weekend", "events"]


def drivers_of(work: Work) -> pd.DataFrame:
    return work.read(DAILY_DRIVERS).pivot(index="date", columns="driver", values="value")


STAGE = RegionalStage(
    "history",
    [DAILY_DRIVERS],
    [RAW_DRIVERS, LOAD_YEARS],
    build,
    keys=["driver", "forecast_years", "growth"],
)
