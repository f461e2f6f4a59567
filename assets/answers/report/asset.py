"""Putting the report together, and the asset that writes it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import dagster as dg

from assets.answers.report import analyses, answer, fit, inputs, weather
from assets.answers.report.results import Results, choose_regions
from assets.engine.changed_files import ABSENT, changed_files
from assets.engine.graph import Graph
from assets.forecast.scenarios.stored_scenarios import why_scenarios_are_stale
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


def report_path(study: Study) -> Path:
    return study.report


def _changed_inputs(results: Results) -> list[str]:
    """The results stay in, since new weather years are built while newer load awaits a refresh."""
    built = [stage for stage in results.graph.groundwork if results.was_built(stage.name)]
    changes = changed_files(results.warehouse, results.study, built)
    names = [name for name, change in changes.items() if change != ABSENT]
    if not names:
        return []
    return [
        f"Out of date: the input {first_and_more(names)} changed after these results were built. "
        "Use `weatheryears run`."
    ]


def _blocks(results: Results) -> Iterator[Block]:
    graph = results.graph
    if results.study.simulated:
        yield Items(["The inputs are simulated. No number here describes a real system."], True)
    yield Items(_changed_inputs(results), is_warning=True)
    found = [why_scenarios_are_stale(results.warehouse, results.study)]
    reasons = list(filter(None, found + [results.stale(stage.name) for stage in graph.answers]))
    if not reasons:
        for part in (answer.answer, weather.weather_years, fit.the_fit):
            yield from part(results)
    elif results.study.forecast_years:
        yield Items([f"The scenarios are left out: {reasons[0]}. Use `weatheryears run`."], True)
    for title, command, stages, part in (
        ("Backtest", "backtest", graph.backtest, fit.the_backtest),
        ("Companion analyses", "analyze", graph.analyses, analyses.the_analyses),
    ):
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


def write_report(
    warehouse: Warehouse, study: Study, graph: Graph, regions: Sequence[str] = ()
) -> Path:
    """Results that are out of date are left out, with a line that says so."""
    require_current(warehouse, study, ["net_load"])
    results = Results(warehouse, study, graph, choose_regions(warehouse, study, regions))
    page = render(study.title, "Hourly load under every weather year", _blocks(results))
    path = report_path(study)
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")
    return path


def define_report(graph: Graph) -> dg.AssetsDefinition:
    @dg.asset(
        name=NAME,
        group_name="answers",
        deps=[stage.name for stage in (*graph.answers, *graph.backtest, *graph.analyses)],
        description="report.html, beside the warehouse. Backtest and analyses are optional.",
    )
    def report(workspace: Workspace) -> dg.MaterializeResult:
        with workspace.open() as (study, warehouse):
            progress.info("%s", NAME)
            for stage in (*graph.backtest, *graph.analyses):
                stage.confirm(warehouse, study)
            path = write_report(warehouse, study, graph)
        return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(path)})

    return report
