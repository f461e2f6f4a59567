"""Excel workbooks, with a row for each hour and a column for each weather year.

In that layout no study comes near Excel's 1,048,576 rows or 16,384 columns.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from weatheryears.calendars.clock import to_local
from weatheryears.ensemble.scenarios import energy_and_peak
from weatheryears.errors import InputError
from weatheryears.export.draft import Draft
from weatheryears.export.selection import Selection

FIRST_YEAR = 1901  # Excel has no dates before 1900, and takes that for a leap year
SUMMARY = "summary.xlsx"
TIME = "yyyy-mm-dd hh:mm"


def write_xlsx(selection: Selection, draft: Draft) -> None:
    """A workbook for each region and forecast year."""
    if selection.forecast_years[0] < FIRST_YEAR:
        raise InputError(
            f"Excel's dates cannot hold the forecast year {selection.forecast_years[0]}. Use "
            f"--format csv, or --forecast-years {FIRST_YEAR}-."
        )
    for region, name in draft.name_regions(selection).items():
        for year in selection.forecast_years:
            try:
                _write_book(draft.path(f"load_{name}_{year}.xlsx"), selection, region, year)
            except FileCreateError as error:
                raise error.args[0] from None  # the system's own error, such as a full disk
    draft.notes.append("Each workbook's sheet About explains its columns.")
    if selection.summary:
        draft.path(SUMMARY).write_bytes(selection.summary())
        draft.notes.append(
            f"{SUMMARY} has the report's peaks and energy for every case. They rest on all of the "
            "study's weather years, whichever are exported."
        )


def _write_book(path: Path, selection: Selection, region: str, year: int) -> None:
    load = selection.ensemble(region, year)
    options = {"constant_memory": True, "tmpdir": path.parent, "default_date_format": TIME}
    with xlsxwriter.Workbook(path, options) as book:
        bold = book.add_format({"bold": True})
        number = book.add_format({"num_format": "#,##0.0" if load.max() >= 100 else "0.000"})

        about = book.add_worksheet("About")
        about.set_column(0, 0, 16, bold)
        about.set_column(1, 1, 100)
        facts = {
            "Study": selection.title,
            "Region": region,
            "Forecast year": str(year),
            "Load MW": "The mean load in each hour, with a column for each weather year",
            "Times": f"The hour's start. time_local is the clock in {selection.timezone}",
        }
        for row, (label, text) in enumerate(facts.items()):
            about.write_string(row, 0, label)
            _write_text(about, row, text)

        hourly = _add_table(book, "Load MW", ["time_utc", "time_local"], bold)
        hourly.write_row(0, 2, selection.weather_years, bold)
        hourly.set_column(2, len(load) + 1, 11, number)
        hourly.freeze_panes(1, 2)
        _write_hours(hourly, selection, year, load)

        totals = energy_and_peak(load, year, selection.timezone)
        summary = _add_table(book, "Summary", ["weather_year", *totals], bold)
        summary.set_column(2, 4, 17, number)
        totals.index = list(selection.weather_years)
        for row, values in enumerate(totals.itertuples(), start=1):
            summary.write_row(row, 0, values)


def _write_text(sheet: Worksheet, row: int, text: str) -> None:
    if text.startswith("<r>"):  # XlsxWriter would copy this into the file as its own XML
        sheet.write_rich_string(row, 1, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, 1, text)


def _add_table(book: xlsxwriter.Workbook, name: str, header: Sequence[str], bold: Any) -> Worksheet:
    sheet = book.add_worksheet(name)
    sheet.set_column(0, len(header) - 1, 17)
    sheet.write_row(0, 0, header, bold)
    return sheet


def _write_hours(sheet: Worksheet, selection: Selection, year: int, load: np.ndarray) -> None:
    hours = selection.hours(year)
    times = hours.to_pydatetime(), to_local(hours, selection.timezone).to_pydatetime()
    for row, (utc, local, values) in enumerate(zip(*times, load.T, strict=True), start=1):
        sheet.write_datetime(row, 0, utc)
        sheet.write_datetime(row, 1, local)
        for column, value in enumerate(values.tolist(), start=2):
            sheet.write_number(row, column, value)
