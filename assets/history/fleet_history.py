"""Heat pumps, vehicles and solar that were already there in the years of load."""

import numpy as np
import pandas as pd

from assets.engine.columns import LAYER, LOAD_MW, TIME_UTC
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, blame, stack
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    hourly_temperature_of,
    normal_years_of,
)
from assets.history.regional_weather import REGIONAL_WEATHER, weather_of
from resources.study.layers import Fleet, SolarFleet
from resources.warehouse.table import Table
from weatheryears.calendars.clock import grid_places, year_dates, year_hours
from weatheryears.calendars.special_days import weekend_days
from weatheryears.calendars.years import spell_years
from weatheryears.end_uses.weather import Weather
from weatheryears.ensemble.layers import size_in
from weatheryears.errors import warn
from weatheryears.temperature.stand_in import SUN, WIND, stand_in

FLEET_HISTORY = Table(
    "fleet_history",
    "The past load of each layer with a `kind` whose size is given for a year of load.",
    LAYER,
    TIME_UTC,
    LOAD_MW,
)
FLEET_READS = [REGIONAL_HOURLY_TEMPERATURE, REGIONAL_WEATHER, TEMPERATURE_YEARS]


def fleet_weather(work: Work, fleet: Fleet) -> Weather:
    """The whole record; for solar with sun and wind, at the mean place of the stations."""
    temperature = hourly_temperature_of(work)
    if not isinstance(fleet, SolarFleet):
        return Weather(temperature)
    measured = {name: grid for name, grid in weather_of(work).items() if name in (SUN, WIND)}
    last_normal = pd.Timestamp(max(normal_years_of(work)), 12, 31)
    whole = stand_in(measured, temperature, work.timezone, until=last_normal)
    if SUN in measured and (lent := 1 - len(measured[SUN].dropna()) / len(temperature)) > 0.05:
        warn(
            f"Solar takes the sun of like days on the {lent:.0%} of days that have none measured. "
            "A reanalysis would give each weather year its own."
        )
    placed = [station for station in work.region.station if station.latitude is not None]
    placed = [station for station in placed if any(station.weights)] or placed
    latitude = longitude = None
    if placed:
        weights = [sum(station.weights) or 1 for station in placed]
        east = np.unwrap([station.longitude or 0 for station in placed], period=360)
        north = [station.latitude or 0 for station in placed]
        latitude, longitude = np.average([north, east], axis=1, weights=weights).tolist()
    return Weather(temperature, whole.get(SUN), whole.get(WIND), latitude, longitude, work.timezone)


def calendar_factor(work: Work, fleet: Fleet, year: int) -> np.ndarray:
    return fleet.calendar_factor(
        year_dates(year), weekend_days(work.region.holidays, work.region.weekend_numbers)
    )


def _history(work: Work, fleet: Fleet, years: list[int]) -> pd.DataFrame:
    """Sizes after the last fitted year are the forecast's, so the past does not depend on them."""
    asked = work.region.fit_years
    last = max(set(asked.among(years) if asked else years) & set(years), default=0)
    first = min(fleet.sizes) if isinstance(fleet.sizes, dict) else None
    if first is None or first > last:
        return pd.DataFrame()
    if (size := size_in(first, fleet.sizes)) and (earlier := [y for y in years if y < first]):
        warn(
            f"Layer '{fleet.name}' has no `{fleet.size_key}` for {spell_years(earlier)}, and is "
            f"taken to have had {size:,.0f} then, as in {first}. Add its size in {earlier[0]}."
        )
    sizes = {year: size_in(min(year, last), fleet.sizes) for year in years}
    if not any(sizes.values()):
        return pd.DataFrame()
    per_unit, frames = fleet.kw_per_unit(fleet_weather(work, fleet)), []
    for year in years:
        grid = per_unit.reindex(year_dates(year)).to_numpy() * calendar_factor(work, fleet, year)
        units = fleet.thousands(sizes[year])
        load = (
            grid.ravel()[grid_places(year, work.timezone, work.timezone)] * units if units else 0.0
        )
        frames.append(pd.DataFrame({"time_utc": year_hours(year, work.timezone), "load_mw": load}))
    return stack(frames).dropna().assign(layer=fleet.name)


def build(work: Work) -> Frames:
    years, frames = work.read(LOAD_YEARS)["year"].tolist(), []
    for fleet in work.region.fleets if work.region.station else ():
        with blame(f"Layer '{fleet.name}':"):
            frames.append(_history(work, fleet, years))
    return {FLEET_HISTORY: stack(frames)}


STAGE = RegionalStage(
    "history",
    [FLEET_HISTORY],
    [*FLEET_READS, LOAD_YEARS],
    build,
    keys=["layer", "station", "holidays", "weekend", "fit_years"],
)
