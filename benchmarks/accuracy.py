"""Score the models on twelve real systems, and say whether each target holds.

    python benchmarks/accuracy.py [PART ...]

The parts are year-ahead, systems, bands, mixed, speed, interruptions, weekday-lottery and
bands-by-horizon; by default all run.
Needs lightgbm, and the data in WEATHERYEARS_SHARED (default ../shared). Exits with 1 on a miss.
"""

import argparse
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import starmap
from pathlib import Path

import numpy as np
import pandas as pd
from backtest_sets import SHARED, BoostedTrees, read_sets, read_systems
from distant_years import bands_by_horizon, weekday_lottery
from history_faults import Verdicts, interruptions
from measuring import scenario_seconds, timed

from assets.graph import GRAPH
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from weatheryears.backtest import MODELS, History, run_backtest
from weatheryears.backtest.rolling import RollingOrigin
from weatheryears.backtest.scores import band_scores
from weatheryears.calendars.clock import year_dates
from weatheryears.council.forecaster import CouncilForecaster
from weatheryears.demand.interruptions import find_interruptions
from weatheryears.errors import StudyWarning
from weatheryears.forecaster import Fit, Forecaster
from weatheryears.thermal import ThermalReplay
from weatheryears.thermal.forecaster import ThermalForecaster
from weatheryears.thermal.weather.indices import with_hours_rebuilt

FIT_YEARS = 8
MEASURES = {
    "mape_pct": "mape",
    "peak_days_mape_pct": "peak_days",
    "annual_peak_error_pct": "annual_peak",
}
PEERS = {"hong": "vanilla", "lightgbm": "boosted"}

Sets = dict[str, tuple[History, list[int]]]


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}", flush=True)


