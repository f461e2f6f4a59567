"""Arguments that several commands take."""

import re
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
Workers = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help="Share the regions among N processes on this machine.",
        show_default=False,
    ),
]
_KEYS = (
    "timezone|time_format|time|value|min|max|mean|unit|clock|stamp|where|sheet|decimal|combine"
    "|(?:dew_point|humidity|wind|sun|cloud)(?:_unit|_stamp)?"
)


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


def parse_location(text: str) -> tuple[float, float]:
    """Degrees north and east, from '29.76,-95.37' or '29.76N 95.37W'."""
    number = r"\s*([-+]?\d+(?:\.\d*)?)\s*°?\s*"
    written = text.replace("\N{MINUS SIGN}", "-").strip("'\"() ").upper()
    if found := re.fullmatch(rf"{number}([NS]?)\s*[,;\s]{number}([EW]?)", written):
        north, east = (
            -abs(float(found[n])) if found[n + 1] in ("S", "W") else float(found[n]) for n in (1, 3)
        )
        if abs(north) <= 90 and abs(east) <= 180:
            return north, east
    raise InputError(
        f"--location {text} is not a latitude and a longitude. Give degrees north, then east, as "
        'in --location "29.76,-95.37".'
    )


def as_flags(message: str) -> str:
    """A reader's message, with the study keys that it advises written as flags of `read`."""

    def flag(key: str, *values: str) -> str:
        name = f"--{key.replace('_', '-')}"
        # Double quotes are the only ones that every shell of Windows knows.
        shown = [v if re.fullmatch(r"\w[\w=+./-]*", v) else f'"{v}"' for v in values]
        return " ".join(f"{name} {value}" for value in shown) or name

    message = re.sub(
        r'where = \{ "(.*?)" = "(.*?)" \}', lambda m: flag("where", f"{m[1]}={m[2]}"), message
    )
    message = re.sub(
        rf'\b({_KEYS}) = (\[".*?"\]|".*?")',
        lambda m: flag(m[1], *re.findall(r'"(.*?)"', m[2])),
        message,
    )
    return re.sub(rf"`({_KEYS})`", lambda m: flag(m[1]), message)
