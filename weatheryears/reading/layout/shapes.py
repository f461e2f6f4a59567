"""Which columns tell the time, and whether a row is one value or a whole day or year."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading import words
from weatheryears.reading.layout.headings import DATE
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.words import MONTHS, TIME_PARTS, plain, spaced
from weatheryears.reading.zones import clock_named

HOUR_LABEL = re.compile(
    r"(?:[a-z]{1,8}[ _.-]*(?:end(?:ing)?|beg(?:inning)?)?[ _.-]*)?"
    r"(\d{1,4}(?:\.0)?(?::\d\d){0,2}(?: ?[ap]m)?(?: ?- ?\d\d?(?::\d\d)?)?)"
    r"(?:시|時|时|h)?[ _]?\(?(\*|[abxd]|dst)?\)?(?: ?[(\[][^)\]]*[)\]]|[ _][kmg]wh?)?",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"\d\d?[AB]?(:\d\d|h\d\d| ?[ap]m| ?- ?\d\d?$)", re.IGNORECASE)
_HAS_TIME = re.compile(r"\d:\d\d| HE ?\d|\dT\d|\d ?[AP]M|[-/.]\d+ \d\d?$|[時시]", re.IGNORECASE)
_QUANTITY = re.compile(r"load|demand|consum|price|total|peak|value|employ|\b[kmg]wh?\b")
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$", re.IGNORECASE)


@dataclass
class Shape:
    """Columns by role: stamp, year, month, day, yearday, hour, minute, period, zone, repeat.

    `across` lists the columns of a wide row, which take the role `across_role`.
    """

    roles: dict[str, int] = field(default_factory=dict)
    across: list[int] = field(default_factory=list)
    across_role: str = "hour"

    @property
    def columns(self) -> set[int]:
        return {*self.roles.values(), *self.across}


def _share(sample: list[str], pattern: re.Pattern[str]) -> float:
    return sum(bool(pattern.match(cell)) for cell in sample) / max(len(sample), 1)


def _role(table: Table, column: int) -> str | None:
    sample = [cell for cell in table.sample(column) if cell.lower() not in words.MISSING]
    if _share([cell for cell in sample if re.search(r"\d", cell)], DATE) > 0.5:
        return "stamp"
    if table.called(column, words.ZONE_COLUMN):
        return "zone"
    if table.called(column, words.REPEAT_COLUMN):
        return "repeat"
    heading = spaced(table.names[column])
    heading = "" if heading.startswith("column ") else heading
    timely = not heading or bool(words.TIME.search(heading) and not _QUANTITY.search(heading))
    if _share(sample, _CLOCK) > 0.5:
        return "hour"
    part = next((role for role, form in TIME_PARTS.items() if table.called(column, form)), None)
    numbers = [float(c.replace(",", ".")) for c in sample if re.fullmatch(r"\d+([.,]\d+)?", c)]
    if len(numbers) <= len(sample) / 2:
        named = part == "month" or (part == "period" and _share(sample, re.compile(r"M\d\d")) > 0.5)
        hours = part == "hour" and _share(sample, re.compile(r"\D*\d")) > 0.5
        return "month" if named else "hour" if hours else None
    middle = float(np.median(numbers))
    if part == "year" and middle < 3000:
        return part
    if timely and middle > 2400 and (heading or (column == 0 and min(numbers) > 5000)):
        return "stamp" if heading or not _counts_rows(table) else None
    if part is None and re.fullmatch(r"(local |utc )?(time|date)( .*)?|zeit|uhrzeit", heading):
        return "year" if min(numbers) >= 1700 else "hour"
    return part


def _counts_rows(table: Table) -> bool:
    """Whether the first column, which has no heading, stands beside true dates."""
    return any(_share(table.sample(i), DATE) > 0.5 for i in range(1, len(table.names)))


def _has_time(table: Table, column: int) -> bool:
    return any(
        (_HAS_TIME.search(cell) and not _MIDNIGHT.search(cell))
        or re.fullmatch(r"\d{9,}|\d{5}[.,]\d*[1-9]\d*", cell)
        for cell in table.sample(column)
    )


def _is_row_a_day(table: Table, column: int) -> bool:
    return len(table.cells) > 2 and table.cells[column].duplicated().mean() < 0.1


def _best_stamp(table: Table, columns: list[int], source: Source) -> int:
    """Of several columns of dates, the one that leaves least to infer."""

    def merit(column: int) -> tuple[bool, ...]:
        sample, heading = table.sample(column), spaced(table.label(column))
        offsets = _share(sample, re.compile(r".*:\d\d(\.\d+)? ?(Z|[-+]\d\d:?\d\d)$")) > 0.5
        utc = clock_named(table.label(column)) == "UTC"
        ends = bool(words.ENDING.search(heading))
        return (
            len(set(sample)) > 1,
            not re.search(r"creat|updat|publi|modif|revis|realtime|sunrise|sunset|peak", heading),
            _has_time(table, column),
            offsets or utc == ((source.clock or "UTC").upper() == "UTC"),
            ends == (source.stamp == "end"),
            utc,
        )

    merits = {column: merit(column) for column in columns}
    best = [column for column in columns if merits[column] == max(merits.values())]
    if any(not table.cells[other].equals(table.cells[best[0]]) for other in best[1:]):
        raise InputError(
            f"{table.name} has several columns of times: {table.listed(best)}. "
            "Set `time` to the one meant."
        )
    return best[0]


def _named_roles(table: Table, names: str | list[str], formatted: bool) -> dict[str, int]:
    if isinstance(names, str):
        names = [names] if table.matches(names) else names.split(",")
    columns = [table.find(name, "time") for name in names]
    found = [_role(table, column) for column in columns]
    if len(columns) == 1 and (formatted or found[0] in (None, "stamp", "year")):
        return {"year" if found[0] == "year" and not formatted else "stamp": columns[0]}
    if None in found or len(set(found)) < len(found):
        by_parts = len(columns) > 2 and found[0] != "stamp"
        found = ["year", "month", "day"] if by_parts else ["stamp"]
        found += ["hour", "minute"]
    if len(columns) > len(found):
        raise InputError(f"{table.name}: `time` lists too many columns. End with the minute.")
    return {role: column for role, column in zip(found, columns, strict=False) if role}


def _across(table: Table) -> tuple[list[int], str]:
    labels = {i: HOUR_LABEL.fullmatch(name) for i, name in enumerate(table.names)}
    kinds: dict[str, list[int]] = {}
    for column, found in labels.items():
        if found and not table.names[column].startswith("column "):
            kinds.setdefault(table.names[column][: found.start(1)].lower(), []).append(column)
    days = [columns for columns in kinds.values() if len(columns) >= 23]
    if len(days) > 1:
        raise InputError(
            f"{table.name} has several sets of hours, from {table.listed([d[0] for d in days])}. "
            "Remove all but one."
        )
    if days:
        return days[0], "hour"
    months = [column for column, name in enumerate(table.names) if plain(name) in MONTHS]
    return (months, "month") if len(months) == 12 else ([], "hour")


def _is_long(table: Table, across: list[int]) -> bool:
    """Whether numbered columns are zones or stations, since each row has its own hour."""
    if re.match(r"(?i)z\d|zone|station|site|bus|meter", table.names[across[0]]):
        return True
    others = [column for column in range(min(across)) if _role(table, column) in ("stamp", "hour")]
    for column in others:
        times = {re.sub(r"^\S+[ T]", "", cell) for cell in table.sample(column)}
        if len(times) > 2 and (_role(table, column) == "hour" or _has_time(table, column)):
            return True
    return False


def find_shape(table: Table, source: Source, subdaily: bool) -> Shape:
    """The columns that `time` names, completed by those that the headings and cells reveal."""
    across, across_role = _across(table)
    if source.value or (across and _is_long(table, across)):
        across = []
    named = (source.value, source.min, source.max, *source.variables.values())
    values = {i for name in named if name for i in table.matches(name)}
    found: dict[str, list[int]] = {}
    for column in range(len(table.names)):
        if column not in {*across, *values} and (role := _role(table, column)):
            found.setdefault(role, []).append(column)
    if source.time:
        roles = _named_roles(table, source.time, bool(source.time_format))
    elif "stamp" in found:
        roles = {"stamp": _best_stamp(table, found["stamp"], source)}
    else:
        roles = {}
    if "stamp" not in roles and "year" not in roles and source.time and "stamp" in found:
        roles["stamp"] = _best_stamp(table, found["stamp"], source)
    wanted = [] if "stamp" in roles else ["year", "month", "day", "yearday"]
    if subdaily and not across and not ("stamp" in roles and _has_time(table, roles["stamp"])):
        wanted += ["hour", "period", "minute"] if "hour" in found | roles else ["period"]
    if "period" in wanted and "stamp" in roles and _is_row_a_day(table, roles["stamp"]):
        wanted.remove("period")  # such as SP, which is also sunshine in per cent
    for role in [*wanted, "zone", "repeat"]:
        free = [column for column in found.get(role, []) if column not in roles.values()]
        if role not in roles and free:
            roles[role] = _one_of(table, free, role)
    if "minute" not in roles and "hour" in roles and len(found.get("month", [])) == 2:
        roles["minute"] = found["month"][1]  # YYYY, MM, DD, hh, mm
    if "stamp" not in roles and "year" not in roles:
        raise NotHereError(
            f"{table.name} has no column that looks like dates. Set `time` to one or more of "
            f"{table.listed(list(range(len(table.names))))}, with `time_format` if need be."
        )
    timing = [column for role, column in roles.items() if role != "repeat"]
    table.notes.append(
        f"times from {table.listed(timing)}"
        + (f", with {len(across)} values in each row" if across else "")
    )
    return Shape(roles, across, across_role)


def _one_of(table: Table, columns: list[int], role: str) -> int:
    starts = [c for c in columns if words.BEGINNING.search(spaced(table.names[c]))]
    if role == "hour" and len(columns) > 1 and len(starts) != 1:
        raise InputError(
            f"{table.name} has several columns of hours: {table.listed(columns)}. "
            'Set `time` to the date and the hour meant, as in time = ["Date", "Hour"].'
        )
    return (starts or columns)[0]


def lengthen(table: Table, shape: Shape, value: int | None) -> pd.DataFrame:
    """The text of each role and of the value, with a row for each value, indexed by line."""
    cells = pd.DataFrame({role: table.text(column) for role, column in shape.roles.items()})
    if not shape.across:
        if value is not None:
            cells["value"] = table.text(value)
        return cells
    rows, width = len(cells), len(shape.across)
    stacked = pd.concat([table.text(column) for column in shape.across], ignore_index=True)
    labels = pd.Series([table.names[column] for column in shape.across], dtype="str")
    cells = cells.iloc[np.arange(rows).repeat(width)]
    cells["value"] = stacked.array[np.arange(rows * width).reshape(width, rows).T.ravel()]
    cells[shape.across_role] = labels.array[np.tile(np.arange(width), rows)]
    return cells
