"""A row repeated exactly counts once. Two values for one time are an error, never a sum."""

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.numbers import is_numeric
from weatheryears.reading.table import Table
from weatheryears.reading.words import SERIES_COLUMN


def _choose(table: Table, column: int) -> str:
    found = [cell for cell in table.text(column).unique()[:13] if cell]
    listed = ", ".join(found[:12]) + (", ..." if len(found) > 12 else "")
    return (
        f"The column '{table.names[column]}' tells several series apart ({listed}). "
        f'Choose one, as in where = {{ "{table.names[column]}" = "{found[0]}" }}.'
    )


def check_one_series(table: Table, rows: pd.DataFrame) -> None:
    """Two stations that report at different minutes would never conflict, so look at the names."""
    for column in range(len(table.names)):
        if table.called(column, SERIES_COLUMN) and table.cells[column].nunique() > 1:
            names = table.text(column).str.lower()
            names = names[~names.index.duplicated() & (names != "")].reindex(rows["line"])
            spans = rows["date"].groupby(names.array).agg(["min", "max", "size"])
            # A name on a row or two is a slip of the pen.
            spans = spans[spans["size"] > 2].sort_values("min")
            overlap = spans["min"] < spans["max"].cummax().shift()
            if overlap.any() or spans["min"].duplicated().any():
                raise InputError(
                    f"{table.name} holds more than one series. {_choose(table, column)}"
                )
            if len(spans) > 1:
                table.doubts.append(
                    f"'{table.names[column]}' changes on {spans['min'].iloc[1]:%Y-%m-%d}; the rows "
                    "are read as one series."
                )


def drop_repeats(table: Table, rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """Rows with one `value` for each `key`."""
    if pd.Index(rows[key]).is_unique:
        return rows
    distinct = rows.drop_duplicates([key, "value"])
    clash = distinct[key].duplicated()
    if not clash.any():
        table.notes.append(f"{len(rows) - len(distinct)} repeated rows count once")
        return distinct
    moment = distinct[key][clash].iloc[0]
    pair = distinct[distinct[key] == moment].head(2)
    (first, second), values = pair["line"], pair["value"].tolist()
    cure = "Remove the wrong row."
    if clash.sum() > len(distinct) / 4:
        cure = "If a column tells series apart, choose one with `where`; if it holds hours, add it "
        cure += "to `time`."
        for column in range(len(table.names)):
            text = table.text(column)
            differs = text.loc[[first]].iloc[0] != text.loc[[second]].iloc[0]
            sample = table.sample(column)
            if differs and text.nunique() <= len(text) / 2 and not is_numeric(sample):
                cure = _choose(table, column)
                break
    elif key == "start":
        cure += " If clocks changed that night, check `clock`, `stamp` and `timezone`."
    when = f"{moment:%Y-%m-%d %H:%M} UTC" if key == "start" else f"{moment:%Y-%m-%d}"
    raise table.error(
        second, f"{when} has the value {values[1]:g} here and {values[0]:g} at line {first}. {cure}"
    )
