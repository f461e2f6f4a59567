"""Where the sun stands in each hour of a grid."""

from typing import NamedTuple

import numpy as np
import pandas as pd

TROPICAL_YEAR_DAYS = 365.2422
REFERENCE = pd.Timestamp("2020-01-01")


class Sky(NamedTuple):
    """The sun in the middle of some hours, in degrees, and which of them each grid's hour is."""

    zenith: np.ndarray
    azimuth: np.ndarray
    day_of_year: np.ndarray
    is_dark: np.ndarray  # for the whole hour
    place: np.ndarray


def hours_ahead_of_utc(dates: pd.DatetimeIndex, timezone: str) -> np.ndarray:
    """The clock's offset at each date's noon. Clocks change at night, so it serves all day."""
    noon = dates + pd.Timedelta(hours=12)
    real = noon.tz_localize(timezone, ambiguous="NaT", nonexistent="NaT").tz_convert(None)
    # A zone that crosses the date line skips a date.
    return pd.Series((noon - real) / pd.Timedelta(hours=1)).ffill().bfill().to_numpy()


def sky(dates: pd.DatetimeIndex, latitude: float, longitude: float, timezone: str) -> Sky:
    """The sun's course over these dates, from pvlib's ephemeris.

    The course repeats, so it is worked out for one year and each of the clock's offsets. Every
    date takes the day of that year that is nearest in season, which is within half a day.
    """
    from pvlib.solarposition import ephemeris  # slow to import

    day = np.round(np.asarray((dates - REFERENCE).days) % TROPICAL_YEAR_DAYS)
    kind, kinds = pd.MultiIndex.from_arrays([day, hours_ahead_of_utc(dates, timezone)]).factorize()
    days, offsets = (kinds.get_level_values(level).to_numpy() for level in (0, 1))
    half_hours = (24 * days - offsets)[:, None] + np.arange(49) / 2
    times = REFERENCE.tz_localize("UTC") + pd.to_timedelta(half_hours.ravel(), unit="h")
    position = ephemeris(times, latitude, longitude)
    zenith, azimuth = (
        position[name].to_numpy().reshape(-1, 49) for name in ("apparent_zenith", "azimuth")
    )
    start, middle, end = zenith[:, :-1:2], zenith[:, 1::2], zenith[:, 2::2]
    return Sky(
        zenith=middle.ravel(),
        azimuth=azimuth[:, 1::2].ravel(),
        day_of_year=np.repeat(days + 1, 24),
        is_dark=(np.minimum.reduce([start, middle, end]) > 90).ravel(),
        place=(24 * kind[:, None] + np.arange(24)).ravel(),
    )
