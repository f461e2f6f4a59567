"""Which publisher a table comes from, and what that settles."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from weatheryears.reading.layout.titles import fields, titled_clock
from weatheryears.reading.numbers import to_floats
from weatheryears.reading.publishers.presets import CDO, PLAIN, PRESETS, Preset
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table, cell_key
from weatheryears.reading.zones import fixed_clock

_VALUE_KEYS = ("value", "min", "max", "mean")
_GHCN_STATION = re.compile(r"(GHCND:)?[A-Z]{2}\w{9}$")


def _numbers(table: Table, name: str) -> np.ndarray:
    numbers = to_floats(table.text(table.matches(name)[0]).str.replace(",", "."))
    return numbers[np.abs(numbers) < 9999]


def _whole(table: Table, name: str) -> bool:
    return bool((_numbers(table, name) % 1 == 0).all())


def _has_ghcn_station(table: Table) -> bool:
    cells = [cell for column in table.matches("STATION") for cell in table.sample(column)[:1]]
    return any(map(_GHCN_STATION.match, cells))


def _fits(table: Table, preset: Preset) -> bool:
    if preset.preamble not in table.preamble or not all(map(table.matches, preset.columns)):
        return False
    # Anybody may call columns Station, Date, Tmin and Tmax.
    return preset.name != CDO or set(preset.columns) <= set(table.names) or _has_ghcn_station(table)


def _clock(table: Table, preset: Preset) -> str | None:
    """The clock of a publisher that leaves it to each download."""
    if preset.name == "Open-Meteo":
        names, *values = (line.split(",") for line in table.preamble.splitlines())
        offsets = {dict(zip(names, row, strict=False)).get("utc_offset_seconds") for row in values}
        offset = str(offsets.pop()) if len(offsets) == 1 else ""
        return fixed_clock(str(int(offset) / 3600)) if re.fullmatch(r"-?\d+", offset) else None
    if preset.name == "NSRDB":
        return fixed_clock(fields(table).get("timezone", ""))
    if preset.name == "NASA POWER" and re.search(r"\bin LST\b", table.preamble):
        # Its LST is local solar time: that of the nearest multiple of 15 degrees.
        east = re.search(r"(?i)longitude[ ,]+(-?\d+(?:\.\d+)?)", table.preamble)
        return fixed_clock(str(round(float(east[1]) / 15))) if east else None
    if preset.preamble:
        return preset.keys.get("clock") or titled_clock(table)
    return titled_clock(table) or preset.keys.get("clock")


def _unit(table: Table, preset: Preset, source: Source) -> str | None:
    """The unit of a publisher that leaves it to each download."""
    if preset.name == "NOAA LCD" and table.matches("STATION"):
        # Version 2 has GHCN's station names and is metric. Version 1 has numbers.
        if _whole(table, preset.hourly["value"]):
            return "F"
        return "C" if _has_ghcn_station(table) else None
    if preset.name == CDO:
        if not (_whole(table, "TMAX") and _whole(table, "TMIN")):
            return "C" if _has_ghcn_station(table) else None
        rain = _numbers(table, "PRCP") if table.matches("PRCP") else np.array([])
        if (np.abs(rain * 10 - np.round(rain * 10)) > 1e-6).any():  # hundredths of an inch
            return "F"
        return "tenths C" if (_numbers(table, "TMAX") > 140).any() else None
    if preset.name == "ERA5":  # which people often convert without renaming it
        return "K" if (_numbers(table, "t2m") > 150).any() else None
    if preset.name == "ASOS" and source.value:
        return "C" if source.value.lower().endswith("c") else "F"
    return preset.keys.get("unit")


def apply_preset(table: Table, source: Source, daily: bool) -> tuple[Source, Preset]:
    """The source with the columns and rows that the file's publisher settles.

    The preset comes back with only `unit`, `clock` and `stamp` in its `keys`, since those hold
    only where the headings are silent.
    """
    preset = next((known for known in PRESETS if _fits(table, known)), None)
    if preset is None:
        return source, PLAIN
    keys: dict[str, Any] = preset.keys | (preset.daily if daily else preset.hourly)
    keys |= {"clock": _clock(table, preset), "unit": _unit(table, preset, source)}

    lapsed = ["value"] if daily else []
    times = table.matches(keys.get("time", ""))
    if source.time and "time" in keys and table.matches(str(source.time)) != times:
        lapsed += ["clock", "stamp"]
    if source.min or source.max or source.mean or (daily and source.value):
        lapsed += ["min", "max", "mean"]
    # A download has only the columns that were asked for.
    lapsed += [key for key in _VALUE_KEYS if key in keys and not table.matches(keys[key])]
    where = source.where or {}
    chosen = {cell_key(name) for name in where}
    usual = {k: v for k, v in keys.pop("where", {}).items() if table.matches(k)}
    where = {k: v for k, v in usual.items() if cell_key(k) not in chosen} | where
    keys = {key: value for key, value in keys.items() if value and key not in lapsed}
    habits: dict[str, Any] = {
        key: keys.pop(key) for key in ("unit", "clock", "stamp") if key in keys
    }
    unset = {key: value for key, value in keys.items() if getattr(source, key) is None}
    table.date_order = table.date_order or preset.date_order
    settled = [f"{key} {value}" for key, value in unset.items()]
    settled += [f"rows whose {k} is {v}" for k, v in where.items() if cell_key(k) not in chosen]
    table.notes.append(f"recognised as {preset.name}{': ' * bool(settled)}{', '.join(settled)}")
    return source.model_copy(update=unset | {"where": where or None}), replace(preset, keys=habits)
