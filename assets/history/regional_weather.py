"""Humidity, wind and sun: as screened at each station, and as one record for each region."""

import pandas as pd

from assets.engine.columns import DATE, HOUR_ENDING, STATION, TIME_UTC
from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from assets.history.quality import count_flags
from assets.history.regional_temperature import normal_years_of
from assets.history.screened_temperature import SCREENED_HOURLY_TEMPERATURE
from assets.inputs.raw_temperature import RAW_HOURLY_WEATHER, WEATHER_COLUMNS
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import grid_to_rows, rows_to_grid
from weatheryears.errors import warn
from weatheryears.variables import REGIONAL, VARIABLES
from weatheryears.weather.regional import WeatherStation, regional_weather
from weatheryears.weather.screening import screen_weather
from weatheryears.weather.sun import Place

REGIONAL_WEATHER = Table(
    "regional_weather",
    "The weighted mean of the stations' dew point, wind and sun; NULL where not measured.",
    DATE,
    HOUR_ENDING,
    *(WEATHER_COLUMNS[variable] for variable in REGIONAL),
)
SCREENED_HOURLY_WEATHER = Table(
    "screened_hourly_weather",
    "Each station's humidity, wind, sun and cloud, with what cannot be real set aside.",
    STATION,
    TIME_UTC,
    *(
        column
        for v in VARIABLES
        for column in (
            Column(f"reported_{v.name}", "DOUBLE", f"The {v.label} as read"),
            Column(v.name, "DOUBLE", f"The {v.label} used; NULL where flagged"),
            Column(f"{v.key}_reason", "VARCHAR", f"Why the {v.label} was flagged, if it was"),
        )
    ),
    asset=REGIONAL_WEATHER.name,
)


def _warn_of_flags(screened: dict[str, pd.DataFrame]) -> None:
    found = [
        f"{flagged} of {variable.label} at '{name}'"
        for name, rows in screened.items()
        for variable in VARIABLES
        if (flagged := count_flags(rows[f"{variable.key}_reason"], "hour"))
    ]
    if found:
        warn(
            f"Weather is flagged, and treated as missing, in {'; '.join(found)}. "
            "`weatheryears check` lists them; a station's `keep` overrules a flag."
        )


def build(work: Work) -> Frames:
    raw = work.read(RAW_HOURLY_WEATHER).set_index("time_utc")
    if raw.empty:
        return {}
    air = work.read(SCREENED_HOURLY_TEMPERATURE).set_index("time_utc")
    screened, stations = {}, []
    for station in work.region.station:
        reported, own = raw[raw["station"] == station.name], air[air["station"] == station.name]
        if reported.empty:
            continue
        # Humidity was measured against the thermometer's own reading, before any correction.
        air_c = own["reported_c"].where(own["temperature_c"].notna())
        north, east = station.latitude, station.longitude
        place = None if north is None or east is None else Place(north, east)
        rows = screen_weather(reported, air_c, work.timezone, place, station.kept, station.dropped)
        hours = rows[[variable.name for variable in VARIABLES]].assign(temperature_c=air_c)
        screened[station.name] = rows
        stations.append(WeatherStation(station.name, station.weights, hours, place))
    _warn_of_flags(screened)
    return {
        REGIONAL_WEATHER: _rows(regional_weather(stations, work.timezone, normal_years_of(work))),
        SCREENED_HOURLY_WEATHER: stack(
            rows.reset_index().assign(station=name) for name, rows in screened.items()
        ),
    }


def _rows(grids: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if not grids:
        return pd.DataFrame()
    together = pd.concat(grids, axis=1, sort=True).asfreq("D")
    each = {name: grid_to_rows(together[name], name) for name in grids}
    rows = next(iter(each.values()))
    return rows.assign(
        **{v.name: each[v.name][v.name] if v.name in each else None for v in REGIONAL}
    )


def weather_of(work: Work) -> dict[str, pd.DataFrame]:
    """A grid for each variable that the region has, on consecutive dates, NaN where unmeasured."""
    rows = work.read(REGIONAL_WEATHER)
    return {v.name: rows_to_grid(rows, v.name) for v in REGIONAL if rows[v.name].count()}


STAGE = RegionalStage(
    "history",
    [REGIONAL_WEATHER, SCREENED_HOURLY_WEATHER],
    [RAW_HOURLY_WEATHER, SCREENED_HOURLY_TEMPERATURE, TEMPERATURE_YEARS],
    build,
    keys=["station"],
    is_heavy=True,
)
