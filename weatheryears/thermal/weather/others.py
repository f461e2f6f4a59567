"""Humidity, wind and sun: their indices, and the ramps that are fitted to those.

Each ramp starts at its index's median, so on a day of usual humidity, wind and sun they add
nothing. It stops near the edge of the fitted days.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import SEASONS
from weatheryears.thermal.weather.curves import AGE, ALWAYS, IN_COLD, IN_HEAT, SIDES, Ramp
from weatheryears.thermal.weather.indices import Indices, smooth
from weatheryears.variables import DEW_POINT, SUN, WIND

# Each index's variable, its half-life in hours, and what its ramps are multiplied by.
# Dryness is temperature less dew point. Mugginess is the water that an air conditioner must
# condense, beyond that of usual air. The sun's effect changes with age as roofs gain panels.
INDICES = {
    "dryness": (DEW_POINT.name, 0, (ALWAYS, IN_HEAT, IN_COLD)),
    "dryness_2h": (DEW_POINT.name, 2, (ALWAYS, IN_HEAT, IN_COLD, *SEASONS[:2])),
    "dryness_24h": (DEW_POINT.name, 24, (ALWAYS, IN_HEAT, IN_COLD, *SEASONS[:2])),
    "dryness_120h": (DEW_POINT.name, 120, (ALWAYS, IN_HEAT)),
    "mugginess_2h": (DEW_POINT.name, 2, (ALWAYS, IN_HEAT)),
    "wind_3h": (WIND.name, 3, (ALWAYS, IN_HEAT, IN_COLD)),
    "wind_24h": (WIND.name, 24, (ALWAYS, IN_HEAT, IN_COLD)),
    "sun": (SUN.name, 0, (ALWAYS, AGE)),
    "sun_3h": (SUN.name, 3, (ALWAYS, IN_HEAT, IN_COLD)),
    "sun_24h": (SUN.name, 24, (ALWAYS,)),
}
USUAL_DRYNESS_C = 7
PENALTIES = {ALWAYS: 7.0, IN_HEAT: 7.0, IN_COLD: 7.0, AGE: 200.0} | dict.fromkeys(SEASONS, 20.0)
BEND_PENALTY = 3.0
EDGE_SHARE = 0.02  # a few odd or faulty hours must not set how far a ramp runs


def variable_of(ramp: Ramp) -> str | None:
    """None for a ramp of temperature."""
    return INDICES[ramp.index][0] if ramp.index in INDICES else None


def other_indices(weather: Mapping[str, pd.DataFrame], temperature_c: pd.DataFrame) -> Indices:
    """Those of each grid in `weather`, which has the dates and the gaps of `temperature_c`."""
    celsius, indices = temperature_c.to_numpy(float), {}
    for index, (variable, half_life_h, _) in INDICES.items():
        if variable in weather:
            hours = np.where(np.isnan(celsius), np.nan, weather[variable].to_numpy(float))
            if index.startswith("dryness"):
                hours = celsius - hours
            elif index.startswith("mugginess"):
                hours = _vapour_hpa(hours) - _vapour_hpa(celsius - USUAL_DRYNESS_C)
            indices[index] = smooth(hours, half_life_h) if half_life_h else hours
    return indices


def _vapour_hpa(dew_point_c: np.ndarray) -> np.ndarray:
    """Alduchov and Eskridge (1996)."""
    return 6.1094 * np.exp(17.625 * dew_point_c / (243.04 + dew_point_c))


def lay_out_others(indices: Indices) -> tuple[list[Ramp], np.ndarray]:
    """The ramps to fit for whichever of these indices are there, and their penalty matrix."""
    ramps: list[Ramp] = []
    sizes, spreads = [], []
    for index in (name for name in INDICES if name in indices):
        low, middle, high = np.quantile(indices[index], (EDGE_SHARE, 0.5, 1 - EDGE_SHARE), axis=0)
        for times in INDICES[index][2]:
            ramps += [
                Ramp(index, side, 1, times, middle, width, np.zeros(24))
                for side, width in zip(SIDES, (middle - low, high - middle), strict=True)
            ]
            sizes.append(PENALTIES[times])
            spreads.append(max(float(indices[index].var(axis=0).mean()), 1e-6))
    # The two sides of a straight line have opposite signs, so their sum is its bend.
    bends = np.kron(np.diag(spreads), np.full((2, 2), BEND_PENALTY))
    return ramps, np.diag(np.repeat(np.multiply(sizes, spreads), 2)) + bends
