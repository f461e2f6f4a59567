"""No killed run is left standing in Dagster's queue."""

import time

import dagster as dg
import psutil

from resources.runs.dagster_internals import fail_run

PROCESS_TAG = "weatheryears/process"
SECONDS_TO_START = 180


def _identity(process: psutil.Process) -> str:
    """A process id alone may be given to another process later."""
    return f"{process.pid}@{process.create_time():.0f}"


def this_process() -> dict[str, str]:
    """Run tags by which `fail_dead_runs` can tell whether the run still lives."""
    return {PROCESS_TAG: _identity(psutil.Process())}


def _is_alive(identity: str) -> bool:
    pid, _, born = identity.partition("@")
    try:
        process = psutil.Process(int(pid))
        is_same = abs(process.create_time() - float(born)) < 5
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def fail_dead_runs(instance: dg.DagsterInstance) -> None:
    """A killed run stays "started" for ever, and Dagster's queue would wait for it."""
    status = dg.DagsterRunStatus
    unfinished = dg.RunsFilter(statuses=[status.STARTING, status.STARTED, status.CANCELING])
    for record in instance.get_run_records(unfinished):
        run = record.dagster_run
        if identity := run.tags.get(PROCESS_TAG):
            is_dead = not _is_alive(identity)
        else:
            is_dead = time.time() - record.update_timestamp.timestamp() > SECONDS_TO_START
        if is_dead:
            fail_run(instance, run, "The run's process ended before the run did.")
