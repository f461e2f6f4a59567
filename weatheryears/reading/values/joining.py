"""Pieces into one series: by the hour, the later file winning, or summed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR, to_local
from weatheryears.errors import InputError, warn
from weatheryears.reading.files import Piece
from weatheryears.reading.limits import check_span


def hour_of(start: pd.Series, timezone: str) -> pd.Series:
    local = to_local(pd.DatetimeIndex(start), timezone)
    # Whole quarters of an hour: before standard time, a zone's offset was its town's sun time.
    offset = (local - pd.DatetimeIndex(start)).round("15min").to_numpy()
    return (start + offset).dt.floor("h") - offset


def _by_hour(piece: Piece, timezone: str) -> pd.DataFrame:
    rows = piece.values[["start", "step", "value"]].reset_index(drop=True)
    rows["hour"] = hour_of(rows["start"], timezone)
    rows["weight"] = rows["step"].clip(lower=1)
    over = (rows["start"] - rows["hour"] - HOUR).dt.total_seconds() + rows["step"]
    spills = (over > 0) & (rows["step"] <= 1800)
    if spills.any():
        rows.loc[spills, "weight"] -= over[spills]
        rest = rows[spills].assign(hour=rows["hour"] + HOUR, weight=over)
        rows = pd.concat([rows, rest[rest["hour"].isin(rows["hour"])]], ignore_index=True)
    astride = (rows["step"] == 3600) & (rows["start"] - rows["hour"] == HOUR / 2)
    if astride.any():
        warn(
            f"{piece.name}: its hours start on the half hour in {timezone}, so each hour is the "
            "mean of the two that it overlaps. If that is not so, check `clock` and `stamp`."
        )
        rows = pd.concat([rows, rows[astride].assign(hour=rows["hour"] + HOUR)])
    return rows


def _check_overlaps(pieces: list[Piece], cells: pd.DataFrame) -> None:
    """`cells` has the `value` of each `piece` at each `time`. A little overlap is ordinary."""
    shared = cells[cells["time"].duplicated(keep=False)].sort_values(["time", "piece"])
    earlier = shared.groupby("time")[["piece", "value"]].shift()
    differs = earlier["value"].notna() & ~np.isclose(shared["value"], earlier["value"], rtol=1e-6)
    pairs = pd.DataFrame({"a": earlier["piece"], "b": shared["piece"]})[differs].value_counts()
    sizes = cells["piece"].value_counts()
    for (a, b), count in pairs.items():
        first, second = pieces[int(a)], pieces[int(b)]
        if first.file == second.file and count > sizes[b] / 2:
            raise InputError(
                f"{first.name} and {second.name} give different values for the same times. "
                "Choose one with `sheet`, or unpack the archive and name its files."
            )
    if len(pairs):
        (a, b), count = next(iter(pairs.items()))
        warn(
            f"{pieces[int(b)].name} replaces {count:,} different values of {pieces[int(a)].name}"
            f"{', and other files overlap too' if len(pairs) > 1 else ''}. If the files are "
            'parts of a total, set combine = "sum".'
        )


def join_hours(pieces: list[Piece], timezone: str) -> pd.DataFrame:
    """The mean `value` over each hour of the zone's clock, indexed by its start in UTC."""
    rows = pd.concat(
        [_by_hour(piece, timezone).assign(piece=n) for n, piece in enumerate(pieces)],
        ignore_index=True,
    )
    if len(pieces) > 1:
        means = rows.groupby(["piece", "start"])["value"].mean().reset_index()
        _check_overlaps(pieces, means.rename(columns={"start": "time"}))
        # An hour may be split between the end of one file and the start of the next.
        winner = rows.groupby("hour")["piece"].transform("max")
        rows["end"] = rows["start"] + pd.to_timedelta(rows["step"].clip(lower=1), unit="s")
        first = winner.map(rows.groupby("piece")["start"].min())
        last = winner.map(rows.groupby("piece")["end"].max())
        rows = rows[(rows["piece"] == winner) | (rows["end"] <= first) | (rows["start"] >= last)]
    return _within_span(pieces, _mean_over_time(rows))


def _mean_over_time(rows: pd.DataFrame) -> pd.DataFrame:
    # As a share of the hour's longest, so that even steps weigh exactly 1 and round nothing.
    weight = rows["weight"] / rows.groupby("hour")["weight"].transform("max")
    sums = pd.DataFrame({"value": rows["value"] * weight, "weight": weight})
    sums = sums.groupby(rows["hour"].array).sum()
    return (sums["value"] / sums["weight"]).to_frame("value")


def join_dates(pieces: list[Piece]) -> pd.DataFrame:
    """Frames indexed by date. Each cell is that of the last piece to have it."""
    if len(pieces) > 1:
        for column in pieces[-1].values:
            cells = [
                pd.DataFrame({"time": found.index, "value": found.to_numpy(), "piece": n})
                for n, piece in enumerate(pieces)
                if column in piece.values
                for found in [piece.values[column].dropna()]
            ]
            if column in ("value", "tmax_c") or len(pieces[-1].values.columns) == 1:
                _check_overlaps(pieces, pd.concat(cells, ignore_index=True))
    return _within_span(pieces, pd.concat([p.values for p in pieces]).groupby(level=0).last())


def _within_span(pieces: list[Piece], joined: pd.DataFrame) -> pd.DataFrame:
    if len(joined):
        check_span(f"The series in {pieces[0].name}", joined.index[0].year, joined.index[-1].year)
    return joined


def by_part(pieces: list[Piece]) -> dict[str, list[Piece]]:
    """The pieces of each part of a sum: a zone, through all the files, or else a whole file."""
    parts: dict[str, list[Piece]] = {}
    for piece in pieces:
        if "part" not in piece.values:
            parts.setdefault(piece.file, []).append(piece)
            continue
        for name, values in piece.values.groupby("part"):
            own = parts.setdefault(name, [])
            if own and values["start"].isin(own[-1].values["start"]).mean() > 0.5:
                _refuse_rivals(name, own[-1], replace(piece, values=values))
            own.append(replace(piece, values=values))
    return parts


def _refuse_rivals(name: str, first: Piece, second: Piece) -> None:
    both = first.values.merge(second.values, on="start")
    if np.isclose(both["value_x"], both["value_y"]).mean() < 0.5:
        raise InputError(
            f"{first.name} and {second.name} give '{name}' different values for the same times. "
            "Keep one, or to add them, give each its own [[region.load]] entry."
        )


def add_up(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The sum of `value`, at the times that every part has."""
    values = pd.concat({name: part["value"] for name, part in parts.items()}, axis=1, sort=True)
    total = values.sum(axis=1, skipna=False).dropna()
    if total.empty:
        raise InputError(
            f"{', '.join(list(parts)[:4])}: the files have no time in common, so they cannot be "
            'summed. If they follow one another, remove combine = "sum".'
        )
    if len(total) < 0.9 * values.count().max():
        warn(
            f"The sum covers {len(total):,} of {len(values):,} times, because one that any part "
            f"lacks is missing. {values.count().idxmin()} has the fewest."
        )
    twins = pd.Series({name: values[name].to_numpy().tobytes() for name in values}).duplicated()
    if twins.any():
        warn(f"{twins.idxmax()} has the same values as another part, and both are in the sum.")
    largest = values.mean().idxmax()
    if len(parts) > 2 and np.allclose(2 * values[largest][total.index], total, rtol=0.005):
        warn(
            f"{largest} equals the sum of the other parts. If it is their total, it is counted "
            "twice: leave it out of `files` or `where`."
        )
    return total.to_frame("value")
