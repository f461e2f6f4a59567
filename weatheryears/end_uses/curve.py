"""Values between and beyond given points."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

Points = Sequence[Sequence[float]]


def curve(temperature_c: pd.DataFrame, points: Points) -> pd.DataFrame:
    """Straight lines between points of (temperature in C, value), and level beyond the ends."""
    at, values = np.array(sorted(map(tuple, points)), float).T
    between = np.interp(temperature_c.to_numpy(float), at, values)
    return pd.DataFrame(between, index=temperature_c.index, columns=temperature_c.columns)


def falling_curve(temperature_c: pd.DataFrame, points: Points) -> pd.DataFrame:
    """As `curve`, but a value that falls towards the coldest point goes on falling below it.

    Held level, a machine's efficiency would be overstated in the very hours that set the peak.
    """
    (coldest, first), (next_coldest, second), *_ = sorted(map(tuple, points))
    slope = max((second - first) / (next_coldest - coldest), 0)
    return curve(temperature_c, points) + slope * np.minimum(temperature_c - coldest, 0)
