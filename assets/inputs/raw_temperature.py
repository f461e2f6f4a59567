"""Station temperatures, and the weather beside them, as their files report them."""

import pandas as pd

from assets.engine.columns import DATE, STATION, TEMPERATURE_C, TIME_UTC, TMAX_C, TMIN_C
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from resources.warehouse.table import Column, Table
from weatheryears.reading import read_daily_temperature, read_hourly_temperature
from weatheryears.variables import CLOUD, DEW_POINT, HUMIDITY, SUN, WIND

RAW_DAILY_TEMPERATURE = Table(
    "raw_daily_temperature",
    "Each station's daily record, as read.",
    STATION,
    DATE,
    TMIN_C,
    TMAX_C,
    Column("tmean_c", "DOUBLE", "The day's mean, where the file reports one"),
)
PROJECTED_TEMPERATURE = Table(
    "projected_temperature",
    "The days of each station's `projected` source, as read.",
    *RAW_DAILY_TEMPERATURE.columns[1:],
    asset=RAW_DAILY_TEMPERATURE.name,
)
RAW_HOURLY_TEMPERATURE = Table(
    "raw_hourly_temperature",
    "Each station's hourly record, as read.",
    STATION,
    TIME_UTC,
    TEMPERATURE_C,
)
WEATHER_COLUMNS = {
    variable: Column(variable.name, "DOUBLE", description)
    for variable, description in {
        DEW_POINT: "Dew point",
        HUMIDITY: "Relative humidity",
        WIND: "Wind speed",
        SUN: "The hour's mean global irradiance on level ground",
        CLOUD: "The share of the sky under cloud",
    }.items()
}
RAW_HOURLY_WEATHER = Table(
    "raw_hourly_weather",
    "The other weather that each station's hourly source names, as read.",
    STATION,
    TIME_UTC,
    *WEATHER_COLUMNS.values(),
    asset=RAW_HOURLY_TEMPERATURE.name,
)


def _days(work: Work, key: str) -> pd.DataFrame:
    return stack(
        work.read_source(read_daily_temperature, source, f"station '{station.name}'").values.assign(
            station=station.name
        )
        for station in work.region.station
        if (source := getattr(station, key))
    )


def build_daily(work: Work) -> Frames:
    return {
        RAW_DAILY_TEMPERATURE: _days(work, "daily"),
        PROJECTED_TEMPERATURE: _days(work, "projected"),
    }


def build_hourly(work: Work) -> Frames:
    found = {
        s.name: work.read_source(read_hourly_temperature, s.hourly, f"station '{s.name}'")
        for s in work.region.station
        if s.hourly
    }
    weather = stack(reading.weather.assign(station=name) for name, reading in found.items())
    return {
        RAW_HOURLY_TEMPERATURE: stack(r.values.assign(station=name) for name, r in found.items()),
        RAW_HOURLY_WEATHER: weather.reindex(columns=[c.name for c in RAW_HOURLY_WEATHER.columns]),
    }


DAILY_STAGE = RegionalStage(
    "inputs",
    [RAW_DAILY_TEMPERATURE, PROJECTED_TEMPERATURE],
    [],
    build_daily,
    keys=["station"],
    is_heavy=True,
    sources=lambda region: [one for s in region.station for one in (s.daily, s.projected)],
)
HOURLY_STAGE = RegionalStage(
    "inputs",
    [RAW_HOURLY_TEMPERATURE, RAW_HOURLY_WEATHER],
    [],
    build_hourly,
    keys=["station"],
    is_heavy=True,
    sources=lambda region: [s.hourly for s in region.station],
)
