"""What the product relies on in Dagster, against the installed release."""

import inspect
import re
import tomllib
from importlib.metadata import metadata
from types import SimpleNamespace

import dagster as dg
import pytest
from dagster._annotations import is_public

from assets.engine import partitions
from assets.engine.horizon import StudyYears
from pipeline.instance import open_instance
from resources.runs import dagster_internals as internals
from resources.runs.dead_runs import PROCESS_TAG, fail_dead_runs
from tests.conftest import ROOT


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return SimpleNamespace(out=tmp_path_factory.mktemp("output"))


def test_no_python_is_admitted_that_dagster_refuses():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = metadata("dagster")["Requires-Python"].split(",")
    assert {b for b in bounds if "<" in b} <= set(project["requires-python"].split(","))


def test_a_dead_run_is_failed_in_an_instance_that_lasts_and_has_our_settings(study):
    with open_instance(study) as instance:
        assert not instance.telemetry_enabled
        assert (study.out / "dagster" / "schedules" / "schedules.db").exists()
        started, tags = dg.DagsterRunStatus.STARTED, {PROCESS_TAG: "1@0"}
        run = instance.add_run(dg.DagsterRun("forecast", status=started, tags=tags))
    with open_instance(study) as instance:
        fail_dead_runs(instance)
        assert instance.get_run_by_id(run.run_id).is_failure


def test_logged_partitions_are_found_across_pages(study, monkeypatch):
    monkeypatch.setattr(partitions, "PAGE_EVENTS", 2)
    with open_instance(study) as instance:
        partitions.register(instance, StudyYears(forecast=[2030], weather=[2001, 2002, 2003]))
        for key in ("2030|2001", "2029|2001", None, "2030|2002", "2030|2002"):
            instance.report_runless_asset_event(dg.AssetMaterialization("load", partition=key))
        assert partitions.logged_partitions(instance, "load") == {"2030|2001", "2030|2002"}


def test_a_run_gives_up_its_tags_findings_failures_and_metadata():
    @dg.asset
    def sound(context: dg.AssetExecutionContext):
        run = internals.current_run(context)
        internals.tag_run(context.instance, run, {"added": "later"})
        return dg.MaterializeResult(metadata={"given": run.tags["given"], "rows": 3})

    @dg.asset_check(asset=sound)
    def blocks():
        return dg.AssetCheckResult(passed=False, description="Wrong.")

    @dg.asset_check(asset=sound)
    def warns():
        return dg.AssetCheckResult(passed=False, severity=dg.AssetCheckSeverity.WARN)

    @dg.asset
    def refused():
        raise dg.Failure("Correct it.")

    @dg.asset
    def broken():
        raise KeyError("a fault of ours")

    definitions = dg.Definitions(
        [sound, refused, broken], asset_checks=[blocks, warns], jobs=[dg.define_asset_job("every")]
    )
    job = internals.find_job(definitions, "every")
    result = job.execute_in_process(tags={"given": "first"}, raise_on_error=False)
    assert result.dagster_run.is_failure and result.dagster_run.tags["added"] == "later"
    assert internals.last_metadata(result, "sound") == {"given": "first", "rows": 3}
    assert internals.blocking_findings(result) == ["Wrong."]
    failures = {failure.step: failure for failure in internals.step_failures(result)}
    assert failures["refused"].message == "Correct it."
    assert failures["broken"].message is None and "a fault of ours" in failures["broken"].traceback


def test_no_other_file_calls_a_method_that_dagster_does_not_mark_public():
    kinds = dg.DagsterInstance, dg.Definitions, dg.ExecuteInProcessResult, dg.DagsterEvent
    members = [(name, inspect.getattr_static(kind, name)) for kind in kinds for name in dir(kind)]
    unmarked = {
        name
        for name, member in members
        if inspect.isfunction(member) and not name.startswith("__") and not is_public(member)
    }
    assert "get_materialized_partitions" in unmarked
    for folder in ("pipeline", "assets", "resources"):
        for path in (ROOT / folder).rglob("*.py"):
            text = path.read_text("utf-8")
            if "import dagster" in text and path.name != "dagster_internals.py":
                assert not unmarked & set(re.findall(r"\.(\w+)\(", text)), path
                assert "dagster._" not in text, path
