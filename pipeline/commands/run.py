"""`run`, `refresh` and `demo`: the commands that build scenarios."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import Out, Scheduler, StudyFile


def run(study_file: StudyFile, out: Out = None, scheduler: Scheduler = None) -> None:
    """Bring every scenario up to date, and write the report."""
    from pipeline.commands.terminal import working_on
    from pipeline.printing.summary import print_summary
    from pipeline.runner import bring_up_to_date

    with working_on(study_file, out) as (study, instance):
        outcome = bring_up_to_date(study, instance, scheduler)
    print_summary(study, outcome)


def refresh(study_file: StudyFile, out: Out = None, scheduler: Scheduler = None) -> None:
    """Keep the forecast as a dated vintage, rebuild it, and show what changed."""
    from pipeline.commands.terminal import working_on
    from pipeline.printing.summary import print_changes, print_summary
    from pipeline.runner import refresh_study

    with working_on(study_file, out) as (study, instance):
        done = refresh_study(study, instance, scheduler)
    print_summary(study, done.outcome)
    print_changes(study, done)


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write it.")] = Path(
        "demo"
    ),
    out: Out = None,
) -> None:
    """Write a simulated study of the Pacific Northwest, and run it."""
    from pipeline.printing.console import say
    from weatheryears.demo.files import write_demo

    study_file = write_demo(folder)
    run(study_file, out)
    say(f"The inputs are simulated. {study_file} is a pattern for a study of your own.")
