"""Degrees that a study adds to a stretch of a station's record."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd


class Correction(NamedTuple):
    """`first` and `last` are local dates and included. None is that end of the record."""

    first: date | None
    last: date | None
    add_c: float

    def covers(self, dates: pd.DatetimeIndex) -> np.ndarray:
        days = dates.to_numpy().astype("datetime64[D]")
        first, last = np.datetime64(self.first or date.min), np.datetime64(self.last or date.max)
        return (days >= first) & (days <= last)


def added_c(corrections: Iterable[Correction], dates: pd.DatetimeIndex) -> np.ndarray:
    """What to add at each local date or time. Corrections that overlap add up."""
    return sum((c.add_c * c.covers(dates) for c in corrections), np.zeros(len(dates)))


def corrections_line(corrections: Iterable[Correction]) -> str:
    """The station's key as a study file has it."""
    entries = []
    for first, last, add_c in corrections:
        ends = [f"{key} = {day:%Y-%m-%d}" for key, day in (("start", first), ("end", last)) if day]
        entries.append(f"{{ {', '.join([*ends, f'add_c = {add_c:.1f}'])} }}")
    return f"corrections = [{', '.join(entries)}]"


def correction_line(first: date | None, last: date | None, add_c: float) -> str:
    """The key for one correction, such as `corrections = [{ start = 2015-01-01, add_c = 2.2 }]`."""
    return corrections_line([Correction(first, last, add_c)])
