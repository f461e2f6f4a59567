"""Sentences and tables as an Excel workbook. Text stays text, whatever it begins with."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from weatheryears.report.document import Format, Grid, megawatts

HEADINGS_ROW = 2


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>"):  # XlsxWriter would copy this into the file as its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


def _number_format(values: pd.Series, form: Format) -> str:
    if pd.api.types.is_datetime64_any_dtype(values):
        return "yyyy-mm-dd"
    if form is megawatts:
        return "#,##0" if values.abs().max() >= 100 else "0.00"
    return "0.00" if pd.api.types.is_float_dtype(values) else "General"


def _add_table(book: xlsxwriter.Workbook, name: str, grid: Grid) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "valign": "top"})
    _write_text(sheet, 0, 0, grid.caption.replace("`", ""), book.add_format({"bold": True}))
    for column, (key, (title, form)) in enumerate(grid.columns.items()):
        values = grid.frame[key].reset_index(drop=True).dropna()
        is_text = pd.api.types.is_string_dtype(values)
        widest = max(map(len, [*title.split("\n"), *(values if is_text else ())]))
        style = book.add_format({"num_format": _number_format(values, form)})
        sheet.set_column(column, column, min(max(widest + 3, 11), 60), style)
        _write_text(sheet, HEADINGS_ROW, column, title.replace("`", "").replace("\n", " "), heading)
        for row, value in zip(values.index + HEADINGS_ROW + 1, values.tolist(), strict=True):
            if isinstance(value, str):
                _write_text(sheet, row, column, value)
            else:
                sheet.write(row, column, value, style)
    sheet.set_row(HEADINGS_ROW, 32)
    sheet.freeze_panes(HEADINGS_ROW + 1, 0)
    sheet.autofilter(HEADINGS_ROW, 0, HEADINGS_ROW + len(grid.frame), len(grid.columns) - 1)


def workbook(about: Sequence[tuple[str, str]], tables: Mapping[str, Grid]) -> bytes:
    """A sheet About with these labelled lines, and a sheet for each table that has rows."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet("About")
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 1, 120)
        for row, (label, text) in enumerate(about):
            _write_text(sheet, row, 0, label, bold)
            _write_text(sheet, row, 1, text.replace("`", ""), wrapped)
        for name, grid in tables.items():
            if len(grid.frame):
                _add_table(book, name, grid)
    return file.getvalue()
