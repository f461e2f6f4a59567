"""Dagster's state for one study, shared by the commands and the UI."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import dagster as dg
from filelock import FileLock

from resources.runs.dagster_internals import make_schedule_store
from resources.study import Study
from weatheryears.errors import InputError


def dagster_home(study: Study) -> Path:
    return study.out / "dagster"


@contextmanager
def open_instance(study: Study) -> Iterator[dg.DagsterInstance]:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home = dagster_home(study)
    try:
        home.mkdir(parents=True, exist_ok=True)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(
            f"Results cannot be written to {study.out}: {error.strerror}. Choose another --out."
        ) from None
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
