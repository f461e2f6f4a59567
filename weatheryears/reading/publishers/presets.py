"""Publishers' files that are known by their headings, and what their documentation says of them."""

from dataclasses import dataclass, field
from typing import Any


# fmt: off
@dataclass(frozen=True)
class Preset:
    """`keys` stand in for source keys left unset; `hourly` and `daily` add to them by kind.

    `clock` and `stamp` describe the preset's own column of times, and lapse if another is named.
    Like `unit`, they give way to what a heading states.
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
    at_end: bool = False  # a numbered hour's temperature is the reading at its end
    clock_varies: bool = False  # some downloads are on another clock, and do not say so


CDO = "NOAA Climate Data Online"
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
    # A letter names the check that failed, except for the capitals that mark an accepted value.
    "quality": ("_Quality_Code", r"[2367](?:\.0)?|.*[a-z].*|[DEFHKLNSTVW]"),
    "reports": True,
}
_EIA_END = {"clock": "UTC", "stamp": "end"}


def _preset(name: str, columns: tuple[str, ...], shared: dict[str, Any], **keys: str) -> Preset:
    return Preset(name, columns, **(shared | {"keys": shared["keys"] | keys}))


PRESETS = (
    Preset("GHCN-Daily", ("TMAX",), "GHCN-Daily", _GHCN | {"unit": "tenths C"}, quality=_Q_FLAG),
    Preset(CDO, ("STATION", "DATE", "TMAX", "TMIN"), keys=_GHCN, quality=_Q_FLAG),
    Preset("GHCN-Daily", ("DATE", "TMAX", "TMAX_ATTRIBUTES"), keys=_GHCN, quality=_Q_FLAG),
    _preset("GHCNh", ("DATE", "temperature", "temperature_Quality_Code"), _GHCNH, time="DATE"),
    _preset("GHCNh", ("Year", "temperature", "temperature_Quality_Code"), _GHCNH),
    Preset("ISD-Lite", ("air temperature",), "ISD-Lite",
           {"value": "air temperature", "unit": "tenths C", "clock": "UTC", "stamp": "start"}),
    _preset("NOAA LCD", ("DATE", "REPORT_TYPE", "HourlyDryBulbTemperature"), _LCD),
    Preset("ISD", ("STATION", "DATE", "TMP"), suspect=r".*,[2367]", trailer=r",\w$", reports=True,
           keys={"time": "DATE", "value": "TMP", "unit": "tenths C", "clock": "UTC"}),
    Preset("ASOS", ("station", "valid", "tmpf"), reports=True, clock_varies=True,
           keys={"time": "valid", "value": "tmpf", "unit": "F", "clock": "UTC"}),
    Preset("ASOS", ("station", "valid", "tmpc"), reports=True, clock_varies=True,
           keys={"time": "valid", "value": "tmpc", "unit": "C", "clock": "UTC"}),
    Preset("Open-Meteo", ("time",), "utc_offset_seconds", {"time": "time"}),
    Preset("NSRDB", ("Year", "Hour", "Temperature"), "Location ID",
           {"value": "Temperature", "unit": "C"}),
    Preset("NASA POWER", ("YEAR",), "NASA/POWER", {"unit": "C"},
           daily={"min": "T2M_MIN", "max": "T2M_MAX", "mean": "T2M"}, hourly={"value": "T2M"}),
    Preset("EPW", ("dry bulb temperature",), "EnergyPlus weather",
           {"value": "dry bulb temperature", "unit": "C"}),
    Preset("ERA5", ("valid_time", "t2m"), clock_varies=True,
           keys={"time": "valid_time", "value": "t2m", "clock": "UTC"}),
    Preset("ERA5", ("time", "t2m", "latitude", "longitude"), clock_varies=True,
           keys={"time": "time", "value": "t2m", "clock": "UTC"}),
    Preset("KNMI", ("STN", "YYYYMMDD"), keys={"unit": "tenths C", "clock": "UTC"}, at_end=True,
           hourly={"value": "T"}, daily={"min": "TN", "max": "TX", "mean": "TG"}),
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
    Preset("AEMO", ("Settlement Date", "Scheduled Demand"), date_order="dmy",
           keys={"time": "Settlement Date", "value": "Scheduled Demand", "clock": "UTC+10",
                 "stamp": "end", "where": {"Type": "ACTUAL"}}),
    Preset("ISO New England", ("Date", "Hr_End", "RT_Demand"),
           keys={"unit": "F", "clock": "America/New_York"}),
    Preset("ISO New England", ("Date", "Hour", "DA_DEMD"),
           keys={"unit": "F", "clock": "America/New_York"}),
    Preset("CAISO", ("Date", "HE", "PGE", "SCE", "SDGE"), keys={"clock": "America/Los_Angeles"}),
    Preset("PJM", ("datetime_beginning_utc", "datetime_beginning_ept"), date_order="mdy"),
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
