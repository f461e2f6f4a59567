"""Whether all is as the last run left it, told without Dagster, which is slow to import."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import pandas as pd

from assets.forecast.scenarios.stored_scenarios import survey_stored
from assets.graph import GRAPH
from resources.runs.turns import take_turn
from resources.study import Study
from resources.warehouse import FILE_NAME, Warehouse, lineage, open_warehouse


@dataclass(frozen=True)
class Outcome:
    """Whether a run was needed, and how many partitions it rebuilt and dropped."""

    has_run: bool = False
    rebuilt: int = 0
    dropped: int = 0
    cases: Sequence[str] = ()


@dataclass(frozen=True)
class Refresh:
    outcome: Outcome
    vintage: str | None = None
    forecast_changes: pd.DataFrame | None = None
    input_changes: pd.DataFrame | None = None
    case_changes: pd.DataFrame | None = None


def dagster_home(study: Study) -> Path:
    return study.out / "dagster"


def inputs_of(study: Study) -> str:
    files = [stage.input_files(study) for stage in GRAPH.groundwork]
    return lineage.hash_of(lineage.code_hash(), study.settings(), files)


def _tables(warehouse: Warehouse) -> str:
    builds = {
        asset: b for asset, b in lineage.builds(warehouse).items() if asset in GRAPH.forecast_assets
    }
    return lineage.hash_of(
        builds, lineage.blocked_assets(warehouse), lineage.edited_assets(warehouse, builds)
    )


def record_run(warehouse: Warehouse, inputs: str, history: str) -> None:
    """After a whole run, whose checks have found the scenarios whole."""
    warehouse.set(last_inputs=inputs, last_whole_run=_tables(warehouse), last_history=history)


def results_stand(warehouse: Warehouse, study: Study, inputs: str) -> bool:
    return (
        warehouse.get("last_inputs") == inputs
        and study.report.exists()
        and warehouse.get("last_whole_run") == _tables(warehouse)
        and all(all(survey_stored(warehouse, case).values()) for case in study.cases)
    )


def _history_files(study: Study) -> str:
    """Changes with every run and event that Dagster stores."""
    home, marks = dagster_home(study), {}
    for path in chain(home.glob("history/**/*.db"), home.glob("history/**/*.db-wal")):
        with suppress(FileNotFoundError):  # while the UI is open, the logs come and go
            stat = path.stat()
            marks[path.relative_to(home).as_posix()] = stat.st_size, stat.st_mtime_ns
    return lineage.hash_of(marks)


def record_history_files(study: Study) -> None:
    """Once Dagster's history has been found to agree with the warehouse, and has been closed."""
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        warehouse.set(last_history_files=_history_files(study))


def nothing_has_changed(study: Study) -> bool:
    """If not, a run may still be needless: only Dagster can read what its history has gained."""
    if not (study.out / FILE_NAME).exists():
        return False
    with take_turn(study.out), open_warehouse(study.out, study.name, write=True) as warehouse:
        is_same = warehouse.get("last_history_files") == _history_files(study)
        return is_same and results_stand(warehouse, study, inputs_of(study))
