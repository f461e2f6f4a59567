"""The product beside four yardsticks, on the demo. With --json the last line holds the ratios."""

import argparse
import json
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import statsmodels.api as sm
from measuring import WEATHERYEARS, process, scenario_seconds, seconds
from statsmodels.tools.sm_exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from assets.council import daily_fit, hourly_fit
from assets.council.daily_fit import regressors_of
from assets.engine.stage import regional_work
from assets.engine.work import Work
from assets.forecast.scenarios.scenario_hourly_load import NAME as SCENARIOS
from assets.forecast.scenarios.scenario_store import READS
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD
from assets.graph import GRAPH
from assets.history.net_load import fitted_grid
from resources.study import Study
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from weatheryears.calendars.clock import rows_to_grid
from weatheryears.council.autoregression import LaggedEquation, fit_ar2
from weatheryears.council.hourly import hourly_equations
from weatheryears.council.pooled import fit_pooled
from weatheryears.council.specification import DailySpecification
from weatheryears.demo.files import write_demo
from weatheryears.history import daily_mean
from weatheryears.units import F_PER_C

Pair = tuple[float, float]  # our seconds, and the yardstick's
REPEATS = 3


def median_of(measure: Callable[[], Pair]) -> Pair:
    return tuple(np.median([measure() for _ in range(REPEATS)], axis=0))


def daily(work: Work) -> Pair:
    load, regressors = daily_mean(fitted_grid(work)), regressors_of(work)
    terms = DailySpecification("log", "paper").starting_terms(regressors, load.index)
    terms = [term for term in terms if not term.startswith("@YEAR")]  # the events stand for them
    x = regressors.columns(terms, load.index, daily_fit.deviation_of(work))
    y = np.log(load.to_numpy())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # stopping early only makes it faster
        theirs = seconds(lambda: sm.tsa.SARIMAX(y, x, order=(2, 0, 0)).fit(disp=False))
    return seconds(lambda: fit_ar2(LaggedEquation(y, x))), theirs


def hourly(work: Work) -> Pair:
    deviation = rows_to_grid(work.read(hourly_fit.HOURLY_DEVIATIONS), "deviation_c") * F_PER_C
    equations, shared = hourly_equations(fitted_grid(work), deviation, regressors_of(work))
    data = [(equation.data[:, -1], equation.data[:, :-1]) for equation in equations]
    ours = seconds(lambda: fit_pooled([LaggedEquation(y, x) for y, x in data], len(shared)))
    return ours, seconds(
        lambda: [sm.GLSAR(y, x, rho=2).iterative_fit(maxiter=50).bse for y, x in data]
    )


def scenarios(study: Study, folder: Path) -> Pair:
    with open_warehouse(study.out, study.name) as warehouse:
        rows = warehouse.arrow(f"FROM {SCENARIOS}")

    def bare() -> None:
        with duckdb.connect(Path(tempfile.mkdtemp(dir=folder)) / "bare.duckdb") as connection:
            connection.execute(f"CREATE TABLE {SCENARIO_HOURLY_LOAD.definition}")
            connection.from_arrow(rows).insert_into(SCENARIOS)

    return median_of(lambda: (scenario_seconds(study), seconds(bare)))


def run_and_empty_graph(study: Study, folder: Path) -> Pair:
    shutil.rmtree(study.out, ignore_errors=True)
    return process(*WEATHERYEARS, "run", study.path)[0], empty_graph(study, folder)


def empty_graph(study: Study, folder: Path) -> float:
    reads = {stage.name: stage.reads for stage in (*GRAPH.groundwork, *GRAPH.answers)} | {
        SCENARIOS: READS
    }
    graph = {
        "assets": {name: sorted({t.asset for t in tables}) for name, tables in reads.items()}
        | {"report": [stage.name for stage in GRAPH.answers]},
        "checks": {checks[0].asset: [check.name for check in checks] for checks in GRAPH.checks},
        "partitioned": SCENARIOS,
        "partitions": {
            "forecast_year": list(map(str, study.forecast_years.listed)),
            "weather_year": list(map(str, study.weather_years.listed)),
        },
    }
    (folder / "graph.json").write_text(json.dumps(graph))
    script = Path(__file__).with_name("empty_graph.py")
    return process(sys.executable, script, folder / "graph.json", tempfile.mkdtemp(dir=folder))[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true")
    as_json = parser.parse_args().json
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = load_study(write_demo(folder / "demo"))
        runs = median_of(lambda: run_and_empty_graph(study, folder))
        again, _ = process(*WEATHERYEARS, "run", study.path)
        with open_warehouse(study.out, study.name) as warehouse:
            work = next(
                regional_work(warehouse, study, [*daily_fit.STAGE.reads, *hourly_fit.STAGE.reads])
            )
        with threadpool_limits(1, "blas"):
            pairs = {
                "daily_fit_speedup": daily(work),
                "hourly_fit_speedup": median_of(lambda: hourly(work)),
            }
        pairs |= {
            "scenarios_over_bare_write": scenarios(study, folder),
            "run_over_empty_graph": runs,
        }
        layer = '\n[[region.layer]]\nname = "new"\nforecast_mw = 100\n'
        study.path.write_text(study.path.read_text("utf-8") + layer, encoding="utf-8")
        edited, _ = process(*WEATHERYEARS, "run", study.path)

    ratios, all_hold = {}, True
    for (key, (ours, theirs)), target in zip(pairs.items(), (10, 5, 2, 1.5), strict=True):
        is_speedup = key.endswith("speedup")
        ratios[key] = round(float(theirs / ours if is_speedup else ours / theirs), 2)
        holds = ratios[key] >= target if is_speedup else ratios[key] <= target
        all_hold &= holds
        print(
            f"{key:26} {ours:7.3f} s against {theirs:6.2f} s: {ratios[key]:7.2f}, target "
            f"{target:<3} {'holds' if holds else 'MISSED'}"
        )
    print(f"run: {again:.1f} s with nothing changed, {edited:.1f} s with a new layer")
    print(f"--help: {process(*WEATHERYEARS, '--help')[0]:.2f} s")
    if as_json:
        print(json.dumps(ratios))
    return 0 if all_hold or as_json else 1


if __name__ == "__main__":
    sys.exit(main())
