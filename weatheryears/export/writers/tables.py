"""The scenario table itself, as CSV or Parquet."""

import codecs

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from weatheryears.calendars.clock import to_local
from weatheryears.export.draft import Draft, write_header, write_rows
from weatheryears.export.names import as_csv_text
from weatheryears.export.selection import Selection

EXCEL_ROWS = 1_048_576


def _schema(time_unit: str) -> pa.Schema:
    return pa.schema(
        {
            "region": pa.string(),
            "forecast_year": pa.int32(),
            "weather_year": pa.int32(),
            "time_utc": pa.timestamp(time_unit),
            "time_local": pa.timestamp(time_unit),
            "load_mw": pa.float64(),
        }
    )


def _rows(selection: Selection, region: str, year: int, label: str, schema: pa.Schema) -> pa.Table:
    load, hours = selection.ensemble(region, year), selection.hours(year)
    columns = [
        pa.repeat(label, load.size),
        np.full(load.size, year),
        np.repeat(selection.weather_years, len(hours)),
        np.tile(hours, len(load)),
        np.tile(to_local(hours, selection.timezone), len(load)),
        load.ravel(),
    ]
    return pa.table(columns, names=schema.names).cast(schema)


def _times(selection: Selection) -> str:
    return (
        f"time_utc and time_local are the hour's start; time_local is the clock in "
        f"{selection.timezone}, so it skips or repeats an hour where the clocks change."
    )


def write_csv(selection: Selection, draft: Draft) -> None:
    """A file for each region and forecast year, so that up to 119 weather years fit in Excel."""
    schema, longest = _schema("s"), 0
    for region, name in draft.name_regions(selection).items():
        label = as_csv_text(region)
        if label != region:
            draft.notes.append(f"The region {region!r} has an apostrophe first, to keep it text.")
        for year in selection.forecast_years:
            rows = _rows(selection, region, year, label, schema)
            longest = max(longest, len(rows) + 1)
            with draft.open(f"load_{name}_{year}.csv") as file:
                if not label.isascii():  # without the mark, Excel assumes the local code page
                    file.write(codecs.BOM_UTF8)
                write_header(file, schema.names)
                write_rows(file, rows.columns, quote=True)
    draft.notes.append(_times(selection))
    if longest > EXCEL_ROWS:
        draft.warnings.append(
            f"The files have up to {longest:,} lines, and Excel opens only the first "
            f"{EXCEL_ROWS:,}. For a spreadsheet use --format xlsx."
        )


def write_parquet(selection: Selection, draft: Draft) -> None:
    """One file, with the study's title and zone in its metadata."""
    schema = _schema("us").with_metadata({"study": selection.title, "timezone": selection.timezone})
    with draft.open("scenario_hourly_load.parquet") as file, pq.ParquetWriter(file, schema) as out:
        for region in selection.regions:
            for year in selection.forecast_years:
                out.write_table(_rows(selection, region, year, region, schema))
    draft.notes.append(_times(selection))
