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


def given_values(driver: Driver) -> pd.Series:
    """Those written in the study, by date."""
    values = driver.values or {}
    return pd.Series(list(values.values()), pd.to_datetime(list(values), format="ISO8601"))


def _given(work: Work, driver: Driver) -> pd.DataFrame:
    if driver.values is None:
        return work.read_source(read_driver, driver, f"driver '{driver.name}'").values
    return given_values(driver).rename_axis("date").reset_index(name="value")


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
