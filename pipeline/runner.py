"""Bringing a study up to date through Dagster: the same for the command line and the UI's jobs."""

from collections.abc import Sequence
from dataclasses import dataclass

import dagster as dg
import pandas as pd

from assets.answers.report.asset import report_path
from assets.engine.fetching import fetch_sources
from assets.engine.horizon import require_forecast
from assets.engine.partitions import logged_partitions
from assets.forecast.scenarios.scenario_hourly_load import NAME as SCENARIOS
from assets.forecast.scenarios.stored_scenarios import survey_stored
from assets.forecast.scenarios.vintages import keep_vintage, record_changes
from assets.graph import GRAPH
from assets.vetting import VettingWorkspace
from pipeline.asset_jobs import FORECAST, asset_definitions
from resources.runs.dagster_internals import (
    blocking_findings,
    find_job,
    last_metadata,
    step_failures,
)
from resources.runs.dead_runs import this_process
from resources.runs.turns import take_turn
from resources.study import Study
from resources.warehouse import Warehouse, lineage, open_warehouse
from weatheryears.errors import InputError

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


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


def execute(
    study: Study, instance: dg.DagsterInstance, job: str, scheduler: str | None = None
) -> dg.ExecuteInProcessResult:
    """Run an asset job with no partitions named. A failure is raised as its first cause."""
    definition = find_job(asset_definitions(VettingWorkspace.of(study, scheduler)), job)
    result = definition.execute_in_process(
        instance=instance, run_config=QUIET, tags=this_process(), raise_on_error=False
    )
    if result.dagster_run.is_success:
        return result
    for finding in blocking_findings(result):
        raise InputError(f"{study.path}: {finding}")
    for failure in step_failures(result):
        if failure.message is not None:
            raise InputError(failure.message)
        raise RuntimeError(f"The step {failure.step} failed.\n{failure.traceback}")
    raise RuntimeError(f"Run {result.run_id} ended early. Its log is in the UI.")


def _inputs(study: Study) -> str:
    files = [stage.input_files(study) for stage in GRAPH.groundwork]
    return lineage.hash_of(lineage.code_hash(), study.settings(), files)


def _state(warehouse: Warehouse, study: Study, instance: dg.DagsterInstance, inputs: str) -> str:
    """Changes with any input, any stored table, and the partitions that Dagster knows of."""
    builds = {
        asset: b for asset, b in lineage.builds(warehouse).items() if asset in GRAPH.forecast_assets
    }
    return lineage.hash_of(
        inputs,
        builds,
        lineage.blocked_assets(warehouse),
        lineage.edited_assets(warehouse, builds),
        all(all(survey_stored(warehouse, case).values()) for case in study.cases),
        len(logged_partitions(instance, SCENARIOS)),
    )


def bring_up_to_date(
    study: Study, instance: dg.DagsterInstance, scheduler: str | None = None
) -> Outcome:
    """Rebuild what has changed. If nothing has, start no run at all."""
    require_forecast(study)
    with take_turn(study.out):
        inputs = _inputs(study)
        with open_warehouse(study.out, study.name, write=True) as warehouse:
            is_same = warehouse.get("last_whole_run") == _state(warehouse, study, instance, inputs)
            if is_same and report_path(study).exists():
                return Outcome()
        result = execute(study, instance, FORECAST.name, scheduler)
        with open_warehouse(study.out, study.name, write=True) as warehouse:
            warehouse.set(last_whole_run=_state(warehouse, study, instance, inputs))
    counts = last_metadata(result, SCENARIOS)
    return Outcome(True, counts["rebuilt"], counts["dropped"], counts["cases rebuilt"])


def refresh_study(
    study: Study, instance: dg.DagsterInstance, scheduler: str | None = None
) -> Refresh:
    """Download, keep the forecast as a vintage, rebuild, and tabulate the difference."""
    with take_turn(study.out):
        fetch_sources(study, GRAPH.groundwork)
        vintage = keep_vintage(study)
        outcome = bring_up_to_date(study, instance, scheduler)
        if vintage is None:
            return Refresh(outcome)
        return Refresh(outcome, vintage.name, *record_changes(study, vintage))
