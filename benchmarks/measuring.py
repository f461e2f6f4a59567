"""Timing, for the benchmarks."""

import compileall
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.forecast.scenarios.stored_scenarios import WRITES
from assets.graph import GRAPH
from resources.study import Study
from resources.study.file import load_study
from resources.warehouse import FILE_NAME, Warehouse, open_warehouse, scratch_warehouse

WEATHERYEARS = (sys.executable, "-m", "pipeline")
ROOT = Path(__file__).parent.parent


class Cost(NamedTuple):
    """Memory and processor time are of the command's own process, without its workers."""

    seconds: float
    peak_gb: float
    processor_seconds: float


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result and its processor time, in which other work on the machine does not count."""
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def compile_packages(root: Path = ROOT) -> None:
    """As pip does on installing, so that no timed command has to."""
    for package in ("pipeline", "assets", "resources", "weatheryears"):
        compileall.compile_dir(root / package, quiet=1)


def process(*command: object, cwd: Path = ROOT) -> Cost:
    """Memory and processor time are sampled twenty times a second."""
    start, peak, busy = time.perf_counter(), 0, 0.0
    with tempfile.TemporaryFile("w+") as log:
        child = psutil.Popen(list(map(str, command)), stdout=log, stderr=log, cwd=cwd)
        while child.poll() is None:
            with suppress(psutil.Error):
                peak, busy = max(peak, child.memory_info().rss), sum(child.cpu_times()[:2])
            time.sleep(0.05)
        if child.returncode:
            log.seek(0)
            raise subprocess.SubprocessError(log.read())
    return Cost(time.perf_counter() - start, peak / 1e9, busy)


def without_cases(text: str) -> str:
    """The demo's study with its base alone."""
    return text[: text.index("[[case]]")]


def judge(
    key: str, ours: float, theirs: float, target: float, *, at_least: bool = False, unit: str = "s"
) -> tuple[float, bool]:
    """Print a ratio beside its target. A ratio that must be `at_least` is a speed-up."""
    ratio = round(float(theirs / ours if at_least else ours / theirs), 3)
    holds = ratio >= target if at_least else ratio <= target
    print(
        f"{key:28} {ours:8.3f} {unit:2} against {theirs:7.2f} {unit:2}: {ratio:8.2f}, target "
        f"{'>=' if at_least else '<='} {target:<4} {'holds' if holds else 'MISSED'}",
        flush=True,
    )
    return ratio, holds


def scenario_seconds(study: Study) -> float:
    """Computing and storing every scenario of a built study anew, on a copy, without Dagster."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(study.out / FILE_NAME, folder)
        with open_warehouse(Path(folder), study.name, write=True) as warehouse:
            for table in WRITES:
                warehouse.execute(f"DROP TABLE IF EXISTS {table.name}")

        def store() -> None:
            with open_warehouse(Path(folder), study.name, write=True) as warehouse:
                update_scenarios(warehouse, study)

        return seconds(store)


@contextmanager
def built_in_memory(text: str, *assets: str) -> Iterator[tuple[Study, Warehouse]]:
    """The study of this text, with these assets and all that they rest on."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "study.toml").write_text(text, encoding="utf-8")
        study, answers = load_study(path, folder), {s.name for s in GRAPH.answers} & set(assets)
        with scratch_warehouse(study.name) as warehouse:
            for stage in GRAPH.groundwork if answers else GRAPH.groundwork_for(*assets):
                stage.update(warehouse, study)
            if answers:
                update_scenarios(warehouse, study)
                for stage in GRAPH.answers:
                    stage.update(warehouse, study)
            yield study, warehouse
