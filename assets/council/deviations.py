"""Temperature less its seasonal mean."""

import pandas as pd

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
from weatheryears.errors import warn
from weatheryears.temperature.deviations import daily_deviations, hourly_deviations
from weatheryears.units import F_PER_C, to_fahrenheit

GREATEST_STRETCH = 1.75  # about 11 F where 40 F is normal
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
    if is_log:
        _warn_of_deep_cold(table)
    return {DAILY_DEVIATIONS: table.reset_index()}


def _warn_of_deep_cold(table: pd.DataFrame) -> None:
    cold = table[table["deviation_c"] < -1]
    stretch = (
        cold["log_deviation"] * to_fahrenheit(cold["normal_c"]) / F_PER_C / cold["deviation_c"]
    )
    if len(overdone := stretch[stretch > GREATEST_STRETCH]):
        warn(
            f"The log deviation counts {overdone.idxmax():%Y-%m-%d} as {overdone.max():.1f} times "
            "as far below normal as it was, so winter's 1-in-10 and 1-in-20 peaks may be far too "
            'high. To plan on them, fit your own load with deviation = "linear", or use model = '
            '"thermal".'
        )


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
