"""The rows that hold data, each with its date and its time or numbered hour."""

import re

import numpy as np
import pandas as pd

from weatheryears.reading import words
from weatheryears.reading.layout.headings import DATE
from weatheryears.reading.layout.shapes import HOUR_LABEL, Shape
from weatheryears.reading.limits import check_span
from weatheryears.reading.numbers import to_floats
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.times.dates import assemble
from weatheryears.reading.times.stamps import (
    DAY,
    DST,
    NO_MARK,
    REPEATED,
    UNREADABLE,
    parse_stamps,
    parse_times,
)
from weatheryears.reading.words import MONTHS, plain
from weatheryears.reading.zones import offset_minutes

_YEARLY_MEAN = "M13"  # the Bureau of Labor Statistics lists it among the months


def _each(text: pd.Series, convert: dict[str, float]) -> np.ndarray:
    codes, unique = text.factorize()
    return np.array([convert.get(cell, np.nan) for cell in unique], float)[codes]


def _month_number(cell: str) -> float:
    number = re.fullmatch(r"[Mm]?(\d\d?)(\.0)?[월月]?", cell)
    return float(number[1]) if number else MONTHS.get(plain(cell), np.nan)


def _dates(
    table: Table, cells: pd.DataFrame, source: Source, timezone: str, coarse: bool
) -> pd.DataFrame:
    if "stamp" in cells:
        text = cells["stamp"]
        timed = cells.get("hour", cells.get("period"))
        if timed is not None and (text == "").any():
            # A date may be written once, beside its day's first hour.
            below = (text == "") & timed.str.contains(r"\d")
            text = text.mask(below).ffill().fillna("")
        return parse_stamps(table, text, source.time_format, timezone, coarse)
    ones = np.ones(len(cells))
    month = ones
    if "month" in cells:
        month = _each(cells["month"], {c: _month_number(c) for c in cells["month"].unique()})
    day = to_floats(cells["day"]) if "day" in cells else ones
    dates = assemble(to_floats(cells["year"]), month, day)
    if "yearday" in cells and "day" not in cells:
        first, days = assemble(to_floats(cells["year"]), ones, ones), to_floats(cells["yearday"])
        dates = first + np.nan_to_num(days - 1, nan=-1).astype("timedelta64[D]")
        dates[dates.astype("datetime64[Y]") != first] = np.datetime64("NaT")
    columns = {"date": dates, "seconds": np.nan, "offset": np.nan, "mark": np.int8(NO_MARK)}
    return pd.DataFrame(columns, index=cells.index)


def _add_hours(rows: pd.DataFrame, cells: pd.DataFrame, timezone: str) -> None:
    """A time of day goes in `seconds`, and the number of an hour or period in `number`."""
    codes, unique = cells["hour" if "hour" in cells else "period"].factorize()
    labels = [HOUR_LABEL.fullmatch(cell) for cell in unique]
    text = pd.Series(
        [f"{m[1]}{m[2] or ''}" if m else cell for cell, m in zip(unique, labels, strict=True)],
        dtype="str",
    )
    bare = pd.Series([m[1] if m else c for c, m in zip(unique, labels, strict=True)], dtype="str")
    numbers = to_floats(bare.str.replace(",", "."))
    # A row of totals has no date, and its sum of the hours must not count as one.
    dated = numbers[codes][rows["date"].notna()]
    known = np.unique(dated[np.isfinite(dated)])
    if np.isfinite(dated).sum() <= len(dated) / 2:
        for name, values in parse_times(text, timezone).items():
            rows[name] = values.to_numpy()[codes]
        rows["date"] = rows["date"].mask(~(rows["seconds"] > UNREADABLE))
        return
    marks = [
        {"": NO_MARK, "a": NO_MARK, "dst": DST}.get((m[2] or "").lower(), REPEATED) if m else 0
        for m in labels
    ]
    rows["mark"] = np.array(marks, np.int8)[codes]
    number = numbers[codes]
    if (known % 1 != 0).any():
        rows["seconds"] = number * (DAY if known.max() <= 1 else 3600)
    elif np.median(known) >= 100 and (known % 100 < 60).all() and "hour" in cells:
        rows["seconds"] = number // 100 * 3600 + number % 100 * 60
    elif "minute" in cells:
        rows["seconds"] = number * 3600 + to_floats(cells["minute"]) * 60
        number = rows["seconds"].where(rows["seconds"] <= DAY).to_numpy()
    else:
        if "hour" in cells and "period" in cells:
            within = np.where(rows["date"].notna(), to_floats(cells["period"]), np.nan)
            if np.nanmax(within) in (2, 4, 6, 12) and np.nanmin(within) == 1:
                number = (number - (known.min() > 0)) * np.nanmax(within) + within
        rows["number"] = number
    rows["date"] = rows["date"].mask(~(number >= 0))


