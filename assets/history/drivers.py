"""Drivers as given, and day by day to the end of the forecast."""

import pandas as pd

from assets.engine.columns import DATE, DRIVER
from assets.engine.horizon import LOAD_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from resources.study.region import Driver
from resources.warehouse.table import Column, Table
from weatheryears.council.terms import Regressors
from weatheryears.drivers import daily_driver
from weatheryears.errors import InputError
from weatheryears.reading import read_driver

VALUE = Column("value", "DOUBLE", "The driver's level, in its own unit")
RAW_DRIVERS = Table(
    "raw_drivers",
    "Employment and other drivers, as given.",
    DRIVER,
    Column("date", "DATE", "The first day of the month or year"),
    VALUE,
)
DAILY_DRIVERS = Table(
    "daily_drivers", "Each driver on each day, carried on at its growth rate.", DRIVER, DATE, VALUE
)


def _given(work: Work, driver: Driver) -> pd.DataFrame:
    if driver.values is None:
        return work.read_source(read_driver, driver, f"driver '{driver.name}'").values
    dates = pd.to_datetime(list(driver.values), format="ISO8601")
    return pd.DataFrame({"date": dates, "value": list(driver.values.values())})


def build_raw(work: Work) -> Frames:
    return {RAW_DRIVERS: stack(_given(work, d).assign(driver=d.name) for d in work.region.driver)}


def build_daily(work: Work) -> Frames:
    raw, years, days = work.read(RAW_DRIVERS), work.forecast_years, []
    for driver in work.region.driver:
        values = raw[raw["driver"] == driver.name].set_index("date")["value"]
        level = daily_driver(driver.name, values, max(years, default=None), driver.growth)
        if years and level.index[0] > pd.Timestamp(years[0], 1, 1):
            raise InputError(
                f"Driver '{driver.name}' begins in {level.index[0]:%B %Y}, after the start of "
                f"forecast year {years[0]}. Extend it back, or edit `forecast_years`."
            )
        days.append(level.reset_index(name="value").assign(driver=driver.name))
    return {DAILY_DRIVERS: stack(days)}


REGRESSOR_KEYS = ["holidays", "events"]


def regressors_of(work: Work) -> Regressors:
    drivers = work.read(DAILY_DRIVERS).pivot(index="date", columns="driver", values="value")
    return Regressors(work.region.holidays, work.region.event_spans, drivers)


RAW_STAGE = RegionalStage(
    "inputs",
    [RAW_DRIVERS],
    [],
    build_raw,
    keys=["driver"],
    sources=lambda region: [d for d in region.driver if d.values is None],
)
DAILY_STAGE = RegionalStage("history", [DAILY_DRIVERS], [RAW_DRIVERS, LOAD_YEARS], build_daily)
