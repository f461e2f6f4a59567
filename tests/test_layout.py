"""The tree shows the design."""

from collections import Counter

from assets.graph import GRAPH
from tests.studies import ROOT

PACKAGES = ("pipeline", "assets", "resources", "weatheryears")


def test_no_source_folder_has_more_than_fourteen_python_files():
    counts = Counter(path.parent for name in PACKAGES for path in (ROOT / name).rglob("*.py"))
    assert {folder: count for folder, count in counts.items() if count > 14} == {}


def test_each_stage_is_in_the_folder_of_its_group():
    for stage in GRAPH.stages:
        assert stage.build.__module__.startswith(f"assets.{stage.group}."), stage.name


def test_each_stage_comes_after_those_that_it_reads():
    built = set()
    for stage in GRAPH.stages:
        if stage is GRAPH.answers[0]:
            built.add(GRAPH.scenarios[0].name)
        assert {table.asset for table in stage.reads} <= built, stage.name
        built.add(stage.name)


def test_each_folder_of_tests_is_one_of_the_sources():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/**/*.py")}
    assert {str(folder) for folder in folders if not (ROOT / folder).is_dir()} == {"released"}