def _check_undated(table: Table, shape: Shape, cells: pd.DataFrame, dated: np.ndarray) -> None:
    """A row without a time is a note, a total or a repeated heading. Any other is an error."""
    times = [role for role in cells if role not in ("value", "zone", "repeat")]
    if shape.across:
        times.remove(shape.across_role)
    value = cells["value"]
    suspects = ~dated & ~value.str.lower().isin(words.MISSING).to_numpy()
    last = cells.index[dated].max() if dated.any() else np.inf
    headings = {
        plain(name)
        for i in shape.roles.values()
        for name in (table.names[i], table.subheadings.get(i, ""))
    } - {""}
    skipped = set()
    for line, found, *parts in cells.loc[suspects, ["value", *times]].itertuples():
        written = " ".join(parts).strip()
        if plain(parts[0]) in headings:
            _check_same_headings(table, line)
            continue
        numeric = bool(re.fullmatch(r"[-+(]?[\d.,' ]+\)?( ?\S{1,3})?", found))
        datelike = bool(DATE.match(written)) or bool(re.match(r"\d", written))
        summary = words.SUMMARY_ROW.search(plain(written)) or _YEARLY_MEAN in parts
        below = line > last and not (numeric and datelike)
        if not (summary or below or (not numeric and not datelike and not _heads(written))):
            cure = "Correct or remove the row" if dated.any() else "Set `time` or `time_format`"
            what = f"'{written[:60]}' is not a date and time" if written else "the time is blank"
            raise table.error(line, f"{what}, beside the value '{found[:30]}'. {cure}.")
        skipped.add(line)
    if skipped:
        table.notes.append(f"left out {len(skipped)} rows of notes or totals, from {min(skipped)}")


def _heads(written: str) -> bool:
    return len(written) < 30 and bool(words.TIME.search(plain(written)))


def _check_same_headings(table: Table, line: int) -> None:
    row = table.cells.loc[[line]].iloc[0]
    for column, cell in row.items():
        known = (table.names[column], table.subheadings.get(column, ""))
        if plain(cell) not in map(plain, (*known, *table.aliases.get(column, []))):
            raise table.error(
                line, f"a second table starts here, with '{cell}'. Keep one table in a file."
            )


def dated_rows(
    table: Table, shape: Shape, cells: pd.DataFrame, source: Source, timezone: str, coarse: bool
) -> tuple[pd.DataFrame, np.ndarray]:
    """The stamps of the rows of `cells` that have a time, and which rows those are."""
    rows = _dates(table, cells, source, timezone, coarse)
    if "hour" in cells or "period" in cells:
        _add_hours(rows, cells, timezone)
    if "zone" in cells:
        offsets = {cell: offset_minutes(cell, timezone) for cell in cells["zone"].unique()}
        stated = _each(cells["zone"], {c: o for c, o in offsets.items() if o is not None})
        rows["offset"] = np.where(rows["offset"].isna(), stated, rows["offset"])
    if "repeat" in cells:
        flagged = cells["repeat"].str.lower().isin(["y", "yes", "true", "1"]).to_numpy()
        rows["mark"] = np.where(flagged, np.int8(DST), rows["mark"])
    dated = rows["date"].notna().to_numpy()
    if not dated.all():
        _check_undated(table, shape, cells, dated)
        rows = rows[dated]
    if rows.empty:
        raise NotHereError(f"{table.name} has no row with both a time and a value. Set `time`.")
    check_span(table.name, rows["date"].min().year, rows["date"].max().year)
    return rows, dated
