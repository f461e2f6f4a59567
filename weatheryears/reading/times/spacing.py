"""How stamps are spaced: the noise in their seconds, and the length of each one's interval."""

import numpy as np
import pandas as pd

HOUR = 3600
RUN = 4  # equal gaps in a row that show a file's interval there


def as_duration(seconds: "np.ndarray | pd.Series | float") -> np.ndarray:
    return np.round(np.asarray(seconds, float) * 1000).astype("timedelta64[ms]")


def wall_times(rows: pd.DataFrame, reading: bool) -> tuple[pd.Series, bool]:
    """Stamps without a spreadsheet's drift, and whether they were the last tick of an interval."""
    seconds = rows["seconds"].fillna(0).to_numpy()
    last_tick = not reading and bool((seconds % 60 == 59).all() or (seconds % 300 == 240).all())
    near, exact = np.round(seconds / 60) * 60, np.round(seconds)
    if last_tick:
        near = seconds // 60 * 60 + 60
    elif len(rows) > 1 and 0 < np.median(np.abs(np.diff(seconds))) < 50:
        near = exact
    elif reading:
        near = np.where(np.abs(near - seconds) < 5, near, exact)
    elif (near != exact).any():
        # A logger may be late for its round minute, but an extra reading keeps its own time.
        alone = pd.Series(exact).groupby([rows["date"].to_numpy(), near]).transform("nunique") == 1
        is_late = (np.abs(near - seconds) < 5) | (near % 300 == 0)
        near = np.where(is_late & alone, near, exact)
    return rows["date"] + as_duration(near), last_tick


def steps(times: pd.Series, ends: bool) -> tuple[np.ndarray, float]:
    """Each row's interval in seconds, which may change along a file, and the usual gap."""
    moments, places = np.unique(times.to_numpy(), return_inverse=True)
    gaps = pd.Series(np.diff(moments) / np.timedelta64(1, "s"))
    if gaps.empty:
        return np.full(len(times), float(HOUR)), HOUR
    usual = float(gaps.mode().iloc[0])
    run = (gaps != gaps.shift()).cumsum().to_numpy()
    steady = gaps.where((np.bincount(run)[run] >= RUN) & (gaps <= HOUR))
    has_no_rhythm = steady.isna().all() and (gaps == usual).mean() < 0.5
    steady = steady.ffill().bfill().fillna(min(usual, HOUR))
    # A gap of whole intervals is missing rows. Any other is one irregular interval.
    irregular = (gaps < HOUR) & (has_no_rhythm | (gaps % steady != 0))
    found = np.minimum(steady.mask(irregular, gaps), gaps).to_numpy()
    return (np.r_[found[0], found] if ends else np.r_[found, found[-1]])[places], usual
