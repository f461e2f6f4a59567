"""NOAA's files that have no headings, laid out like its files that do."""

import re

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.table import NotHereError, Table, as_cells

ELEMENTS = ("TMIN", "TMAX", "TAVG")
_DLY = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][A-Z\d*]{3}[ \d-]{4}\d")
_BY_STATION = re.compile(r'"?[A-Z]{2}[\w-]{9}"?,"?\d{8}"?,"?[A-Z][A-Z\d*]{3}"?,"?-?\d+"?(,|$)')
_ISD = re.compile(r"\d{4}\w{6}\d{17}\w[-+]\d{5}[-+]\d{6}")
_ISD_LITE = re.compile(r"\d{4} [ \d]\d [ \d]\d [ \d]\d( +-?\d+){8}\s*$")


def read_noaa(name: str, data: bytes, lines: list[str]) -> Table | None:
    """The table, if the text is a .dly, by-station, ISD or ISD-Lite file."""
    filled = [line for line in lines if line.strip()]
    if _DLY.match(filled[0]):
        return _ghcn_table(name, _dly_records(name, data))
    if any(_BY_STATION.match(line) for line in filled[:2]):
        return _ghcn_table(name, _by_station_records(data))
    if _ISD.match(filled[0]):
        return _isd_table(name, data)
    if _ISD_LITE.match(filled[0]):
        rows = [line.split()[:5] for line in data.decode().splitlines()]
        names = ["year", "month", "day", "hour", "air temperature"]
        return Table(name, as_cells(rows), names, preamble="ISD-Lite", delimiter=" ")
    return None


def _isd_table(name: str, data: bytes) -> Table:
    rows, numbers = [], []
    for number, line in enumerate(data.splitlines(), 1):
        if not line.strip():
            continue
        text = line[:93].decode(errors="replace")
        if len(text) < 93 or not _ISD.match(text):
            raise InputError(f"{name}, line {number}: the line is cut short. Download it again.")
        rows.append([text[4:15], text[15:27], f"{text[87:92]},{text[92]}"])
        numbers.append(number)
    return Table(name, as_cells(rows, numbers), ["STATION", "DATE", "TMP"], delimiter=",")


def _dly_records(name: str, data: bytes) -> list[tuple[int | str, ...]]:
    records: list[tuple[int | str, ...]] = []
    for number, line in enumerate(data.decode().splitlines(), 1):
        if line[17:21] not in ELEMENTS:
            continue
        if len(line) < 266:
            raise InputError(f"{name}, line {number}: the line is cut short. Download it again.")
        for day in range(31):
            cell = line[21 + 8 * day : 29 + 8 * day]
            if cell[:5] != "-9999":
                date = f"{line[11:17]}{day + 1:02}"
                records.append((number, line[:11], date, line[17:21], cell[:5], cell[6:7], ""))
    return records


def _by_station_records(data: bytes) -> list[tuple[int | str, ...]]:
    records: list[tuple[int | str, ...]] = []
    for number, line in enumerate(data.decode().replace('"', "").splitlines(), 1):
        if line[21:25] in ELEMENTS:
            cells = [*line.split(","), "", "", "", ""]
            records.append((number, *cells[:4], cells[5], cells[7]))
    return records


def _ghcn_table(name: str, records: list[tuple[int | str, ...]]) -> Table:
    if not records:
        raise NotHereError(f"{name} is a GHCN-Daily file without temperatures. Choose another.")
    fields = ["line", "station", "date", "element", "value", "flag", "observed"]
    long = pd.DataFrame(records, columns=fields)
    attributes = "," + long["flag"].str.strip() + ",," + long["observed"]
    columns = {"STATION": long["station"], "DATE": long["date"]}
    for element in ELEMENTS:
        own = long["element"] == element
        columns[element] = long["value"].where(own, "")
        columns[f"{element}_ATTRIBUTES"] = attributes.where(own, "")
    cells = pd.DataFrame(dict(enumerate(columns.values()))).set_axis(pd.Index(long["line"]))
    return Table(name, cells, list(columns), preamble="GHCN-Daily", delimiter=",")
