"""`check`: vet a study's inputs."""

from typing import Annotated

import typer

from pipeline.commands.options import Out, StudyFile


def check(
    study_file: StudyFile,
    out: Out = None,
    every_flag: Annotated[bool, typer.Option("--all", help="List every flagged stretch.")] = False,
) -> None:
    """Report what the inputs cover and what is wrong, and try the fit. Stores nothing."""
    from assets.vetting import open_study
    from pipeline.printing.inspection import inspect_study

    inspect_study(open_study(study_file, out), every_flag)
