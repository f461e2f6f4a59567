"""From stamps to real intervals: how long each is, which end is stamped, and on what clock."""

import re

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading import words
from weatheryears.reading.layout.titles import titled_clock, titled_zone
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table
from weatheryears.reading.times.numbered import periods_in_day, place_numbered
from weatheryears.reading.times.spacing import HOUR, as_duration, steps, wall_times
from weatheryears.reading.times.stamps import DAY, RANGE
from weatheryears.reading.times.wall_clock import from_wall_clock
from weatheryears.reading.zones import (
    ALL_YEAR,
    clock_named,
    offset_minutes,
    require_zone,
    standard_minutes,
    to_utc,
    zone,
)


def _clock(table: Table, source: Source, heading: str, timezone: str) -> tuple[str, bool]:
    """A zone, 'standard' or a fixed offset, and whether anybody said so."""
    headed = clock_named(heading) or titled_clock(table)
    clock = (source.clock or headed or "local").strip()
    if headed and not source.clock:
        table.notes.append(f"clock {headed}, as the heading says")
    elif not source.clock and (said := titled_zone(table)) not in ("", timezone):
        table.doubts.append(
            f"its title gives the time zone as '{said[:40]}', which is not one known clock, so the "
            'times are read as the wall clock. Set clock = "local" to confirm, or another `clock`.'
        )
    elif clock_named(heading) == "UTC" and offset_minutes(clock, timezone) != 0:
        table.doubts.append(f"'{heading}' is read on the clock '{clock}', as `clock` says.")
    if clock.lower() in ("local", "standard"):
        require_zone(table.name, timezone)
        clock = timezone if clock.lower() == "local" else "standard"
    elif clock.upper() in ALL_YEAR:
        return ALL_YEAR[clock.upper()], True
    elif offset_minutes(clock, timezone) is None:
        zone(clock, "clock")
    return clock, bool(source.clock or headed)


def stated_end(heading: str) -> str | None:
    ending, beginning = (p.search(words.spaced(heading)) for p in (words.ENDING, words.BEGINNING))
    return "start" if beginning else "end" if ending else None


def titled_end(table: Table) -> str | None:
    said = re.findall(r"\b(?:hour|interval|period) (ending|beginning)", words.plain(table.preamble))
    return stated_end(said[0]) if len(set(said)) == 1 else None


def _first_number(table: Table, rows: pd.DataFrame, count: int, stamp: str | None) -> int:
    """The number of the period that starts at midnight."""
    low, high = rows["number"].min(), rows["number"][rows["value"].notna()].max()
    if count > 24:
        return int(low > 0)
    evident = "start" if low == 0 else "end" if high >= 24 or rows["number"].max() >= 24 else None
    if not (stamp or evident):
        raise table.error(
            int(rows["line"].iloc[0]),
            f"the hours run from {low:g} to {high:g}, so they may be starts or ends. "
            'Set stamp = "start" or "end".',
        )
    if stamp and evident and stamp != evident:
        table.doubts.append(
            f"hours {low:g} to {high:g} are usually {evident}s, but are read as {stamp}s, as the "
            "heading or `stamp` says."
        )
    return int((stamp or evident) == "end")


def _infer_end(table: Table, rows: pd.DataFrame, wall: pd.Series, clock: str | None) -> str:
    """Whether plain timestamps mark starts or ends, by the signs that a file can give."""
    if (rows["seconds"] == DAY).any():
        table.notes.append("stamps mark the end of each interval, since there is a 24:00")
        return "end"
    twice = wall[wall.duplicated()]
    if clock and 0 < len(twice) < len(wall) / 100:
        before = twice - pd.Timedelta(seconds=1)
        repeats, follows = (
            to_utc(t, clock) < to_utc(t, clock, later=True) for t in (twice, before)
        )
        if (follows & ~repeats).any():
            table.notes.append("stamps mark the end of each interval, as the repeated hour shows")
            return "end"
    skipped = wall[to_utc(wall, clock).isna()] if clock else wall[:0]
    if len(skipped) and not (skipped + pd.Timedelta(hours=1)).isin(wall).any():
        table.notes.append("stamps mark the end of each interval, as spring's skipped hour shows")
        return "end"
    first, last = wall.min(), wall.max()
    second = wall[wall > first].min()
    if last == last.normalize() and first - first.normalize() == second - first:
        table.doubts.append(
            f"stamps are taken to end their intervals, because they run from {first:%H:%M} to "
            'midnight. Set stamp = "end" to confirm, or stamp = "start".'
        )
        return "end"
    if first == first.normalize():
        table.notes.append("stamps taken as the start of each interval; set `stamp` if they end it")
    else:
        table.doubts.append(
            "nothing says whether a stamp starts or ends its interval; it is taken as the start. "
            'Set stamp = "start" to confirm, or stamp = "end".'
        )
    return "start"


