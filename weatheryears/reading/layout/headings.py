"""Where the titles end, which rows are headings, and where the data begin."""

import re
from collections import Counter
from itertools import pairwise

import pandas as pd

from weatheryears.reading.table import NotHereError, Table, tidy
from weatheryears.reading.words import MISSING, MONTHS, TIME, plain, spaced

HEAD_ROWS = 500
HEADING_ROWS = 5

_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
DATE = re.compile(
    r"([a-z]{3,9}\.?,? )?("
    r"\d{1,4}([-/.]|\. )\d{1,2}([-/.]|\. )\d{1,4}|\d{4}[-/ :]?[mq]\d{1,2}$|\d{4}[-/]\d\d?$"
    rf"|\d\d?[-/]\d{{4}}$|q[1-4][- ]\d{{4}}$|\d{{4}} ?[年년]|\d{{8}}[t _]\d|\d{{4}}[- ]({_MONTH})\b"
    rf"|(\d\d?(st|nd|rd|th)?[-/. ]*)?({_MONTH})[-/., ]*\d)",
    re.IGNORECASE,
)
# A year, a spreadsheet's day number, or a date in bare digits.
_TIME_NUMBER = re.compile(r"[1-9]\d{3,13}([.,]\d+)?")
_HHMM_HEADINGS = 20


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if any(DATE.match(cell) or re.match(r"\d{6,8} \d\d?:\d\d", cell) for cell in filled):
        return len(filled) > 1 or len(row) > 1
    if len(filled) > _HHMM_HEADINGS and TIME.search(plain(filled[0])):
        return False
    return len(filled) > 1 and any(_TIME_NUMBER.fullmatch(cell) for cell in filled)


def _is_heading(row: list[str]) -> bool:
    words = [cell for cell in row if cell.lower() not in MISSING and re.search(r"\w", cell)]
    # A leading column of times often has no heading.
    enough = len(words) > 1 or (len(words) == 1 and not row[0])
    return enough and not _is_data(row) and any(re.search(r"[^\W\d]", cell) for cell in words)


def _data_start(rows: list[list[str]]) -> int | None:
    """Titles hold dates and numbers too, so the data are the longest run under one heading."""
    starts: dict[tuple[str, ...], int] = {}
    sizes: Counter[tuple[str, ...]] = Counter()
    heading: tuple[str, ...] = ()
    for number, row in enumerate(rows):
        if _is_data(row):
            starts.setdefault(heading, number)
            sizes[heading] += 1
        elif _is_heading(row) and not (sizes[heading] > 1 and _goes_on(row, heading)):
            heading = tuple(row)
    if not sizes:
        return None
    return starts[max(reversed(sizes), key=lambda found: sizes[found])]


def _goes_on(row: list[str], heading: tuple[str, ...]) -> bool:
    """A mistyped date, a remark or the headings with more columns must not start a new table."""
    if not heading:
        return False
    is_revised = row[0] == heading[0] and bool(TIME.search(spaced(row[0])))
    return is_revised or not any(TIME.search(spaced(cell)) for cell in row)


def _no_data(name: str, rows: list[list[str]], is_whole: bool) -> NotHereError:
    filled = [row for row in rows if re.search(r"\w", "".join(row))]
    if is_whole and not filled:
        return NotHereError(f"{name} is empty: all its cells are blank. Download or save it again.")
    last = re.findall(r"[^,;|]+", ",".join((filled or [[]])[-1]))
    has_figures = any(re.match(r"[-+]?\d", cell) for cell in last)
    is_headed = len(last) > 1 and any(TIME.search(spaced(cell)) for cell in last)
    if is_whole and (len(filled) == 1 or (is_headed and not has_figures)):
        return NotHereError(
            f"{name} is empty: it has headings but no rows of data. Download or save it again."
        )
    return NotHereError(
        f"{name} has no rows with a date and a value in its first {HEAD_ROWS} lines. "
        "Check that it is the file meant, and that its dates have a year."
    )


def _heading_rows(above: list[list[str]]) -> list[list[str]]:
    rows: list[list[str]] = []
    for row in reversed(above):
        if _is_heading(row) and len(rows) < HEADING_ROWS:
            rows.insert(0, row)
        elif rows:
            break
    return rows


def _naming_row(rows: list[list[str]]) -> int:
    """Of several heading rows, the one with the names: not the groups above or the units below."""

    def merit(number: int) -> tuple[int, int]:
        names = {cell for cell in rows[number] if cell and not re.fullmatch(r"[(\[].*[)\]]", cell)}
        timed = any(TIME.search(spaced(cell)) for cell in names)
        units = any(re.fullmatch(r"[kmg]wh?|(deg )?[cf]|utc", plain(cell)) for cell in names)
        return len(names) + 2 * timed - 2 * units, number

    return max(range(len(rows)), key=merit)


def _aliases(rows: list[list[str]], column: int) -> list[str]:
    """Each run of the headings over a column. A merged cell's text is in its first column."""
    own = [row[column] for row in rows if row[column]]
    last = max((number for number, row in enumerate(rows) if row[column]), default=0)
    spread = [next(filter(None, row[column::-1]), "") for row in rows[:last]] + own[-1:]
    return list(
        dict.fromkeys(
            " ".join(filter(None, parts[first:stop]))
            for parts, least in ((own, 1), (spread, 2))
            for first in range(len(parts))
            for stop in range(first + least, len(parts) + 1)
        )
    )


def find_table(name: str, cells: pd.DataFrame, delimiter: str | None) -> Table:
    """The table in a grid of cells."""
    head = cells.head(HEAD_ROWS)
    rows = [list(row) for row in zip(*(tidy(head[i]).tolist() for i in head), strict=True)]
    start = _data_start(rows)
    if start is None:
        raise _no_data(name, rows, len(cells) <= HEAD_ROWS)
    headings = _heading_rows(rows[:start])
    columns = range(cells.shape[1])
    table = Table(name, cells.iloc[start:], [f"column {i + 1}" for i in columns])
    table.delimiter = delimiter
    titles = [row for row in rows[:start] if any(row)]
    if headings:
        main = _naming_row(headings)
        titles = titles[: titles.index(headings[main])]
        table.names = list(headings[main])
        # Rows between the headings and the first date may be data with a mistyped one.
        last = max(number for number in range(start) if rows[number] == headings[-1])
        table.cells = cells.iloc[last + 1 :]
        if len(headings) > 1:
            _stack_headings(table, headings, main)
    table.preamble = "\n".join(",".join(row).rstrip(",") for row in titles)
    return table


def _stack_headings(table: Table, headings: list[list[str]], main: int) -> None:
    counts = Counter(table.names)
    for column, name in enumerate(table.names):
        table.aliases[column] = _aliases(headings, column)
        below = [row[column] for row in headings[main + 1 :] if row[column]]
        if name and counts[name] == 1:
            table.subheadings[column] = " ".join(below)
        else:
            parts = ["", *(row[column] for row in headings if row[column])]
            table.names[column] = " ".join(b for a, b in pairwise(parts) if a != b)
