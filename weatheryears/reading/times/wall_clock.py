"""Intervals on a clock that changes: the hour that spring skips and the one that autumn repeats."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR
from weatheryears.reading.table import Table
from weatheryears.reading.times.daily_cycle import follows_wall_clock
from weatheryears.reading.times.stamps import DST, REPEATED
from weatheryears.reading.zones import to_utc


def _repeats(wall: pd.Series, timezone: str) -> pd.Series:
    return to_utc(wall, timezone) < to_utc(wall, timezone, later=True)


def _rounding(values: np.ndarray) -> float:
    """A little over half of the last decimal place that the values use."""
    places = next((n for n in range(6) if np.allclose(values, values.round(n), 0, 1e-9)), 6)
    return 0.51 * 10.0**-places


def _invented_hours(rows: pd.DataFrame, skipped: pd.Series) -> pd.Series:
    """Rows that only fill spring's day out to 24, just before the hour that seems skipped.

    A publisher that calls the real hour 'ending 03:00' fills the one 'ending 02:00' with zero, with
    the hour before, or with the mean of its neighbours.
    """
    invented = []
    for wall in rows["wall"][skipped & rows["value"].notna() & (rows["step"] == 3600)]:
        near = rows[rows["wall"].between(wall - 2 * HOUR, wall + HOUR)]
        values = near.groupby("wall")["value"].first().dropna().to_numpy()
        if len(values) < 4:
            continue
        before, own, seeming, after = values
        miss, other_miss = abs(own - (before + seeming) / 2), abs(seeming - (own + after) / 2)
        is_filler = own in (0, before) or miss <= _rounding(values)
        other_is_filler = seeming in (0, own, after) or other_miss <= min(miss, _rounding(values))
        if is_filler and not other_is_filler:
            invented.append(wall - HOUR)
    return rows["wall"].isin(invented)


def _mend_endings(rows: pd.DataFrame, timezone: str, descending: bool) -> pd.Series:
    """Starts, for files that stamp an interval with what the clock showed just after it changed.

    Spring's hour from 01:00 then ends at 03:00, and autumn has two hours that end at 01:00.
    """
    wall = rows["wall"].copy()
    skipped = wall[to_utc(wall, timezone).isna() & rows["value"].notna()]
    free = ~(skipped - HOUR).isin(wall[rows["value"].notna()])
    wall[skipped.index[free]] -= HOUR

    doubled = rows[wall.duplicated(keep="last" if descending else "first")]
    ends = doubled["wall"] + pd.to_timedelta(doubled["step"], unit="s")
    early = doubled["wall"][_repeats(ends, timezone) & ~_repeats(doubled["wall"], timezone)]
    counts = wall[wall.isin(early) | wall.isin(early + HOUR)].value_counts()
    surplus = (early.map(counts) == 2) & ((early + HOUR).map(counts) == 1)
    wall[early.index[surplus]] += HOUR
    return wall


def _autumn(table: Table, rows: pd.DataFrame, daylight_marked: bool, order: float) -> pd.DataFrame:
    """Rows of the repeated hour, with `start` and `later` its two moments."""
    if order < 0:
        rows = rows.iloc[::-1]
    marked = (rows["mark"] == REPEATED) | ((rows["mark"] == DST) != daylight_marked)
    rows = rows.assign(marked=marked)
    rows = rows.drop_duplicates(rows.columns.intersection(["wall", "value", "marked", "beside"]))
    rows = rows.sort_values("marked", kind="stable")
    times = rows.groupby("wall")
    turn, count = times.cumcount(), times["wall"].transform("size")
    unmarked = (count == 2) & (times["marked"].transform("nunique") == 1)
    if abs(order) < 0.8 and unmarked.any():
        table.doubts.append(
            "the rows are not in order, so the two values of each repeated autumn hour are taken "
            "in the order listed."
        )
    lone = count == 1
    second = rows[(turn > 0) | lone]
    first = rows[(turn == 0) & ~(lone & rows["marked"] & (not daylight_marked))]
    return pd.concat([first, second.assign(start=second["later"])])


def _doubt_clock(
    table: Table, rows: pd.DataFrame, timezone: str, even: bool, reading: bool
) -> None:
    """For an assumed clock that no repeated hour bears out. `even` days have 24 hours each."""
    readings = rows.set_index("wall")["value"].dropna()
    follows = follows_wall_clock(readings, timezone) if reading and len(readings) else None
    if follows:
        table.notes.append(f"clock local ({timezone}), as the daily cycle of temperature shows")
    elif follows is not None:
        table.doubts.append(
            f"the daily cycle of temperature does not move when clocks change in {timezone}, so "
            "the times are probably not on the wall clock, though they are read on it. Set "
            'clock = "standard" or "UTC", or clock = "local" to confirm.'
        )
    elif even:
        table.doubts.append(
            f"the days when clocks change in {timezone} have 24 hours, as they would on standard "
            'time or UTC. The times are read as the wall clock. Set clock = "local" to confirm, '
            'or clock = "standard" or "UTC".'
        )
    else:
        table.notes.append(f"clock local ({timezone}) assumed; set `clock` if it is not")


def from_wall_clock(
    table: Table, rows: pd.DataFrame, timezone: str, ends: bool, stated: bool, reading: bool
) -> pd.DataFrame:
    """Add `start` in UTC to rows whose `wall` is their start on the zone's clock."""
    moves = np.sign(np.diff(rows["wall"].to_numpy().astype("int64")))
    order = float(moves.sum() / max(np.count_nonzero(moves), 1))
    wall = rows["wall"]
    first, later = to_utc(wall, timezone), to_utc(wall, timezone, later=True)
    if (first == later).all():
        if not stated:
            _doubt_clock(table, rows, timezone, False, reading)
        return rows.assign(start=first)
    if ends:
        if not reading and (invented := _invented_hours(rows, first.isna())).any():
            table.notes.append("the hour that fills spring's short day out to 24 is left out")
            rows = rows[~invented]
        wall = _mend_endings(rows, timezone, order < 0)
        first, later = to_utc(wall, timezone), to_utc(wall, timezone, later=True)
    rows = rows.assign(wall=wall, start=first, later=later)
    skipped, twice = rows["start"].isna(), rows["start"] < rows["later"]
    # On every summer row, DST means daylight time. On a few, it marks the hour that repeats.
    daylight_marked = bool((rows["mark"][~twice] == DST).sum() > 25 * max(twice.sum(), 1))
    autumn = _autumn(table, rows[twice], daylight_marked, order)

    dropped = skipped & rows["value"].notna() & (rows["value"] != 0)
    single = twice.any() and not rows["wall"][twice].duplicated().any()
    shown = twice.any() and not single
    if dropped.any() or single:
        table.notes.append(
            "24 hours on days of clock change: spring's skipped hour is dropped, and autumn's "
            "one value serves both hours"
        )
    if not stated and shown:
        table.notes.append(f"clock local ({timezone}), as the repeated hour shows")
    elif not stated:
        _doubt_clock(table, rows, timezone, bool(dropped.any() or single), reading)
    return pd.concat([rows[~skipped & ~twice], autumn])
