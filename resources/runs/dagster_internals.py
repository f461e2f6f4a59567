"""Every call that Dagster does not mark public, and for which it has no public equal.

Dagster may change these in a minor release, so pyproject.toml admits one minor release only. Before
raising that bound, run tests/resources/runs/test_dagster.py.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

import dagster as dg
from sqlalchemy import Connection, Engine


class StepFailure(NamedTuple):
    """`message` is that of a `dg.Failure`, and None after any other exception."""

    step: str | None
    message: str | None
    traceback: str


def fail_run(instance: dg.DagsterInstance, run: dg.DagsterRun, reason: str) -> None:
    """Dagster's own run monitoring cannot check on a local process."""
    instance.report_run_failed(run, reason)


def tag_run(instance: dg.DagsterInstance, run: dg.DagsterRun, tags: dict[str, str]) -> None:
    instance.add_run_tags(run.run_id, tags)


def make_schedule_store(instance: dg.DagsterInstance) -> None:
    """Its tables are made on first use, for which the web server and the daemon would race."""
    instance.all_instigator_state()


@contextmanager
def event_log_through(
    instance: dg.DagsterInstance, engine_of: Callable[[str], Engine]
) -> Iterator[None]:
    """Have an event log of SQLite files connect through these engines. Any other is left alone."""
    log: Any = instance.event_log_storage
    if not hasattr(log, "conn_string_for_shard"):
        yield
        return
    own_connection = log.run_connection

    @cache
    def engine(shard: str) -> Engine:
        with own_connection(shard):  # which makes a new file's tables
            return engine_of(log.conn_string_for_shard(shard))

    def connection(run_id: str) -> AbstractContextManager[Connection]:
        return engine(run_id).begin()

    log.run_connection, log.index_connection = connection, partial(connection, "index")
    try:
        yield
    finally:
        del log.run_connection, log.index_connection


def find_job(definitions: dg.Definitions, name: str) -> dg.JobDefinition:
    """For a job of assets, the public `get_job_def` warns that this must be called instead."""
    return definitions.resolve_job_def(name)


def current_run(context: dg.AssetExecutionContext) -> dg.DagsterRun:
    """The public ways to a run's tags are deprecated in favour of this one."""
    return context.run


def blocking_findings(result: dg.ExecuteInProcessResult) -> list[str | None]:
    return [
        check.description
        for check in result.get_asset_check_evaluations()
        if not check.passed and check.severity == dg.AssetCheckSeverity.ERROR
    ]


def step_failures(result: dg.ExecuteInProcessResult) -> list[StepFailure]:
    failures = [(e.step_key, e.step_failure_data) for e in result.all_events if e.is_step_failure]
    return [
        StepFailure(
            step, d.user_failure_data.description if d.user_failure_data else None, str(d.error)
        )
        for step, d in failures
    ]


def last_metadata(result: dg.ExecuteInProcessResult, asset: str) -> dict[str, Any]:
    """Empty if the run did not materialize the asset."""
    events = result.get_asset_materialization_events()
    own = [event for event in events if event.asset_key == dg.AssetKey(asset)]
    metadata = own[-1].step_materialization_data.materialization.metadata if own else {}
    return {label: entry.value for label, entry in metadata.items()}
