"""The manual against the product."""

import re
import tomllib

import pytest
import typer

from assets.graph import GRAPH
from assets.vetting import open_study
from pipeline.cli import app
from resources.study.values import Section
from tests.studies import ROOT, command
from weatheryears.reading import Source

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
}
MANUAL = "\n".join(PAGES.values())


def test_every_table_check_and_study_key_is_in_the_manual():
    tables = [table.name for table in GRAPH.tables]
    checks = [check.name for checks in GRAPH.checks for check in checks]
    sections = [Section, Source]
    for section in sections:
        sections += section.__subclasses__()
    keys = [key for section in sections for key in section.model_fields]
    assert [
        name for name in (*tables, *checks, *keys) if not re.search(rf"[`. ]{name}[`\] ]", MANUAL)
    ] == []


def test_every_command_and_flag_in_the_manual_exists():
    commands = typer.main.get_command(app).commands
    shown = re.findall(r"(?:^|`|\\)weatheryears ([a-z]+)([^`\n]*)", MANUAL, re.MULTILINE)
    assert {name for name, _ in shown} == set(commands)
    for name, rest in shown:
        known = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= known | {"--help"}, name + rest


def test_the_version_is_the_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert command("--version") == f"weatheryears {project['version']}\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_manuals_pieces_of_toml_make_a_study(tmp_path):
    pages = (PAGES[ROOT / "docs" / name] for name in ("study-file.md", "futures.md"))
    pieces = [
        piece for page in pages for piece in re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    ]
    (tmp_path / "study.toml").write_text("\n".join(pieces))
    study = open_study(tmp_path / "study.toml")
    (region,), (high,) = study.region, study.cases["high"].region
    assert len(high.layer) == 3
    assert len(region.layer) == 2 and region.reconcile.years == {2030}
