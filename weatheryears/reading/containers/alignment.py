"""Rows of text that have more or fewer cells than there are headings."""

import re

import pandas as pd

from weatheryears.reading.table import Table

FEWEST_WIDER_ROWS = 3


def _has_split_number(table: Table, wider: pd.Series, named: int) -> bool:
    """Whether the wider rows alone have a number like 1,234 in two cells."""
    for column in range(named):
        split = table.text(column).str.fullmatch(r"-?[1-9]\d?")
        split &= table.text(column + 1).str.fullmatch(r"\d{3}(\.\d+)?")
        was_large = table.text(column)[~wider].str.fullmatch(r"-?\d{3}(\.\d+)?")
        if split[wider].all() and was_large.any():
            return True
    return False


def _leave_added_columns(table: Table, counts: pd.Series, named: int) -> None:
    """A publisher that adds columns widens every row from then on. `counts` is of rows of data."""
    counts = counts[counts >= named]
    wider = counts > named
    if wider.sum() < FEWEST_WIDER_ROWS or wider.all():
        return
    newest_first = counts.is_monotonic_decreasing
    if not (counts.is_monotonic_increasing or newest_first):
        return
    if table.delimiter == "," and _has_split_number(
        table, wider.reindex(table.cells.index, fill_value=False), named
    ):
        return
    line = table.widened_at = int((wider != wider.iloc[0]).idxmax())
    table.cells, table.names = table.cells.iloc[:, :named], table.names[:named]
    table.doubts.append(
        f"the rows {'above' if newest_first else 'from'} line {line} have up to {counts.max()} "
        f"cells under {named} headings. The extra cells are taken to be the last, and are left "
        "out. If columns were added elsewhere, split the file there and give each part headings."
    )


def check_alignment(table: Table, widths: pd.Series, named: int) -> None:
    """A row with more cells than there are headings has slipped, as when 1,234 lacks quotes."""
    extra = range(named, table.cells.shape[1])
    if extra:
        # A note below the data may hold any number of commas, but it does not start like data.
        is_data = table.text(0).str.match(r"(?:[A-Za-z]{3,9}[ -])?\d|[\w-]{1,20}$")
        slipped = is_data & pd.concat([table.text(i) != "" for i in extra], axis=1).any(axis=1)
        if slipped.any():
            _leave_added_columns(table, widths[is_data.index[is_data]], named)
        if slipped.any() and table.widened_at is None:
            line = int(slipped.idxmax())
            raise table.error(
                line,
                f"there are {widths[line]} cells under {named} headings. Put quotes around a "
                f"number that holds '{table.delimiter}', or give every column a heading.",
            )
    if table.delimiter == " ":
        short = (widths[table.cells.index] < named) & table.text(0).str.match(r"\d")
        if named > 2 and short.any():
            raise table.error(
                int(short.idxmax()),
                "a cell is left out, and with spaces between cells there is no telling which. "
                "Write NA in its place.",
            )


def drop_cut_line(table: Table, widths: pd.Series, width: int) -> None:
    """A download that stopped in mid-line leaves half a number."""
    last = table.cells.index[-1]
    if 1 < widths[last] < width and re.match(r"\d", table.text(0)[last]):
        table.doubts.append(f"line {last}, the last, is cut short and is left out.")
        table.keep(table.cells.index != last)
