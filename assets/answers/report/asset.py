"""Putting the report together, and the asset that writes it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import dagster as dg

from assets.answers.report import analyses, answer, explorer, fit, inputs, weather
from assets.answers.report.forecast import forecasts
from assets.answers.report.results import Results, choose_regions
from assets.answers.report.summary import summary_workbook
from assets.engine.changed_files import ABSENT, changed_files
from assets.engine.graph import Graph
from assets.engine.horizon import study_years
from resources.downloads import credits
from resources.files import replacing
from resources.runs.progress import progress
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import require_current
from resources.warehouse.notices import grouped_warnings
from weatheryears.calendars.years import spell_years
from weatheryears.errors import first_and_more
from weatheryears.report.document import Items, Panel, Section, Text
from weatheryears.report.page import render

NAME = "report"
SIMULATED = "The inputs are simulated. No number here describes a real system."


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


def _evidence(results: Results) -> Iterator[Section]:
    graph = results.graph
    for title, command, stages, part in (
        ("Backtest", "backtest", graph.backtest, fit.the_backtest),
        ("Companion analyses", "analyze", graph.analyses, analyses.the_analyses),
    ):
        names = [stage.name for stage in stages if results.was_built(stage.name)]
        if reasons := list(filter(None, map(results.stale, names))):
            yield Section(
                title, [Text(f"Out of date: {reasons[0]}. Use `weatheryears {command}`.")]
            )
        elif names:
            warnings = grouped_warnings(results.warehouse, results.study, names)
            yield Section(title, [Items(warnings, is_warning=True), *part(results)])


def _subtitle(results: Results) -> str:
    years = study_years(results.warehouse, results.study)
    under = f"{len(years.weather)} weather years from {years.weather[0]} to {years.weather[-1]}"
    if len(years.weather) == 1:
        under = f"the weather of {years.weather[0]}"
    return f"Load forecast for {spell_years(years.forecast)}, under {under}"


def _page(results: Results) -> str:
    study, subtitle, workbook = results.study, "Hourly load under every weather year", b""
    notices, sections = _changed_inputs(results), []
    if study.simulated:
        notices.insert(0, SIMULATED)
    if not (reason := results.why_no_answers()):
        each, subtitle = forecasts(results, results.regions), _subtitle(results)
        workbook = summary_workbook(results, each, notices)
        sections = [
            Section("Energy and peaks", list(answer.first_screen(results, each)), False),
            Section("Weather years", list(explorer.explorer(results)), False),
            Section("Peaks in detail", list(answer.peaks_in_detail(results, each))),
            Section("Hours and days", list(weather.weather_years(results))),
            Section("Method and fit", list(fit.the_method(results))),
        ]
    elif study.forecast_years:
        notices.append(f"The scenarios are left out: {reason}. Use `weatheryears run`.")
    sections += _evidence(results)
    sections.append(Section("Data quality", list(inputs.data_quality(results))))
    sections.append(Section("Provenance", list(inputs.provenance(results))))
    sections[0] = replace(sections[0], is_folded=False)
    footer = Panel([Text(line) for line in credits(study)], style="note")
    return render(study.title, subtitle, [Items(notices, True), *sections, footer], workbook)


def write_report(
    warehouse: Warehouse, study: Study, graph: Graph, regions: Sequence[str] = ()
) -> Path:
    """Results that are out of date are left out, with a line that says so."""
    require_current(warehouse, study, ["net_load"])
    page = _page(Results(warehouse, study, graph, choose_regions(warehouse, study, regions)))
    path = report_path(study)
    with replacing(path) as draft:
        draft.write_bytes(page.encode())
    return path


def materialize_report(workspace: Workspace, graph: Graph) -> dg.MaterializeResult:
    with workspace.open() as (study, warehouse):
        progress.info("%s", NAME)
        for stage in (*graph.backtest, *graph.analyses):
            stage.confirm(warehouse, study)
        path = write_report(warehouse, study, graph)
    return dg.MaterializeResult(asset_key=NAME, metadata={"path": dg.MetadataValue.path(path)})


def define_report(graph: Graph) -> dg.AssetsDefinition:
    @dg.asset(
        name=NAME,
        group_name="answers",
        deps=[stage.name for stage in (*graph.answers, *graph.backtest, *graph.analyses)],
        description="report.html, beside the warehouse. Backtest and analyses are optional.",
    )
    def report(workspace: Workspace) -> dg.MaterializeResult:
        return materialize_report(workspace, graph)

    return report
