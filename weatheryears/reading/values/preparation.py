"""A table made ready to read: its publisher known, its rows chosen and its times found."""

from dataclasses import replace

from weatheryears.reading.layout.shapes import Shape, find_shape
from weatheryears.reading.publishers.presets import Preset
from weatheryears.reading.publishers.recognition import apply_preset
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.times.intervals import stated_end, titled_end
from weatheryears.reading.zones import clock_named, zone_in_column


def prepare(
    table: Table, source: Source, *, daily: bool = False, subdaily: bool = True
) -> tuple[Source, Preset, Shape]:
    """The source's own keys come first, then what the file states, then its publisher's habits."""
    if table.cells.empty:
        raise NotHereError(f"{table.name} is empty: it has no rows. Download or save it again.")
    source, preset = apply_preset(table, source, daily)
    if source.where:
        table.select(source.where)
    shape = find_shape(table, source, subdaily)
    if not subdaily:
        return source, preset, shape
    if "zone" in shape.roles and not source.clock:
        source = source.model_copy(update={"clock": zone_in_column(table, shape.roles["zone"])})
    heading = time_heading(table, shape)
    said = {
        "clock": source.clock or clock_named(heading),
        "stamp": source.stamp or stated_end(heading) or titled_end(table),
    }
    habits = {key: preset.keys[key] for key in said if key in preset.keys and not said[key]}
    if habits:
        settled = ", ".join(f"{key} {value}" for key, value in habits.items())
        table.notes.append(f"{settled}, as is known of {preset.name}")
    preset = replace(preset, clock_varies=preset.clock_varies and "clock" in habits)
    return source.model_copy(update=habits), preset, shape


def taken_columns(table: Table, source: Source, shape: Shape, *values: int | None) -> set[int]:
    """The columns whose meaning is known: those of times, `where`, other weather, and these."""
    chosen = {table.find(name, "where") for name in source.where or {}}
    chosen |= {i for name in source.variables.values() for i in table.matches(name)}
    return shape.columns | chosen | {column for column in values if column is not None}


def time_heading(table: Table, shape: Shape) -> str:
    columns = [c for role, c in shape.roles.items() if role not in ("zone", "repeat")]
    return " ".join(table.label(column) for column in columns + shape.across[:1])
