"""Humidity, wind and sun for the days that have only a temperature.

Each such day borrows the hours of the measured day that is most like it. A mean of many days would
be closer, but would lack the sultry, still and dark days that make peaks.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import year_angle
from weatheryears.calendars.solar_time import clock_offsets, whole_hours
from weatheryears.errors import InputError

DEW_POINT, WIND, SUN = "dew_point_c", "wind_m_s", "sun_w_m2"
DAYS_PER_DEGREE = 8  # so many days apart in the year are as unlike as one degree of temperature
LEAST_DAYS_A_MONTH = 10


def stand_in(
    weather: Mapping[str, pd.DataFrame],
    temperature_c: pd.DataFrame,
    timezone: str | None = None,
    *,
    until: pd.Timestamp | None = None,
    lenders: int = 1,
    clock_dates: pd.DatetimeIndex | None = None,
) -> dict[str, pd.DataFrame]:
    """Each grid on the dates of `temperature_c`, complete wherever that has a whole day.

    Measured hours are kept. With `timezone`, borrowed hours keep their solar time on the clock of
    the day that borrows them, or of its entry in `clock_dates`. Only days up to `until` lend, so
    that newer years change nothing. With several `lenders`, a day takes their mean.
    """
    from scipy.spatial import KDTree  # slow to import, and few studies need it

    dates, celsius = pd.DatetimeIndex(temperature_c.index), temperature_c.to_numpy(float)
    traits = _traits(celsius, dates)
    has_temperature = np.isfinite(traits).all(axis=1)
    clocks = dates if clock_dates is None else clock_dates
    offsets = clock_offsets(clocks, timezone) if timezone and weather else np.zeros(len(dates))
    complete = {}
    for name, grid in weather.items():
        values = grid.reindex(dates).to_numpy(float, copy=True)
        is_whole = np.isfinite(values).all(axis=1)
        if len(lacking := np.flatnonzero(has_temperature & ~is_whole)):
            lending = np.flatnonzero(has_temperature & is_whole & (dates <= (until or dates.max())))
            if months := unmeasured_months(dates[lending], dates[lacking]):
                raise InputError(
                    f"{name} is lacking on {dates[lacking[0]]:%Y-%m-%d} and other days, and month "
                    f"{months[0]} has under {LEAST_DAYS_A_MONTH} measured days to stand in for "
                    "them. Supply a whole year of it."
                )
            nearest = KDTree(traits[lending]).query(traits[lacking], range(1, lenders + 1))[1]
            like = lending[np.minimum(nearest, len(lending) - 1)]
            ahead = whole_hours(offsets[lacking, None] - offsets[like])
            lent = values[like[..., None], np.clip(np.arange(24) - ahead[..., None], 0, 23)]
            if name == DEW_POINT:
                warmer = (traits[lacking, None, 0] - traits[like, 0])[..., None]
                lent = np.minimum(lent + warmer, celsius[lacking, None])
            own = values[lacking]
            values[lacking] = np.where(np.isfinite(own), own, lent.mean(axis=1))
        complete[name] = pd.DataFrame(values, dates)
    return complete


def unmeasured_months(measured: pd.DatetimeIndex, wanted: pd.DatetimeIndex) -> list[int]:
    """The months of `wanted` that have too few measured days to lend."""
    days = np.bincount(measured.month, minlength=13)
    return [int(month) for month in np.unique(wanted.month) if days[month] < LEAST_DAYS_A_MONTH]


def _traits(celsius: np.ndarray, dates: pd.DatetimeIndex) -> np.ndarray:
    """What makes days alike, in degrees, from extremes alone as early records have no more.

    A wide range tells of a dry, clear day, and a change since yesterday of a front and its wind.
    """
    low, high = celsius.min(axis=1), celsius.max(axis=1)
    middle, angle = (low + high) / 2, year_angle(dates)
    change = np.nan_to_num(np.diff(middle, prepend=np.nan))
    radius = 365 / (2 * np.pi * DAYS_PER_DEGREE)
    season = radius * np.sin(angle), radius * np.cos(angle)
    return np.column_stack([middle, (high - low) / 2, change / 3, *season])
