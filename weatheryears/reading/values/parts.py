"""The zones of one long file, told apart so that they can be summed."""

import re

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.numbers import is_numeric
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table, cell_key
from weatheryears.reading.values.kinds import listed, names_kinds
from weatheryears.reading.words import SERIES_COLUMN, spaced

_TOTAL = re.compile(r"(.* )?(total|totals|sum|rto|gesamt|합계|合計)( .*)?|all( zones)?|system")
_FEW_REPEATS = 0.05  # autumn's repeated hour, and slips


def _candidates(table: Table, source: Source, taken: set[int]) -> tuple[list[int], list[int]]:
    """The columns that may name the parts, and those whose parts `where` lists."""
    lists = [
        table.find(name, "where")
        for name, wanted in (source.where or {}).items()
        if isinstance(wanted, list) and len(wanted) > 1
    ]
    free = [i for i in range(len(table.names)) if i not in taken] if source.combine else []
    named = [i for i in lists + free if table.called(i, SERIES_COLUMN)]
    if not source.combine:
        return named, lists
    worded = [
        i
        for i in free
        if not is_numeric(sample := table.sample(i)) and not names_kinds(table, i, sample)
    ]
    return lists + (named or worded), lists


def split_parts(
    table: Table, rows: pd.DataFrame, source: Source, taken: set[int]
) -> dict[str, pd.DataFrame]:
    """The rows of each part of a sum, by its name. Empty if the table is not to be summed."""
    columns, lists = _candidates(table, source, taken)
    if not columns:
        return {}
    times = rows[[key for key in ("date", "seconds", "number", "offset") if key in rows]]
    labels = {column: _labels(table, column, rows) for column in columns}
    labels = {i: cells for i, cells in labels.items() if cells.nunique() <= max(len(rows) / 2, 2)}

    def repeats(chosen: list[int]) -> float:
        return float(times.assign(**{f"by {i}": labels[i] for i in chosen}).duplicated().mean())

    chosen: list[int] = []
    while labels and (left := repeats(chosen)) > _FEW_REPEATS:
        best = min(labels, key=lambda column: repeats([*chosen, column]))
        if repeats([*chosen, best]) > left - _FEW_REPEATS:
            break
        chosen.append(best)
    if not chosen:
        return {}
    names = labels[chosen[0]]
    for column in chosen[1:]:
        names = names + " " + labels[column]
    for column in set(chosen) - set(lists):
        _refuse_totals(table, column, labels[column])
    parts = dict(list(rows.groupby(names)))
    table.notes.append(f"summed the {len(parts)} of {table.listed(chosen)}: {listed(list(parts))}")
    return parts


def _labels(table: Table, column: int, rows: pd.DataFrame) -> pd.Series:
    """Each row's label, in the first of its spellings."""
    cells = table.text_at(column, rows["line"]).set_axis(rows.index)
    first: dict[str, str] = {}
    return cells.map({c: first.setdefault(cell_key(c), c or "(blank)") for c in cells.unique()})


def _refuse_totals(table: Table, column: int, labels: pd.Series) -> None:
    for label in labels.unique():
        if _TOTAL.fullmatch(spaced(label)):
            raise InputError(
                f"{table.name}: '{label}' under '{table.names[column]}' looks like a total, which "
                f'a sum would count twice. Read it alone, with where = {{ "{table.names[column]}" '
                f'= "{label}" }}, or list the parts in `where`.'
            )
