"""Calendar dates. Day-first against month-first is settled by the whole column, or asked."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.layout.headings import DATE
from weatheryears.reading.limits import FIRST_YEAR, LAST_YEAR
from weatheryears.reading.table import Table
from weatheryears.reading.words import MONTHS, plain

ORDERS = {"dmy": "day first", "mdy": "month first"}
CENTURY_TURNS = 69  # as in POSIX: 68 is 2068 and 69 is 1969
_THREE = re.compile(r"(?:[A-Za-z]+,? )?(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)\.?")


class DateOrderError(InputError):
    """The dates fit both orders. Another file of the same source may settle it."""


def _date(year: int, month: int, day: int) -> dt.date | None:
    if year < 100:
        year += 1900 if year >= CENTURY_TURNS else 2000
    try:
        return dt.date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _evident(text: str) -> dt.date | None:
    """A date whose form leaves no doubt. A month or a quarter is its first day."""
    if found := re.fullmatch(r"(\d{4})(-?)(\d\d)\2(\d\d)", text):
        return _date(int(found[1]), int(found[3]), int(found[4]))
    words = re.findall(r"[a-z]+", plain(text))
    digits = re.findall(r"\d+", text)
    numbers = [int(run) for run in digits]
    years = [int(run) for run in digits if len(run) == 4]
    months = [MONTHS[word] for word in words if word in MONTHS]
    if not DATE.match(plain(text) if months else text) or len(years) > 1:
        return None
    rest = [int(run) for run in digits if len(run) != 4]
    if months and years and len(rest) < 2:
        return _date(years[0], months[-1], rest[0] if rest else 1)
    if months and not years and len(rest) in (1, 2):
        return _date(rest[-1], months[-1], rest[0] if len(rest) == 2 else 1)
    if years and len(rest) == 1:
        return _date(years[0], 3 * rest[0] - 2 if words == ["q"] else rest[0], 1)
    return _date(*numbers) if len(numbers) == 3 and len(digits[0]) == 4 else None


def _formatted(text: str, date_format: str) -> dt.date | None:
    try:
        found = dt.datetime.strptime(text, date_format)
    except ValueError:
        # A workbook's true dates come in this form, whatever their cells showed.
        return _evident(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    return _date(found.year, found.month, found.day)


def _all_iso(cells: pd.Index) -> np.ndarray | None:
    """The commonest case, at a tenth of the cost: every cell is a sound date like 2014-01-31."""
    if cells.empty or not cells.str.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").all():
        return None
    dates = pd.to_datetime(cells, format="%Y-%m-%d", errors="coerce")
    if dates.hasnans or dates.year.min() < FIRST_YEAR or dates.year.max() > LAST_YEAR:
        return None
    return dates.to_numpy().astype("datetime64[ms]")


def parse_dates(table: Table, text: pd.Series, date_format: str | None, coarse: bool) -> np.ndarray:
    """Each cell's date, or NaT. `coarse` series may be by month or year, and may look ahead."""
    codes, unique = text.factorize()
    if not date_format and (plain_dates := _all_iso(unique)) is not None:
        return plain_dates[codes]
    cells: list[str] = unique.tolist()

    def line(cell: str) -> int:
        return int(text.index[int(np.argmax(codes == cells.index(cell)))])

    if date_format:
        dates = {cell: _formatted(cell, date_format) for cell in cells}
    else:
        dates = {cell: _evident(cell) for cell in cells}
        unsure = {cell: found for cell in cells if (found := _THREE.fullmatch(cell))}
        if unsure:
            _check_half_converted(table, dates, unsure, line(next(iter(unsure))))
            dates |= _settle_order(table, unsure, coarse, line(next(iter(unsure))))
    horizon = 2060 if coarse else dt.date.today().year + 1
    for cell, date in dates.items():
        if date and date.year > horizon and not re.search(r"\d{4}", cell):
            raise table.error(
                line(cell),
                f"'{cell}' may be in {date.year - 100} or {date.year}. "
                "Save the dates with four-digit years.",
            )
    found_dates = np.array([dates[cell] for cell in cells], dtype="datetime64[D]")
    return found_dates.astype("datetime64[ms]")[codes]


def _check_half_converted(
    table: Table, dates: dict[str, dt.date | None], unsure: dict[str, re.Match[str]], line: int
) -> None:
    """A spreadsheet of the other convention swaps the dates that it can, and leaves the rest."""
    swapped = [date for date in dates.values() if date]
    left = all(max(int(found[1]), int(found[3])) > 12 for found in unsure.values())
    if swapped and left and all(date.day <= 12 for date in swapped):
        raise table.error(
            line,
            f"'{next(iter(unsure))}' is text among dates of another form, so a spreadsheet has "
            "probably swapped day and month in the others. Use the file as it was published.",
        )


def _settle_order(
    table: Table, unsure: dict[str, re.Match[str]], coarse: bool, line: int
) -> dict[str, dt.date | None]:
    fields = {cell: (int(m[1]), int(m[3]), int(m[4])) for cell, m in unsure.items()}
    readings = {
        "dmy": {cell: _date(c, b, a) for cell, (a, b, c) in fields.items()},
        "mdy": {cell: _date(c, a, b) for cell, (a, b, c) in fields.items()},
    }
    valid = {order: [d for d in dates.values() if d] for order, dates in readings.items()}
    first, parts = next(iter(unsure.items()))
    mark, year = parts[2], "%Y" if len(parts[4]) == 4 else "%y"
    order = max(valid, key=lambda name: len(valid[name]))
    if len(valid["dmy"]) == len(valid["mdy"]) and readings["dmy"] != readings["mdy"]:
        monthly = [o for o in valid if coarse and {date.day for date in valid[o]} == {1}]
        if table.date_order:
            order = table.date_order
        elif mark == ".":
            order = "dmy"  # nobody writes the month first with points
        elif len(monthly) == 1:
            order = monthly[0]
        else:
            cell = next(c for c in unsure if readings["dmy"][c] != readings["mdy"][c])
            raise DateOrderError(
                f"{table.place(line)}: dates such as '{cell}' may have the day or the month first, "
                f'and none in the column settles it. Set time_format = "%d{mark}%m{mark}{year}" '
                f'or "%m{mark}%d{mark}{year}".'
            )
    if year == "%y" and valid[order]:
        other = [date for a, b, c in fields.values() if (date := _date(a, b, c))]
        span = max(valid[order]) - min(valid[order])
        if len(other) >= len(valid[order]) and max(other) - min(other) < span and not coarse:
            raise table.error(
                line,
                f"'{first}' may have the year first. Set `time_format`, such as "
                f'"%y{mark}%m{mark}%d".',
            )
    if readings["dmy"] != readings["mdy"]:
        table.date_order = order
        table.notes.append(f"dates have the {ORDERS[order]}")
    return readings[order]


def assemble(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Dates from their numbers, NaT where there is no such date."""
    sound = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    sound &= (day >= 1) & (day <= 31) & (year % 1 == 0) & (month % 1 == 0) & (day % 1 == 0)
    months = np.where(sound, (year - 1970) * 12 + month - 1, 0).astype(int).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + np.where(sound, day - 1, 0).astype(int)
    sound &= dates.astype("datetime64[M]") == months
    return np.where(sound, dates.astype("datetime64[ms]"), np.datetime64("NaT", "ms"))
