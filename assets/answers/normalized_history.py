"""The past, restated at normal weather; and the record days of its temperature."""

import pandas as pd

from assets.engine.columns import DATE
from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import REGRESSOR_KEYS
from assets.history.net_load import NET_LOAD, net_load_grid
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, daily_temperature_of
from assets.models import fitted_model, model_keys, model_reads
from resources.warehouse.table import Column, Table
from weatheryears.history import daily_mean

NORMALIZED_HISTORY = Table(
    "normalized_history",
    "Each past day's net load, and what it would have been under normal weather.",
    DATE,
    Column("temperature_c", "DOUBLE", "The day's mean"),
    Column("load_mw", "DOUBLE", "The day's mean net load"),
    Column("weather_mw", "DOUBLE", "The part that the weather's departure from normal explains"),
    Column("normal_mw", "DOUBLE", "The rest"),
)
RECORD_TEMPERATURES = Table(
    "record_temperatures",
    "Each month's warmest and coldest day among the weather years, as in the paper.",
    Column("month", "INTEGER", "1 to 12"),
    Column("highest_c", "DOUBLE", "The warmest day's mean"),
    Column("highest_year", "INTEGER", "Its year"),
    Column("lowest_c", "DOUBLE", "The coldest day's mean"),
    Column("lowest_year", "INTEGER", "Its year"),
)


def build_history(work: Work) -> Frames:
    if not work.region.load:
        return {}
    table = daily_mean(net_load_grid(work)).dropna().to_frame("load_mw")
    table["temperature_c"] = daily_temperature_of(work)["temperature_c"]
    ratio = fitted_model(work).weather_ratio(pd.DatetimeIndex(table.index))
    table["normal_mw"] = table["load_mw"] / ratio
    table["weather_mw"] = table["load_mw"] - table["normal_mw"]
    return {NORMALIZED_HISTORY: table.reset_index()}


def build_records(work: Work) -> Frames:
    days = daily_temperature_of(work)["temperature_c"]
    days = days[days.index.year.isin(work.weather_years)]
    months = days.groupby(days.index.month.rename("month"))
    table = {
        "highest_c": months.max(),
        "highest_year": months.idxmax().dt.year,
        "lowest_c": months.min(),
        "lowest_year": months.idxmin().dt.year,
    }
    return {RECORD_TEMPERATURES: pd.DataFrame(table).reset_index()}


HISTORY_STAGE = RegionalStage(
    "answers",
    [NORMALIZED_HISTORY],
    [*model_reads(), NET_LOAD, REGIONAL_TEMPERATURE],
    build_history,
    keys=["load", *model_keys(), *REGRESSOR_KEYS],
    is_heavy=True,
)
RECORDS_STAGE = RegionalStage(
    "answers", [RECORD_TEMPERATURES], [REGIONAL_TEMPERATURE, TEMPERATURE_YEARS], build_records
)
