"""Publishers' files that are known by their headings, and what their documentation says of them."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from weatheryears.reading.numbers import to_floats
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table, cell_key
from weatheryears.reading.zones import clock_named


# fmt: off
@dataclass(frozen=True)
class Preset:
    """`keys` stand in for source keys left unset; `hourly` and `daily` add to them by kind.

    `clock` and `stamp` describe the preset's own column of times, and lapse if another is named.
    """

    name: str
    columns: tuple[str, ...]
    preamble: str = ""
    keys: dict[str, Any] = field(default_factory=dict)
    hourly: dict[str, Any] = field(default_factory=dict)
    daily: dict[str, Any] = field(default_factory=dict)
    date_order: str | None = None
    quality: tuple[str, str] | None = None  # the suffix of a column of codes, and the bad ones
    suspect: str | None = None  # the form of a cell that the publisher doubts
    trailer: str | None = None  # the form of a code that follows the number in its cell
    reports: bool = False  # several reports may share a time


_GHCN = {"time": "DATE", "min": "TMIN", "max": "TMAX"}
_Q_FLAG = ("_ATTRIBUTES", r"[^,]*,[A-Z](?:,.*)?")
_LCD = {
    "keys": {"time": "DATE", "clock": "standard"},
    "hourly": {"value": "HourlyDryBulbTemperature"},
    "daily": {"min": "DailyMinimumDryBulbTemperature", "max": "DailyMaximumDryBulbTemperature"},
    "suspect": r".*\d[s*]",
    "reports": True,
}
_GHCNH = {
    "keys": {"value": "temperature", "unit": "C", "clock": "UTC"},
    "quality": ("_Quality_Code", r"[2367](?:\.0)?"),
    "reports": True,
}
_EIA_END = {"clock": "UTC", "stamp": "end"}


def _preset(name: str, columns: tuple[str, ...], shared: dict[str, Any], **keys: str) -> Preset:
    return Preset(name, columns, **(shared | {"keys": shared["keys"] | keys}))


PRESETS = (
    Preset("GHCN-Daily", ("TMAX",), "GHCN-Daily", _GHCN | {"unit": "tenths C"}, quality=_Q_FLAG),
    Preset("NOAA Climate Data Online", ("STATION", "DATE", "TMAX", "TMIN"), keys=_GHCN,
           quality=_Q_FLAG),
    _preset("GHCNh", ("DATE", "temperature", "temperature_Quality_Code"), _GHCNH, time="DATE"),
    _preset("GHCNh", ("Year", "temperature", "temperature_Quality_Code"), _GHCNH),
    Preset("ISD-Lite", ("air temperature",), "ISD-Lite",
           {"value": "air temperature", "unit": "tenths C", "clock": "UTC", "stamp": "start"}),
    _preset("NOAA LCD", ("DATE", "REPORT_TYPE", "HourlyDryBulbTemperature"), _LCD),
    Preset("ISD", ("STATION", "DATE", "TMP"), suspect=r".*,[2367]", trailer=r",\w$", reports=True,
           keys={"time": "DATE", "value": "TMP", "unit": "tenths C", "clock": "UTC"}),
    Preset("ASOS", ("station", "valid", "tmpf"), reports=True,
           keys={"time": "valid", "value": "tmpf", "unit": "F", "clock": "UTC"}),
    Preset("ASOS", ("station", "valid", "tmpc"), reports=True,
           keys={"time": "valid", "value": "tmpc", "unit": "C", "clock": "UTC"}),
    Preset("Open-Meteo", ("time",), "utc_offset_seconds", {"time": "time"}),
    Preset("EIA-930", ("Balancing Authority", "UTC Time at End of Hour"), date_order="mdy",
           keys={"time": "UTC Time at End of Hour", "value": "Demand (MW)", **_EIA_END}),
    Preset("EIA-930", ("period", "respondent", "type", "value"),
           keys={"time": "period", "value": "value", "where": {"type": "D"}, **_EIA_END}),
    Preset("EIA-930", ("period", "subba", "parent", "value"),
           keys={"time": "period", "value": "value", **_EIA_END}),
    Preset("FRED", ("realtime_start", "date", "value"), keys={"time": "date", "value": "value"}),
    Preset("AEMO", ("REGION", "SETTLEMENTDATE", "TOTALDEMAND"), date_order="dmy",
           keys={"time": "SETTLEMENTDATE", "value": "TOTALDEMAND", "unit": "MW",
                 "clock": "UTC+10", "stamp": "end"}),
    Preset("IESO", ("Date", "Hour", "Ontario Demand"),
           keys={"value": "Ontario Demand", "clock": "UTC-5", "stamp": "end"}),
    Preset("NYISO", ("Time Stamp", "Time Zone", "PTID"), date_order="mdy", keys={"stamp": "start"}),
    Preset("DWD", ("MESS_DATUM", "TT_TU"),
           keys={"time": "MESS_DATUM", "value": "TT_TU", "unit": "C", "clock": "UTC"}),
    Preset("DWD", ("MESS_DATUM", "TNK", "TXK"),
           keys={"time": "MESS_DATUM", "min": "TNK", "max": "TXK", "mean": "TMK", "unit": "C"}),
    Preset("Environment Canada", ("Climate ID", "Date/Time", "Temp (°C)"),
           keys={"time": "Date/Time", "clock": "standard"}),
    Preset("Meteostat", ("tmin", "tmin_source"), keys={"unit": "C"}),
    Preset("Meteostat", ("hour", "temp", "temp_source"),
           keys={"value": "temp", "unit": "C", "clock": "UTC", "stamp": "start"}),
)
# fmt: on
PLAIN = Preset("", ())


def _measured_keys(table: Table, preset: Preset, source: Source) -> dict[str, Any]:
    """What a publisher leaves to each download."""
    if preset.name == "Open-Meteo":
        names, *values = (line.split(",") for line in table.preamble.splitlines())
        offsets = {dict(zip(names, row, strict=False)).get("utc_offset_seconds") for row in values}
        offset = str(offsets.pop()) if len(offsets) == 1 else ""
        if re.fullmatch(r"-?\d+", offset):
            hours, minutes = divmod(abs(int(offset)) // 60, 60)
            return {"clock": f"UTC{'-' if int(offset) < 0 else '+'}{hours:02}:{minutes:02}"}
    if preset.name == "NOAA LCD" and table.matches("STATION"):
        # Version 2 has GHCN's station names and is metric. Version 1 has numbers.
        station = table.sample(table.matches("STATION")[0])[:1] or [""]
        if re.match(r"[A-Z]{2}\w{9}$", station[0]) and not _whole(table, preset.hourly["value"]):
            return {"unit": "C"}
        if _whole(table, preset.hourly["value"]):
            return {"unit": "F"}
    if preset.name == "NOAA Climate Data Online" and not source.unit:
        if not (_whole(table, "TMAX") and _whole(table, "TMIN")):
            return {"unit": "C"}
        rain = _numbers(table, "PRCP") if table.matches("PRCP") else np.array([])
        if (np.abs(rain * 10 - np.round(rain * 10)) > 1e-6).any():  # hundredths of an inch
            return {"unit": "F"}
        if (_numbers(table, "TMAX") > 140).any():
            return {"unit": "tenths C"}
    return {}


def _numbers(table: Table, name: str) -> np.ndarray:
    numbers = to_floats(table.text(table.matches(name)[0]).str.replace(",", "."))
    return numbers[np.abs(numbers) < 9999]


def _whole(table: Table, name: str) -> bool:
    return bool((_numbers(table, name) % 1 == 0).all())


def apply_preset(table: Table, source: Source, daily: bool) -> tuple[Source, Preset]:
    """The source with the keys that the file's publisher settles."""
    for preset in PRESETS:
        if preset.preamble in table.preamble and all(map(table.matches, preset.columns)):
            break
    else:
        return source, PLAIN
    keys = preset.keys | (preset.daily if daily else preset.hourly)
    keys |= _measured_keys(table, preset, source)

    def differs(key: str) -> bool:
        own = getattr(source, key)
        return bool(own and key in keys and table.matches(str(own)) != table.matches(keys[key]))

    lapsed = ["clock", "stamp"] if differs("time") else []
    if "time" in keys and any(clock_named(table.label(i)) for i in table.matches(keys["time"])):
        lapsed.append("clock")
    if differs("value") and preset.name == "ASOS":
        keys["unit"] = "C" if str(source.value).lower().endswith("c") else "F"
    if source.min or source.max or source.mean or (daily and source.value):
        lapsed += ["min", "max", "mean"]
    if daily:
        lapsed.append("value")
    where = source.where or {}
    named = {cell_key(name) for name in where}
    where = {k: v for k, v in keys.pop("where", {}).items() if k not in named} | where
    unset = {k: v for k, v in keys.items() if getattr(source, k) is None and k not in lapsed}
    table.date_order = table.date_order or preset.date_order
    settled = ", ".join(f"{key} {value}" for key, value in unset.items())
    table.notes.append(f"recognised as {preset.name}" + (f": {settled}" if settled else ""))
    return source.model_copy(update=unset | {"where": where or None}), preset


def failed_checks(table: Table, preset: Preset, column: int) -> pd.Series:
    """The publisher's own code for each cell that failed its checks, and '' for the rest."""
    text = table.text(column)
    codes = text.where(np.zeros(len(text), bool), "")
    if preset.suspect:
        codes = codes.mask(text.str.fullmatch(preset.suspect), "suspect")
    if preset.quality and (found := table.matches(table.names[column] + preset.quality[0])):
        flags = table.text(found[0])
        bad = flags.str.fullmatch(preset.quality[1]) & (text != "")
        codes = codes.mask(bad, "flag " + flags.str.replace(r"^[^,]*,(.).*", r"\1", regex=True))
    return codes
