"""Electric vehicles: how much they charge, by the weather, and when, by the clock."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from weatheryears.end_uses.curve import Points
from weatheryears.end_uses.weather import in_a_row, like
from weatheryears.errors import InputError

_RESSTOCK = Polynomial([1.412768, -3.910397e-2, 9.408235e-4, 8.97156e-6, -7.699244e-7, 1.265614e-8])
# Energy against that at 20 C, with the cabin's and battery's heating and the charger's losses.
# NREL's curve in OpenStudio-HPXML, which ResStock runs, is held level outside 0 to 100 F.
ENERGY_BY_TEMPERATURE_C: Points = [
    (c, float(_RESSTOCK(c) / _RESSTOCK(20))) for c in (-17.8, *range(-17, 38), 37.8)
]

# The percentage of charges that start in each hour: ElaadNL's Dutch records, as EV2Gym has them.
_HOME = (2.1, 0.5, 0.2, 0.1, 0.1, 0.1, 0.2, 0.6, 1.4, 1.1, 1.1, 1.5,
         2.2, 2.2, 2.7, 3.7, 5.7, 12.1, 17.0, 11.5, 9.1, 8.9, 9.1, 6.6)  # fmt: skip
_HOME_WEEKEND = (4.1, 2.0, 0.8, 0.3, 0.2, 0.1, 0.1, 0.4, 0.9, 1.7, 3.0, 4.8,
                 6.0, 6.2, 6.2, 6.9, 8.8, 10.2, 7.9, 6.5, 6.8, 6.2, 5.8, 4.1)  # fmt: skip
_WORKPLACE = (0.0, 0.0, 0.0, 0.0, 0.1, 1.4, 4.3, 14.3, 26.7, 18.1, 7.7, 4.9,
              5.4, 5.3, 4.0, 3.0, 2.0, 1.0, 0.6, 0.5, 0.3, 0.1, 0.1, 0.0)  # fmt: skip
# An assumption: timers start evenly from 22:00 to 03:00.
_TIMERS = [float(hour >= 22 or hour < 3) for hour in range(24)]


def charging_shape(starts: Sequence[float], longest_hours: int = 6) -> np.ndarray:
    """Each hour's share of a day's energy, if charges last from 0 to `longest_hours`, evenly."""
    still_charging = 1 - np.arange(longest_hours) / longest_hours
    still_charging[0] /= 2  # the mean charge starts halfway through its first hour
    load = np.sum([share * np.roll(starts, lag) for lag, share in enumerate(still_charging)], 0)
    return load / load.sum()


# A working day, and a day of the weekend.
CHARGING = {
    "home": (charging_shape(_HOME), charging_shape(_HOME_WEEKEND)),
    "overnight": (charging_shape(_TIMERS), charging_shape(_TIMERS)),
    "workplace": (charging_shape(_WORKPLACE), np.zeros(24)),
}


def driving_temperature(temperature_c: pd.DataFrame) -> pd.DataFrame:
    """The mean of the last 24 hours, in C: a charge makes up for the driving before it."""
    return like(temperature_c, in_a_row(temperature_c).rolling(24, min_periods=1).mean())


def charging_factor(
    dates: pd.DatetimeIndex, weekend: Collection[int], shapes: np.ndarray
) -> np.ndarray:
    """Each hour's charging against the week's mean, as days by 24 hours.

    `shapes` has a row for a working day and one for a day of the `weekend`, where Monday is 0.
    """
    week = shapes[[int(day in weekend) for day in range(7)]]
    if not week.any():
        raise InputError("No day of the week has any charging. Check `shape` and `weekend`.")
    return (week / week.mean())[dates.day_of_week]
