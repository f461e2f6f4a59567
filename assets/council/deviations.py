"""Temperature less its seasonal mean."""

from assets.engine.columns import DATE, HOUR_ENDING
from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    hourly_temperature_of,
    normal_years_of,
)
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import grid_to_rows
from weatheryears.temperature.deviations import daily_deviations, hourly_deviations

DEVIATION_C = Column("deviation_c", "DOUBLE", "Temperature less its seasonal mean")
DAILY_DEVIATIONS = Table(
    "daily_deviations",
    "Each day's departure from normal weather (the paper's equation 3).",
    DATE,
    Column("normal_c", "DOUBLE", "The seasonal mean over the normal years"),
    DEVIATION_C,
    Column("log_deviation", "DOUBLE", 'The same for log Fahrenheit, with deviation = "log"'),
)
HOURLY_DEVIATIONS = Table(
    "hourly_deviations",
    "Each hour's departure from that hour's normal.",
    DATE,
    HOUR_ENDING,
    DEVIATION_C,
)


def build_daily(work: Work) -> Frames:
    temperature = daily_temperature_of(work)["temperature_c"]
    is_log = work.region.council.deviation == "log"
    table = daily_deviations(temperature, normal_years_of(work), log=is_log)
    return {DAILY_DEVIATIONS: table.reset_index()}


def build_hourly(work: Work) -> Frames:
    grid = hourly_temperature_of(work)
    deviations = hourly_deviations(grid, normal_years_of(work))
    return {HOURLY_DEVIATIONS: grid_to_rows(deviations, "deviation_c")}


DAILY_STAGE = RegionalStage(
    "council",
    [DAILY_DEVIATIONS],
    [REGIONAL_TEMPERATURE, TEMPERATURE_YEARS],
    build_daily,
    keys=["council"],
    model="council",
)
HOURLY_STAGE = RegionalStage(
    "council",
    [HOURLY_DEVIATIONS],
    [REGIONAL_HOURLY_TEMPERATURE, TEMPERATURE_YEARS],
    build_hourly,
    keys=[],
    model="council",
)
