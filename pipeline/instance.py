"""Dagster's state for one study, shared by the commands and the UI."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files

import dagster as dg
from filelock import FileLock

from pipeline.last_run import dagster_home
from resources.runs.dagster_internals import make_schedule_store
from resources.runs.turns import make_folder
from resources.study import Study


@contextmanager
def open_instance(study: Study) -> Iterator[dg.DagsterInstance]:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home = dagster_home(study)
    make_folder(home, study.out)
    # Two commands that start together must not both create Dagster's tables.
    with FileLock(home / "setup.lock"):
        path = home / "dagster.yaml"
        settings = files(__package__).joinpath(path.name).read_bytes()
        if not path.exists() or path.read_bytes() != settings:
            path.write_bytes(settings)
        instance = dg.DagsterInstance.local_temp(str(home))  # lasting, given a folder
        instance.get_run_records(limit=1)  # the run store is made on first use
        make_schedule_store(instance)
    with instance:
        yield instance
