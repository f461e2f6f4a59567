"""Timing, for the benchmarks."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.forecast.scenarios.stored_scenarios import WRITES
from assets.graph import GRAPH
from resources.study import Study
from resources.study.file import load_study
from resources.warehouse import FILE_NAME, Warehouse, open_warehouse, scratch_warehouse

WEATHERYEARS = (sys.executable, "-m", "pipeline")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result and its processor time, in which other work on the machine does not count."""
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def process(*command: object) -> tuple[float, float]:
    """A command's seconds and its peak memory in GB, sampled twenty times a second."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        child = psutil.Popen(list(map(str, command)), stdout=log, stderr=log)
        while child.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, child.memory_info().rss)
            time.sleep(0.05)
        if child.returncode:
            log.seek(0)
            raise subprocess.SubprocessError(log.read())
    return time.perf_counter() - start, peak / 1e9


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
