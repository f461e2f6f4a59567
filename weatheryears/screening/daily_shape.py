"""Signs of a wrong clock in the daily shape: of some months against other years, or of all."""

import numpy as np
import pandas as pd

from weatheryears.errors import warn

NEAREST_YEARS = 7
DAYS_IN_PROFILE = 8
BETTER = 0.35  # the moved shape's squared error, as a share of the unmoved one's
MONTHS_IN_A_ROW = 3
DAYS_FOR_A_SHAPE = 28
# Rooftop solar can make noon the lowest hour, so only these hours are out of the question.
NO_PEAK_HOURS, NO_TROUGH_HOURS = range(6), (7, 8, 9, *range(16, 24))
_LAGGED = np.add.outer(np.arange(24), np.arange(24)) % 24  # the hours, at each lag


def _ramps(load: pd.Series, local: pd.DatetimeIndex) -> pd.DataFrame:
    """For each year and month, the mean change of log load into each hour of a weekday."""
    hourly = np.diff(load.index.to_numpy(), prepend=load.index[:1]) == np.timedelta64(1, "h")
    ramps = np.log(load).diff().where(hourly & (local.day_of_week < 5))
    groups = ramps.groupby([local.year, local.month, local.hour])
    table = groups.median().where(groups.count() >= DAYS_IN_PROFILE).unstack()
    return table.reindex(columns=range(24)).dropna()


def _lag(own: np.ndarray, usual: np.ndarray) -> int:
    """By how many hours `own` is late, or 0 unless moving it fits far better."""
    errors = np.sum((own[_LAGGED] - usual) ** 2, axis=1)
    best = int(errors.argmin())
    clear = errors[best] < BETTER * errors[0] and errors[best] < np.sum(usual**2) / 2
    return (best + 12) % 24 - 12 if clear else 0


def warn_of_a_wrong_clock(load: pd.Series, local: pd.DatetimeIndex) -> None:
    """A file in UTC that is read as local time fits as well as any, with its peak at night."""
    day = load.groupby(local.hour).mean()
    if len(load) < 24 * DAYS_FOR_A_SHAPE or day.max() < 1.1 * day.min():
        return
    if day.idxmax() in NO_PEAK_HOURS or day.idxmin() in NO_TROUGH_HOURS:
        warn(
            f"As read, load is highest at {day.idxmax():02}:00 and lowest at {day.idxmin():02}:00 "
            'local time, so its clock is probably wrong. Set `clock`, such as clock = "UTC".'
        )


def shifted_months(load: pd.Series, local: pd.DatetimeIndex) -> np.ndarray:
    """A shift must last for months, as a wrong clock does and a change of habit does not."""
    if load.empty:
        return np.zeros(0, bool)
    ramps = _ramps(load, local)
    lags, disputed = {}, {}
    for month, years in ramps.groupby(level=1):
        numbers = years.index.get_level_values(0).to_numpy()
        for year, own in zip(numbers, years.to_numpy(), strict=True):
            nearest = np.argsort(np.abs(numbers - year), kind="stable")[:NEAREST_YEARS]
            near = years.to_numpy()[nearest]
            votes = pd.Series([0, *(_lag(own, other) for other in near[1:])]).value_counts()
            if len(near) > 2:
                lags[12 * year + month - 1] = _lag(own, np.median(near, axis=0))
            if len(votes) > 1 and votes.iloc[0] == votes.iloc[1] and 0 in votes.index[:2]:
                disputed[year, month] = abs(int(votes.index[:2].to_numpy().sum()))

    found = pd.Series(lags, dtype=int).sort_index()
    runs = found.groupby(((found != found.shift()) | (found.index.diff() != 1)).cumsum())
    moved = (found != 0) & (runs.transform("size") >= MONTHS_IN_A_ROW)
    share = moved.groupby(moved.index // 12).mean()
    # A year on standard time is wrong for the eight months of daylight saving, and no more.
    whole_years = share.index[share > 0.75]
    counts = pd.Series([year for year, _ in disputed], dtype=int).value_counts()
    if not moved.any() and (counts >= 6).any():
        years_listed = ", ".join(map(str, sorted(counts.index[counts >= 6])))
        warn(
            f"The daily shapes of load in {years_listed} are {max(disputed.values())} h apart, and "
            "there is no majority to tell which is right. Check `clock` and `stamp` for each."
        )
    months = 12 * local.year + local.month - 1
    return np.isin(months, moved.index[moved]) | np.isin(local.year, whole_years)
