"""An assumed clock, tested against the sun: air is warmest in mid-afternoon, whatever clocks do.

Each day's cycle is its first harmonic, a complex number whose angle is the hour of its crest.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local
from weatheryears.errors import InputError
from weatheryears.reading.zones import standard_minutes

# Hours on standard time. Stations on four continents crest between 13.6 and 15.6 over a year.
USUAL_CREST = 14.7
USUAL_REACH = 1.5
POSSIBLE_REACH = 2.7  # room for one season alone, and for the far edge of a wide zone
FEWEST_DAYS = 5
FAINTEST_C = 0.3
# Across a change of clock, those stations' crests move by -0.5 to 0.1 hours on a fixed clock, and
# by an hour more on the wall clock.
FIXED_JUMP, WALL_JUMP = 0.25, 0.5  # the most of the one, and the least of the other
JUMP_SCATTER = 0.3
WINDOW_DAYS = 21
_HOURS_PER_RADIAN = 12 / np.pi


def _cycles(readings: pd.Series) -> pd.Series:
    """The cycle of each whole day. A front must not outweigh calm days, so large ones are cut."""
    hours = readings.groupby(pd.DatetimeIndex(readings.index).round("h")).mean().asfreq("h")
    hours = hours.interpolate(limit=2, limit_area="inside")
    swing = (hours - hours.rolling(24, center=True).mean()).dropna()
    times = pd.DatetimeIndex(swing.index)
    turned = swing * np.exp(1j * times.hour.to_numpy() / _HOURS_PER_RADIAN)
    days = turned.groupby(times.normalize())
    cycles = (days.sum() / 12)[days.size() == 24]
    if len(cycles) < FEWEST_DAYS or abs(cycles.mean()) < FAINTEST_C:
        return cycles[:0]
    return cycles / np.maximum(cycles.abs(), max(cycles.abs().median(), FAINTEST_C))


def _from_usual(hour: float) -> float:
    return abs((hour - USUAL_CREST + 12) % 24 - 12)


def check_crest(name: str, readings: pd.Series, timezone: str) -> str | None:
    """Refuse readings, indexed in UTC, whose days crest at an impossible hour.

    Returns a doubt if the hour is only unusual, and would be usual were the stamps in UTC.
    """
    if readings.empty or timezone.removeprefix("Etc/") in ("UTC", "Universal", "GMT"):
        return None  # these zones say nothing of where the station is
    times = pd.Series(readings.index)
    ahead = pd.to_timedelta(standard_minutes(times, timezone), unit="min")
    cycles = _cycles(readings.set_axis(readings.index + ahead)).to_numpy()
    if not cycles.size:
        return None
    mean = cycles.mean()
    crest = np.angle(mean) * _HOURS_PER_RADIAN % 24
    error = (cycles / mean).imag.std() / np.sqrt(len(cycles)) * _HOURS_PER_RADIAN
    beyond = _from_usual(crest) - 3 * error
    if beyond <= USUAL_REACH:
        return None
    offsets = to_local(pd.DatetimeIndex(times), timezone) - pd.DatetimeIndex(times)
    fits_utc = _from_usual(crest + offsets.mean() / pd.Timedelta(hours=1)) < USUAL_REACH
    finding = (
        f"as read, its days are warmest at about {round(crest) % 24:02}:00 standard time in "
        f"{timezone}, and not in mid-afternoon, so the clock assumed does not fit. "
        + ('UTC fits: set clock = "UTC"' if fits_utc else "Set `clock` to the file's own")
        + ', or clock = "local" if the times are those of the wall clock.'
    )
    if beyond > POSSIBLE_REACH:
        raise InputError(f"{name}: {finding}")
    return finding if fits_utc else None


def follows_wall_clock(readings: pd.Series, timezone: str) -> bool | None:
    """Whether readings, indexed as stamped, crest an hour later once clocks go forward.

    None if the record has too few changes of clock to tell.
    """
    cycles = _cycles(readings)
    if cycles.empty:
        return None
    noons = pd.date_range(cycles.index[0], cycles.index[-1]) + pd.Timedelta(hours=12)
    moves = pd.Series(to_local(noons, timezone) - noons, noons.normalize()).diff()
    day, jumps = pd.Timedelta(days=1), []
    for date, move in moves[moves.abs() == pd.Timedelta(hours=1)].items():
        before = cycles[date - WINDOW_DAYS * day : date - day]
        after = cycles[date + day : date + WINDOW_DAYS * day]
        if min(len(before), len(after)) > 0.7 * WINDOW_DAYS:
            later = np.angle(after.sum() * np.conj(before.sum())) * _HOURS_PER_RADIAN
            jumps.append(later * (move / pd.Timedelta(hours=1)))
    if len(jumps) < 2:
        return None
    margin = 2 * max(float(np.std(jumps, ddof=1)), JUMP_SCATTER) / np.sqrt(len(jumps))
    if np.mean(jumps) + margin < WALL_JUMP:
        return False
    return True if len(jumps) >= 4 and np.mean(jumps) - margin > FIXED_JUMP else None
