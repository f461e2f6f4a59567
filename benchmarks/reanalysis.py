"""A short record extended from a long one, against the years that were taken from it.

    OMP_NUM_THREADS=1 python benchmarks/reanalysis.py

Real neighbours play each other's reanalysis, and others get a planted distortion. "regression" is
what an undeclared station without weight gives. Data: WEATHERYEARS_SHARED (default ../shared).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from backtest_sets import SHARED
from station_sets import as_station, networks

from weatheryears.temperature.reanalysis.downscaling import hours_of
from weatheryears.temperature.reanalysis.errors import differences
from weatheryears.temperature.reanalysis.extension import extend_stations
from weatheryears.temperature.regional import regional_temperature
from weatheryears.temperature.stations import Observed, all_dates, observe

Case = tuple[str, pd.DataFrame, pd.DataFrame, list[int]]


def grid_of(table: pd.DataFrame) -> pd.DataFrame:
    station = as_station("", table)
    return hours_of(observe(station, all_dates([station])))


def distorted(grid: pd.DataFrame) -> pd.DataFrame:
    """Too flat by day and by year, too mild in the coldest seventh of days, and noisy."""
    rng, mean = np.random.default_rng(0), grid.mean(axis=1)
    mild = 0.92 * mean + 1 + 0.25 * (mean.quantile(0.15) - mean).clip(lower=0)
    flat = 0.7 * grid.sub(mean, axis=0) + rng.normal(0, 0.3, grid.shape)
    return flat.add(mild + rng.normal(0, 0.7, len(grid)), axis=0)


def cases() -> Iterator[Case]:
    """A group's name, the station, its reanalysis and the years that the station keeps."""
    sets = networks(SHARED / "data")
    for group, years in (("gefcom2012", [2006, 2007]), ("california", [2023, 2024])):
        grids = sets[group]
        alike = pd.DataFrame({name: g.mean(axis=1) for name, g in grids.items()}).diff().corr()
        for name, grid in grids.items():
            yield group, grid, grids[alike[name].drop(name).idxmax()], years
    cities = {name: days["1975":"2005"] for name, days in sets["northwest"].items()}
    for name, other in (("portland", "salem"), ("salem", "portland"), ("seattle", "portland")):
        for first in (1980, 1992, 2003):
            yield "northwest", cities[name], grid_of(cities[other]), [first, first + 1, first + 2]
    for grid, years in (
        (sets["quebec"]["montreal"], [2020, 2021]),
        (sets["korea"]["seoul"], [2016, 2017]),
        (grid_of(cities["spokane"]), [2003, 2004, 2005]),
        (grid_of(cities["boise"]), [2003, 2004, 2005]),
    ):
        yield "planted", grid, distorted(grid), years


def scores(table: pd.DataFrame, gridded: pd.DataFrame, years: list[int]) -> Iterator[dict]:
    short = as_station("station", table[table.index.year.isin(years)])
    long = as_station("reanalysis", gridded, weight=0)
    dates = all_dates([long])
    truth, estimates = observe(as_station("", table), dates), {"raw": observe(long, dates)}
    extended, extensions = extend_stations([short, replace(long, is_reanalysis=True)])
    if not extensions:
        print("Left out: a pair whose weather is too unlike.")
        return
    for method, stations in (("regression", [short, long]), ("corrected", extended)):
        result = regional_temperature(stations, normal_years=years, earliest_year=dates[0].year)
        days = result.daily.reindex(dates)
        parts = days["tmin_c"], days["tmax_c"], days["temperature_c"]
        estimates[method] = Observed(*parts, result.hourly.reindex(dates))
    for method, estimate in estimates.items():
        away = differences(estimate, truth, ~dates.year.isin(years))
        row = {name: np.sqrt(np.mean(away.get(name, np.nan) ** 2)) for name in ("hours", "days")}
        for name in ("coldest", "hottest"):
            bias = away[f"{name} days"].mean()
            row |= {name: bias, f"|{name}|": abs(bias)}
        yield {"method": method, **row}


if __name__ == "__main__":
    rows = pd.DataFrame({"set": name, **row} for name, *case in cases() for row in scores(*case))
    groups = rows.groupby(["set", "method"], sort=False)
    print(groups.mean().round(2).assign(cases=groups.size()).to_string())
