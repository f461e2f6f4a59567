"""What every command that starts a run does first."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg

from assets.vetting import open_study
from pipeline.instance import open_instance
from pipeline.printing.console import showing_progress
from resources.runs.dead_runs import fail_dead_runs
from resources.runs.event_log import quick_event_log
from resources.runs.turns import take_turn
from resources.study import Study


@contextmanager
def working_on(study_file: Path, out: Path | None) -> Iterator[tuple[Study, dg.DagsterInstance]]:
    """The study and its Dagster instance, to this process alone, with progress shown."""
    study = open_study(study_file, out)
    with (
        showing_progress(),
        quick_event_log(),
        open_instance(study) as instance,
        take_turn(study.out),
    ):
        fail_dead_runs(instance)
        yield study, instance
