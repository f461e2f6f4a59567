"""Arguments that several commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from weatheryears.errors import InputError

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's TOML file.")]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Where results are kept.", show_default="output/ beside the study"
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        envvar="WEATHERYEARS_SCHEDULER",
        help="A Dask scheduler to fit and replay the regions on.",
    ),
]


class Stamp(StrEnum):
    start = "start"
    end = "end"


class Combine(StrEnum):
    sum = "sum"


def option(description: str, *flags: str) -> Any:
    return typer.Option(*flags, help=description, show_default=False)


def parse_where(conditions: list[str] | None) -> dict[str, list[str]] | None:
    """COLUMN=VALUE flags as a source's `where`. A column given twice takes either value."""
    where: dict[str, list[str]] = {}
    for condition in conditions or []:
        column, equals, wanted = condition.partition("=")
        if not equals:
            raise InputError(f"--where {condition} lacks '='. Write it as --where zone=North.")
        where.setdefault(column.strip(), []).append(wanted.strip())
    return where or None
