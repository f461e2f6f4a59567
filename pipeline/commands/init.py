"""`weatheryears init`: draft a study."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import Combine, Stamp, option, parse_location, parse_where
from weatheryears.errors import InputError


class Example(StrEnum):
    northwest = "northwest"


def init(
    study: Annotated[Path, typer.Argument(help="The file to write.")] = Path("study.toml"),
    load: Annotated[list[str] | None, option("A file or pattern of load. Repeatable.")] = None,
    temperature: Annotated[
        list[str] | None, option("A station's file or pattern. Repeat for each station.")
    ] = None,
    timezone: Annotated[str | None, option("The region's zone, such as America/Chicago.")] = None,
    name: Annotated[str | None, option("The study's name. By default, its folder's.")] = None,
    holidays: Annotated[str | None, option("Such as US or AU-VIC. By default, the zone's.")] = None,
    value: Annotated[str | None, option("The column of load.")] = None,
    unit: Annotated[str | None, option("The unit of load.")] = None,
    clock: Annotated[str | None, option("The load's clock: local, standard, UTC, a zone.")] = None,
    stamp: Annotated[Stamp | None, option("Which end of its interval a load's time marks.")] = None,
    where: Annotated[list[str] | None, option("Keep rows of load with COLUMN=VALUE.")] = None,
    combine: Annotated[Combine | None, option("Add the files of load together.")] = None,
    temperature_unit: Annotated[str | None, option('C, F, K or "tenths C".')] = None,
    example: Annotated[Example | None, option("Write a study of public data instead.")] = None,
    location: Annotated[
        str | None, option("LAT,LON: fetch the weather there from a reanalysis.")
    ] = None,
) -> None:
    """Draft a commented study from your files of load, and your weather or a location."""
    from pipeline.printing.console import remark, say
    from resources.study.draft_weather import zone_at
    from resources.study.drafts import draft_study, northwest_example
    from weatheryears.reading import Source

    if study.is_dir() or not study.suffix:
        study = study / "study.toml"
    if study.exists():
        raise InputError(f"{study} already exists. Name another file, or remove that one.")
    if example and (load or temperature or location or timezone or name or holidays):
        raise InputError("--example writes a study of its own. Give it without other options.")
    place = parse_location(location) if location else None
    if example:
        draft = northwest_example()
    elif load and (place or (temperature and timezone)):
        keys = {"value": value, "unit": unit, "clock": clock, "where": parse_where(where)}
        choices = {"stamp": stamp and stamp.value, "combine": combine and combine.value}
        draft = draft_study(
            name or study.resolve().parent.name or "study",
            timezone or (zone_at(*place) if place else ""),
            holidays,
            Source.model_validate({"files": load, **keys, **choices}),
            [Source(files=files, unit=temperature_unit) for files in temperature or []],
            study.parent,
            place,
        )
    else:
        raise InputError(
            "Give --load, --temperature and --timezone; or --load and --location; or else "
            "--example northwest."
        )
    study.parent.mkdir(parents=True, exist_ok=True)
    with study.open("x", encoding="utf-8", errors="replace") as file:
        file.write(draft.text)
    for question in draft.questions:
        remark(f"To settle: {question}")
    if place and not timezone:
        remark(
            f"The time zone there is {zone_at(*place)}. Give --timezone if the load keeps another."
        )
    following = "fetch" if example or place else "check"
    say(f"Wrote {study}. Read it, then run `weatheryears {following}` on it.")
