import subprocess
import sys

import dagster as dg
import pandas as pd
import pytest

from resources.warehouse import database
from tests.studies import (
    ROOT,
    build,
    command,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    start,
)

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# The real command, killed from inside once half of the new scenarios are written.
DIE_WHILE_WRITING = """
import os, signal, sys
from pipeline.cli import main
from resources.warehouse import Warehouse

append = Warehouse.append

def append_and_die(self, table, rows):
    append(self, table, rows)
    if table.name == "scenario_hourly_load":
        os.kill(os.getpid(), signal.SIGKILL)

Warehouse.append = append_and_die
main()
"""
HOLD = """
import duckdb, os, sys
with duckdb.connect(sys.argv[1], read_only=True):
    print(os.getpid())
    sys.stdin.read()
"""


def statuses(study):
    instance = dg.DagsterInstance.from_config(str(study.parent / "output" / "dagster"))
    return [record.dagster_run.status.value for record in instance.get_run_records()]


@posix
def test_a_kill_during_a_write_leaves_the_old_table_and_the_next_run_heals(built):
    before, summary = scenarios(built), query(built, "FROM scenario_summary")
    (hourly_load(daily_weather(), 2016, 2018) * 2).to_csv(built.parent / "load.csv")
    killed = subprocess.run([sys.executable, "-c", DIE_WHILE_WRITING, "run", built], cwd=ROOT)
    assert killed.returncode == -9
    assert scenarios(built).equals(before)
    assert query(built, "FROM scenario_summary").equals(summary)
    assert statuses(built) == ["STARTED", "SUCCESS"]

    assert "8 of 8 scenarios built" in command("run", built)
    assert statuses(built) == ["SUCCESS", "FAILURE", "SUCCESS"]
    doubled = before.assign(load_mw=2 * before.load_mw)
    pd.testing.assert_frame_equal(scenarios(built), doubled, rtol=1e-9)


@posix
def test_a_full_disk_leaves_the_old_table_and_the_next_run_heals(built, tmp_path):
    import resource

    before = scenarios(built)
    edit(built, '"2023-2024"', '"2023-2030"')
    edit(built, '"2015-"', '"2010-"')
    room = (built.parent / "output" / "study.duckdb").stat().st_size + 1_000_000

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert "room" in command("run", built, ok=False, preexec_fn=fill_up)
    assert scenarios(built).equals(before)
    command("run", built)
    assert "STARTED" not in statuses(built)
    build(built, tmp_path / "fresh")
    assert scenarios(built).equals(scenarios(tmp_path / "fresh"))


def test_two_runs_at_once_both_end_right_and_the_machines_zone_changes_no_number(built, tmp_path):
    out = tmp_path / "both"
    elsewhere = {"TZ": "Asia/Tokyo", "LC_ALL": "C"}  # `built` was built in Sao Paulo
    runs = [start("run", built, "--out", out, env=elsewhere) for _ in range(2)]
    printed = "".join(run.communicate(timeout=600)[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert "8 of 8 scenarios built" in printed and "nothing changed" in printed
    assert scenarios(out).equals(scenarios(built))


def test_a_warehouse_held_elsewhere_is_named_with_its_holder(built, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.5)
    path = built.parent / "output" / "study.duckdb"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-u", "-c", HOLD, path], **pipes) as holder:
        pid = int(holder.stdout.readline())
        message = command("run", built, ok=False)
    assert str(path) in message and f"(process {pid})" in message


def test_a_file_that_is_no_warehouse_is_refused_untouched(built):
    path = built.parent / "output" / "study.duckdb"
    path.write_text("someone's notes" * 1000)
    assert "move it away" in command("run", built, ok=False)
    assert path.read_text() == "someone's notes" * 1000
