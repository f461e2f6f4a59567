"""Cells of dates and times, as numbers. No clock is applied yet.

A frame of stamps has a `date`, the `seconds` since its midnight (NaN if the cell gives no time), an
`offset` from UTC in minutes (NaN if none is written) and a `mark` such as the DST of '02:00 DST'.
"""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from weatheryears.errors import InputError
from weatheryears.reading.numbers import to_floats
from weatheryears.reading.table import Table
from weatheryears.reading.times.dates import assemble, parse_dates
from weatheryears.reading.zones import offset_minutes

DAY = 86_400
UNREADABLE = -1.0
NO_MARK, REPEATED, DST, RANGE = 0, 1, 2, 3

_DATE_THEN_TIME = (
    r"^(?P<date>\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}|\d{8}|\d\d[A-Za-z]{3}\d{4})"
    r"(?:[Tt ,_:-][ ,]*(?P<time>.*))?$"
)
_ISO = r"^\d{4}-\d\d-\d\d(?:[T ]\d.*)?$"
_WORDY = r"^(?P<date>.*?)[ ,]*(?P<time>\b\d\d?(?::\d\d| ?[AaPp][Mm]|[時시]).*)?$"
_TIME = re.compile(
    r"(?P<h>\d\d?)(?P<fold>[AB](?=:))?"
    r"(?:(?:[:h.]|[時시] ?)?(?P<m>\d\d)[分분]?(?:[:.]?(?P<s>\d\d(?:[.,]\d+)?))?|[時시h])?"
    r" ?(?P<half>[AP]\.?M\b\.?)? ?\(?(?P<rest>.*?)\)?",
    re.IGNORECASE,
)
_RANGE = re.compile(r"(\d\d?(?::\d\d){0,2}) ?(?:[-~\N{EN DASH}]|to) ?(\d\d?(?::\d\d){0,2})(\*?)")
_SERIAL_ZERO = np.datetime64("1899-12-30", "ms")


def _time_of_day(cell: str, timezone: str) -> tuple[float, float, int]:
    found = _TIME.fullmatch(re.sub(r"(?i)^HE ?", "", cell))
    if not found:
        return (UNREADABLE if cell else np.nan), np.nan, NO_MARK
    hour, minute = int(found["h"]), int(found["m"] or 0)
    second = float((found["s"] or "0").replace(",", "."))
    sound = minute < 60 and second <= 60 and not (found["half"] and hour > 12)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"][0] in "pP")
    rest = found["rest"].upper() or (found["fold"] or "").upper()
    marks = {"": NO_MARK, "A": NO_MARK, "DST": DST} | dict.fromkeys("B*XD", REPEATED)
    offset = None if rest in marks else offset_minutes(re.sub(r"\[.*\]", "", rest), timezone)
    seconds = 3600 * hour + 60 * minute + second
    if not sound or seconds > DAY + 3600 or (rest not in marks and offset is None):
        return UNREADABLE, np.nan, NO_MARK
    return seconds, np.nan if offset is None else offset, marks.get(rest, NO_MARK)


def parse_times(text: pd.Series, timezone: str) -> pd.DataFrame:
    """The `seconds`, `offset` and `mark` of times of day."""
    codes, unique = text.factorize()
    cells = unique.tolist()
    ranges = {cell: found for cell in cells if (found := _RANGE.fullmatch(cell))}
    # 03:00-04:00 may be a range or an offset, but offsets do not change by the hour.
    if len({found[2] for found in ranges.values()}) < 3:
        ranges = {cell: found for cell, found in ranges.items() if " " in cell}
    parsed = [
        (_time_of_day(ranges[cell][1], timezone)[0], np.nan, RANGE)
        if cell in ranges
        else _time_of_day(cell, timezone)
        for cell in cells
    ]
    seconds, offset, mark = np.array(parsed, float).reshape(-1, 3).T
    columns = {"seconds": seconds[codes], "offset": offset[codes]}
    return pd.DataFrame(columns | {"mark": mark.astype(np.int8)[codes]}, index=text.index)


