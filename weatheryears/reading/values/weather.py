"""Humidity, wind, sun and cloud, from the rows that hold a station's temperature."""

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.publishers.presets import Preset
from weatheryears.reading.publishers.weather import (
    SUN_STAMPS,
    holds_sky_codes,
    sky_oktas,
    usual_unit,
)
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.times.spacing import HOUR, as_duration, steps
from weatheryears.reading.values import columns
from weatheryears.reading.values.weather_units import converted, weather_unit
from weatheryears.variables import CLOUD, DEW_POINT, SUN, Variable

Measured = dict[Variable, tuple[pd.Series, str, str]]  # values by line, their heading and unit


def weather_columns(table: Table, source: Source, absent: dict[str, str]) -> dict[Variable, int]:
    """The columns that the source names. Why the table lacks one is put in `absent`, by its key."""
    found = {}
    for variable, name in source.variables.items():
        try:
            found[variable] = table.find(name, variable.key)
        except NotHereError as error:
            absent.setdefault(variable.key, str(error))
    return found


def measure(
    table: Table,
    source: Source,
    preset: Preset,
    chosen: dict[Variable, int],
    dated: np.ndarray,
    rows: pd.DataFrame,
    temperature_unit: str | None,
) -> Measured:
    """The numbers of each of the `chosen` columns that has any."""
    found = {}
    for variable, column in chosen.items():
        text, title = columns.drop_failed(table, preset, column, dated, rows), table.label(column)
        usual = usual_unit(preset, table.names[column])
        if variable is CLOUD and holds_sky_codes(table, column):
            values, usual = sky_oktas(table, column, text), "oktas"
        else:
            marks = columns.NO_SUN if variable is SUN else columns.NO_TEMPERATURE
            values = columns.numbers(table, text, title, source, marks)
        if np.isnan(values).all():
            continue
        usual = usual or (temperature_unit if variable is DEW_POINT else None)
        given = getattr(source, f"{variable.key}_unit")
        unit = weather_unit(table, variable, title, values, given, usual)
        if not unit.startswith("tenths"):
            values[values == -99] = np.nan
        found[variable] = pd.Series(values, text.index), title, unit
    return found


def place(
    table: Table, source: Source, preset: Preset, measured: Measured, intervals: pd.DataFrame
) -> list[pd.DataFrame]:
    """Each variable's `start`, `step` and `value`, given the `intervals` of the table's lines."""
    found = []
    for variable, (by_line, title, unit) in measured.items():
        values = by_line[intervals["line"]].to_numpy()
        values = converted(table, variable, title, values, unit, intervals["step"].to_numpy())
        rows = intervals.assign(value=values, variable=variable.name)
        if variable is SUN:
            rows = _over_intervals(table, source, preset, rows)
        else:
            rows = at_readings(preset, rows).assign(step=0.0)
        found.append(rows.dropna(subset="value").drop_duplicates(["start", "value"]))
    return found


def at_readings(preset: Preset, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with `start` at the moment of their reading, where that is an hour's end."""
    if not preset.at_end:
        return rows
    return rows.assign(start=rows["start"] + as_duration(rows["step"] * rows["ends"]))


def _over_intervals(
    table: Table, source: Source, preset: Preset, rows: pd.DataFrame
) -> pd.DataFrame:
    """Sun is a mean over an interval. Where the times end theirs, `start` is already its start."""
    if (usual := steps(rows["start"], False)[1]) > HOUR:
        raise InputError(
            f"{table.name} has a row every {usual / HOUR:g} hours, and sun is needed by the hour "
            "or finer. Remove `sun`, or name `cloud` in its place."
        )
    is_ended = bool(rows["ends"].any())
    stamp = source.sun_stamp or ("end" if is_ended else SUN_STAMPS.get(preset.name, "start"))
    table.notes.append(f"each time marks the {stamp} of its interval of sun")
    later = is_ended - {"start": 0, "middle": 0.5, "end": 1}[stamp]
    return rows.assign(start=rows["start"] + as_duration(rows["step"] * later))
