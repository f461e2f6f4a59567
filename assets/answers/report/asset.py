"""Putting the report together, and the asset that writes it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import dagster as dg

from assets.answers.report import analyses, answer, fit, inputs, weather
from assets.answers.report.results import Results, choose_regions
from assets.engine.changed_files import ABSENT, changed_files
from assets.forecast.stored_scenarios import why_scenarios_are_stale
from assets.graph import ANALYSIS_STAGES, ANSWER_STAGES, BACKTEST_STAGES, STAGES
from resources.files import replacing
from resources.runs.progress import progress
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import require_current
from resources.warehouse.notices import grouped_warnings
from weatheryears.errors import first_and_more
from weatheryears.report.document import Block, Heading, Items, Text, render

NAME = "report"
OPTIONAL = (
    ("Backtest", "backtest", BACKTEST_STAGES, fit.the_backtest),
    ("Companion analyses", "analyze", ANALYSIS_STAGES, analyses.the_analyses),
)


def report_path(study: Study) -> Path:
    return study.out / "report.html"


def _changed_inputs(results: Results) -> list[str]:
    """The results stay in, since new weather years are built while newer load awaits a refresh."""
    built = [stage for stage in STAGES if results.was_built(stage.name)]
    changes = changed_files(results.warehouse, results.study, built)
    names = [name for name, change in changes.items() if change != ABSENT]
    if not names:
        return []
    return [
        f"Out of date: the input {first_and_more(names)} changed after these results were built. "
        "Use `weatheryears run`."
    ]


def _blocks(results: Results) -> Iterator[Block]:
    if results.study.simulated:
        yield Items(["The inputs are simulated. No number here describes a real system."], True)
    yield Items(_changed_inputs(results), is_warning=True)
    found = [why_scenarios_are_stale(results.warehouse, results.study)]
    reasons = list(filter(None, found + [results.stale(stage.name) for stage in ANSWER_STAGES]))
    if not reasons:
        for part in (answer.answer, weather.weather_years, fit.the_fit):
            yield from part(results)
    elif results.study.forecast_years:
        yield Items([f"The scenarios are left out: {reasons[0]}. Use `weatheryears run`."], True)
    for title, command, stages, part in OPTIONAL:
        names = [stage.name for stage in stages if results.was_built(stage.name)]
        if not names:
            continue
        yield Heading(title)
        if reasons := list(filter(None, map(results.stale, names))):
            yield Text(f"Out of date: {reasons[0]}. Use `weatheryears {command}`.")
        else:
            yield Items(grouped_warnings(results.warehouse, results.study, names), is_warning=True)
            yield from part(results)
    yield from inputs.data_quality(results)
    yield from inputs.provenance(results)


def write_report(warehouse: Warehouse, study: Study, regions: Sequence[str] = ()) -> Path:
    """Results that are out of date are left out, with a line that says so."""
    require_current(warehouse, study, ["net_load"])
    results = Results(warehouse, study, choose_regions(warehouse, study, regions))
    page = render(study.title, "Hourly load under every weather year", _blocks(results))
    path = report_path(study)
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")
    return path


@dg.asset(
    name=NAME,
    group_name="answers",
    deps=[stage.name for stage in (*ANSWER_STAGES, *BACKTEST_STAGES, *ANALYSIS_STAGES)],
    description="report.html, beside the warehouse. The backtest and the analyses are optional.",
)
def report(workspace: Workspace) -> dg.MaterializeResult:
    with workspace.open() as (study, warehouse):
        progress.info("%s", NAME)
        for stage in (*BACKTEST_STAGES, *ANALYSIS_STAGES):
            stage.confirm(warehouse, study)
        path = write_report(warehouse, study)
    return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(path)})
