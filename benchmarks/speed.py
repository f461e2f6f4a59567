"""The product beside its yardsticks, on the demo. With --json the last line holds the ratios."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import statsmodels.api as sm
from measuring import (
    ROOT,
    WEATHERYEARS,
    Cost,
    compile_packages,
    judge,
    process,
    scenario_seconds,
    seconds,
    without_cases,
)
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
SAME_MEMORY = 1.05  # a run's peak varies by some percent from one time to the next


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
    data = [(y[known], x[known]) for y, x in data for known in [np.isfinite(y + x.sum(axis=1))]]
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


def empty_graph(study: Study, folder: Path) -> Cost:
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
    return process(sys.executable, script, folder / "graph.json", tempfile.mkdtemp(dir=folder))


def checked_out(commit: str, folder: Path) -> Path:
    archive, root = folder / "earlier.zip", folder / "earlier"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, root)
    compile_packages(root)
    return root


def one_round(study: Study, with_cases: Study, earlier: Path | None) -> dict[str, Cost]:
    """Each command once, side by side, so that the machine's drift falls on all alike."""

    def run(own: Study, cwd: Path = ROOT) -> Cost:
        return process(*WEATHERYEARS, "run", own.path, cwd=cwd)

    def fresh(own: Study, cwd: Path = ROOT) -> Cost:
        shutil.rmtree(own.out, ignore_errors=True)
        return run(own, cwd)

    text = without_cases(with_cases.path.read_text("utf-8"))
    study.path.write_text(text, encoding="utf-8")
    costs = {"earlier": fresh(study, earlier)} if earlier else {}
    costs |= {"cases": fresh(with_cases), "empty": empty_graph(study, study.folder)}
    costs |= {"fresh": fresh(study), "unchanged": run(study)}
    edited = text.replace("forecast_mw = 773", "forecast_mw = 873")
    assert edited != text
    study.path.write_text(edited, encoding="utf-8")
    return costs | {"edited": run(study)}


def commands(rounds: list[dict[str, Cost]], cases: int) -> dict[str, tuple[float, bool]]:
    median = {name: Cost(*np.median([one[name] for one in rounds], axis=0)) for name in rounds[0]}
    for name, cost in median.items():
        print("{:10}{:6.1f} s, {:.2f} GB, {:.1f} processor seconds".format(name, *cost))
    time = {name: cost.seconds for name, cost in median.items()}
    memory = {name: cost.peak_gb for name, cost in median.items()}
    fresh = time["fresh"]
    rows = [
        ("run_over_empty_graph", fresh, time["empty"], 1.25, "s"),
        ("edited_over_fresh", time["edited"], fresh, 0.45, "s"),
        ("unchanged_over_fresh", time["unchanged"], fresh, 0.1, "s"),
        ("further_case_over_fresh", (time["cases"] - fresh) / (cases - 1), fresh, 0.25, "s"),
        ("cases_memory_over_fresh", memory["cases"], memory["fresh"], SAME_MEMORY, "GB"),
    ]
    if "earlier" in time:
        rows += [
            ("run_over_earlier", fresh, time["earlier"], 1.15, "s"),
            ("memory_over_earlier", memory["fresh"], memory["earlier"], SAME_MEMORY, "GB"),
        ]
    return {key: judge(key, *figures, unit=unit) for key, *figures, unit in rows}


def parts(study: Study) -> dict[str, tuple[float, bool]]:
    with open_warehouse(study.out, study.name) as warehouse:
        reads = [*daily_fit.STAGE.reads, *hourly_fit.STAGE.reads]
        work = next(regional_work(warehouse, study, reads))
    with threadpool_limits(1, "blas"):
        rows = [
            ("daily_fit_speedup", *daily(work), 10, True),
            ("hourly_fit_speedup", *median_of(lambda: hourly(work)), 5, True),
        ]
    rows.append(("scenarios_over_bare_write", *scenarios(study, study.folder), 2, False))
    return {key: judge(key, *figures, at_least=at_least) for key, *figures, at_least in rows}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--rounds", type=int, default=REPEATS, help="of the commands")
    parser.add_argument("--against", metavar="COMMIT", help="also time an earlier version's run")
    options = parser.parse_args()
    compile_packages()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with_cases, path = load_study(write_demo(folder / "cases")), write_demo(folder / "base")
        path.write_text(without_cases(path.read_text("utf-8")), encoding="utf-8")
        earlier = checked_out(options.against, folder) if options.against else None
        study = load_study(path)
        rounds = [one_round(study, with_cases, earlier) for _ in range(options.rounds)]
        results = commands(rounds, len(with_cases.cases)) | parts(load_study(path))
    print(f"--help: {process(*WEATHERYEARS, '--help').seconds:.2f} s")
    if options.json:
        print(json.dumps({key: ratio for key, (ratio, _) in results.items()}))
    return 0 if options.json or all(holds for _, holds in results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
