"""A row repeated exactly counts once. Two values for one time are an error, never a sum."""

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.numbers import is_numeric
from weatheryears.reading.table import Table
from weatheryears.reading.values.kinds import choose, listed, names_kinds
from weatheryears.reading.words import SERIES_COLUMN


def _choose(table: Table, column: int, is_power: bool) -> str:
    name, labels = table.names[column], [cell for cell in table.text(column).unique()[:99] if cell]
    can_sum = is_power and not names_kinds(table, column, labels)
    return (
        f"The column '{name}' tells several series apart ({listed(labels)}). {choose(name, labels)}"
        + (', or add them up with combine = "sum".' if can_sum else ".")
    )


def check_one_series(table: Table, rows: pd.DataFrame, is_power: bool = False) -> None:
    """Two stations that report at different minutes would never conflict, so look at the names."""
    for column in range(len(table.names)):
        if table.called(column, SERIES_COLUMN) and table.cells[column].nunique() > 1:
            names = table.text_at(column, rows["line"]).str.lower()
            names = names.mask(names == "")
            spans = rows["date"].groupby(names.array).agg(["min", "max", "size"])
            # A name on a row or two is a slip of the pen.
            spans = spans[spans["size"] > 2].sort_values("min")
            overlap = spans["min"] < spans["max"].cummax().shift()
            if overlap.any() or spans["min"].duplicated().any():
                raise InputError(
                    f"{table.name} holds more than one series. {_choose(table, column, is_power)}"
                )
            if len(spans) > 1:
                table.doubts.append(
                    f"'{table.names[column]}' changes on {spans['min'].iloc[1]:%Y-%m-%d}; the rows "
                    "are read as one series."
                )


def drop_repeats(
    table: Table, rows: pd.DataFrame, key: str, is_power: bool = False
) -> pd.DataFrame:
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
    is_common = clash.sum() > len(distinct) / 4
    cure = "Remove the wrong row."
    if is_common:
        cure = "If a column tells series apart, choose one with `where`; if it holds hours, add it "
        cure += "to `time`."
    elif key == "start":
        cure += " If clocks changed that night, check `clock`, `stamp` and `timezone`."
    for column in range(len(table.names)):
        text, sample = table.text(column), table.sample(column)
        labels = table.text_at(column, pair["line"]).tolist()
        is_label = text.nunique() <= len(text) / 2 and not is_numeric(sample)
        if is_label and len(set(labels)) > 1 and (is_common or names_kinds(table, column, labels)):
            cure = _choose(table, column, is_power)
            break
    when = f"{moment:%Y-%m-%d %H:%M} UTC" if key == "start" else f"{moment:%Y-%m-%d}"
    raise table.error(
        second, f"{when} has the value {values[1]:g} here and {values[0]:g} at line {first}. {cure}"
    )