def _split(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    cells = pa.chunked_array(pa.array(text))
    if pc.all(pc.match_substring_regex(cells, _ISO)).as_py():  # at a tenth of the cost
        return text.str.slice(0, 10), text.str.slice(11)
    parts = pc.extract_regex(cells, _DATE_THEN_TIME)
    if parts.null_count:
        rest = pc.if_else(pc.is_null(parts), cells, pa.scalar(None, cells.type))
        parts = pc.coalesce(parts, pc.extract_regex(rest, "(?s)" + _WORDY))
    date, time = (
        pc.struct_field(parts, name).to_pandas().astype("str").fillna("").set_axis(text.index)
        for name in ("date", "time")
    )
    return date, time


def _stamps(dates: np.ndarray, seconds: "np.ndarray | float", offset: float) -> pd.DataFrame:
    columns = {"date": dates, "seconds": seconds, "offset": offset, "mark": np.int8(NO_MARK)}
    return pd.DataFrame(columns)


def _from_numbers(table: Table, numbers: np.ndarray) -> pd.DataFrame:
    """Years, bare digits, a spreadsheet's day numbers or seconds since 1970."""
    known = numbers[np.isfinite(numbers)]
    middle = np.median(known)
    digits = len(f"{middle:.0f}")
    if digits in (4, 6, 8, 10, 12, 14) and 1700 <= middle / 10 ** (digits - 4) < 2251:
        padded = numbers * 10.0 ** (14 - digits) + {4: 101e6, 6: 1e6}.get(digits, 0)
        year = padded // 1e10
        month, day, hour, minute, second = (padded // 10.0**n % 100 for n in (8, 6, 4, 2, 0))
        dates = assemble(year, month, day)
        is_no_time = (hour > 24) | (minute > 59) | (second > 59) | (numbers % 1 != 0)
        dates[is_no_time] = np.datetime64("NaT")
        if digits != 10 or np.isfinite(dates).sum() > 0.9 * len(known):
            seconds = 3600 * hour + 60 * minute + second if digits > 8 else np.nan
            return _stamps(dates, seconds, np.nan)
    if digits <= 5:
        table.notes.append("times are a spreadsheet's day numbers, counted from 1900")
        # Smaller numbers are far more likely to count rows than days of 1900 to 1913.
        sound = (numbers > 60) & (numbers < 100_000) & (middle > 5000)
        origin, seconds, offset = _SERIAL_ZERO, numbers * DAY, np.nan
    else:
        table.notes.append("times are counted from 1970 in UTC")
        seconds = numbers / (1000 if digits > 11 else 1)
        origin, sound, offset = np.datetime64("1970", "ms"), (abs(seconds) < 8e9) & (digits > 8), 0
    days, seconds = np.divmod(np.where(sound, seconds, 0).round(3), DAY)
    dates = np.where(sound, origin + days.astype("timedelta64[D]"), np.datetime64("NaT", "ms"))
    return _stamps(dates, seconds, offset)


def _from_format(
    table: Table, text: pd.Series, time_format: str, timezone: str, coarse: bool
) -> pd.DataFrame:
    """The format may cover the date alone; '24:00' and offsets are then read as usual."""
    if not re.search("%[YyF]", time_format):
        raise InputError(
            f"{table.name}: time_format = '{time_format}' has no year. Write it with % codes, "
            'such as "%d/%m/%Y %H:%M".'
        )
    date_format = re.split(r"[ T_,:]*%[HI]", time_format)[0]
    try:
        whole = pd.Series(pd.NaT, index=text.index, dtype="datetime64[ms]")
        if date_format != time_format and not re.search("%[zZ]", time_format):
            whole = pd.to_datetime(text, format=time_format, errors="coerce").dt.as_unit("ms")
        left = whole.isna().to_numpy()
        date, time = _split(text[left])
        dates = parse_dates(table, date, date_format or time_format, coarse)
    except (ValueError, re.error) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{table.name}: time_format = '{time_format}' fails: {error}") from error
    days = whole.dt.floor("D")
    stamps = _stamps(days.to_numpy(), (whole - days).dt.total_seconds().to_numpy(), np.nan)
    for name, values in parse_times(time, timezone).assign(date=dates).items():
        stamps.loc[left, name] = values.to_numpy()
    return stamps


def parse_stamps(
    table: Table, text: pd.Series, time_format: str | None, timezone: str, coarse: bool
) -> pd.DataFrame:
    """The stamps of a column of dates, with or without times. `date` is NaT where unreadable."""
    head = text[text != ""].head(200)
    ranged = head.str.contains(r"\d[^-]* - .*\d[-/.]\d").mean() > 0.5
    if ranged:
        text = text.str.replace(r" - .*", "", regex=True)
    if time_format:
        stamps = _from_format(table, text, time_format, timezone, coarse)
    elif head.str.fullmatch(r"-?\d+(?:[.,]\d+)?").mean() > 0.5:
        stamps = _from_numbers(table, to_floats(text.str.replace(",", ".")))
    else:
        date, time = _split(text)
        stamps = parse_times(time, timezone).assign(date=parse_dates(table, date, None, coarse))
    if ranged:
        stamps["mark"] = np.int8(RANGE)
    stamps["date"] = stamps["date"].mask(stamps["seconds"] == UNREADABLE)
    return stamps.set_axis(text.index)
