"""What a user may say about a set of files, and what comes back from reading them."""

import glob
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, model_validator

from weatheryears.errors import InputError, suggest
from weatheryears.keys import added
from weatheryears.variables import VARIABLES, Variable

Cell = str | int | float
HOURLY_SERVICES = ("ghcnh", "eia", "reanalysis", "entsoe")
SERVICES = ("ghcn_daily", "fred", *HOURLY_SERVICES)


class Source(BaseModel):
    """Files that hold one series. What the files themselves settle need not be stated."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    files: str | list[str] | None = None
    time: str | list[str] | None = None
    value: str | None = None
    min: str | None = None
    max: str | None = None
    mean: str | None = None
    unit: str | None = None
    clock: str | None = None
    stamp: Literal["start", "end"] | None = None
    where: dict[str, Cell | list[Cell]] | None = None
    sheet: str | int | None = None
    time_format: str | None = None
    decimal: Literal[".", ","] | None = None
    combine: Literal["sum"] | None = None

    # Other weather in the same hourly files.
    dew_point: str | None = added()
    humidity: str | None = added()
    wind: str | None = added()
    sun: str | None = added()
    cloud: str | None = added()
    dew_point_unit: str | None = added()
    humidity_unit: str | None = added()
    wind_unit: str | None = added()
    sun_unit: str | None = added()
    cloud_unit: str | None = added()
    sun_stamp: Literal["start", "end"] | None = added()

    # A public service, in place of `files`.
    ghcn_daily: str | None = None
    ghcnh: str | None = None
    eia: str | list[str] | None = None
    fred: str | list[str] | None = None
    reanalysis: Literal["open-meteo", "cds"] | None = added()
    entsoe: str | list[str] | None = added()
    since: Annotated[int, Field(ge=1800, le=2200)] | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        named = [key for key in ("files", *SERVICES) if getattr(self, key) is not None]
        if len(named) > 1:
            raise ValueError(f"`{named[0]}` and `{named[1]}` both say where the data are; keep one")
        if self.since is not None and self.service not in HOURLY_SERVICES:
            raise ValueError("`since` is the first year to fetch of an hourly service; remove it")
        return self

    @model_validator(mode="after")
    def _describes_named_weather(self) -> Self:
        for key in (*(f"{variable.key}_unit" for variable in VARIABLES), "sun_stamp"):
            column = key.rsplit("_", 1)[0]
            if getattr(self, key) and not getattr(self, column):
                raise ValueError(f"`{key}` describes the column that `{column}` names; set both")
        return self

    @property
    def variables(self) -> dict[Variable, str]:
        """The columns of other weather that are named."""
        return {variable: name for variable in VARIABLES if (name := getattr(self, variable.key))}

    @property
    def service(self) -> str | None:
        """The key that names a public service, if one is set."""
        return next((key for key in SERVICES if getattr(self, key) is not None), None)


@dataclass(frozen=True)
class Reading:
    """A tidy series, and what was inferred in order to read it.

    For a sum, `parts` holds the series of each file or zone, by its name. For hourly temperature,
    `weather` has `time_utc` and a column for each other variable that the source names.
    """

    values: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    parts: dict[str, pd.DataFrame] = field(default_factory=dict)
    weather: pd.DataFrame = field(default_factory=pd.DataFrame)


def find_files(source: Source, folder: Path) -> list[Path]:
    """The source's files in the order given, each once. A pattern's matches go by name."""
    if not source.files:
        raise InputError('A source names no files. Set files = "load.csv", a pattern or a list.')
    entries = [source.files] if isinstance(source.files, str) else source.files
    found: dict[Path, Path] = {}
    for entry in entries:
        for path in _matches(entry, folder):
            found.setdefault(path.resolve(), path)
    return list(found.values())


def _matches(entry: str, folder: Path) -> list[Path]:
    relative = Path(entry.replace("\\", "/"))
    if relative.parts[:1] == ("~",):
        relative = relative.expanduser()
    path = folder / relative
    if path.is_file():
        return [path]
    if path.is_dir():
        raise InputError(
            f"{path} is a folder. Name a file in it, or a pattern such as "
            f"'{relative.as_posix()}/*.csv'."
        )
    # Brackets are common in the names of downloads, so they are first taken literally.
    for pattern in (str(relative).replace("[", "[[]"), str(relative)):
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        paths = [folder / name for name in sorted(names)]
        # Excel keeps a lock file, ~$name.xlsx, beside a workbook that is open.
        paths = [p for p in paths if p.is_file() and not p.name.startswith("~$")]
        if paths:
            return paths
    if any(ord(letter) < 32 for letter in entry):
        raise InputError(
            f"No file is named {entry!r}. In double quotes a backslash starts an escape: "
            "write the path with forward slashes or in single quotes."
        )
    if any(mark in entry for mark in "*?"):
        raise InputError(f"No file matches '{entry}' in {folder}. Correct `files`.")
    beside = sorted(p.name for p in path.parent.iterdir()) if path.parent.is_dir() else []
    hint = suggest(path.name, beside) if beside else "Correct `files`."
    raise InputError(f"The file {path} does not exist. {hint}")
