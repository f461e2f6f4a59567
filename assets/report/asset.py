"""Putting the report together, and the asset that writes it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import dagster as dg

from assets.graph import ANALYSIS_STAGES, ANSWER_STAGES, BACKTEST_STAGES
from assets.report import analyses, answer, fit, inputs, weather
from assets.report.source import Source, choose_regions
from resources.files import replacing
from resources.lineage import require_current
from resources.notices import grouped_warnings
from resources.progress import progress
from resources.study import Study
from resources.warehouse import Warehouse
from resources.workspace import Workspace
from weatheryears.report.document import Block, Heading, Items, Text, render

NAME = "report"
OPTIONAL = (
    ("Backtest", "backtest", BACKTEST_STAGES, fit.the_backtest),
    ("Companion analyses", "analyze", ANALYSIS_STAGES, analyses.the_analyses),
)


def report_path(study: Study) -> Path:
    return study.out / "report.html"


def _blocks(source: Source) -> Iterator[Block]:
    if source.study.simulated:
        yield Items(["The inputs are simulated. No number here describes a real system."], True)
    reasons = [reason for stage in ANSWER_STAGES if (reason := source.stale(stage.name))]
    if not reasons:
        for part in (answer.answer, weather.weather_years, fit.the_fit):
            yield from part(source)
    elif source.study.forecast_years:
        yield Items([f"The scenarios are left out: {reasons[0]}. Use `weatheryears run`."], True)
    for title, command, stages, part in OPTIONAL:
        names = [stage.name for stage in stages if source.was_built(stage.name)]
        if not names:
            continue
        yield Heading(title)
        if reasons := list(filter(None, map(source.stale, names))):
            yield Text(f"Out of date: {reasons[0]}. Use `weatheryears {command}`.")
        else:
            yield Items(grouped_warnings(source.warehouse, source.study, names), is_warning=True)
            yield from part(source)
    yield from inputs.data_quality(source)
    yield from inputs.provenance(source)


def write_report(warehouse: Warehouse, study: Study, regions: Sequence[str] = ()) -> Path:
    """Results that are out of date are left out, with a line that says so."""
    require_current(warehouse, study, ["net_load"])
    source = Source(warehouse, study, choose_regions(warehouse, study, regions))
    page = render(study.title, "Hourly load under every weather year", _blocks(source))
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
        path = write_report(warehouse, study)
    return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(path)})
