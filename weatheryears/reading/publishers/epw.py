"""EnergyPlus weather files, whose columns have no headings."""

import csv
import re

from weatheryears.errors import InputError
from weatheryears.reading.table import NotHereError, Table, as_cells
from weatheryears.reading.zones import fixed_clock

_TYPICAL = re.compile(r"(?<![A-Za-z])(TMY|IWEC|CWEC|TRY|DSY|RMY|CSWD|SWERA|CTZ|WYEC|[Tt]ypical)")
_ACTUAL = re.compile(r"(?<![A-Za-z])(AMY|[Aa]ctual)")
_MISSING = "99.9"


def typical_year_error(name: str, sign: str) -> InputError:
    return InputError(
        f"{name} is a typical year, which is no real year: {sign}. Use the weather of actual "
        "years, such as an AMY file or the station's own record."
    )


def read_epw(name: str, data: bytes, lines: list[str]) -> Table | None:
    """The dry-bulb temperatures, if the text is an EPW file."""
    start = re.match(r'\s*"?LOCATION"?([,;\t])', "\n".join(lines[:5]))
    if not start or not any("DATA PERIODS" in line for line in lines[:30]):
        return None
    # Comments hold stray quotation marks, and no cell that matters has a separator in it.
    text = data.decode().replace('"', "").splitlines()
    rows = list(csv.reader(text, delimiter=start[1]))
    head = {row[0].strip(): row for row in rows[:30] if row}
    _refuse_typical(name, head)
    clock = fixed_clock("".join(head["LOCATION"][8:9]))
    numbered = [(n, row) for n, row in enumerate(rows, 1) if row and row[0].strip().isdecimal()]
    if not numbered:
        raise NotHereError(f"{name} has headings but no rows of data. Download or save it again.")
    is_hourly = "".join(head.get("DATA PERIODS", [])[2:3]).strip() in ("", "1")
    cells = [_reading(name, line, row, is_hourly) for line, row in numbered]
    names = ["year", "month", "day", "hour", "minute", "dry bulb temperature"]
    table = Table(name, as_cells(cells, [line for line, _ in numbered]), names, delimiter=",")
    table.preamble = f"EnergyPlus weather\nTime zone: {clock or 'local standard time'}"
    return table


def _refuse_typical(name: str, head: dict[str, list[str]]) -> None:
    """Some typical years are dated as one year, so that only the header gives them away."""
    about = " ".join([*head["LOCATION"][4:5], *head.get("COMMENTS 1", [])[1:]])
    if (said := _TYPICAL.search(about)) and not _ACTUAL.search(about):
        raise typical_year_error(name, f"its header says '{said[0]}'")


def _reading(name: str, line: int, row: list[str], is_hourly: bool) -> list[str]:
    """Hour 1 runs from midnight to 01:00, and its temperature is the reading at its end."""
    if len(row) < 8 or not all(cell.strip().isdecimal() for cell in row[:5]):
        raise InputError(f"{name}, line {line}: the row is cut short or damaged. Fetch it again.")
    minutes = 60 * (int(row[3]) - 1) + (60 if is_hourly else int(row[4]) or 60)
    temperature = "" if row[6].strip() == _MISSING else row[6]
    return [*row[:3], *map(str, divmod(minutes, 60)), temperature]