def _closing_midnights(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """Some files end each day with a 00:00 that has the same date, and so means 24:00."""
    key, late, whole = ("number", 23, 24) if "number" in rows else ("seconds", 23 * HOUR, DAY)
    midnight = rows[key] == 0
    closing = midnight & (rows["date"] == rows["date"].shift()) & (rows[key].shift() >= late)
    if closing.sum() <= 0.9 * midnight.sum() or rows["offset"].notna().any():
        return rows
    table.notes.append("00:00 comes last in each day, so it is read as 24:00")
    return rows.assign(**{key: rows[key].mask(midnight, whole)})


def _late_last_hours(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """A day's last hour ends at midnight, so some files give it the next day's date."""
    key, reach = ("number", 1) if "number" in rows else ("seconds", HOUR)
    is_last = rows[key] >= (max(0.9 * rows[key].max(), 23) if key == "number" else DAY)
    if not is_last.any():
        return rows
    day, late = pd.Timedelta(days=1), np.zeros(len(rows), bool)
    for side in (1, -1):
        beside = rows[["date", key]].shift(side)
        follows = (rows[key] - beside[key]).between(0, reach, inclusive="right")
        late |= (is_last & follows & (rows["date"] - beside["date"] == day)).to_numpy()
    if late.any():
        table.notes.append("a day's last hour that bears the next day's date is put in its own")
    return rows.assign(date=rows["date"].mask(late, rows["date"] - day))


def to_intervals(
    table: Table, rows: pd.DataFrame, source: Source, heading: str, timezone: str, reading: bool
) -> pd.DataFrame:
    """Each row's `start` in UTC, its `step` in seconds, and whether its clock is `assumed`.

    `ends` says whether the stamps ended their intervals. Rows without a value are left out, unless
    they have `beside`, a number that tells apart the other weather on them.

    A `reading`, such as a temperature, belongs to its stamp unless it is said to end an interval.
    """
    rows = _late_last_hours(table, _closing_midnights(table, rows))
    written = rows["offset"].notna()
    if written.all():
        table.notes.append("clock from the offsets or zone names written in the file")
        clock, stated = "UTC", True
    else:
        clock, stated = _clock(table, source, heading, timezone)
        if written.any() and not stated:
            table.doubts.append("only some times have an offset; the rest are read as local time.")
    fixed = offset_minutes(clock, timezone)
    changing = None if clock == "standard" or fixed is not None else clock
    stamp, counted = source.stamp or stated_end(heading) or titled_end(table), False

    if "number" in rows:
        hourly = not re.search("period|interval|half|block", words.plain(heading))
        count = periods_in_day(table, rows, hourly)
        first = _first_number(table, rows, count, stamp)
        table.notes.append(f"{count} periods a day; number {first} starts at midnight")
        late = count == 24 and first == 0 and rows["number"].min() > 0
        early = count == 24 and first == 1 and rows["number"].min() == 0
        if late or early:
            rows = rows.assign(seconds=(rows["number"] - first) * HOUR)
        else:
            rows, counted = place_numbered(table, rows, count, first, changing)
        wall, ends = rows["date"] + as_duration(rows["seconds"]), first == 1
        step = np.full(len(rows), DAY / count)
    else:
        late_rows = rows[(rows["seconds"] > DAY + 5) & rows["value"].notna()]
        if len(late_rows):
            raise table.error(
                int(late_rows["line"].iloc[0]),
                "the time is past 24:00. Write the hours of a long day as the numbers 1 to 25.",
            )
        wall, last_tick = wall_times(rows, reading)
        if (rows["mark"] == RANGE).any():
            stamp = "start"
        elif last_tick:
            stamp = "end"
        elif stamp is None:
            stamp = "start" if reading else _infer_end(table, rows, wall, changing)
        elif not source.stamp:
            table.notes.append(f"stamps mark the {stamp} of each interval, as the heading says")
        ends = stamp == "end"
        step, usual = steps(wall - as_duration(rows["offset"].fillna(0) * 60), ends)
        if usual > HOUR and not reading and len(rows) > 2:
            raise InputError(
                f"{table.name} has a value every {usual / HOUR:g} hours. Load is needed by the "
                "hour or finer; check `time`."
            )
        if usual < HOUR:
            table.notes.append(f"a value every {usual / 60:g} minutes, brought to hours")
        wall = wall - as_duration(step * ends)

    rows = rows.assign(wall=wall, step=step)
    offset = rows["offset"]
    if changing is None:
        own = standard_minutes(wall, timezone) if fixed is None else np.full(len(rows), fixed)
        offset = offset.where(offset.notna(), own)
    known = offset.notna()
    placed = rows[known].assign(start=wall[known] - as_duration(offset[known] * 60))
    if changing and not known.all():
        rest = from_wall_clock(table, rows[~known], changing, ends, stated or counted, reading)
        placed = pd.concat([placed, rest]) if len(placed) else rest
    wanted = placed["value"].notna().to_numpy() | ("beside" in placed)
    return placed.loc[wanted, ["start", "step", "value", "line"]].assign(
        assumed=not stated, ends=ends
    )
