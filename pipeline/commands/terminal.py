"""What every command that starts a run does first."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from pipeline.printing.console import showing_progress
from resources.runs.cluster import local_cluster
from resources.runs.turns import take_turn
from resources.study import Study
from weatheryears.errors import InputError

if TYPE_CHECKING:
    import dagster as dg


@contextmanager
def our_turn(study: Study) -> Iterator[None]:
    """The study to this process alone, with progress shown."""
    with showing_progress(), take_turn(study.out):
        yield


@contextmanager
def running(
    study: Study, scheduler: str | None = None, workers: int | None = None
) -> Iterator[tuple["dg.DagsterInstance", str | None]]:
    """During `our_turn`: the study's Dagster instance, and the scheduler to use, if any."""
    if workers and scheduler:
        raise InputError(
            f"--workers starts a cluster here, but --scheduler or WEATHERYEARS_SCHEDULER names "
            f"one at {scheduler}. Give one of the two."
        )
    with ExitStack() as stack:
        if workers:  # first, so that they start while Dagster is imported
            scheduler = stack.enter_context(local_cluster(workers, preload="assets.graph"))
        from pipeline.instance import open_instance
        from resources.runs.dead_runs import fail_dead_runs
        from resources.runs.event_log import quick_event_log

        instance = stack.enter_context(open_instance(study))
        stack.enter_context(quick_event_log(instance))
        fail_dead_runs(instance)
        yield instance, scheduler
