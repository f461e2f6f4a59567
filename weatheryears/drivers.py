"""Economic and demographic drivers, from months or years to days."""

import numpy as np
import pandas as pd

from weatheryears.errors import InputError, warn


def daily_driver(
    name: str, values: pd.Series, last_year: int | None = None, growth: float | None = None
) -> pd.Series:
    """Hold each value, indexed by its period's first day, over its month, quarter or year.

    Missing periods inside the series are interpolated at a constant rate. If the series stops
    short of `last_year`, it goes on at `growth`, a yearly fraction.
    """
    values = values.dropna().sort_index()
    if values.empty:
        raise InputError(f"Driver '{name}' has no values. Check its source.")
    if (values <= 0).any():
        raise InputError(
            f"Driver '{name}' is {values.min():g} at {values.idxmin():%Y-%m}, but enters as a "
            "logarithm. Give a positive level."
        )
    months = np.asarray(values.index.year * 12 + values.index.month - 1)
    step = next(n for n in (12, 3, 1) if not (months % n).any())
    end = max(months[-1] + step, 12 * ((last_year or 0) + 1))
    if end > months[-1] + step and growth is None:
        last = f"{values.index[-1]:%Y}" if step == 12 else f"{values.index[-1]:%B %Y}"
        raise InputError(
            f"Driver '{name}' ends in {last}, but the study runs to the end of {last_year}. "
            "Extend it, or set its `growth` (a yearly fraction, such as 0.01)."
        )
    periods = np.arange(months[0], end, step)
    if holes := np.count_nonzero(periods <= months[-1]) - len(months):
        warn(f"Driver '{name}' lacks {holes} of its periods; they are interpolated.")
    level = np.exp(np.interp(periods, months, np.log(values.to_numpy(float))))
    level[np.isin(periods, months)] = values.to_numpy(float)
    if step == 1 and periods[-1] > months[-1]:
        _warn_of_a_season(name, np.log(level[periods <= months[-1]]))
    level *= (1 + (growth or 0)) ** (np.maximum(periods - months[-1], 0) / 12)
    after = pd.Timestamp(end // 12, end % 12 + 1, 1)
    dates = pd.date_range(values.index[0], after, inclusive="left", name="date")
    return pd.Series(level[(dates.year * 12 + dates.month - 1 - months[0]) // step], index=dates)


def _warn_of_a_season(name: str, log_level: np.ndarray) -> None:
    """Growth starts from the last month, so that month's season would stay in every later one."""
    months = pd.Series(log_level)
    season = (months - months.rolling(12, center=True).mean())[::-12].dropna()
    if len(season) and abs(season.median()) > 0.01:
        warn(
            f"Driver '{name}' grows from a month that is usually {season.median():+.0%} from its "
            "year's level. Give it seasonally adjusted, or by year."
        )
