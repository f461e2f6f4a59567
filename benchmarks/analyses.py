"""Speed and accuracy of the companion analyses on real load.

    OMP_NUM_THREADS=1 python benchmarks/analyses.py [profiles] [components] [basis] [continuation]

Times are processor time. The data are found through WEATHERYEARS_SHARED (default ../shared).
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from backtest_sets import SHARED, read_load
from measuring import timed
from scipy.optimize import least_squares
from scipy.stats import norm

from weatheryears.basis import basis_errors, forecast_basis, history_years
from weatheryears.basis.analysis import WEDNESDAY
from weatheryears.basis.forecast import forecast_last_year, forecast_mean
from weatheryears.basis.surfaces import full_years
from weatheryears.calendars.clock import to_grid
from weatheryears.components import analyze_components
from weatheryears.components.analysis import daily_means
from weatheryears.components.electricity import airline, basic_structural, load_regressions
from weatheryears.profiles import analyze_profiles, fit_two_peaks, two_peak_load
from weatheryears.profiles.days import shifted_days
from weatheryears.profiles.two_peaks import bounds

PAPER_MAPE_PCT = 6.21  # Hobbs, Kim and Lee, on Korea's Wednesdays of 2004
DAY_START = 2
HOURS = np.arange(24.0) + DAY_START


def read_temperature(path: Path) -> pd.Series:
    """Daily means in Celsius, from hours or from minimum and maximum in Fahrenheit."""
    fahrenheit = pd.read_csv(path, index_col=0, parse_dates=True).mean(axis=1)
    return (fahrenheit.resample("D").mean() - 32) / 1.8


def real_sets() -> dict[str, tuple[pd.DataFrame, pd.Series | None, str]]:
    """Each set's load, temperature and holiday calendar."""
    folder = SHARED / "data/backtests"
    sets = {
        row.set: (
            read_load(folder / row.set / "load.csv"),
            read_temperature(folder / row.set / "temperature.csv"),
            row.holidays,
        )
        for row in pd.read_csv(folder / "sets.csv").itertuples()
    }
    return {"eskom": (read_load(SHARED / "data/series/eskom.csv"), None, "ZA"), **sets}


def scipy_sums_of_squares(days: np.ndarray) -> np.ndarray:
    """The yardstick: scipy on one day at a time, with the same bounds and exact derivatives."""

    def error(p: np.ndarray, load: np.ndarray) -> np.ndarray:
        bells = np.exp(-0.5 * ((HOURS[:, None] - p[2::3]) / p[3::3]) ** 2)
        return p[0] + bells @ (p[1::3] / p[3::3]) * peak - load

    def jacobian(p: np.ndarray, load: np.ndarray) -> np.ndarray:
        z = (HOURS[:, None] - p[2::3]) / p[3::3]
        density = peak * np.exp(-0.5 * z**2) / p[3::3]
        columns = np.ones((24, 7))
        columns[:, 1::3] = density
        columns[:, 2::3] = p[1::3] * density * z / p[3::3]
        columns[:, 3::3] = p[1::3] * density * (z**2 - 1) / p[3::3]
        return columns

    peak, limits, sums = norm.pdf(0), bounds(DAY_START), []
    for load in days:
        start = [load.min(), 5 * np.ptp(load), 9, 2.5, 5 * np.ptp(load), 19, 2.5]
        found = least_squares(error, start, jacobian, limits, x_scale="jac", args=(load,))
        sums.append(2 * found.cost)
    return np.array(sums)


def share_as_good(days: np.ndarray, parameters: np.ndarray, yardstick: np.ndarray) -> float:
    """The share of days whose sum of squares is at most 0.1% above the yardstick's."""
    sums = ((two_peak_load(parameters, HOURS) - days) ** 2).sum(axis=1)
    return float((sums <= 1.001 * yardstick).mean())


