"""Where the sun stands, and how much of it a sky lets through. Hours are indexed in UTC."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.screening.reasons import run_lengths

ABOVE_THE_AIR_W_M2 = 1410  # in January, when the sun is nearest
TWILIGHT_W_M2 = 100
LONGEST_NIGHT_HOURS = 20
FEWEST_DAYS = 30
MOST_OFF_NOON_HOURS = 0.6
# The air is warmest 2.0 to 3.5 hours after the sun's peak at six stations in America and Korea.
WARMTH_LAG_HOURS = (1.3, 4.5)


class Place(NamedTuple):
    latitude: float
    longitude: float


def zenith_deg(times: pd.DatetimeIndex, place: Place, minutes: float = 0) -> np.ndarray:
    """The sun's angle from overhead, so many minutes after each time."""
    from pvlib import solarposition  # slow to import, and most studies have no sun

    day = times.day_of_year.to_numpy()
    clock = 60.0 * times.hour.to_numpy() + times.minute.to_numpy() + minutes
    angle = (clock + solarposition.equation_of_time_spencer71(day)) / 4 + place.longitude - 180
    declination = solarposition.declination_spencer71(day)
    radians = np.radians(place.latitude), np.radians(angle), declination
    return np.degrees(solarposition.solar_zenith_analytical(*radians))


def clear_sky_w_m2(hours: pd.DatetimeIndex, place: Place) -> pd.Series:
    """Haurwitz's global irradiance under no cloud, as a mean over each hour."""
    from pvlib.clearsky import haurwitz

    early, late = (haurwitz(pd.Series(zenith_deg(hours, place, m), hours))["ghi"] for m in (15, 45))
    return (early + late) / 2


def sun_under_cloud_w_m2(cloud_pct: pd.Series, place: Place) -> pd.Series:
    """The clear sky's sun, dimmed by the rule of Kasten and Czeplak (1980)."""
    clear = clear_sky_w_m2(pd.DatetimeIndex(cloud_pct.index), place)
    return clear * (1 - 0.75 * (cloud_pct / 100) ** 3.4)


def brightest_w_m2(hours: pd.DatetimeIndex, place: Place) -> np.ndarray:
    """More than any sky lets through in each hour, even if its stamp is half an hour off."""
    highest = np.min([zenith_deg(hours, place, minutes) for minutes in (-30, 30, 90)], axis=0)
    return ABOVE_THE_AIR_W_M2 * np.cos(np.radians(highest)).clip(0) + TWILIGHT_W_M2


def usually_dark(sun: pd.Series) -> np.ndarray:
    """The hours that, like those on either side, have no sun on most days of their month."""
    times = pd.DatetimeIndex(sun.index)
    month = times.year * 12 + times.month
    usual = sun.groupby([month, times.hour]).median()
    around = (pd.MultiIndex.from_arrays([month, (times.hour + n) % 24]) for n in (-1, 0, 1))
    return np.max([usual.reindex(hours).to_numpy() for hours in around], axis=0) <= 0


def _peak_hour(hourly: pd.Series) -> float:
    """When the first harmonic of the mean day is highest, in UTC."""
    times = pd.DatetimeIndex(hourly.index)
    day = hourly.groupby(times.hour + times.minute / 60).mean().fillna(0)
    turn = (day.to_numpy() * np.exp(1j * np.pi / 12 * day.index.to_numpy())).sum()
    return float(np.angle(turn) * 12 / np.pi)


def _wrapped(hours: "float | np.ndarray") -> np.ndarray:
    return (np.asarray(hours) + 12) % 24 - 12


def with_dark_nights(sun: pd.Series) -> pd.Series:
    """Consecutive hours, with zero for the nights that a publisher leaves blank."""
    blank = sun.isna().to_numpy()
    if not blank.any():
        return sun
    times = pd.DatetimeIndex(sun.index)
    is_midday = np.abs(_wrapped(times.hour.to_numpy() - _peak_hour(sun.fillna(0)))) < 2
    same = np.r_[False, blank[1:] & blank[:-1]]
    has_midday = pd.Series(is_midday).groupby(np.cumsum(~same)).transform("any").to_numpy()
    is_dim = (sun.ffill() < TWILIGHT_W_M2) & (sun.bfill() < TWILIGHT_W_M2)
    is_night = is_dim & ~has_midday & (run_lengths(same) <= LONGEST_NIGHT_HOURS)
    return sun.mask(blank & is_night, 0.0)


def timing_doubt(sun: pd.Series, temperature_c: pd.Series, place: Place | None) -> str | None:
    """What is wrong with the hour at which the sun peaks. Both series have consecutive hours."""
    sun = with_dark_nights(sun)
    if sun.count() < 24 * FEWEST_DAYS or not sun.max() > 0:
        return None
    if place:
        clear = clear_sky_w_m2(pd.DatetimeIndex(sun.index), place).where(sun.notna())
        late = float(_wrapped(_peak_hour(sun) - _peak_hour(clear)))
        if abs(late) <= MOST_OFF_NOON_HOURS:
            return None
        finding = f"peaks {abs(late):.1f} hours {'after' if late > 0 else 'before'} solar noon"
        if abs(late) > 1.5:
            return f"{finding}. Check `clock`, and that `longitude` is negative to the west."
        stamp = "end" if late > 0 else "start"
        return f'{finding}. If each time marks the {stamp} of its hour, set sun_stamp = "{stamp}".'
    swing = temperature_c - temperature_c.rolling(24, center=True).mean()
    lag = float(_wrapped(_peak_hour(swing) - _peak_hour(sun) - 0.5))
    if swing.count() < 24 * FEWEST_DAYS or WARMTH_LAG_HOURS[0] <= lag <= WARMTH_LAG_HOURS[1]:
        return None
    return (
        f"peaks {abs(lag):.1f} hours {'before' if lag > 0 else 'after'} the temperature, where 2 "
        "to 3.5 hours before is usual. Check `sun_stamp`, or give the station's `latitude` and "
        "`longitude` for an exact test."
    )
