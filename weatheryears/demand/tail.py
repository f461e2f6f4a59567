"""Whether the response to extreme weather rests on a few days."""

import numpy as np
import pandas as pd

from weatheryears.demand.expected import Expectation
from weatheryears.errors import warn
from weatheryears.forecaster import History

FEW_DAYS = 5
ALONE_C = 3.0
UNLIKE = 0.08
NEAR_THE_PEAK = 0.75


def warn_of_a_thin_tail(history: History) -> None:
    """The most extreme days decide it if no others come near them, or if they go their own way."""
    expectation = Expectation(history)
    load = expectation.load_mw.dropna()
    celsius = history.temperature_c.loc[load.index].mean(axis=1)
    ends = {"cold": celsius.nsmallest(FEW_DAYS + 1), "heat": celsius.nlargest(FEW_DAYS + 1)}
    hidden = ends["cold"].index[:-1].union(ends["heat"].index[:-1])
    expected = expectation.fit(~expectation.load_mw.index.isin(hidden) * 1.0).max(axis=1)
    for side, days in ends.items():
        few = pd.DatetimeIndex(days.index[:-1])
        peaks = load.loc[few].max(axis=1)
        if max(peaks.max(), expected[few].max()) < NEAR_THE_PEAK * load.max(axis=None):
            continue
        gaps, misses = days.diff().abs().to_numpy()[1:], peaks / expected[few] - 1
        if abs(miss := misses[:3].median()) > UNLIKE:
            few = few[np.asarray(misses / miss > 0.5)]
            finding = (
                f"whose peaks are {abs(miss):.0%} {'above' if miss > 0 else 'below'} what the "
                "other days imply. If load was shed or a meter at fault, `drop` them; if they were "
                "days off, name them in `events`"
            )
        elif gaps.max() >= ALONE_C:
            few = few[: gaps.argmax() + 1]
            finding = (
                f"and no other fitted day comes within {gaps.max():.1f} C. Check that they show "
                "real demand, and fit more years if you can"
            )
        else:
            continue
        named = ", ".join(f"{day:%Y-%m-%d}" for day in few.sort_values())
        warn(
            f"The response to extreme {side}, and so its 1-in-10 peak, rests on {named}, {finding}."
        )
