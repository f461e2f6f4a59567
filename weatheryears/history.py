"""Load history made ready for a fit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.errors import InputError

SHARE, BLOCK = "share", "block"
DAYS_FOR_TREND = 730
DAYS_OF_A_YEAR_NEEDED = 330  # gaps are allowed, a missing season is not
LONGEST_BRIDGED_HOURS = 2


def bridge_gaps(values: np.ndarray, longest: int) -> np.ndarray:
    """Draw straight lines across the inner gaps of at most `longest` values; leave the others."""
    known = np.flatnonzero(np.isfinite(values))
    missing = np.flatnonzero(~np.isfinite(values))
    after = np.searchsorted(known, missing)
    inner = (after > 0) & (after < len(known))
    missing, after = missing[inner], after[inner]
    short = missing[known[after] - known[after - 1] <= longest + 1]
    bridged = values.copy()
    if len(short):
        bridged[short] = np.interp(short, known, values[known])
    return bridged


def daily_mean(load: pd.DataFrame, longest_gap: int = LONGEST_BRIDGED_HOURS) -> pd.Series:
    """The mean of each day of a grid. A lost hour or two is bridged; a longer gap loses the day."""
    hours = bridge_gaps(load.to_numpy(float).ravel(), longest_gap)
    return pd.Series(hours.reshape(-1, 24).mean(axis=1), index=load.index)


def shows_a_trend(dates: pd.DatetimeIndex) -> bool:
    """Whether these days span about two years. In less, a trend mimics the seasons."""
    return len(dates) > 0 and (dates.max() - dates.min()).days >= DAYS_FOR_TREND - 7


def require_a_year(dates: pd.DatetimeIndex, condition: str = "", spare_days: int = 0) -> None:
    """Refuse load that has not been through every season."""
    span = (dates.max() - dates.min()).days + 1 if len(dates) else 0
    if span + spare_days < 365 or dates.day_of_year.nunique() < DAYS_OF_A_YEAR_NEEDED:
        when = f", from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}" if len(dates) else ""
        raise InputError(
            f"There are {len(dates)} whole days of load{' ' if condition else ''}{condition}"
            f"{when}. A fit needs at least a year, with every season in it. Supply more, or "
            "widen `fit_years`."
        )


class Step(NamedTuple):
    """A change in the size of a system: for good, or until `last_date`.

    `size` is the change as a fraction for a `share`, and in MW for a `block`. A change that ended
    goes in a straight line from `size` to `last_size`.
    """

    first_date: pd.Timestamp
    last_date: pd.Timestamp | None
    kind: str
    size: float
    last_size: float


def restate(load_mw: pd.DataFrame, steps: Iterable[Step]) -> pd.DataFrame:
    """Load by date, as the system that stands after all these steps would have drawn it."""
    dates = pd.DatetimeIndex(load_mw.index)
    for first, last, kind, size, last_size in sorted(steps, key=lambda step: step.first_date):
        if last is None:
            change = size * (dates < first)
        else:
            gone = np.asarray((dates - first).days) / max((last - first).days, 1)
            own = (size + (last_size - size) * gone) * ((dates >= first) & (dates <= last))
            change = -own / (1 + own) if kind == SHARE else -own
        load_mw = load_mw.mul(1 + change, axis=0) if kind == SHARE else load_mw.add(change, axis=0)
    return load_mw
