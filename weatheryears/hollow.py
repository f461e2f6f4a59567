"""Net load that solar hollows out at midday, to nothing and below.

Faults and errors are judged as shares of the load, and a share of nothing means nothing. So such
load is first lifted by a constant, until its hollow stands as high as its nights.
"""

import numpy as np
import pandas as pd

MIDDAY_HOURS = range(8, 17)
NIGHT_HOURS = (0, 1, 2, 3, 4, 20, 21, 22, 23)
DEEPEST = 0.01  # the share of midday hours that lie under the hollow's floor
HOLLOW = 0.35  # of the usual night's load


def lift_mw(load_mw: np.ndarray, hours: np.ndarray) -> float:
    """The constant, for load with the wall clock's hour of each value; 0 if there is no hollow.

    Faults of a meter come at night too, and a meter that is off reads exactly zero.
    """
    read = np.isfinite(load_mw) & (load_mw != 0)
    midday, night = (load_mw[read & np.isin(hours, own)] for own in (MIDDAY_HOURS, NIGHT_HOURS))
    if not (midday.size and night.size) or (usual := np.median(night)) <= 0:
        return 0.0
    is_solar = np.mean(midday < HOLLOW * usual) > DEEPEST + 2 * np.mean(night < HOLLOW * usual)
    return float(usual - np.quantile(midday, DEEPEST)) if is_solar else 0.0


def grid_lift_mw(load_mw: pd.DataFrame) -> float:
    """The same for a grid of days by hours."""
    return lift_mw(load_mw.to_numpy(float).ravel(), np.resize(np.arange(24), load_mw.size))
