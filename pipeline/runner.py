"""Bringing a study up to date through Dagster: the same for the command line and the UI's jobs."""

import dagster as dg

from assets.answers.report.asset import NAME as REPORT
from assets.engine.fetching import fetch_sources
from assets.engine.horizon import require_forecast
from assets.engine.partitions import DIMENSIONS
from assets.forecast.scenarios.scenario_hourly_load import NAME as SCENARIOS
from assets.forecast.scenarios.vintages import keep_vintage, record_changes
from assets.graph import GRAPH
from pipeline.asset_jobs import FORECAST, VettingWorkspace, asset_definitions
from pipeline.last_run import Outcome, Refresh, inputs_of, record_run, results_stand
from resources.runs.dagster_internals import (
    blocking_findings,
    find_job,
    last_metadata,
    step_failures,
)
from resources.runs.dead_runs import this_process
from resources.runs.turns import take_turn
from resources.study import Study
from resources.warehouse import lineage, open_warehouse
from weatheryears.errors import InputError

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
UNFINISHED = dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED])


def execute(
    study: Study, instance: dg.DagsterInstance, job: str, scheduler: str | None = None
) -> dg.ExecuteInProcessResult:
    """Build what is stale among a job's assets. A failure is raised as its first cause."""
    workspace = VettingWorkspace.of(study, scheduler)
    definition = find_job(asset_definitions(workspace, only_stale=True), job)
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


def _history(instance: dg.DagsterInstance) -> str:
    """Changes when Dagster's UI would no longer show the study as built.

    It marks every asset of a failed run as failed, until another run has had them.
    """
    known = {key.to_user_string() for key in instance.get_asset_keys()}
    return lineage.hash_of(
        sorted(known & {*GRAPH.forecast_assets, REPORT}),
        [instance.get_dynamic_partitions(name) for name in DIMENSIONS],
        [record.dagster_run.run_id for record in instance.get_run_records(UNFINISHED, limit=1)],
    )


def bring_up_to_date(
    study: Study, instance: dg.DagsterInstance, scheduler: str | None = None
) -> Outcome:
    """Rebuild what has changed. If nothing has, start no run at all."""
    require_forecast(study)
    with take_turn(study.out):
        inputs = inputs_of(study)
        with open_warehouse(study.out, study.name, write=True) as warehouse:
            stands = results_stand(warehouse, study, inputs)
            if stands and warehouse.get("last_history") == _history(instance):
                return Outcome()
        result = execute(study, instance, FORECAST.name, scheduler)
        with open_warehouse(study.out, study.name, write=True) as warehouse:
            record_run(warehouse, inputs, _history(instance))
    if not (counts := last_metadata(result, SCENARIOS)):
        return Outcome(has_run=True)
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
