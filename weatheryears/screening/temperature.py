"""Screening of one station by itself.

No test looks past the end of a value's own year, so a newer year never changes an older verdict.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local
from weatheryears.screening.reasons import Flags, Spans, run_lengths
from weatheryears.units import COLDEST_C, HOTTEST_C

DAILY_SPIKE_C = 25.0
HOURLY_SPIKE_C = 12.0
STUCK_DAYS = 10
STUCK_HOURS = 30
OTHER_UNITS_C = 9.0  # a year's median departure from the station's earlier years
HOURS_IN_A_DAY = 18
LONGEST_GAP_HOURS = 2  # older records have a reading every third hour
EXTREMES = ["tmin_c", "tmax_c", "tmean_c"]


def day_means(days: pd.DataFrame) -> pd.Series:
    return ((days["tmin_c"] + days["tmax_c"]) / 2).fillna(days["tmean_c"])


def _impossible(values: np.ndarray) -> np.ndarray:
    return (values < COLDEST_C) | (values > HOTTEST_C)


def _years_in_other_units(means: pd.Series, impossible: pd.Series) -> list[int]:
    """Both series are by local date. Fahrenheit read as Celsius looks possible all winter."""
    shares = impossible.groupby(impossible.index.year).agg(["mean", "sum"])
    years = shares.index[(shares["mean"] > 0.25) & (shares["sum"] >= 30)].tolist()
    groups = means.groupby([means.index.year, means.index.month])
    months = groups.median().where(groups.count() >= 10).unstack()
    usual = months.rolling(30, min_periods=3).median().shift()
    apart = (months - usual).dropna(thresh=4).median(axis=1)
    return years + apart.index[apart.abs() > OTHER_UNITS_C].tolist()


def _spikes(values: pd.Series, years: pd.Index, reach: pd.Timedelta, size: float) -> np.ndarray:
    near = np.r_[False, np.diff(values.index.to_numpy()) <= reach]
    rise = values.diff().where(near).to_numpy()
    fall = -np.r_[np.where(np.diff(years) == 0, rise[1:], np.nan), np.nan]
    return (rise * fall > 0) & (np.minimum(np.abs(rise), np.abs(fall)) > size)


def _stuck(values: pd.DataFrame, years: pd.Index, length: int) -> np.ndarray:
    marked = values.fillna(np.inf)
    same = (marked == marked.shift()).all(axis=1).to_numpy() & np.r_[False, np.diff(years) == 0]
    return same & (run_lengths(same) >= length)


def flag_days(days: pd.DataFrame, drop: Spans) -> Flags:
    """`days` is indexed by date and has the columns `EXTREMES`."""
    dates = pd.DatetimeIndex(days.index)
    flags = Flags(dates)
    flags.add("dropped", flags.within(drop))
    if days.empty:
        return flags
    impossible = pd.Series(_impossible(days.to_numpy()).any(axis=1), dates)
    flags.add("wrong_units", dates.year.isin(_years_in_other_units(day_means(days), impossible)))
    flags.add("impossible", impossible)
    flags.add("min_above_max", days["tmin_c"] > days["tmax_c"])
    flags.add("stuck", _stuck(days, dates.year, STUCK_DAYS))
    sound = days.where(pd.Series(flags.sound, dates), axis=0)
    for column in EXTREMES:
        flags.add("spike", _spikes(sound[column], dates.year, pd.Timedelta(days=1), DAILY_SPIKE_C))
    return flags


def _has_long_gap(present: np.ndarray) -> np.ndarray:
    """For rows of 24 hours, whether too many in a row are absent, counting round midnight."""
    absent = [np.roll(~present, lag, axis=1) for lag in range(LONGEST_GAP_HOURS + 1)]
    return np.all(absent, axis=0).any(axis=1)


def flag_hours(hours: pd.Series, timezone: str, drop: Spans) -> Flags:
    """`hours` is Celsius indexed by the hour's start in UTC."""
    local = to_local(pd.DatetimeIndex(hours.index), timezone)
    dates = local.normalize()
    flags = Flags(dates)
    flags.add("dropped", flags.within(drop))
    if hours.empty:
        return flags
    impossible = pd.Series(_impossible(hours.to_numpy()))
    odd = _years_in_other_units(hours.groupby(dates).mean(), impossible.groupby(dates).any())
    flags.add("wrong_units", dates.year.isin(odd))
    flags.add("impossible", impossible)
    flags.add("stuck", _stuck(hours.to_frame(), dates.year, STUCK_HOURS))
    sound = hours.where(flags.sound)
    flags.add("spike", _spikes(sound, dates.year, pd.Timedelta(hours=3), HOURLY_SPIKE_C))

    day, days = dates.factorize()
    present = np.zeros((len(days), 24), bool)
    present[day[flags.sound], local.hour[flags.sound]] = True
    gapped = _has_long_gap(present)
    months = pd.DataFrame(present).groupby([days.year, days.month])
    habitual = _has_long_gap(months.transform("mean").to_numpy() > 0.2)
    habitual &= months[0].transform("size").to_numpy() >= 10
    flags.add("same_hours_missing", (habitual & gapped)[day])
    # A three-hourly record may slip by an hour when clocks change.
    thin = present.sum(axis=1) < np.where(gapped, HOURS_IN_A_DAY, 0)
    flags.add("few_hours", (thin & _has_long_gap(present | np.roll(present, 1, axis=1)))[day])
    return flags
