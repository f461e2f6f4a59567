"""What `run` builds, what it leaves alone, and what Dagster's history then says."""

import shutil
import subprocess
import sys

import dagster as dg
from dagster._core.definitions.data_version import CachingStaleStatusResolver
from dagster._core.loader import LoadingContextForTest

from assets.graph import GRAPH
from assets.vetting import open_study
from pipeline.definitions import build_definitions
from resources.warehouse import lineage
from tests.pipeline.test_updates import built_at, grow_load, instance_of
from tests.studies import ROOT, command, edit

LAYER = '[[region.layer]]\nname = "a"\nforecast_mw = 9\n'
ASSETS = {*GRAPH.forecast_assets, "report"}
WITHOUT_DAGSTER = """
import sys
sys.modules["dagster"] = None
from pipeline.cli import main
main()
"""


def logged_by_the_last_run(study):
    instance = instance_of(study)
    run = instance.get_run_records(limit=1)[0].dagster_run
    events = instance.all_logs(run.run_id, dg.DagsterEventType.ASSET_MATERIALIZATION)
    return {event.dagster_event.asset_key.to_user_string() for event in events}


def badges(study):
    """Each asset's status, from the resolver that Dagster's UI asks."""
    instance = instance_of(study)
    graph = build_definitions(open_study(study)).resolve_asset_graph()
    resolver = CachingStaleStatusResolver(instance, graph, LoadingContextForTest(instance))
    return {resolver.get_status(dg.AssetKey(name)).value for name in ASSETS}


def test_after_a_layers_edit_the_history_has_what_was_rebuilt_and_all_shows_as_fresh(built):
    before = built_at(built)
    built.write_text(built.read_text() + LAYER)
    assert "8 of 8 scenarios built" in command("run", built)
    rebuilt = set(before.index[built_at(built)[before.index] != before])
    assert {"layer_load", "scenario_hourly_load", "planning_peaks"} <= rebuilt
    assert not {"raw_load", "screened_load", "daily_coefficients", "model_residuals"} & rebuilt
    assert logged_by_the_last_run(built) == rebuilt | {"report"}
    assert badges(built) == {"FRESH"}


def test_a_run_that_fails_midway_leaves_the_rest_stale_until_one_succeeds(built):
    grow_load(built)
    edit(built, '"2015-"', '"2009-2018"')  # refused once the temperature has been read
    assert "2009" in command("run", built, ok=False)
    assert "raw_load" in logged_by_the_last_run(built)
    assert badges(built) == {"FRESH", "STALE"}
    edit(built, '"2009-2018"', '"2015-"')
    command("run", built)
    assert "raw_load" not in logged_by_the_last_run(built)
    assert badges(built) == {"FRESH"}


def test_with_nothing_changed_the_same_is_printed_without_dagster(built, built_once):
    arguments = [sys.executable, "-X", "utf8", "-c", WITHOUT_DAGSTER, "run", built]
    printed = subprocess.check_output(arguments, cwd=ROOT, encoding="utf-8").splitlines()
    first = built_once.with_suffix(".txt").read_text("utf-8").splitlines()
    assert "nothing changed" in printed[0]
    assert printed[1:-2] == first[1:-2] and any(line.startswith("Warning") for line in printed)


def test_a_deleted_report_is_written_again_and_nothing_else(built):
    (report := built.parent / "output" / "report.html").unlink()
    assert "no scenario changed" in command("run", built)
    assert report.exists() and logged_by_the_last_run(built) == {"report"}


def test_a_deleted_history_is_logged_again_with_nothing_rebuilt(built):
    before = built_at(built).drop("scenario_hourly_load")
    shutil.rmtree(built.parent / "output" / "dagster")
    assert "no scenario changed" in command("run", built)
    assert built_at(built)[before.index].equals(before)
    assert logged_by_the_last_run(built) == ASSETS and badges(built) == {"FRESH"}


def test_an_asset_wiped_in_the_ui_is_logged_again(built):
    instance_of(built).wipe_assets([dg.AssetKey("net_load")])
    command("run", built)
    assert logged_by_the_last_run(built) == {"net_load", "report"}
    assert badges(built) == {"FRESH"}


def test_a_killed_run_is_failed_and_made_good_even_if_it_changed_no_table(built):
    instance, tags = instance_of(built), {"weatheryears/process": "1@0"}
    instance.add_run(dg.DagsterRun("forecast", status=dg.DagsterRunStatus.STARTED, tags=tags))
    command("run", built)
    statuses = [record.dagster_run.status.value for record in instance.get_run_records()]
    assert statuses == ["SUCCESS", "FAILURE", "SUCCESS"]


def test_other_code_rebuilds_every_asset(built, monkeypatch):
    before = built_at(built)
    monkeypatch.setattr(lineage, "code_hash", lambda: "the next release")
    assert "no scenario changed" in command("run", built)
    assert (built_at(built)[before.index] > before).all()
