"""What the correction of a reanalysis adds, and its error on days that it did not learn from."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import grid_to_rows
from weatheryears.temperature.reanalysis.downscaling import covers_the_seasons, downscale
from weatheryears.temperature.stations import Observed

FOLDS = 4
FOLDS_OF_MONTHS = 12
EXTREME_SHARE = 0.01
LEAST_EXTREME_DAYS = 5
TAIL = 0.05


def _from_hours(hours: pd.DataFrame) -> Observed:
    return Observed(hours.min(axis=1), hours.max(axis=1), hours.mean(axis=1), hours)


def differences(estimate: Observed, truth: Observed, days: np.ndarray) -> dict[str, np.ndarray]:
    """`estimate` less `truth` on `days`, by each measure that `truth` has.

    Extremes are compared by rank, coldest with coldest, since it is their spread that sets peaks.
    """
    level = estimate.mean.where(truth.mean.notna(), estimate.midpoint)
    both = np.column_stack([level, truth.mean.fillna(truth.midpoint)])[days]
    both = both[np.isfinite(both).all(axis=1)]
    by_rank = np.subtract(*np.sort(both, axis=0).T)
    count = max(round(EXTREME_SHARE * len(both)), LEAST_EXTREME_DAYS)
    found = {
        "hours": (estimate.hours - truth.hours).to_numpy()[days],
        "days": both[:, 0] - both[:, 1],
        "minima": (estimate.tmin - truth.tmin).to_numpy()[days],
        "maxima": (estimate.tmax - truth.tmax).to_numpy()[days],
        "coldest days": by_rank[:count],
        "hottest days": by_rank[-count:],
    }
    return {name: away[known] for name, away in found.items() if (known := np.isfinite(away)).any()}


def _folds(dates: pd.DatetimeIndex) -> tuple[np.ndarray, str]:
    """Whole years if the others then cover the seasons, and otherwise months."""
    years = np.asarray(dates.year % FOLDS)
    if all(covers_the_seasons(dates[years != fold]) for fold in set(years)):
        return years, "years"
    return np.asarray(dates.year * 12 + dates.month) % FOLDS_OF_MONTHS, "months"


def errors_left_out(station: Observed, hours: pd.DataFrame, learn: np.ndarray) -> pd.DataFrame:
    """By `measure`, the bias and root mean square error of the reanalysis, corrected and raw."""
    dates = pd.DatetimeIndex(hours.index)
    span = dates[learn][0], dates[learn][-1]
    inside = (dates >= span[0]) & (dates <= span[1])
    station = Observed(*(part[inside] for part in vars(station).values()))
    hours, learn, fold = hours[inside], learn[inside], np.full(inside.sum(), -1)
    fold[learn], left_out = _folds(dates[inside][learn])
    parts = []
    for number in np.unique(fold[learn]):
        estimate = downscale(station, hours, learn, hidden=fold == number)
        parts.append([part[fold == number] for part in vars(estimate).values()])
    estimate = Observed(*(pd.concat(one).reindex(hours.index) for one in zip(*parts, strict=True)))
    raw = differences(_from_hours(hours), station, learn)
    return pd.DataFrame(
        {
            "measure": measure,
            "bias_c": away.mean(),
            "rmse_c": np.sqrt(np.mean(away**2)),
            "raw_bias_c": raw[measure].mean(),
            "raw_rmse_c": np.sqrt(np.mean(raw[measure] ** 2)),
            "left_out": left_out,
        }
        for measure, away in differences(estimate, station, learn).items()
    )


def corrections_made(raw: pd.DataFrame, corrected: pd.DataFrame) -> pd.DataFrame:
    """By `month` and `hour_ending`, the mean addition: to all days, the coldest and the hottest."""
    rows = grid_to_rows(corrected - raw, "add_c")
    month = pd.DatetimeIndex(raw.index).month
    rank = raw.groupby(month).rank(pct=True).to_numpy().ravel()
    rows["coldest_add_c"] = rows["add_c"].where(rank <= TAIL)
    rows["hottest_add_c"] = rows["add_c"].where(rank > 1 - TAIL)
    rows = rows.drop(columns="date").assign(month=month.repeat(24))
    return rows.groupby(["month", "hour_ending"]).mean().reset_index()
