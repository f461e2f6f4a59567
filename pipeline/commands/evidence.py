"""`backtest`, `analyze` and `report`: the commands that explain a study."""

from typing import Annotated

import typer

from pipeline.commands.options import Out, Scheduler, StudyFile, Workers


def backtest(
    study_file: StudyFile,
    out: Out = None,
    scheduler: Scheduler = None,
    years_ahead: Annotated[
        int, typer.Option(min=1, help="The longest horizon to test, if the load allows.")
    ] = 5,
    workers: Workers = None,
) -> None:
    """Measure each model's errors on past years, each predicted from earlier load only."""
    from assets.vetting import open_study
    from pipeline.asset_jobs import BACKTEST
    from pipeline.commands.terminal import our_turn, running
    from pipeline.printing.findings import print_backtest
    from pipeline.runner import execute

    study = open_study(study_file, out)
    with our_turn(study), running(study, scheduler, workers) as (instance, scheduler):
        execute(study.backtesting(years_ahead), instance, BACKTEST.name, scheduler)
    print_backtest(study)


def analyze(
    study_file: StudyFile, out: Out = None, scheduler: Scheduler = None, workers: Workers = None
) -> None:
    """Daily profiles, the trend and its breaks, and a forecast without weather. Needs only load."""
    from assets.vetting import open_study
    from pipeline.asset_jobs import ANALYZE
    from pipeline.commands.terminal import our_turn, running
    from pipeline.printing.findings import print_analyses
    from pipeline.runner import execute

    study = open_study(study_file, out)
    with our_turn(study), running(study, scheduler, workers) as (instance, scheduler):
        execute(study, instance, ANALYZE.name, scheduler)
    print_analyses(study)


def report(
    study_file: StudyFile,
    out: Out = None,
    region: Annotated[
        list[str] | None,
        typer.Option(help="A region to chart. Repeatable.", show_default="the three largest"),
    ] = None,
) -> None:
    """Write report.html, after bringing the scenarios up to date."""
    from assets.answers.report.asset import write_report
    from assets.graph import GRAPH
    from assets.vetting import open_study
    from pipeline.commands.terminal import our_turn, running
    from pipeline.printing.console import say
    from pipeline.runner import bring_up_to_date
    from resources.warehouse import open_warehouse

    study = open_study(study_file, out)
    study.require_regions(region or ())
    with our_turn(study), running(study) as (instance, _):
        if study.forecast_years:
            bring_up_to_date(study, instance)
        with open_warehouse(study.out, study.name) as warehouse:
            path = write_report(warehouse, study, GRAPH, region or ())
    say(f"Report: {path}")
