"""What a fleet of heat pumps draws to deliver its heat."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.end_uses.curve import Points, curve, falling_curve

# When2Heat's correction from ratings to machines in the field.
FIELD_FACTOR = 0.85
# OpenStudio-HPXML's "HERS" sizing: the rated capacity is the home's design load.
SIZING = 1.0
SIZING_SPREAD = 0.3
# An assumed machine with an EER of 14 at 82 F and 11.7 at 95 F.
COOLING_COP = ((27.8, 4.1), (35.0, 3.4))


class Technology(NamedTuple):
    """Points by outdoor temperature in C. Capacity is a share of the rated capacity.

    Compressors stop one after another between the two temperatures of `lockout_c`.
    """

    cop: Points
    capacity: Points
    lockout_c: tuple[float, float] | None = None


def when2heat_air_cop(temperature_c: float) -> float:
    """An air-to-water pump's COP with radiators (Ruhnau, Hirth and Praktiknjo 2019)."""
    sink_c = 40 - temperature_c
    lift = max(sink_c - temperature_c, 15)
    return FIELD_FACTOR * (6.08 - 0.0941 * lift + 0.000464 * lift**2)


def when2heat_ground_cop(temperature_c: float, brine_c: float = 0.0) -> float:
    """A ground-source pump's COP with heated floors (Ruhnau, Hirth and Praktiknjo 2019).

    The paper takes the brine from the soil's temperature. The default assumes a winter's.
    """
    sink_c = 30 - temperature_c / 2
    lift = max(sink_c - brine_c, 15)
    return FIELD_FACTOR * (10.288 - 0.2084 * lift + 0.0012 * lift**2)


def _at_ratings(*values: float, factor: float = 1.0) -> Points:
    """Points at 47, 17 and 5 F."""
    return [(at, factor * value) for at, value in zip((8.3, -8.3, -15.0), values, strict=True)]


# Air-to-air ratings are the "midperfhp" and "advperfhp" of Breakthrough Energy's PreREISE.
# OpenStudio-ERI has had default lockouts from 5 F to -20 F, and now has -10 F for variable-speed
# machines. PreREISE's advanced machine has no capacity left at -31 C.
_STANDARD = Technology(
    _at_ratings(3.8, 2.4, 2.08, factor=FIELD_FACTOR), _at_ratings(1.0, 0.89, 0.73), (-15.0, -29.0)
)
TECHNOLOGIES = {
    "standard": _STANDARD,
    "cold_climate": Technology(
        _at_ratings(4.9, 2.71, 2.41, factor=FIELD_FACTOR),
        _at_ratings(1.36, 1.08, 0.92),
        (-23.0, -31.0),
    ),
    "air_to_water": _STANDARD._replace(cop=[(c, when2heat_air_cop(c)) for c in range(-30, 16)]),
    "ground": Technology(
        [(c, when2heat_ground_cop(c)) for c in range(-40, 16)], _at_ratings(1.0, 1.0, 1.0)
    ),
}


def within_capacity(need: pd.DataFrame, capacity: pd.DataFrame, spread: float) -> pd.DataFrame:
    """The mean of min(need, size), over sizes spread evenly within `spread` of `capacity`."""
    smallest, width = capacity * (1 - spread), capacity * 2 * spread
    beyond = np.minimum(np.maximum(need - smallest, 0), width)
    return np.minimum(need, smallest) + beyond - beyond**2 / (2 * np.maximum(width, 1e-12))


def heating_kw(
    heat_kw: pd.DataFrame,
    temperature_c: pd.DataFrame,
    technology: Technology,
    rated_kw: float,
    sizing_spread: float = SIZING_SPREAD,
    electric_backup: bool = True,
) -> pd.DataFrame:
    """The electricity, in kW, that delivers `heat_kw` to the mean home.

    The pumps give what they can at their COP, which is at least 1. The backup gives all the rest,
    at a COP of 1 if it is electric. Both COP and capacity follow the hour's own air, since an
    outdoor coil has no inertia. `rated_kw` is the mean pump's rated heat, and the pumps' sizes
    lie within `sizing_spread` of it, an assumed 30% by default.
    """
    capacity = rated_kw * np.maximum(falling_curve(temperature_c, technology.capacity), 0)
    pumped = within_capacity(heat_kw, capacity, sizing_spread)
    if lockout := technology.lockout_c:
        pumped *= curve(temperature_c, [(min(lockout), 0), (max(lockout), 1)])
    compressors = pumped / np.maximum(falling_curve(temperature_c, technology.cop), 1)
    return compressors + (heat_kw - pumped) if electric_backup else compressors


def cooling_kw(
    removed_kw: pd.DataFrame, temperature_c: pd.DataFrame, cop: Points = COOLING_COP
) -> pd.DataFrame:
    """The electricity, in kW, that removes this heat. The COP falls on past its hottest point."""
    mirrored = [(-at, value) for at, value in cop]
    return removed_kw / np.maximum(falling_curve(-temperature_c, mirrored), 1)