def errors_of(sets: Sets, models: dict[str, Fit]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Absolute errors by test year, and their means by set with columns of measure and model."""
    years = pd.concat(
        run_backtest(history, models, tests, fit_years=FIT_YEARS, bands=False).years.assign(
            set=name
        )
        for name, (history, tests) in sets.items()
    )
    errors = years.set_index(["set", "model"])[list(MEASURES)].rename(columns=MEASURES).abs()
    return errors, errors.groupby(["set", "model"], sort=False).mean().unstack(sort=False)


def year_ahead(sets: Sets) -> Verdicts:
    """Each test year from its real temperature and up to eight earlier years of load."""
    errors, by_set = errors_of(sets, MODELS | {"lightgbm": BoostedTrees})
    peers = pd.read_csv(SHARED / "reference" / "peer-accuracy.csv").set_index(["model", "set"])
    for measure in MEASURES.values():
        table = by_set[measure].assign(
            **{f"reference {ours}": peers.loc[theirs, measure] for ours, theirs in PEERS.items()}
        )
        show(f"{measure}, %", pd.concat([table, table.mean().to_frame("mean").T]))

    mape, mean = by_set["mape"], by_set.mean()
    ratio = mean["mape", "thermal"] / mean["mape", "hong"]
    yield "hourly error over Hong's, at most 0.66", ratio, ratio <= 0.66
    trees = pd.concat([mape["lightgbm"], peers.loc["boosted", "mape"]], axis=1).min(axis=1)
    ratio = (mape["thermal"] / trees).max()
    yield "hourly error over the better LightGBM's on the worst set, below 1", ratio, ratio < 1
    for measure, limit in ("mape", 2.45), ("peak_days", 2.6), ("annual_peak", 2.7):
        value = mean[measure, "thermal"]
        yield f"{measure}, at most {limit}%", value, value <= limit
    worst = errors.xs("thermal", level="model")["annual_peak"].max()
    yield "worst annual peak of any test year, at most 8%", worst, worst <= 8


def given(fit: Fit, *, weather: bool = False, stations: bool = False) -> Fit:
    """The same fit, shown no more than this beside the regional temperature."""

    def fit_on(history: History) -> Forecaster:
        others, grids = history.weather if weather else {}, history.stations_c if stations else {}
        return fit(replace(history, weather=others, stations_c=grids))

    return fit_on


def uninterrupted(history: History) -> History:
    """As a study has it: a blackout's days are neither fitted nor scored."""
    load = history.load_mw.copy()
    for first, last in find_interruptions(history).interrupted:
        load[first:last] = np.nan
    return replace(history, load_mw=load)


def more_weather(sets: Sets) -> Verdicts:
    """The uncleaned systems a year ahead: with temperature alone, and with all their weather."""
    sets = {name: (uninterrupted(history), tests) for name, (history, tests) in sets.items()}
    thermal = ThermalForecaster.fit
    models = {
        "thermal": given(thermal),
        "thermal, all": given(thermal, weather=True),
        "and weights": thermal,
        "lightgbm": given(BoostedTrees),
        "lightgbm, all": given(BoostedTrees, weather=True),
    }
    by_set = errors_of(sets, models)[1]
    for measure in MEASURES.values():
        table = by_set[measure]
        show(f"{measure}, %", pd.concat([table, table.mean().to_frame("mean").T]))
    trees = by_set["mape"][["lightgbm", "lightgbm, all"]].to_numpy()
    ratio = (by_set["mape"][["thermal", "thermal, all"]] / trees).max(axis=None)
    yield "hourly error over LightGBM's with like weather, worst system, below 1", ratio, ratio < 1

    rich = by_set.loc[[name for name, (history, _) in sets.items() if history.weather]]
    alone, more = (rich.xs(model, axis=1, level="model") for model in ("thermal", "thermal, all"))
    for measure, limit in ("mape", 0.97), ("peak_days", 1):
        ratio = more[measure].mean() / alone[measure].mean()
        yield (
            f"{measure} with all weather over that without, at most {limit}",
            ratio,
            ratio <= limit,
        )
    ratio = (more["mape"] / alone["mape"]).max()
    yield "hourly error likewise on the worst system, at most 1.02", ratio, ratio <= 1.02

    times = {}
    for name in rich.index:
        known = sets[name][0].before(pd.Timestamp(sets[name][1][-1], 1, 1), FIT_YEARS)
        times[name] = {m: best_of_three(partial(models[m], known)) for m in list(models)[:3]}
    show("Thermal fit, s", seconds := pd.DataFrame(times).T)
    ratio = (seconds["thermal, all"] / seconds["thermal"]).max()
    yield "time of a fit with all weather over that without, at most 3", ratio, ratio <= 3


def bands(sets: Sets) -> Verdicts:
    """New England by month, from load that ends two whole months before, and earlier weather."""
    history = sets["new_england"][0]
    history = replace(history, load_mw=history.load_mw.loc["2005":])
    rows = []
    for name, fit in MODELS.items():
        rolling = RollingOrigin(history, fit)
        for first in pd.date_range("2016-05-01", "2017-04-01", freq="MS"):
            days = year_dates(first.year).month == first.month
            actual = history.load_mw.loc[f"{first:%Y-%m}"].to_numpy()
            ensembles = rolling.ensembles(first - pd.DateOffset(months=2), first.year)
            rows += [
                {"model": name, "model_error": error, **band_scores(actual, ensemble[:, days])}
                for error, ensemble in ensembles.items()
            ]
    means = pd.DataFrame(rows).drop(columns="hours").groupby(["model", "model_error"]).mean()
    show("New England, mean of the months from May 2016 to April 2017", means)
    pinball, coverage = means.loc[("thermal", True), ["pinball_mw", "coverage_10_90_pct"]]
    yield "pinball loss, at most 315 MW", pinball, pinball <= 315
    yield "coverage of the 10-90% band, 78-82%", coverage, 78 <= coverage <= 82


def mixed(sets: Sets) -> Verdicts:
    """What replaying a year from its minima and maxima alone does to its energy and peaks."""
    rows = {}
    for name, (history, tests) in sets.items():
        if not history.measured:
            continue
        known = history.before(pd.Timestamp(tests[-1] + 1, 1, 1), FIT_YEARS)
        model, record = ThermalForecaster.fit(known).model, history.temperature_c
        rebuilt = with_hours_rebuilt(record, pd.Series(True, record.index), model.normal_years)
        figures = []
        for grid, measured in (record, True), (rebuilt, True), (rebuilt, False):
            replay = ThermalReplay(model, grid, measured)
            load = np.array([replay(tests[-1] + 1, year) for year in model.normal_years])
            peaks = np.sort(load.max(axis=2))
            figures.append(np.array([load.mean(), peaks[:, -20:].mean(), peaks[:, -1].mean()]))
        rows[name, "taken as measured"] = 100 * (figures[1] / figures[0] - 1)
        rows[name, "own equation"] = 100 * (figures[2] / figures[0] - 1)
    table = pd.DataFrame(rows, index=["energy", "peak_days", "annual_peak"]).T
    show("Rebuilt against measured hours, mean over the weather years, %", table)
    yield from ()


def best_of_three(work: Callable[[], object]) -> float:
    return min(timed(work)[1] for _ in range(3))


def speed(sets: Sets) -> Verdicts:
    """The slowest fit, and the Northwest's 602 scenarios from a fitted model and the record."""
    fits = {}
    for name, (history, tests) in sets.items():
        known = history.before(pd.Timestamp(tests[-1], 1, 1), FIT_YEARS)
        fits[name] = best_of_three(lambda known=known: ThermalForecaster.fit(known))
    show("Thermal fit, s", pd.Series(fits).to_frame("seconds"))
    yield "slowest fit, at most 5 s", max(fits.values()), max(fits.values()) <= 5

    history = sets["northwest"][0].before(pd.Timestamp(2019, 1, 1))
    thermal, council = ThermalForecaster.fit(history), CouncilForecaster.fit(history)
    forecast_years = range(2019, 2026)
    pairs = [(forecast, weather) for forecast in forecast_years for weather in range(1928, 2014)]

    unwarmed = pd.Series(0.0, history.temperature_c.index)  # so that each starts from the record
    prepare = {
        "thermal": lambda: thermal.warmed(unwarmed).replay,
        "council": lambda: council.warmed(unwarmed).replay,
    }
    times = pd.DataFrame(
        {
            name: {
                "stored": stored_seconds(name),
                "the arithmetic alone": best_of_three(lambda p=ready: list(starmap(p(), pairs))),
            }
            for name, ready in prepare.items()
        }
    )
    show("602 scenarios, s", times)
    ratio = times["thermal"]["stored"] / times["council"]["stored"]
    yield "602 stored scenarios over the Council model's time, at most 2", ratio, ratio <= 2


def stored_seconds(model: str) -> float:
    """The scenario stage of the Northwest study: replaying, and writing to the warehouse."""
    text = (SHARED / "studies" / "northwest.toml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        path.write_text(
            f'model = "{model}"\n' + text.replace('"../', f'"{SHARED.resolve().as_posix()}/')
        )
        study = load_study(path, folder)
        with open_warehouse(study.out, study.name, write=True) as warehouse:
            for stage in GRAPH.groundwork:
                stage.update(warehouse, study)
        return float(np.median([scenario_seconds(study) for _ in range(3)]))


def main() -> int:
    cleaned, systems = cache(read_sets), cache(read_systems)

    def histories() -> dict[str, History]:
        return {name: history for name, (history, _) in (cleaned() | systems()).items()}

    parts: dict[str, Callable[[], Verdicts]] = {
        "year-ahead": lambda: year_ahead(cleaned()),
        "systems": lambda: more_weather(systems()),
        "bands": lambda: bands(cleaned()),
        "mixed": lambda: mixed(cleaned()),
        "speed": lambda: speed(cleaned()),
        "interruptions": lambda: interruptions(histories()),
        "weekday-lottery": lambda: weekday_lottery(histories()),
        "bands-by-horizon": lambda: bands_by_horizon(histories()),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no part is called {unknown.pop()}; choose from {', '.join(parts)}")
    warnings.simplefilter("ignore", StudyWarning)
    verdicts = [verdict for name in chosen for verdict in parts[name]()]
    print("\nTargets")
    for target, value, holds in verdicts:
        print(f"{'holds ' if holds else 'MISSED'} {value:8.3f}  {target}")
    return 0 if all(holds for _, _, holds in verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
