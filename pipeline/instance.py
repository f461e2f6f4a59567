"""Dagster's state for one study, shared by the commands and the UI."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import dagster as dg
from filelock import FileLock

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
        instance = dg.DagsterInstance.from_config(str(home))
        instance.get_runs_count()  # the run and schedule stores are made on first use
        instance.all_instigator_state()
    with instance:
        yield instance
