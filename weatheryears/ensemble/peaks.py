"""Energy and peaks by month, season and year, and their statistics over weather years.

An ensemble is an array with a row for each weather year and a column for each real hour.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

Seasons = Mapping[str, Sequence[int]]  # each season's months, in their order
PERIOD = ["period_type", "period"]
QUANTILES = {"peak_50_50_mw": 0.5, "peak_90_10_mw": 0.9, "peak_1_in_20_mw": 0.95}


def default_seasons(is_southern: bool) -> Seasons:
    names = ["winter", "spring", "summer", "autumn"]
    months = [(12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11)]
    return dict(zip(names[2:] + names[:2] if is_southern else names, months, strict=True))


def month_edges(local: pd.DatetimeIndex) -> np.ndarray:
    """The place of each month's first hour, and of the year's end."""
    return np.searchsorted(np.maximum.accumulate(np.asarray(local.month)), np.arange(1, 14))


def monthly_peak_hours(load_mw: np.ndarray, local: pd.DatetimeIndex) -> np.ndarray:
    """The place of each row's highest hour in each month."""
    edges = pairwise(month_edges(local))
    return np.column_stack([a + load_mw[:, a:b].argmax(axis=1) for a, b in edges])


def period_months(seasons: Seasons) -> dict[tuple[str, str], list[int]]:
    """The months of the year and each season: 0-11 are the previous year's, and 12-23 its own."""
    return {("year", "year"): list(range(12, 24))} | {
        ("season", name): [m - 1 + 12 * (m <= own[-1]) for m in own]
        for name, own in seasons.items()
    }


def by_month(
    load_mw: np.ndarray, local: pd.DatetimeIndex, weather_years: Sequence[int]
) -> pd.DataFrame:
    """A row for each weather year and month. `local` is each hour's start on the wall clock."""
    edges, when = month_edges(local), monthly_peak_hours(load_mw, local)
    starts, count = edges[:-1], len(weather_years)
    return pd.DataFrame(
        {
            "weather_year": np.repeat(weather_years, 12),
            "month": np.tile(np.arange(1, 13), count),
            "hours": np.tile(np.diff(edges), count),
            "energy_mwh": np.add.reduceat(load_mw, starts, axis=1).ravel(),
            "peak_mw": np.take_along_axis(load_mw, when, axis=1).ravel(),
            "peak_time_local": local[when.ravel()],
            "lowest_mw": np.minimum.reduceat(load_mw, starts, axis=1).ravel(),
        }
    )


def by_period(
    months: pd.DataFrame, last_year: pd.DataFrame | None, seasons: Seasons
) -> pd.DataFrame:
    """Join `by_month` rows into years and seasons. A column `draw` keeps repeated draws apart.

    A season that crosses New Year is one real season: its first months come from `last_year`, the
    previous forecast year, under the previous weather year. Without them it is left out.
    """
    keys = ["weather_year", *months.columns.intersection(["draw"])]
    scenarios = months[keys][::12]
    # Columns 0-11 are the previous year's months, and 12-23 this year's.
    before = np.full(len(scenarios), -1)
    if last_year is not None:
        earlier = pd.MultiIndex.from_frame(
            scenarios.assign(weather_year=lambda s: s["weather_year"] - 1)
        )
        before = pd.MultiIndex.from_frame(last_year[keys][::12]).get_indexer(earlier)
    wide, previous = {}, months if last_year is None else last_year
    for name in ("hours", "energy_mwh", "peak_mw", "peak_time_local", "lowest_mw"):
        then, now = (table[name].to_numpy().reshape(-1, 12) for table in (previous, months))
        wide[name] = np.hstack([then[before], now])
    periods = period_months(seasons)
    periods |= {("month", f"{month:02}"): [11 + month] for month in range(1, 13)}
    parts = []
    for columns in periods.values():
        rows = np.flatnonzero((before >= 0) | (min(columns) >= 12))
        own = {measure: values[rows][:, columns] for measure, values in wide.items()}
        highest = np.arange(len(rows)), own["peak_mw"].argmax(axis=1)
        parts.append(
            {key: scenarios[key].to_numpy()[rows] for key in keys}
            | {measure: own[measure].sum(axis=1) for measure in ("hours", "energy_mwh")}
            | {measure: own[measure][highest] for measure in ("peak_mw", "peak_time_local")}
            | {"lowest_mw": own["lowest_mw"].min(axis=1)}
        )
    places = np.repeat(np.arange(len(parts)), [len(part["hours"]) for part in parts])
    table = pd.DataFrame(list(periods), columns=PERIOD).take(places).reset_index(drop=True)
    table = table.assign(**{name: np.concatenate([p[name] for p in parts]) for name in parts[0]})
    return table.assign(mean_mw=table["energy_mwh"] / table["hours"])


def peak_statistics(periods: pd.DataFrame) -> pd.DataFrame:
    """For each period of `by_period`: the peaks that half, a tenth and a twentieth of years pass.

    Quantiles interpolate linearly between the sorted peaks, as spreadsheets' PERCENTILE does.
    """
    groups = periods.groupby(PERIOD)
    table = groups[["energy_mwh", "mean_mw"]].mean()
    table["weather_years"] = groups["weather_year"].nunique()
    for name, share in QUANTILES.items():
        table[name] = groups["peak_mw"].quantile(share)
    highest = periods.loc[groups["peak_mw"].idxmax()].set_index(PERIOD)
    table["highest_peak_mw"] = highest["peak_mw"]
    table["highest_weather_year"] = highest["weather_year"]
    return table.reset_index()
