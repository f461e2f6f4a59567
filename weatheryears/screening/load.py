"""Screening of hourly load.

Weather moves load far but smoothly, while faults begin and end within an hour. So a value is
flagged for how it is reached, or for a size that no weather gives, and never for being a record.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR, to_local
from weatheryears.calendars.years import LATEST
from weatheryears.errors import warn
from weatheryears.hollow import NIGHT_HOURS, lift_mw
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
LATEST_HOURS = 72
RARE = 0.01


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


def _warn_of_the_latest_level(flags: Flags) -> None:
    """It may be a real change of territory, which only the user can know."""
    is_wrong = flags.reasons == "wrong_level"
    since = np.flatnonzero(flags.sound).max(initial=-1) + 1
    if is_wrong[since:].sum() >= LATEST_HOURS:
        first = f"{flags.dates[since + is_wrong[since:].argmax()]:%Y-%m-%d}"
        warn(
            f"The latest load is at another level than the rest, from {first}, and is not used, so "
            f"the forecast is of the earlier level. If the new level is real, add keep = "
            f"[{{ start = {first}, end = {LATEST}-12-31 }}] and events = "
            f'[{{ name = "step {first}", start = {first} }}] to the region.'
        )


def screen_load(
    load: pd.Series,
    timezone: str,
    temperature: pd.Series | None = None,
    keep: Spans = (),
    drop: Spans = (),
    layers: pd.Series | None = None,
    tell_steps: bool = True,
) -> pd.DataFrame:
    """The columns `time_utc`, `reported_mw`, `load_mw` and `reason`, a key of `REASONS` or None.

    `load` is MW indexed by the hour's start in UTC, and `temperature` the daily mean in Celsius.
    `load_mw` is NaN where flagged. `keep` and `drop` are ranges of local dates, ends included.

    `layers` is the part of the load that is known to be something else, negative for generation.
    Sign and level are judged without it, and only in the hours that it covers. Load that
    solar hollows out at midday may be zero or less in those hours.

    `tell_steps` warns of a lasting step too small to flag, for a caller that does not seek them.
    """
    reported = load.dropna().sort_index().astype(float)
    load = reported if layers is None else reported - layers.reindex(reported.index)
    local = to_local(pd.DatetimeIndex(load.index), timezone)
    lift = lift_mw(load.to_numpy(), np.asarray(local.hour))
    if not lift and (is_under := (load <= 0) & (reported > 0)).mean() > RARE:
        load = load.mask(is_under)  # the layers are at fault, and not the meter
    in_hollow = ~np.isin(local.hour, NIGHT_HOURS) & (lift > 0)
    is_below = (load <= 0) & ~in_hollow
    load = load + lift
    dates = local.normalize()
    flags = Flags(dates)
    flags.add("dropped", flags.within(drop))
    flags.add("zero", (reported == 0) & ~in_hollow)
    flags.add("wrong_sign", is_below | (load <= 0))
    if layers is not None:
        flags.add("wrong_sign", load.isna() & (reported < 0))

    def judged() -> np.ndarray:
        return flags.sound & load.notna().to_numpy()

    def spread(among_judged: np.ndarray) -> np.ndarray:
        flagged = np.zeros(len(load), bool)
        flagged[judged()] = among_judged
        return flagged

    if judged().any():
        flags.add("wrong_units", _other_units(load.where(flags.sound), dates))
    flags.add("doubled_hour", _doubled(load.where(flags.sound), local))
    if judged().any():
        flags.add("stuck", spread(_stuck(reported[judged()])))
    if judged().sum() > 48:
        jumps = find_jumps(load[judged()], local[judged()])
        hours = spread(short_excursions(jumps))
        lengths = run_lengths(np.r_[False, hours[1:] == hours[:-1]])
        flags.add("spike", hours & (lengths <= SPIKE_HOURS))
        flags.add("wrong_level", hours)
        if hours.any():
            jumps = find_jumps(load[judged()], local[judged()])
        flags.add("wrong_level", spread(wrong_levels(jumps, temperature, tell_steps)))
        flags.add("shifted_hours", spread(shifted_months(load[judged()], local[judged()])))
        warn_of_a_wrong_clock(load[judged()], local[judged()])
    flags.keep(keep)
    _warn_of_the_latest_level(flags)
    usable = pd.Series(flags.sound).groupby(dates).transform("sum").to_numpy()
    # A record in UTC begins and ends in the middle of a local day, which is no fault.
    inner = (dates > dates.min()) & (dates < dates.max())
    flags.add("few_hours", (usable < HOURS_IN_A_DAY) & inner & ~flags.within(keep))
    return pd.DataFrame(
        {
            "time_utc": pd.DatetimeIndex(load.index),
            "reported_mw": reported.to_numpy(),
            "load_mw": np.where(flags.sound, reported, np.nan),
            "reason": flags.column(),
        }
    )
