"""Screening of hourly load.

Weather moves load far but smoothly, while faults begin and end within an hour. So a value is
flagged for how it is reached, or for a size that no weather gives, and never for being a record.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR, to_local
from weatheryears.screening.daily_shape import shifted_months, warn_of_a_wrong_clock
from weatheryears.screening.jumps import find_jumps, short_excursions
from weatheryears.screening.levels import wrong_levels
from weatheryears.screening.reasons import Flags, Spans, run_lengths

DOUBLED = 1.5  # times the hours on either side
STUCK_HOURS = 5
SPIKE_HOURS = 3
OTHER_UNITS = 7  # times the usual daily mean, or that fraction of it
LARGEST_MW = 2e6  # above any country's peak
HOURS_IN_A_DAY = 18


def _doubled(load: pd.Series, local: pd.DatetimeIndex) -> np.ndarray:
    times = pd.DatetimeIndex(load.index)
    flagged = np.zeros(len(load), bool)
    for place in np.flatnonzero(local.duplicated()):
        near = load.reindex(times[place] + HOUR * np.array([-2, 1])).dropna()
        pair = slice(place - 1, place + 1)
        flagged[pair] = load.iloc[pair] > DOUBLED * near.max()
    return flagged


def _stuck(load: pd.Series) -> np.ndarray:
    """Repeats after the first. A small load in whole MW repeats by chance, so it gets longer."""
    same = (load.diff() == 0).to_numpy()
    lengths = run_lengths(same)
    ordinary = lengths < 24
    if ordinary.mean() < 0.5:  # a block of load that is flat by nature
        return np.zeros(len(load), bool)
    chance = (same & (lengths < STUCK_HOURS)).sum() / ordinary.sum()
    # Ties crowd into the flat hours of the night, where they are about three times as likely.
    needed = 1 + np.log(1e-5) / np.log(np.clip(3 * chance, 1e-9, 0.6))
    return same & (lengths >= max(STUCK_HOURS, needed))


def _other_units(load: pd.Series, dates: pd.DatetimeIndex) -> np.ndarray:
    """Whole days that are a power of ten or so away. Their ragged ends are left to other tests."""
    days = load.groupby(dates).median()
    possible = days[days < LARGEST_MW]
    if possible.empty:
        return load.notna().to_numpy()
    usual = possible.quantile(0.5, interpolation="higher")
    ratio = np.abs(np.log(load / usual))
    far = (np.abs(np.log(days / usual)) > np.log(OTHER_UNITS)).to_numpy()
    lasting = pd.Series(far & (run_lengths(np.r_[False, far[1:] == far[:-1]]) >= 7), days.index)
    touched = lasting | lasting.shift(1, fill_value=False) | lasting.shift(-1, fill_value=False)
    return np.asarray(
        touched[dates]
        & np.asarray(ratio > np.log(OTHER_UNITS) / 2)
        & (lasting[dates] | np.asarray(ratio > np.log(OTHER_UNITS)))
    )


def screen_load(
    load: pd.Series,
    timezone: str,
    temperature: pd.Series | None = None,
    keep: Spans = (),
    drop: Spans = (),
) -> pd.DataFrame:
    """The columns `time_utc`, `reported_mw`, `load_mw` and `reason`, a key of `REASONS` or None.

    `load` is MW indexed by the hour's start in UTC, and `temperature` the daily mean in Celsius.
    `load_mw` is NaN where flagged. `keep` and `drop` are ranges of local dates, ends included.
    """
    load = load.dropna().sort_index().astype(float)
    local = to_local(pd.DatetimeIndex(load.index), timezone)
    dates = local.normalize()
    flags = Flags(dates)
    flags.add("dropped", flags.within(drop))
    flags.add("zero", load == 0)
    flags.add("wrong_sign", load < 0)

    def spread(among_sound: np.ndarray) -> np.ndarray:
        flagged = np.zeros(len(load), bool)
        flagged[flags.sound] = among_sound
        return flagged

    if flags.sound.any():
        flags.add("wrong_units", _other_units(load.where(flags.sound), dates))
    flags.add("doubled_hour", _doubled(load.where(flags.sound), local))
    if flags.sound.any():
        flags.add("stuck", spread(_stuck(load[flags.sound])))
    if flags.sound.sum() > 48:
        jumps = find_jumps(load[flags.sound], local[flags.sound])
        hours = spread(short_excursions(jumps))
        lengths = run_lengths(np.r_[False, hours[1:] == hours[:-1]])
        flags.add("spike", hours & (lengths <= SPIKE_HOURS))
        flags.add("wrong_level", hours)
        if hours.any():
            jumps = find_jumps(load[flags.sound], local[flags.sound])
        flags.add("wrong_level", spread(wrong_levels(jumps, temperature)))
        flags.add("shifted_hours", spread(shifted_months(load[flags.sound], local[flags.sound])))
        warn_of_a_wrong_clock(load[flags.sound], local[flags.sound])
    flags.keep(keep)
    usable = pd.Series(flags.sound).groupby(dates).transform("sum").to_numpy()
    # A record in UTC begins and ends in the middle of a local day, which is no fault.
    inner = (dates > dates.min()) & (dates < dates.max())
    flags.add("few_hours", (usable < HOURS_IN_A_DAY) & inner & ~flags.within(keep))
    return pd.DataFrame(
        {
            "time_utc": pd.DatetimeIndex(load.index),
            "reported_mw": load.to_numpy(),
            "load_mw": np.where(flags.sound, load, np.nan),
            "reason": flags.column(),
        }
    )
