"""`run`, `refresh` and `demo`: the commands that build scenarios."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import Out, Scheduler, StudyFile, Workers


def run(
    study_file: StudyFile, out: Out = None, scheduler: Scheduler = None, workers: Workers = None
) -> None:
    """Bring every scenario up to date, and write the report."""
    from assets.vetting import open_study
    from pipeline.commands.terminal import our_turn, running
    from pipeline.last_run import Outcome, nothing_has_changed, record_history_files
    from pipeline.printing.summary import print_summary

    study, outcome = open_study(study_file, out), Outcome()
    with our_turn(study):
        if not nothing_has_changed(study):
            with running(study, scheduler, workers) as means:
                from pipeline.runner import bring_up_to_date

                outcome = bring_up_to_date(study, *means)
            record_history_files(study)
    print_summary(study, outcome)


def refresh(
    study_file: StudyFile, out: Out = None, scheduler: Scheduler = None, workers: Workers = None
) -> None:
    """Keep the forecast as a dated vintage, rebuild it, and show what changed."""
    from assets.vetting import open_study
    from pipeline.commands.terminal import our_turn, running
    from pipeline.printing.summary import print_changes, print_summary
    from pipeline.runner import refresh_study

    study = open_study(study_file, out)
    with our_turn(study), running(study, scheduler, workers) as means:
        done = refresh_study(study, *means)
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
