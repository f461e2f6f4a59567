"""Why a value is not used, and how a study overrules that."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

Spans = Sequence[tuple[date, date]]

KEPT, INTERRUPTED = "kept", "interrupted"
REASONS = {
    "zero": "The load is zero.",
    "wrong_sign": "The load is negative.",
    "spike": "The value leaps away from those around it, and straight back.",
    "stuck": "The same value is repeated for longer than a working instrument would give it.",
    "doubled_hour": "The hour that autumn repeats holds the sum of both hours.",
    "wrong_level": "A stretch of load is at a level that neither season nor weather explains.",
    INTERRUPTED: "Load was shed or cut off, so the meter did not show the demand.",
    "wrong_units": "A stretch is so far from the rest that it must be in other units.",
    "shifted_hours": "The daily shape is that of other years, moved by one or more hours.",
    "few_hours": "The day has too few usable hours to stand for a day.",
    "same_hours_missing": "The station misses the same hours day after day, which biases its mean.",
    "out_of_range": "No real hour has so much, or so little, humidity, wind, sun or cloud.",
    "above_temperature": "The dew point is above the air's temperature.",
    "sun_too_low": "The sun stands too low at that hour to give so much light.",
    "impossible": "No air temperature on record is so high or so low.",
    "min_above_max": "The day's minimum is above its maximum.",
    "unlike_neighbours": "The station differs from all the others by far more than it ever does.",
    "dropped": "The study leaves these dates out.",
    KEPT: "The value was flagged, but the study keeps it.",
}


class Flags:
    """The first reason found for each value. `dates` are the values' local dates."""

    def __init__(self, dates: pd.DatetimeIndex) -> None:
        self.dates = dates
        self.reasons = np.full(len(dates), None, dtype=object)
        self.sound = np.ones(len(dates), bool)

    def add(self, reason: str, flagged: "np.ndarray | pd.Series") -> None:
        new = np.asarray(flagged, bool) & self.sound
        self.reasons[new] = reason
        self.sound &= ~new

    def within(self, spans: Spans) -> np.ndarray:
        days = self.dates.to_numpy().astype("datetime64[D]")
        inside = np.zeros(len(days), bool)
        for first, last in spans:
            inside |= (days >= np.datetime64(first, "D")) & (days <= np.datetime64(last, "D"))
        return inside

    def keep(self, spans: Spans) -> None:
        """Overrule flags, though not the study's own `drop`."""
        kept = self.within(spans) & ~self.sound & (self.reasons != "dropped")
        self.reasons[kept] = KEPT
        self.sound |= kept

    def column(self) -> pd.Series:
        return pd.Series(self.reasons, dtype=object)


def run_lengths(same_as_last: np.ndarray) -> np.ndarray:
    """For each value, the length of the run of equal values that it is in."""
    run = np.cumsum(~same_as_last)
    return np.bincount(run)[run]
