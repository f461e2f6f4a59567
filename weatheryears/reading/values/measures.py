"""Which column holds the values, and in what unit."""

import re

from weatheryears.errors import InputError
from weatheryears.reading.numbers import is_numeric
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.words import (
    MEASURES,
    MISSING,
    NOT_A_MEASURE,
    SERIES_COLUMN,
    TIME_PARTS,
    spaced,
)

_BARE_UNIT = re.compile(r"[kmg]wh?")


def candidates(table: Table, taken: set[int]) -> list[int]:
    """The columns of numbers that are not times or labels."""
    return [
        column
        for column, name in enumerate(table.names)
        if column not in taken
        and not NOT_A_MEASURE.fullmatch(spaced(name))
        and not any(table.called(column, part) for part in (SERIES_COLUMN, TIME_PARTS["year"]))
        and is_numeric(table.sample(column))
    ]


def named_like(table: Table, columns: list[int], measure: str) -> list[int]:
    return [column for column in columns if table.called(column, MEASURES[measure])]


def _unlabelled(table: Table, taken: set[int]) -> list[int]:
    columns = range(len(table.names))
    return [i for i in columns if i not in taken and not table.called(i, SERIES_COLUMN)]


def emptiness(table: Table, taken: set[int]) -> str | None:
    """The message for a table whose columns of values are all blank."""
    columns = _unlabelled(table, taken)
    columns = [i for i in columns if any(table.called(i, m) for m in MEASURES.values())] or columns
    if not columns or not all(table.text(i).str.lower().isin(MISSING).all() for i in columns):
        return None
    return (
        f"{table.name} is empty: it has times but no values under {table.listed(columns)}. "
        "Download or save it again."
    )


def value_column(table: Table, name: str | None, taken: set[int], measure: str | None) -> int:
    """The column that `value` names, or the only one that it could name."""
    if name:
        return table.find(name, "value")
    numeric = candidates(table, taken)
    found = named_like(table, numeric, measure) if measure else []
    if not found and measure == "load":
        found = [column for column in numeric if table.called(column, _BARE_UNIT)]
    found = found or numeric
    if not found:
        raise NotHereError(
            emptiness(table, taken)
            or f"{table.name} has no column of numbers beside its times. Its columns are "
            f"{table.listed(list(range(len(table.names))))}. Set `value`."
        )
    if len(found) > 1:
        raise InputError(
            f"{table.name} has several columns of numbers: {table.listed(numeric)}. "
            "Set `value` to the one meant."
        )
    # A column that is named as the measure but holds no numbers must not lose to a bystander.
    if measure and not named_like(table, found, measure):
        others = _unlabelled(table, taken)
        rivals = [m for m in MEASURES if m != measure and named_like(table, found, m)]
        if rivals or named_like(table, others, measure):
            raise NotHereError(
                emptiness(table, taken)
                or f"{table.name} has numbers only under {table.listed(found)}, which does not "
                f"look like {measure}. Set `value` to the column meant."
            )
    table.notes.append(f"values from {table.listed(found)}")
    return found[0]
