"""The temperatures that load answers to: of the hour, of the day, and smoothed over the past."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from weatheryears.temperature.hours import rebuild_hours

# An index's name with its value in Celsius, as an array of days by 24 hours.
Indices = dict[str, np.ndarray]

HALF_LIVES_H = {"smoothed_4h": 4, "smoothed_24h": 24, "smoothed_120h": 120}
PARTS_OF_DAY = {"morning": slice(5, 10), "afternoon": slice(12, 18), "evening": slice(18, 24)}
NEXT_MAX, RANGE = "tomorrow_max", "day_range"
MAIN_INDICES = ("hour", "smoothed_4h", "smoothed_24h", "day_min", "day_max")
OTHER_INDICES = ("smoothed_120h", "yesterday_max", "tomorrow_min", *PARTS_OF_DAY)
DAILY_INDICES = (
    "day_min",
    "day_max",
    "yesterday_max",
    "tomorrow_min",
    NEXT_MAX,
    RANGE,
    *PARTS_OF_DAY,
)


def with_hours_rebuilt(
    temperature_c: pd.DataFrame, measured: pd.Series, normal_years: Collection[int]
) -> pd.DataFrame:
    """The record as it would be if only each day's minimum and maximum had been kept."""
    if not measured.any():
        return temperature_c
    examples = temperature_c[measured & temperature_c.index.year.isin(list(normal_years))]
    rebuilt = rebuild_hours(temperature_c.min(axis=1), temperature_c.max(axis=1), examples)
    return temperature_c.mask(measured, rebuilt, axis=0)


def smooth(hours: np.ndarray, half_life_h: float) -> np.ndarray:
    """The exponential mean of past hours. It starts afresh after a gap, at the day's mean."""
    from scipy.signal import lfilter  # slow to import, and the Council's model does without

    keep = 0.5 ** (1 / half_life_h)
    smoothed = np.full(hours.shape, np.nan)
    edges = np.flatnonzero(np.diff(np.isfinite(hours[:, 0]), prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        start = [keep * hours[first].mean()]
        run, _ = lfilter([1 - keep], [1, -keep], hours[first:end].ravel(), zi=start)
        smoothed[first:end] = run.reshape(-1, 24)
    return smoothed


def temperature_indices(temperature_c: pd.DataFrame) -> Indices:
    """Every index, for a grid from `whole_days`.

    Tomorrow's extremes and the day's range stand in for humidity and cloud. 31 December does not
    look ahead, so that a newer year leaves an older one's load untouched.
    """
    hours = np.ascontiguousarray(temperature_c.to_numpy(float))
    low, high = pd.Series(hours.min(axis=1)), pd.Series(hours.max(axis=1))
    daily = {
        "day_min": low,
        "day_max": high,
        "yesterday_max": high.shift(1).fillna(high),
        "tomorrow_min": low.shift(-1).mask(temperature_c.index.is_year_end).fillna(low),
        NEXT_MAX: high.shift(-1).mask(temperature_c.index.is_year_end).fillna(high),
        RANGE: high - low,
        **{name: hours[:, part].mean(axis=1) for name, part in PARTS_OF_DAY.items()},
    }
    return {
        "hour": hours,
        **{name: smooth(hours, half_life) for name, half_life in HALF_LIVES_H.items()},
        **{name: _all_day(np.asarray(x)) for name, x in daily.items()},
    }


def on_days(indices: Indices, days: np.ndarray) -> Indices:
    def chosen(name: str, values: np.ndarray) -> np.ndarray:
        return _all_day(values[days, 0]) if name in DAILY_INDICES else values[days]

    return {name: chosen(name, values) for name, values in indices.items()}


def _all_day(by_day: np.ndarray) -> np.ndarray:
    return np.broadcast_to(by_day[:, None], (len(by_day), 24))
