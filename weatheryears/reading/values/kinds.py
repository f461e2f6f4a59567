"""Columns that split the rows into kinds, such as actual and forecast."""

import re

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.numbers import is_numeric
from weatheryears.reading.table import Table
from weatheryears.reading.words import MISSING, MONTHS, SERIES_COLUMN, spaced

MOST_KINDS = 12
KIND_COLUMN = re.compile(
    r"((data|record|row|value|load|demand|series|period|reading|run) ?)?(type|typ|tipo|kind|class"
    r"|category|scenario|case|series|variable|measure|metric|item|element|parameter|nature|basis)"
    r"( name| code| id)?|구분|区分|種別"
)
_UNMEASURED = re.compile(
    r"\b(fore?cast\w*|fcst|fcast|predict\w*|project(ed|ion)|outlook|budget\w*|plan(ned)?|scheduled"
    r"|day ?ahead|pre ?dispatch|simulat\w+|backcast|normali[sz]ed|prevision\w*|previs[ta]o|prevu"
    r"|prognos\w+|pronostico|vorhersage)\b|予測|予想|예측|预测|прогноз"
)
_MEASURED = re.compile(
    r"\b(actuals?|act|observed|obs|measured|metered|historic(al)?|history|real|realis\w+|ist)\b"
    r"|実績|실적|实际|факт"
)
# How far a measurement has been checked, which leaves it a measurement.
_STANDING = re.compile(
    r"\b(ok|okay|good|valid\w*|(un)?verified|final|prelim\w*|provisional|initial|revised|settled"
    r"|corrected|temps reel|consolid\w+|definiti\w+)\b"
)
_STANDING_COLUMN = re.compile(r".*\b(verified|quality|qc|qn|version|revision|updated?)\b.*")
_CALENDAR_COLUMN = re.compile(
    r".*(day|week|month|quarter|year|season|holiday|dst|date|time|peak|tariff|\btou\b|\bunits?\b).*"
)
_REMARK_COLUMN = re.compile(r".*\b(notes?|comments?|remarks?|file(name)?|weather|conditions?)\b.*")
_YES, _NO = {"1", "true", "yes", "y", "x"}, {"0", "false", "no", "n"}


def choose(name: str, labels: list[str]) -> str:
    """The cure for a column that tells rows apart."""
    best = next((label for label in labels if _MEASURED.search(spaced(label))), labels[0])
    return f'Choose one, as in where = {{ "{name}" = "{best}" }}'


def listed(labels: list[str]) -> str:
    return ", ".join(labels[:MOST_KINDS]) + (", ..." if len(labels) > MOST_KINDS else "")


def names_kinds(table: Table, column: int, labels: list[str]) -> bool:
    """Whether a column's heading or labels speak of kinds of value, and not of places."""
    words = " , ".join(map(spaced, labels))
    spoken = any(pattern.search(words) for pattern in (_UNMEASURED, _MEASURED, _STANDING))
    return spoken or table.called(column, KIND_COLUMN)


def _unmeasured(table: Table, column: int, labels: list[str]) -> list[str]:
    heading, said = spaced(table.names[column]), {label: spaced(label) for label in labels}
    if set(said.values()) <= _YES | _NO:
        answer = _YES if _UNMEASURED.search(heading) else _NO if _MEASURED.search(heading) else ()
        is_split = len(labels) > 1 or (answer is _YES and (table.text(column) == "").any())
        return [label for label in labels if said[label] in answer] if is_split else []
    is_headed = table.called(column, KIND_COLUMN) or _UNMEASURED.search(heading)
    if set(said.values()) == {"a", "f"} and is_headed:
        return [label for label in labels if said[label] == "f"]
    longest = 1 if table.called(column, _REMARK_COLUMN) else 6
    return [
        label
        for label, words in said.items()
        if _UNMEASURED.search(words) and len(words.split()) <= longest
    ]


def _follow_one_another(rows: pd.DataFrame, cells: pd.Series) -> bool:
    """Whether each label has its own stretch of the record."""
    within = rows["number" if "number" in rows else "seconds"].fillna(0)
    order = rows["date"] + pd.to_timedelta(within, unit="s")
    spans = order.groupby(cells.array).agg(["min", "max"]).sort_values("min")
    return not (spans["min"] <= spans["max"].cummax().shift()).any()


def _question(table: Table, column: int, rows: pd.DataFrame, cells: pd.Series) -> None:
    """Ask about kinds that no rule covers, or warn where they may only be remarks."""
    labels = cells[cells != ""].value_counts().index.tolist()
    words = [spaced(label) for label in labels]
    if not 1 < len(labels) <= MOST_KINDS or set(words) <= set(MONTHS):
        return
    is_headed = table.called(column, KIND_COLUMN)
    harmless = (SERIES_COLUMN, _STANDING_COLUMN, _CALENDAR_COLUMN, _REMARK_COLUMN)
    if not is_headed and any(table.called(column, pattern) for pattern in harmless):
        return
    sound = [bool(_MEASURED.search(word) or _STANDING.search(word)) for word in words]
    # Beside a usual label such as OKAY, the others are flags on single values.
    if all(sound) or _STANDING.search(words[0]):
        return
    in_turn = _follow_one_another(rows, cells)
    is_kind = is_headed or any(map(_MEASURED.search, words))
    name = table.names[column]
    finding = f"the column '{name}' splits the rows into kinds ({listed(labels)})"
    cure = f"{choose(name, labels)}, or list all that belong."
    if is_kind and in_turn:
        raise InputError(f"{table.name}: {finding}. {cure}")
    if is_kind or in_turn:
        table.doubts.append(f"{finding}, and all are read as one series. {cure}")


def _may_hold_kinds(table: Table, column: int) -> bool:
    sample = table.sample(column)
    if len(set(sample)) > 4 * MOST_KINDS:
        return False
    return not is_numeric(sample) or table.called(column, KIND_COLUMN) or set(sample) <= {"0", "1"}


def measured_rows(table: Table, rows: pd.DataFrame, taken: set[int]) -> pd.DataFrame:
    """The rows that are not marked as forecasts. The columns `taken` are already accounted for."""
    for column in range(len(table.names)):
        if column in taken or not _may_hold_kinds(table, column):
            continue
        cells = table.text_at(column, rows["line"])
        cells = cells.mask(cells.str.lower().isin(MISSING), "")
        filled = rows["value"].notna().to_numpy()
        labels = [label for label in cells[filled].unique()[: 4 * MOST_KINDS] if label]
        name, others = table.names[column], _unmeasured(table, column, labels)
        kept = ~cells.isin(others).to_numpy()
        if others and not (kept & filled).any():
            table.doubts.append(
                f"every row's '{name}' is {listed(others)}, so these may not be measurements. "
                f'Set where = {{ "{name}" = "{others[0]}" }} to confirm.'
            )
            continue
        if others:
            table.doubts.append(
                f"left out the rows whose '{name}' is {listed(others)}, as they are not "
                "measurements. To choose otherwise, or to confirm, name that column in `where`."
            )
            rows, cells, filled = rows[kept], cells[kept], filled[kept]
        if table.called(column, KIND_COLUMN) or not is_numeric(labels):
            _question(table, column, rows[filled], cells[filled])
    return rows
