"""Every table of a source, read by one rule, with what was inferred gathered in one place."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from weatheryears.errors import InputError, first_and_more, warn
from weatheryears.reading.containers.opening import read_tables
from weatheryears.reading.source import Source, find_files
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.times.dates import DateOrderError
from weatheryears.reading.zones import zone

Rule = Callable[[Table], pd.DataFrame]


@dataclass(frozen=True)
class Piece:
    """What one sheet, member or plain file holds."""

    file: str
    name: str
    values: pd.DataFrame
    notes: list[str]
    doubts: list[str]


def _names(paths: list[Path]) -> list[str]:
    """The shortest names that tell the files apart."""
    names = [path.name for path in paths]
    return names if len(set(names)) == len(names) else [path.as_posix() for path in paths]


def _fresh(table: Table, date_order: str | None = None) -> Table:
    return replace(table, notes=list(table.notes), doubts=list(table.doubts), date_order=date_order)


def read_pieces(
    source: Source, timezone: str, folder: Path, rule: Rule, daily: bool = False
) -> tuple[list[Piece], list[str]]:
    """The pieces in order, and the notes on them. Doubts are raised as warnings."""
    zone(timezone)
    paths = find_files(source, Path(folder))
    pieces: list[Piece | None] = []
    waiting: dict[int, tuple[str, Table, DateOrderError]] = {}
    orders: set[str | None] = set()
    passed_over: list[NotHereError] = []

    def read(file: str, table: Table) -> Piece:
        values = rule(table)
        orders.add(table.date_order)
        return Piece(file, table.name, values, table.notes, table.doubts)

    for path, file in zip(paths, _names(paths), strict=True):
        before, lacking = len(pieces), []
        for table in read_tables(path, file, source, daily):
            if isinstance(table, NotHereError):
                lacking.append(table)
                continue
            try:
                pieces.append(read(file, _fresh(table)))
            except DateOrderError as error:
                waiting[len(pieces)] = file, table, error
                pieces.append(None)
            except NotHereError as error:
                lacking.append(error)
        if len(pieces) == before:
            raise lacking[0]
        passed_over += lacking
    for place, (file, table, unsettled) in waiting.items():
        settled = orders - {None}
        if len(settled) != 1:
            raise unsettled
        pieces[place] = read(file, _fresh(table, settled.pop()))

    found = [piece for piece in pieces if piece]
    if all(piece.values.empty for piece in found):
        raise InputError(
            f"{found[0].name} is empty: it has times but no values. Download or save it again, or "
            "check `value` and `where`."
        )
    for error_passed in passed_over:
        warn(f"Passed over, as it is one of several in its file: {error_passed}")
    for doubt in _gathered(found, lambda piece: piece.doubts):
        warn(doubt)
    return found, _gathered(found, lambda piece: piece.notes)


def _gathered(pieces: list[Piece], remarks: Callable[[Piece], list[str]]) -> list[str]:
    """Each remark once, however many files it is about."""
    about: dict[str, list[str]] = {}
    for piece in pieces:
        for remark in dict.fromkeys(remarks(piece)):
            about.setdefault(remark, []).append(piece.name)
    return [f"{first_and_more(names)}: {remark}" for remark, names in about.items()]
