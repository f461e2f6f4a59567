"""Workbooks, Parquet, JSON, and the web pages that some systems save as .xls."""

import datetime as dt
import io
import json
import re
import zipfile
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from weatheryears.errors import InputError, suggest
from weatheryears.reading import limits
from weatheryears.reading.layout.headings import find_table
from weatheryears.reading.table import NotHereError, Table, as_cells
from weatheryears.reading.words import squeezed


def _as_text(cell: Any) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        # A fourth decimal tells the true number 1.234 from text that may mean 1234.
        text = repr(cell)
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, dt.timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(cell, dt.date) and cell.year < 1901 and str(cell)[:10] <= "1900-01-01":
        # A time of 24:00 is kept as the first day of the spreadsheet's calendar.
        return "24:00" if str(cell) == "1900-01-01" else str(cell)
    return "" if cell is None else str(cell)


def check_sheet_sizes(name: str, archive: zipfile.ZipFile) -> None:
    """A sheet is read as a full rectangle, so one far-off cell can ask for gigabytes."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            with archive.open(member) as sheet:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
            if corner:
                columns = sum((c - 64) * 26**n for n, c in enumerate(reversed(corner[1])))
                if columns * int(corner[2]) > limits.SHEET_CELLS:
                    raise InputError(
                        f"{name} has a sheet that reaches cell {(corner[1] + corner[2]).decode()}, "
                        f"over the limit of {limits.SHEET_CELLS:,} cells. Delete the unused rows "
                        "and columns, or save the sheet as CSV."
                    )


def _chosen_sheet(name: str, sheets: list[str], sheet: str | int) -> str:
    for known in sorted(sheets, key=lambda known: known != sheet):
        if squeezed(known) == squeezed(str(sheet)):
            return known
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(sheets):
        return sheets[int(sheet) - 1]
    raise InputError(f"{name} has no sheet '{sheet}'. {suggest(str(sheet), sheets)}")


def read_workbook(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    """The named sheet, or else each visible sheet that holds a table."""
    tables = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            about.name
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]
        if sheet is not None:
            sheets = [_chosen_sheet(name, book.sheet_names, sheet)]
        for title in sheets:
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            cells = as_cells([[_as_text(cell) for cell in row] for row in rows])
            place = f"{name}, sheet '{title}'" if len(book.sheet_names) > 1 else name
            try:
                tables.append(find_table(place, cells, None))
            except NotHereError:
                if len(sheets) == 1:
                    raise
    except CalamineError as error:
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). Save it again, without a password."
        ) from error
    if not tables:
        raise NotHereError(
            f"{name} is empty, or has no sheet with dates and values. Check that it is the file."
        )
    return tables


def read_parquet(name: str, data: bytes) -> Table:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        size = sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
        # Runs of one value pack to nothing, so the rows are counted too.
        limits.check_size(name, max(size, 20 * about.num_rows), unpacked=True)
        stored = file.read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is a damaged Parquet file. Fetch or save it again.") from error
    names, columns = [], []
    for title, column in zip(stored.column_names, stored.columns, strict=True):
        if not pa.types.is_nested(column.type) and not pa.types.is_binary(column.type):
            names.append(title)
            columns.append(pc.fill_null(column.cast(pa.large_string()), ""))
    cells = pa.table(columns, names=[str(n) for n in range(len(names))]).to_pandas().astype("str")
    cells = cells.set_axis(range(len(names)), axis=1).set_axis(pd.RangeIndex(1, len(cells) + 1))
    return Table(name, cells, names, typed_by_hand=False)


def _json_tables(node: Any, path: str = "") -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        if len(node) == 1 and (inner := list(_json_tables(node[0], path))):
            yield from inner
        else:
            yield path, pd.json_normalize(node).astype(object)
    elif isinstance(node, list) and node and all(isinstance(row, list) for row in node):
        yield path, pd.DataFrame(node, dtype=object).rename(columns=lambda n: f"column {n + 1}")
    elif isinstance(node, dict):
        lists = {
            key: cells
            for key, cells in node.items()
            if isinstance(cells, list) and cells and not isinstance(cells[0], dict | list)
        }
        if len(lists) > 1 and len({len(cells) for cells in lists.values()}) == 1:
            yield path, pd.DataFrame(lists, dtype=object)
        for key, child in node.items():
            yield from _json_tables(child, key)


def read_json(name: str, data: bytes, daily: bool) -> Table:
    """The longest table in a reply, or in a file with an object on each line."""
    try:
        try:
            reply = json.loads(data)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            reply = [json.loads(line) for line in data.splitlines() if line.strip()]
        found = list(_json_tables(reply))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not whole JSON ({error}). Fetch or save it again.") from error
    if not found:
        start = " ".join(data[:150].decode(errors="replace").split())
        raise NotHereError(f"{name} holds no rows of data. It begins: {start}")
    key, frame = max(found, key=lambda pair: (daily and pair[0] == "daily", len(pair[1])))
    rows = frame.where(frame.notna(), None).to_numpy().tolist()
    cells = as_cells([[_as_text(cell) for cell in row] for row in rows])
    table = Table(name, cells, [str(title) for title in frame], typed_by_hand=False)
    if isinstance(reply, dict):
        about = {k: v for k, v in reply.items() if not isinstance(v, dict | list)}
        table.preamble = "\n".join(",".join(map(str, row)) for row in (about, about.values()))
        if isinstance(units := reply.get(f"{key}_units"), dict):
            table.subheadings = {n: f"({units[t]})" for n, t in enumerate(frame) if t in units}
        inner = reply.get("response")
        total = str(inner.get("total", "")) if isinstance(inner, dict) else ""
        if total.isdecimal() and int(total) > len(cells):
            table.doubts.append(f"this is one page of a reply: {len(cells):,} of {total} rows.")
    return table


class _MarkupRows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.inside = False
        self.span = 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
            self.span = 1
        elif tag in ("td", "th", "cell") and self.rows:
            numbers = {k: min(int(v), limits.COLUMNS) for k, v in attrs if v and v.isdecimal()}
            row = self.rows[-1]
            row.extend([""] * max(self.span, numbers.get("ss:index", 0) - len(row)))
            self.inside, self.span = True, numbers.get("colspan", 1)

    def handle_endtag(self, tag: str) -> None:
        self.inside &= tag not in ("td", "th", "cell")

    def handle_data(self, data: str) -> None:
        if self.inside and self.rows[-1]:
            self.rows[-1][-1] += data


def read_markup(name: str, data: bytes) -> Table:
    parser = _MarkupRows()
    parser.feed(data.decode())
    if not any(parser.rows):
        raise NotHereError(
            f"{name} is a web page or XML without a table. Download the data again, as CSV."
        )
    return find_table(name, as_cells(parser.rows), "\t")
