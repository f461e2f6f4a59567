"""`weatheryears read`: show how a file is read."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands.options import Combine, Stamp, as_flags, option, parse_where
from weatheryears.errors import InputError, gathering_warnings


class Kind(StrEnum):
    load = "load"
    temperature = "temperature"
    driver = "driver"
    layer = "layer"


def read(
    kind: Annotated[Kind, typer.Argument(help="What the files hold.")],
    files: Annotated[list[str], typer.Argument(help="Files or patterns, earliest first.")],
    timezone: Annotated[str | None, option("The place's zone, such as America/Chicago.")] = None,
    time: Annotated[list[str] | None, option("The column of times. Repeat for several.")] = None,
    value: Annotated[str | None, option("The column of values.")] = None,
    minimum: Annotated[str | None, option("The column of daily minima.", "--min")] = None,
    maximum: Annotated[str | None, option("The column of daily maxima.", "--max")] = None,
    mean: Annotated[str | None, option("The column of daily means.")] = None,
    unit: Annotated[str | None, option("kW, MW, GW, kWh, MWh, GWh; C, F, K, 'tenths C'.")] = None,
    clock: Annotated[str | None, option("local, standard, UTC, UTC+10 or a zone.")] = None,
    stamp: Annotated[Stamp | None, option("Which end of its interval a time marks.")] = None,
    where: Annotated[list[str] | None, option("Keep rows with COLUMN=VALUE. Repeatable.")] = None,
    sheet: Annotated[str | None, option("A workbook's sheet, by name or number.")] = None,
    time_format: Annotated[str | None, option("Such as %d/%m/%Y.")] = None,
    decimal: Annotated[str | None, option("The decimal mark: '.' or ','.")] = None,
    combine: Annotated[Combine | None, option("Add up the files, or the zones in them.")] = None,
    dew_point: Annotated[str | None, option("The column of hourly dew point.")] = None,
    humidity: Annotated[str | None, option("The column of relative humidity.")] = None,
    wind: Annotated[str | None, option("The column of wind speed.")] = None,
    sun: Annotated[str | None, option("The column of global irradiance.")] = None,
    cloud: Annotated[str | None, option("The column of cloud cover.")] = None,
    dew_point_unit: Annotated[str | None, option("C, F, K or 'tenths C'.")] = None,
    humidity_unit: Annotated[str | None, option("% or fraction.")] = None,
    wind_unit: Annotated[str | None, option("m/s, km/h, mph or knots.")] = None,
    sun_unit: Annotated[str | None, option("W/m2, Wh/m2, J/m2, MJ/m2 and the like.")] = None,
    cloud_unit: Annotated[str | None, option("%, fraction, oktas or tenths.")] = None,
    sun_stamp: Annotated[Stamp | None, option("Which end of its hour of sun a time marks.")] = None,
) -> None:
    """Print a file as tidy CSV, before screening. What was inferred goes to standard error."""
    from pydantic import ValidationError

    from pipeline.printing.console import remark
    from weatheryears import reading

    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal {decimal} is not a decimal mark. Give '.' or ','.")
    keys = {
        "files": files,
        "time": time[0] if time and len(time) == 1 else time or None,
        "value": value,
        "min": minimum,
        "max": maximum,
        "mean": mean,
        "unit": unit,
        "clock": clock,
        "stamp": stamp and stamp.value,
        "where": parse_where(where),
        "sheet": sheet,
        "time_format": time_format,
        "decimal": decimal,
        "combine": combine and combine.value,
        "dew_point": dew_point,
        "humidity": humidity,
        "wind": wind,
        "sun": sun,
        "cloud": cloud,
        "dew_point_unit": dew_point_unit,
        "humidity_unit": humidity_unit,
        "wind_unit": wind_unit,
        "sun_unit": sun_unit,
        "cloud_unit": cloud_unit,
        "sun_stamp": sun_stamp and sun_stamp.value,
    }
    try:
        source = reading.Source.model_validate(keys)
    except ValidationError as error:
        message = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise InputError(as_flags(f"{message}.")) from None
    reader = {
        Kind.load: reading.read_load,
        Kind.temperature: reading.read_temperature,
        Kind.driver: reading.read_driver,
        Kind.layer: reading.read_layer,
    }[kind]
    try:
        with gathering_warnings() as doubts:
            found = reader(source, timezone or reading.UNKNOWN_ZONE, Path())
    except InputError as error:
        raise InputError(as_flags(str(error))) from None
    hourly = "time_utc" in found.values
    for note in found.notes:
        remark(as_flags(note))
    for doubt in doubts:
        remark(f"Warning: {as_flags(doubt)}")
    values = found.values.merge(found.weather, how="outer") if source.variables else found.values
    # Adding zero turns -0.0 into 0.0.
    values = values.set_index(values.columns[0]).round(6) + 0.0
    times = values.index.to_numpy().astype("datetime64[m]" if hourly else "datetime64[D]")
    labels = [label.replace("T", " ") for label in times.astype(str).tolist()]
    text = values.set_axis(labels).to_csv(index_label=values.index.name, lineterminator="\n")
    sys.stdout.write(text)
