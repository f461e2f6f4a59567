"""Employment and other drivers, as given."""

import pandas as pd

from assets.engine.columns import DRIVER
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from resources.study.region import Driver
from resources.warehouse.table import Column, Table
from weatheryears.reading import read_driver

VALUE = Column("value", "DOUBLE", "The driver's level, in its own unit")
RAW_DRIVERS = Table(
    "raw_drivers",
    "Employment and other drivers, as given.",
    DRIVER,
    Column("date", "DATE", "The first day of the month or year"),
    VALUE,
)


def _given(work: Work, driver: Driver) -> pd.DataFrame:
    if driver.values is None:
        return work.read_source(read_driver, driver, f"driver '{driver.name}'").values
    dates = pd.to_datetime(list(driver.values), format="ISO8601")
    return pd.DataFrame({"date": dates, "value": list(driver.values.values())})


def build(work: Work) -> Frames:
    return {RAW_DRIVERS: stack(_given(work, d).assign(driver=d.name) for d in work.region.driver)}


STAGE = RegionalStage(
    "inputs",
    [RAW_DRIVERS],
    [],
    build,
    keys=["driver"],
    sources=lambda region: [d for d in region.driver if d.values is None],
)
