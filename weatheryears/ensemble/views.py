"""Views of one forecast year's ensemble: its days, its worst spells, its hours.

An ensemble is an array with a row for each weather year and a column for each real hour, and
`local` is each hour's start on the wall clock.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from weatheryears.ensemble.peaks import Seasons

DURATION_PCT = np.r_[0, 0.1, 0.25, 0.5, 1, 2, 3, np.arange(5, 100, 5), 99, 100]
EVENTS_PER_SEASON = 5


class Days:
    """Each day's mean, highest and lowest load: frames of dates by weather years."""

    def __init__(
        self, load_mw: np.ndarray, local: pd.DatetimeIndex, weather_years: Sequence[int]
    ) -> None:
        dates, self.starts = np.unique(local.normalize(), return_index=True)
        self.hours = np.diff(self.starts, append=len(local))

        def reduce(how: np.ufunc) -> pd.DataFrame:
            values = how.reduceat(load_mw, self.starts, axis=1).T
            return pd.DataFrame(values, pd.DatetimeIndex(dates, name="date"), weather_years)

        self.mean = reduce(np.add).div(self.hours, axis=0)
        self.highest, self.lowest = reduce(np.maximum), reduce(np.minimum)

    def load_range(self) -> pd.DataFrame:
        """The paper's table: each day's highest and lowest hour over all weather years."""
        table = {
            "highest_mw": self.highest.max(axis=1),
            "highest_weather_year": self.highest.idxmax(axis=1),
            "lowest_mw": self.lowest.min(axis=1),
            "mean_mw": self.mean.mean(axis=1),
        }
        return pd.DataFrame(table)


def worst_events(days: Days, last_year: Days | None, length: int, seasons: Seasons) -> pd.DataFrame:
    """For each season, the five weather years whose highest `length`-day mean load is highest.

    A spell belongs to the year and season of its last day. It may start in `last_year`, the
    previous forecast year, under the previous weather year.
    """

    def windows(name: str) -> np.ndarray:
        own = getattr(days, name)
        lead = np.full((length - 1, own.shape[1]), np.nan)
        if last_year is not None and length > 1:
            lead = (
                getattr(last_year, name).reindex(columns=own.columns - 1).to_numpy()[1 - length :]
            )
        return sliding_window_view(np.vstack([lead, own.to_numpy()]), length, axis=0)

    mean = np.nan_to_num(windows("mean").mean(axis=2), nan=-np.inf)
    peak = windows("highest").max(axis=2)
    dates, rows = days.mean.index, []
    for season, months in seasons.items():
        within = np.where(dates.month.isin(months)[:, None], mean, -np.inf)
        worst_day, ranked = within.argmax(axis=0), np.argsort(-within.max(axis=0), kind="stable")
        for rank, year in enumerate(ranked[:EVENTS_PER_SEASON], start=1):
            day = worst_day[year]
            rows.append(
                {
                    "season": season,
                    "rank": rank,
                    "weather_year": days.mean.columns[year],
                    "first_date": dates[day] - pd.Timedelta(days=length - 1),
                    "last_date": dates[day],
                    "mean_mw": mean[day, year],
                    "peak_mw": peak[day, year],
                }
            )
    return pd.DataFrame(rows)


def load_duration(load_mw: np.ndarray) -> pd.DataFrame:
    """The load that each share of a year's hours exceeds: its range over the weather years."""
    places = np.round(DURATION_PCT / 100 * (load_mw.shape[1] - 1)).astype(int)
    curves = np.sort(load_mw, axis=1)[:, ::-1][:, places]
    low, middle, high = np.quantile(curves, [0, 0.5, 1], axis=0)
    return pd.DataFrame(
        {"hours_pct": DURATION_PCT, "lowest_mw": low, "median_mw": middle, "highest_mw": high}
    )


def day_shapes(load_mw: np.ndarray, days: Days, seasons: Seasons) -> pd.DataFrame:
    """Each season's mean day, and the mean of each weather year's peak day in it."""
    frames, typical = [], load_mw.mean(axis=0)
    for season, months in seasons.items():
        chosen = np.flatnonzero(days.mean.index.month.isin(months) & (days.hours == 24))
        hours = days.starts[chosen, None] + np.arange(24)
        peak_days = hours[days.highest.to_numpy()[chosen].argmax(axis=0)]
        shapes = {
            "season": season,
            "hour_ending": np.arange(1, 25),
            "mean_day_mw": typical[hours].mean(axis=0),
            "peak_day_mw": np.take_along_axis(load_mw, peak_days, axis=1).mean(axis=0),
        }
        frames.append(pd.DataFrame(shapes))
    return pd.concat(frames, ignore_index=True)