def profiles() -> pd.DataFrame:
    rows = {}
    for name, (load, _, holidays) in real_sets().items():
        days = shifted_days(load, DAY_START)
        days = days[np.isfinite(days).all(axis=1)]
        parameters, together = timed(fit_two_peaks, days, DAY_START)
        yardstick, looped = timed(scipy_sums_of_squares, days)
        tables, whole = timed(analyze_profiles, load, holidays)
        rows[name] = {
            "days": len(days),
            "ms_a_day": 1000 * together / len(days),
            "scipy_ms_a_day": 1000 * looped / len(days),
            "times_faster": looped / together,
            "as_good_pct": 100 * share_as_good(days, parameters, yardstick),
            "two_peaks_pct": 100 * (tables["daily_profiles"]["shape"] == "two peaks").mean(),
            "analysis_s": whole,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def components() -> pd.DataFrame:
    rows = {}
    for name, (load, temperature, holidays) in real_sets().items():
        recent = load.tail(1461)
        daily = daily_means(recent)
        _, one = timed(basic_structural(daily, load_regressions(daily, temperature, holidays)).fit)
        tables, whole = timed(analyze_components, recent, temperature, holidays)
        models = tables["component_models"].set_index("model")
        inside = [
            replace(regression, before_lags=False)
            for regression in load_regressions(daily, temperature, holidays, 60)
            if regression.name == "temperature"
        ]
        as_printed = airline(daily, inside, 60).fit().forecast()["estimate"]
        rows[name] = {
            "days": len(recent),
            "one_fit_s": one,
            "analysis_s": whole,
            "airline_aic_excess": models["aic"].diff().iloc[-1],
            **models["held_back_mape_pct"].add_suffix("_mape_pct"),
            "printed_airline_mape_pct": 100 * (as_printed / daily - 1).abs().mean(),
            "breaks": len(tables["load_breaks"]),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def basis() -> pd.DataFrame:
    listed = pd.read_csv(SHARED / "data/backtests/sets.csv", index_col="set")["test_years"]
    sets, tables = real_sets(), {}
    for name, text in listed.items():
        load = sets[name][0]
        if years := [year for year in full_years(load) if history_years(load, year)]:
            errors = basis_errors(load, years).set_index(["test_year", "method"])
            tests = errors.index.isin([int(year) for year in text.split()], level="test_year")
            tables["test years", name], tables["other years", name] = errors[tests], errors[~tests]
    errors = pd.concat(tables, names=["years", "set"])
    shown = ["mape_pct", "wednesday_mape_pct", "peak_error_pct"]
    means = errors.groupby(["years", "set", "method"])[shown].mean().unstack()
    for years in ("other years", "test years"):
        means.loc[(years, "mean of sets"), :] = means.loc[years].mean()
        means = means.sort_index()
    print(f"The paper's error on Wednesdays: {PAPER_MAPE_PCT}%")
    return means


def loads_of_all_systems() -> Iterator[tuple[str, pd.DataFrame]]:
    backtests, systems = SHARED / "data/backtests", SHARED / "data/systems"
    for name in pd.read_csv(backtests / "sets.csv")["set"]:
        yield name, read_load(backtests / name / "load.csv")
    for row in pd.read_csv(systems / "sets.csv").itertuples():
        hours = pd.read_csv(systems / row.set / "load.csv", index_col=0, parse_dates=True)
        yield f"systems/{row.set}", to_grid(hours["load_mw"], row.timezone)


def continuation() -> pd.DataFrame:
    """Every year that can be forecast, with the network's weight changes continued and not."""
    methods = {
        "continued": forecast_basis,
        "last_weights": partial(forecast_basis, continued=False),
        "last_year": forecast_last_year,
        "mean_of_years": forecast_mean,
    }
    rows = {}
    for name, load in loads_of_all_systems():
        for year in (year for year in full_years(load) if history_years(load, year)):
            actual = load[load > 0].loc[str(year)]
            for method, forecast in methods.items():
                error = 100 * (forecast(load, year) / actual - 1).abs()
                wednesdays = error[error.index.day_of_week == WEDNESDAY]
                rows[name, year, method] = error.mean(axis=None), wednesdays.mean(axis=None)
    errors = pd.DataFrame(rows, index=["all", "wednesdays"]).T.unstack()
    korea = errors.loc["systems/korea", "wednesdays"]
    print(f"Korea's Wednesdays, beside the paper's {PAPER_MAPE_PCT}%:\n{korea.round(2)}")
    gain = (errors["all", "last_weights"] - errors["all", "continued"]).round(6)
    print(f"Of {len(gain)} years, {(gain > 0).sum()} are better and {(gain < 0).sum()} worse.")
    means = errors["all"].groupby(level=0).mean().assign(years=errors.groupby(level=0).size())
    summary = {"mean of sets": means.mean(), "without Korea": means.drop("systems/korea").mean()}
    return pd.concat([means, pd.DataFrame(summary).T])


if __name__ == "__main__":
    benchmarks = {one.__name__: one for one in (profiles, components, basis, continuation)}
    if not set(sys.argv[1:]) <= set(benchmarks):
        sys.exit(__doc__)
    if not (SHARED / "data").is_dir():
        sys.exit(f"There is no real data in {SHARED}. Set WEATHERYEARS_SHARED.")
    for chosen in sys.argv[1:] or benchmarks:
        print(f"{chosen}\n{benchmarks[chosen]().round(2).to_string()}\n", flush=True)
