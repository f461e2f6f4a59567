"""A region's dew point, wind and sun: weighted means of stations whose gaps have been filled."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, to_grid
from weatheryears.errors import warn
from weatheryears.history import bridge_gaps
from weatheryears.temperature.filling import LEAST_OVERLAP, fill_from
from weatheryears.variables import CLOUD, DEW_POINT, HUMIDITY, REGIONAL, SUN, WIND, Variable
from weatheryears.weather.humidity import dew_point_c
from weatheryears.weather.sun import Place, sun_under_cloud_w_m2, timing_doubt, with_dark_nights

LONGEST_BRIDGED_HOURS = 3
LONGEST_BRIDGED_SUN_HOURS = 2  # a straight line cuts the top off the day's arc
MOST_LOST = 0.1


@dataclass(frozen=True)
class WeatherStation:
    """`hours` has the screened variables and `temperature_c`, by the hour's start in UTC."""

    name: str
    weights: Sequence[float]
    hours: pd.DataFrame
    place: Place | None = None


def _bridged(hourly: pd.Series, longest: int = LONGEST_BRIDGED_HOURS) -> pd.Series:
    return pd.Series(bridge_gaps(hourly.to_numpy(float), longest), hourly.index)


def _sun(station: WeatherStation, hours: pd.DataFrame) -> pd.Series:
    sun, cloud = hours[SUN.name], hours[CLOUD.name]
    if sun.count():
        if doubt := timing_doubt(sun, hours["temperature_c"], station.place):
            warn(f"The sun at '{station.name}' {doubt}")
        return _bridged(with_dark_nights(sun), LONGEST_BRIDGED_SUN_HOURS)
    if cloud.count() and station.place:
        return sun_under_cloud_w_m2(_bridged(cloud), station.place)
    if cloud.count():
        warn(
            f"The cloud at '{station.name}' is not used. To turn it into sun, give the station its "
            "`latitude` and `longitude`."
        )
    return sun


def _grids(station: WeatherStation, timezone: str) -> dict[Variable, pd.DataFrame]:
    """The station's own variables on the wall clock, with short gaps bridged."""
    times = station.hours.index
    # A union, since some zones have moved their clocks by half an hour.
    hours = station.hours.reindex(times.union(pd.date_range(times[0], times[-1], freq="h")))
    from_humidity = dew_point_c(hours["temperature_c"], hours[HUMIDITY.name])
    series = {
        DEW_POINT: _bridged(hours[DEW_POINT.name].fillna(from_humidity)),
        WIND: _bridged(hours[WIND.name]),
        SUN: _sun(station, hours),
    }
    return {variable: to_grid(own, timezone) for variable, own in series.items() if own.count()}


def _filled(
    variable: Variable, own: pd.DataFrame, others: list[pd.DataFrame], learn: np.ndarray
) -> pd.DataFrame:
    """Each hour of the day has its own regression, since stations differ most by day or night."""
    if not others:
        return own
    if own[learn].count().min() < LEAST_OVERLAP:
        learn = np.ones(len(own), bool)
    columns = {}
    for hour in HOURS:
        donors = pd.concat([other[hour] for other in others], axis=1)
        found = fill_from(own[hour], donors, learn)
        if variable is SUN:
            found = found.mask(own[hour].isna() & (donors.max(axis=1) == 0), 0.0)
        columns[hour] = found if variable is DEW_POINT else found.clip(lower=0)
    return pd.DataFrame(columns)


def _blend(
    variable: Variable,
    grids: dict[str, pd.DataFrame],
    weights: dict[str, Sequence[float]],
    normal_years: Collection[int],
) -> pd.DataFrame:
    ends = [date for grid in grids.values() for date in grid.index[[0, -1]]]
    dates = pd.date_range(min(ends), max(ends), name="date")
    grids = {name: grid.reindex(dates) for name, grid in grids.items()}
    # A record of under a year cannot be filled, and would cut the region's down to its own.
    lasting = [name for name, grid in grids.items() if grid.count().min() >= LEAST_OVERLAP]
    names = lasting or list(grids)
    by_month = np.array([weights[name] for name in names], float)
    by_month[:, by_month.sum(axis=0) == 0] = 1
    shares = (by_month / by_month.sum(axis=0))[:, dates.month - 1, None]
    learn = np.asarray(dates.year.isin(list(normal_years)))
    total, measured = np.zeros((len(dates), 24)), np.zeros((len(dates), 24), bool)
    for name, share in zip(names, shares, strict=True):
        if share.any():
            others = [grid for other, grid in grids.items() if other != name]
            filled = _filled(variable, grids[name], others, learn).to_numpy()
            total += np.where(share > 0, share * filled, 0)
            measured |= (share > 0) & grids[name].notna().to_numpy()
    if (lost := np.isnan(total[measured]).mean()) > MOST_LOST:
        warn(
            f"The region has no {variable.label} in {lost:.0%} of the hours in which a station "
            "measured it, because another station lacks them and shares too little of its record "
            f"to be filled. Remove `{variable.key}` from the station with the shorter record."
        )
    return pd.DataFrame(total, dates, HOURS)


def regional_weather(
    stations: Sequence[WeatherStation], timezone: str, normal_years: Collection[int] = ()
) -> dict[str, pd.DataFrame]:
    """A grid for each of dew point, wind and sun that some station has, NaN where it is unknown.

    The stations that have a variable share its whole weight, equally if they have none. Each is
    filled from the others first, so that the mean does not jump when one drops out. The filling is
    learnt on the normal years where a station has a year of them.
    """
    own = {station.name: _grids(station, timezone) for station in stations if len(station.hours)}
    weights = {station.name: station.weights for station in stations}
    found = {}
    for variable in REGIONAL:
        if grids := {name: each[variable] for name, each in own.items() if variable in each}:
            found[variable.name] = _blend(variable, grids, weights, normal_years)
    return found
