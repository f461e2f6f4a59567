"""What the lines above the headings say of the clock and of each column."""

import re
from zoneinfo import available_timezones

from weatheryears.reading.table import Table
from weatheryears.reading.words import spaced, squeezed
from weatheryears.reading.zones import WRITTEN_OFFSET, clock_named, fixed_clock

_ABOUT_TIMES = re.compile(
    r"\b(times?|time ?(stamps?|zone)|hours?|tz|clock|heures?|horaire|horas?|horario|ora|tijd)\b"
    r"|zeit|時刻|시간|\b(dst|daylight savings?)\b"
    r"|\b(in|hourly|data|dates?)\b.*\b(utc|gmt|lst)\b|^(utc|gmt)\b"
)
_ABOUT_MAKING = re.compile(
    r"^(\w+ )?(creat|generat|updat|download|export|retriev)ed (on|at|\d|in \w+ (on|at))"
)
_ZONE_FIELDS = ("timezone", "tz", "utcoffset", "gmtoffset", "zeitzone", "fuseauhoraire")


def fields(table: Table) -> dict[str, str]:
    """Titles that pair names with values, by squeezed name: side by side, or one over the other."""
    lines = [line.strip("#\\ ") for line in table.preamble.splitlines()]
    found: dict[str, str] = {}
    for line, below in zip(lines, [*lines[1:], ""], strict=False):
        names, values = line.split(","), below.split(",")
        if len(names) > 2 and len(values) > 2:
            found = dict(zip(map(squeezed, names), values, strict=False)) | found
        elif pair := re.fullmatch(r"([^:=,]+)[:=,][ ,]*(.+)", line):
            found.setdefault(squeezed(pair[1]), pair[2])
    return found


def legend(table: Table, name: str) -> str:
    """The titles that explain one column, such as 'T2M  Temperature at 2 m (C)'."""
    if not name:
        return ""
    entry = rf"(?im)^[#\s,]*{re.escape(name)}(?:\s*[:=,]|\s+-|\s\s|\s*(?=[(\[]))(.*)$"
    unit = fields(table).get(f"{squeezed(name)}units")
    return " ".join([*re.findall(entry, table.preamble), *([f"({unit})"] if unit else [])])


def _clock_in(line: str) -> str | None:
    # A title that gives a time of day tells when the file was made, and not what clock it keeps.
    if re.search(r"\d:\d\d", WRITTEN_OFFSET.sub("", line)):
        return None
    if not _ABOUT_TIMES.search(spaced(line)) or _ABOUT_MAKING.search(spaced(line)):
        return None
    for name in re.findall(r"[A-Z][A-Za-z]+(?:/[\w+-]+)+", line):
        if name in available_timezones():
            return name
    # Underscores and long rows of commas are the names of fields, whose values are below.
    return None if re.search(r"\w_\w.*,", line) or line.count(",") > 8 else clock_named(line)


def titled_zone(table: Table) -> str:
    """What the titles give as the time zone, whether or not it is a known one."""
    said = fields(table)
    return next((said[name].strip() for name in _ZONE_FIELDS if name in said), "")


def titled_clock(table: Table) -> str | None:
    """The clock that the titles name, unless they name several."""
    said = fields(table)
    for name in _ZONE_FIELDS:
        if clock := fixed_clock(said.get(name, "")):
            return clock
    named = {_clock_in(line) for line in table.preamble.splitlines()} - {None}
    return named.pop() if len(named) == 1 else None
