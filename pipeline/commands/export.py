"""`export`: stored scenarios as files for other tools."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import Out, StudyFile
from weatheryears.calendars.years import Years, parse_years
from weatheryears.errors import InputError, first_and_more
from weatheryears.export import Format

YearFilter = Annotated[
    list[str] | None,
    typer.Option(metavar="YEARS", help="Only these, as in 2030,2035-2040.", show_default="all"),
]


def _years(written: list[str] | None, option: str) -> Years | None:
    try:
        return parse_years(written) if written else None
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None


def export(
    study_file: StudyFile,
    format: Annotated[Format, typer.Option(case_sensitive=False, help="What to write.")],
    to: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    out: Out = None,
    forecast_years: YearFilter = None,
    weather_years: YearFilter = None,
    region: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this region; repeat for more.", show_default="all"),
    ] = None,
    case: Annotated[str, typer.Option(metavar="NAME", help="The case to export.")] = "base",
    pras_file: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="For pras: the system whose load is replaced. {year} is the forecast year.",
        ),
    ] = None,
    kilowatts: Annotated[
        bool, typer.Option("--kilowatts", help="For antares: whole kW, for a small system.")
    ] = False,
) -> None:
    """Write the scenarios as files for spreadsheets and adequacy tools."""
    years = _years(forecast_years, "--forecast-years"), _years(weather_years, "--weather-years")

    from assets.answers.export_source import provenance, select_scenarios
    from assets.graph import GRAPH
    from assets.vetting import open_study
    from pipeline.printing.console import say, showing_progress
    from resources.runs.progress import progress
    from resources.runs.turns import take_turn
    from resources.warehouse import open_warehouse
    from weatheryears.export.formats import README, export_scenarios

    study = open_study(study_file, out)
    if not study.out.is_dir():  # taking a turn would make the folder
        raise InputError(
            f"There are no results in {study.out}. Build them with `weatheryears run`, or name "
            "their folder with --out."
        )
    with showing_progress(), take_turn(study.out), open_warehouse(study.out, study.name) as source:
        progress.debug("checking the scenarios")
        selection, warnings = select_scenarios(source, study, GRAPH, *years, region or (), case)
        progress.debug("writing %s", format)
        done = export_scenarios(
            selection,
            format,
            to,
            pras_file=pras_file,
            kilowatts=kilowatts,
            warnings=warnings,
            provenance=provenance(source, study, case),
        )
    count = len(selection.forecast_years) * len(selection.weather_years)
    say(f"{selection.title}: {count:,} scenario{'s' * (count != 1)} exported as {format} to {to}.")
    if done.replaced:
        say(f"They replace the {done.replaced:,} files of the earlier export there.")
    if done.others:
        say(f"Not part of this export, and left as found: {first_and_more(done.others)}.")
    for warning in done.warnings:
        say(f"Warning: {warning}")
    say(f"{to / README} says how to use the files.")
