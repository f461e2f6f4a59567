"""Solar panels, through pvlib."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.end_uses.sun import sky
from weatheryears.end_uses.weather import Weather, in_a_row, like
from weatheryears.errors import InputError, warn

CALM_M_S = 1.0
MOUNTINGS = {"open": "open_rack_glass_glass", "close": "close_mount_glass_glass"}
# Shares of the sun's energy in hours of darkness. Twilight and a wide region put a little there.
DOUBTFUL_AT_NIGHT, WRONG_AT_NIGHT = 0.02, 0.2


class Plane(NamedTuple):
    """Panels that face one way: degrees from level, degrees east of north, share of capacity."""

    tilt: float
    azimuth: float
    share: float = 1.0


class System(NamedTuple):
    """Losses and the inverter's efficiency are PVWatts' (Dobos 2014). The rest are assumed."""

    losses_pct: float = 14.08
    inverter_efficiency: float = 0.96
    dc_ac_ratio: float = 1.2
    power_pct_per_c: float = -0.37
    mounting: str = "open"


def roofs(latitude: float, tilt: float | None = None, azimuth: float | None = None) -> list[Plane]:
    """An assumed region of roofs, most of which face the equator. Tropical roofs are flatter."""
    if tilt is None:
        tilt = min(max(abs(latitude), 10), 25)
    if azimuth is not None:
        return [Plane(tilt, azimuth)]
    equator = 180 if latitude >= 0 else 0
    shares = {-90: 0.1, -45: 0.2, 0: 0.4, 45: 0.2, 90: 0.1}
    return [Plane(tilt, (equator + turn) % 360, share) for turn, share in shares.items()]


NO_SUN = (
    "Solar needs the sun, and the region's weather has none. Name its column with "
    '`sun = "column"` on a station\'s hourly source, or give the station '
    '`hourly = { reanalysis = "open-meteo" }`.'
)
NO_PLACE = (
    "Solar needs to know where the panels are. Give `latitude` and `longitude`, in degrees "
    "north and east, on a station or on the layer."
)


def sun_and_place(weather: Weather) -> tuple[pd.DataFrame, float, float]:
    """The sun, the latitude and the longitude, which solar cannot do without."""
    if weather.sun_w_m2 is None:
        raise InputError(NO_SUN)
    if weather.latitude is None or weather.longitude is None:
        raise InputError(NO_PLACE)
    return weather.sun_w_m2, weather.latitude, weather.longitude


def solar_output(weather: Weather, planes: Sequence[Plane], system: System) -> pd.DataFrame:
    """AC MW for each MW of DC capacity, on the dates of the temperature.

    Erbs' model splits the sun into direct and diffuse, and Hay and Davies' lays it on each plane.
    The glass reflects some of the direct sun. Sandia's model gives the cells' temperature, with
    1 m/s where the wind is not known, and PVWatts gives the DC and AC power. pvlib documents each.
    """
    from pvlib import iam, inverter, irradiance, pvsystem, temperature  # slow to import

    sun, latitude, longitude = sun_and_place(weather)
    grid = weather.temperature_c
    course = sky(grid.index, latitude, longitude, weather.timezone)
    global_w_m2 = np.maximum(in_a_row(sun.reindex(grid.index)).to_numpy(), 0)
    is_dark = course.is_dark[course.place]
    _require_sun_by_day(global_w_m2, is_dark, weather)

    lit = np.flatnonzero((global_w_m2 > 0) & ~is_dark)
    place, ghi, air_c = course.place[lit], global_w_m2[lit], in_a_row(grid).to_numpy()[lit]
    wind = np.full(len(lit), CALM_M_S)
    if weather.wind_m_s is not None:
        wind = in_a_row(weather.wind_m_s.reindex(grid.index)).fillna(CALM_M_S).to_numpy()[lit]
    above_air = irradiance.get_extra_radiation(course.day_of_year)[place]
    split = irradiance.erbs(ghi, course.zenith[place], course.day_of_year[place])
    # Near the horizon a small error of timing would make a beam stronger than the sun.
    dni, dhi = np.minimum(split["dni"], above_air), split["dhi"]
    cooling = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][MOUNTINGS[system.mounting]]
    inverter_limit = 1 / system.dc_ac_ratio / system.inverter_efficiency

    output = np.where(np.isnan(global_w_m2), np.nan, 0.0)
    for tilt, azimuth, share in planes:
        angle = irradiance.aoi(tilt, azimuth, course.zenith, course.azimuth)
        facing = np.maximum(np.cos(np.radians(angle)), 0)
        # The floor is the one that pvlib puts on its own ratio: a sun 1 degree above the horizon.
        ratio = facing / np.maximum(np.cos(np.radians(course.zenith)), 0.01745)
        direct = dni * facing[place]
        diffuse = irradiance.haydavies(
            tilt, azimuth, dhi, dni, above_air, projection_ratio=ratio[place]
        ) + irradiance.get_ground_diffuse(tilt, ghi)
        cell_c = temperature.sapm_cell(direct + diffuse, air_c, wind, **cooling)
        absorbed = direct * iam.physical(angle)[place] + diffuse
        dc = pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, system.power_pct_per_c / 100)
        dc *= 1 - system.losses_pct / 100
        output[lit] += share * inverter.pvwatts(dc, inverter_limit, system.inverter_efficiency)
    return like(grid, pd.Series(output))


def _require_sun_by_day(global_w_m2: np.ndarray, is_dark: np.ndarray, weather: Weather) -> None:
    """A wrong sign or clock would otherwise give a small output that looks like a cloudy place."""
    at_night = np.nansum(global_w_m2[is_dark]) / max(np.nansum(global_w_m2), 1)
    message = (
        f"{at_night:.0%} of the weather's sun falls when it is night at latitude "
        f"{weather.latitude}, longitude {weather.longitude}. Check their signs (south and west "
        "are negative), and the source's `timezone` and `sun_stamp`."
    )
    if at_night > WRONG_AT_NIGHT:
        raise InputError(message)
    if at_night > DOUBTFUL_AT_NIGHT:
        warn(message)
