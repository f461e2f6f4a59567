"""Changes from one hour to the next that the daily shape does not explain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR

SMALLEST_JUMP = np.log(1.15)
JUMP_SIGMAS = 10
BRIDGED_HOURS = 4  # across a longer gap, weather may have moved the load by any amount
EXCURSION_HOURS = 30
SHAPE_DAYS = 15
HABITUAL_SHARE = 0.03  # of days
DAYS_TO_SHOW_HABIT = 300
LARGEST_THRESHOLD = np.log(2)  # however often the load doubles in an hour, that is a fault


@dataclass(frozen=True)
class Jumps:
    """Arrays with an entry for each hour that has a value."""

    local: pd.DatetimeIndex
    hours: np.ndarray  # since the first
    level: np.ndarray  # the logarithm of load, less the season's daily shape
    change: np.ndarray  # from the hour before, less what is usual; NaN after a gap
    threshold: float


def robust_sigma(values: np.ndarray) -> float:
    """The standard deviation that the middle four fifths of the values imply."""
    known = values[np.isfinite(values)]
    return float(np.subtract(*np.quantile(known, [0.9, 0.1])) / 2.563) if known.size else 0.0


def _usual(values: np.ndarray, local: pd.DatetimeIndex) -> np.ndarray:
    """The median at the same hour on nearby days of the same kind."""
    groups = pd.Series(values).groupby(np.asarray(local.hour + 24 * (local.day_of_week > 4)))
    medians = groups.rolling(SHAPE_DAYS, center=True, min_periods=3).median()
    return medians.droplevel(0).sort_index().fillna(0).to_numpy()


def _beyond_habit(change: np.ndarray, local: pd.DatetimeIndex) -> float:
    """A small system jumps every few weeks, by load control or switching, and that is no fault."""
    days = pd.Series(np.abs(change)).groupby(local.normalize()).max().dropna()
    if len(days) < DAYS_TO_SHOW_HABIT:
        return 0.0
    return min(2 * float(days.quantile(1 - HABITUAL_SHARE)), LARGEST_THRESHOLD)


def find_jumps(load: pd.Series, local: pd.DatetimeIndex) -> Jumps:
    logs = np.log(load.to_numpy())
    hours = np.asarray((load.index - load.index[0]) / HOUR)
    middle = pd.Series(logs).rolling(24, center=True, min_periods=1).mean().to_numpy()
    level = logs - _usual(logs - middle, local)
    gaps = np.diff(hours, prepend=-np.inf)
    moved = np.diff(logs, prepend=np.nan)
    hourly = np.where(gaps == 1, moved, np.nan)
    bridged = np.where(gaps <= BRIDGED_HOURS, np.diff(level, prepend=np.nan), np.nan)
    change = np.where(gaps == 1, hourly - _usual(hourly, local), bridged)
    # A change counts only as far as the load really moved: a holiday's missing ramp is no fall.
    change = np.clip(change, np.minimum(2 * moved, 0), np.maximum(2 * moved, 0))
    threshold = max(SMALLEST_JUMP, JUMP_SIGMAS * robust_sigma(change), _beyond_habit(change, local))
    return Jumps(local, hours, level, change, threshold)


def short_excursions(jumps: Jumps) -> np.ndarray:
    """Hours between a jump and the jump that undoes it, up to about a day later."""
    level, change, threshold = jumps.level, np.r_[jumps.change, np.nan], jumps.threshold
    around = pd.Series(level).rolling(24 * 5, center=True, min_periods=1).median().to_numpy()
    flagged = np.zeros(len(level), bool)
    done = -1
    for first in np.flatnonzero(~(np.abs(change[:-1]) < threshold / 2)).tolist():
        if first <= done:
            continue
        for stop in range(first + 1, min(first + EXCURSION_HOURS, len(level)) + 1):
            if not abs(change[stop]) < threshold / 2:
                away = np.median(level[first:stop] - around[first:stop])
                if _is_excursion(change[first], change[stop], away, stop - first, threshold):
                    flagged[first:stop] = True
                    done = stop
                    break
                if np.isnan(change[stop]):
                    break
    return flagged


def _is_excursion(out: float, back: float, away: float, length: int, threshold: float) -> bool:
    """`away` is how far the stretch lies from the days around it. An edge at a gap is NaN."""
    edges = np.array([out, -back]) * np.sign(away)
    if np.isnan(edges).any():
        # With a side unseen, the evidence must be twice as strong.
        return length <= 3 and abs(away) > 2 * threshold and not (edges < 2 * threshold).any()
    least = threshold if length > 3 else threshold / 2
    matched = edges.min() > max(least, edges.max() / 2.5) and edges.max() > threshold
    return bool(matched and abs(away) > edges.min() / 3)
