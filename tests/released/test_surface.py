"""A program written against a release keeps working.

surface.txt lists what has been released, a line each. Add to it, and never take from it.
"""

import re
from pathlib import Path

import pytest

from assets.vetting import open_study
from tests.released import surface
from tests.studies import write_study

RELEASED = set(Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines())


def gone(offered, *kinds):
    listed = {line for line in RELEASED if line.split()[0] in kinds}
    assert listed
    return sorted(listed - set(offered))


@pytest.mark.parametrize(
    ("kind", "offered"),
    [("command", surface.commands), ("key", surface.keys), ("column", surface.columns)],
)
def test_every_released_command_flag_key_and_column_remains(kind, offered):
    assert gone(offered(), kind) == []


def test_every_released_asset_check_and_job_remains(tmp_path):
    offered = surface.dagster_names(open_study(write_study(tmp_path)))
    assert gone(offered, "asset", "check", "job", "schedule", "sensor") == []


def test_every_released_import_remains_with_its_arguments():
    names = {found[1] for line in RELEASED if (found := re.match(r"python ([\w.]+:\w+)", line))}
    assert gone((line for name in names for line in surface.python(name)), "python") == []
