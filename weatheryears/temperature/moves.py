"""Which moves matter to the region, and the `corrections` that mend them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from weatheryears.errors import warn
from weatheryears.temperature.corrections import Correction, corrections_line
from weatheryears.temperature.homogeneity import SAME_LEVEL_C, Move, find_moves
from weatheryears.temperature.stations import Station, observe
from weatheryears.units import F_PER_C

LEAST_REGIONAL_C = 0.2
SETTLED_DAYS = 5 * 365


def mending(moves: Sequence[Move], record: pd.DatetimeIndex) -> list[Correction]:
    """What brings a station's record to one level: the latest that lasted, or else the longest."""
    starts = [record[0].date(), *(move.first for move in moves), record[-1].date()]
    lengths = np.minimum(np.diff([day.toordinal() for day in starts]), SETTLED_DAYS)
    levels = np.cumsum([0, *(move.size_c for move in moves)])
    adds = levels[np.flatnonzero(lengths == lengths.max())[-1]] - levels
    firsts: list[date | None] = [None, *(move.first for move in moves)]
    lasts: list[date | None] = [*(move.first - timedelta(days=1) for move in moves), None]
    return [
        Correction(first, last, round(float(add), 1))
        for first, last, add in zip(firsts, lasts, adds, strict=True)
        if abs(add) >= SAME_LEVEL_C
    ]


def _means(station: Station, dates: pd.DatetimeIndex) -> pd.Series:
    """One definition as far as may be, since a change of definition is a step too."""
    seen = observe(station, dates)
    has_means = seen.mean.count() >= seen.midpoint.count()
    return seen.mean if has_means else seen.midpoint.fillna(seen.mean)


def _influence(stations: Sequence[Station], means: pd.DataFrame) -> pd.Series:
    """Each station's share of the region: its own weight, and its part in filling the others."""
    weights = pd.Series({station.name: np.mean(station.weights) for station in stations})
    shares, has = weights / weights.sum(), means[weights.index].notna()
    filling = (~has @ shares) / has.sum(axis=1).clip(lower=1)
    return shares + has.mul(filling, axis=0).mean()


def _describe(move: Move) -> str:
    size = abs(move.size_c)
    way = "higher" if move.size_c > 0 else "lower"
    return f"{size:.1f} C ({size * F_PER_C:.1f} F) {way} from {move.first}"


def report_moves(stations: Sequence[Station], first_used_year: int) -> pd.DataFrame:
    """A row for each move, and a warning for each station whose moves matter to the region."""
    if len(stations) < 2:
        return pd.DataFrame()
    records = [station.dates() for station in stations]
    dates = pd.date_range(min(r[0] for r in records), max(r[-1] for r in records))
    means = pd.DataFrame({station.name: _means(station, dates) for station in stations})
    influence = _influence(stations, means[dates.year >= first_used_year])
    given = {station.name: station.corrections for station in stations}

    def cure(moves: list[Move]) -> tuple[str, float]:
        """The station's whole line, and the most by which it would change the region."""
        name = moves[0].station
        new = mending(moves, pd.DatetimeIndex(means[name].dropna().index))
        used = [c.add_c for c in new if c.last is None or c.last.year >= first_used_year]
        is_in_use = moves[-1].first > date(first_used_year, 1, 1)
        effect = is_in_use * influence[name] * max(map(abs, used), default=0)
        return corrections_line([*given[name], *new]), effect

    groups: dict[str, list[Move]] = {}
    for move in find_moves({name: days.dropna() for name, days in means.items()}):
        groups.setdefault(move.station, []).append(move)
    rows = []
    for name, moves in groups.items():
        rivals = {move.witnesses[0] if move.is_either else None for move in moves}
        rival = rivals.pop() if len(rivals) == 1 else None
        line, effect = cure(moves)
        story = " and ".join(map(_describe, moves))
        if rival:
            mirrored = [replace(move, station=rival, size_c=-move.size_c) for move in moves]
            other_line, other_effect = cure(mirrored)
            effect = max(effect, other_effect)
            message = (
                f"One of the stations '{name}' and '{rival}' seems to have moved: against "
                f"'{rival}', '{name}' reads {story}. That shifts the region by up to "
                f"{effect:.1f} C. Their histories, or a third station, would tell which. If it is "
                f"'{name}', give it `{line}`. If it is '{rival}', give it `{other_line}`."
            )
        else:
            witnesses = sorted({witness for move in moves for witness in move.witnesses})
            against = f"'{witnesses[0]}'" if len(witnesses) == 1 else "the other stations"
            message = (
                f"Station '{name}' seems to have moved: against {against} it reads {story}. "
                f"That shifts the region by up to {effect:.1f} C, so the years on either side "
                f"are not alike. To mend it, give the station `{line}`."
            )
            message += "".join(
                f" The step of {move.first} may be at '{move.witnesses[0]}' instead."
                for move in moves
                if move.is_either
            )
        if effect >= LEAST_REGIONAL_C:
            warn(message)
        rows += [
            {
                "station": name,
                "first_date": move.first,
                "size_c": move.size_c,
                "or_station": move.witnesses[0] if move.is_either else None,
                "regional_c": effect,
                "is_warned": effect >= LEAST_REGIONAL_C,
                "corrections": line,
            }
            for move in moves
        ]
    return pd.DataFrame(rows)
