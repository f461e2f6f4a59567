"""Which station moved, when and by how much, from the steps between every two of them.

A step in one pair could be either station's. It is laid to the one that steps against the rest.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from weatheryears.temperature.differences import SHORTEST_MONTHS, WINDOW_MONTHS, Difference, Step

LEAST_MOVE_C = 1.0
BRIEF_MONTHS = 12  # a level that lasts only so long must be twice as far away
BEYOND_DOUBT_SIGMAS = 12.0
SAME_LEVEL_C = 0.5
SURE_SIGMAS = 5.0
LIKELY_SIGMAS = 3.0
SAME_TIME_MONTHS = 12
ROUND_DATE_MARGIN = 1.0  # in log likelihood
OWN_RECORD_MARGIN = 4.0  # likewise
CLIMATE_SHIFT_C = 0.4  # by how much one decade commonly differs from the next


@dataclass(frozen=True)
class Move:
    """From `first` on, `station` reads `size_c` higher against `witnesses` than it did.

    If `is_either`, nothing tells this from the one witness reading that much lower.
    """

    station: str
    first: date
    size_c: float
    witnesses: tuple[str, ...]
    is_either: bool = False


def _median(values: list[float], errors: list[float]) -> float:
    """Weighted by precision, so that one witness with a move of its own is outvoted."""
    order = np.argsort(values)
    weights = 1 / np.array(errors)[order]
    return float(
        np.interp(weights.sum() / 2, weights.cumsum() - weights / 2, np.array(values)[order])
    )


class _Network:
    def __init__(self, means: pd.DataFrame, steady: Collection[str]) -> None:
        self._means, self._steady = means, steady
        self._dates, self._names = pd.DatetimeIndex(means.index), list(means.columns)
        months = np.asarray(self._dates.year * 12 + self._dates.month)
        self._months = months - months[0]
        self._pairs = {
            (a, b): Difference((means[a] - means[b]).to_numpy(), self._months)
            for a, b in combinations(self._names, 2)
        }
        self._explained: set[tuple[Difference, Step]] = set()

    def _pair(self, station: str, other: str) -> tuple[Difference, int]:
        """Their difference, and the sign that makes it `station` less `other`."""
        if (station, other) in self._pairs:
            return self._pairs[station, other], 1
        return self._pairs[other, station], -1

    def _same_step(self, station: str, other: str, step: Step, size_c: float) -> Step | None:
        """The step of this pair that a move of `station` by `size_c` at `step` would explain."""
        pair, sign = self._pair(station, other)
        near = [
            own
            for own in pair.steps
            if own.months_from(step) <= SAME_TIME_MONTHS and sign * own.size_c * size_c > 0
        ]
        return min(near, key=step.months_from, default=None)

    def _seen(self, station: str, step: Step, size_c: float) -> dict[str, Step]:
        """What each of the station's pairs does at that time, by the other station's name."""
        seen = {}
        for other in self._names:
            if other != station:
                pair, same = (
                    self._pair(station, other)[0],
                    self._same_step(station, other, step, size_c),
                )
                if found := pair.step_at(step, [own for own in pair.steps if own != same]):
                    seen[other] = found
        return seen

    def _size(self, station: str, seen: Mapping[str, Step]) -> float:
        sizes = [self._pair(station, other)[1] * step.size_c for other, step in seen.items()]
        return _median(sizes, [step.error_c for step in seen.values()])

    def _first_day(self, station: str, seen: Mapping[str, Step], step: Step) -> date:
        """The likeliest day, or the first of a year or month if the days cannot tell them apart."""
        reach = [step.before - SHORTEST_MONTHS + 1, step.after + SHORTEST_MONTHS]
        days = slice(*np.searchsorted(self._months, reach))
        after = sum(self._pair(station, b)[0].days_against(s, days) for b, s in seen.items())
        # The pairs share one station's noise, so together they count for less than their sum.
        likelihood = np.cumsum(np.asarray(after)[::-1])[::-1] / np.sqrt(len(seen))
        dates = self._dates[days]
        roundness = dates.is_month_start.astype(int) + dates.is_year_start
        return dates[np.argmax(likelihood + ROUND_DATE_MARGIN * roundness)].date()

    def _by_own_records(self, a: str, b: str, step: Step) -> str | None:
        """The one that moved, if the other's moving would need an unheard-of change of climate."""
        near = np.abs(self._months - step.after) <= WINDOW_MONTHS
        days = self._means[[a, b]].set_axis(self._months)[near].dropna()
        months = days.groupby(level=0).mean()
        number = months.index.to_numpy()
        design = np.column_stack([number >= step.after, number[:, None] % 12 == np.arange(12)])
        inverse = np.linalg.pinv(design.astype(float))
        fit = inverse @ months.to_numpy()
        spare = max(len(months) - design.shape[1], 1)
        variance = ((months.to_numpy() - design @ fit) ** 2).mean(axis=1).sum() / spare
        # Warm months come in runs, which about doubles the variance of a mean of them.
        variance = 2 * variance * (inverse[0] ** 2).sum() + CLIMATE_SHIFT_C**2
        for_a = (fit[0, 0] ** 2 - fit[0, 1] ** 2) / (2 * variance)
        return None if abs(for_a) < OWN_RECORD_MARGIN else a if for_a > 0 else b

    def _judge(self, a: str, b: str, step: Step) -> Move | None:
        """The move behind a step in `a` less `b`, unless other stations gainsay it."""
        sizes = {a: step.size_c, b: -step.size_c}
        seen = {name: self._seen(name, step, size) for name, size in sizes.items()}
        thirds = [name for name in seen[a] if name in seen[b]]
        if thirds:
            shares = {
                name: self._size(name, {c: seen[name][c] for c in thirds}) / size
                for name, size in sizes.items()
            }
            mover, other = sorted(shares, key=shares.__getitem__, reverse=True)
            error = min(seen[mover][c].error_c for c in thirds) / abs(step.size_c)
            if shares[mover] - shares[other] > 2 * error:
                if mover in self._steady:
                    return None
                witnesses = seen[mover] | {other: step}
                self._explained |= {
                    (self._pair(mover, c)[0], same)
                    for c in witnesses
                    if (same := self._same_step(mover, c, step, sizes[mover]))
                }
                first = self._first_day(mover, witnesses, step)
                return Move(mover, first, self._size(mover, witnesses), tuple(witnesses))
            if error < 0.25:
                return None  # each has a part of it, as when two climates drift apart
        movable = [name for name in sizes if name not in self._steady]
        if not movable:
            return None
        known = movable[0] if len(movable) == 1 else self._by_own_records(a, b, step)
        mover, other = (b, a) if known == b else (a, b)
        first = self._first_day(a, {b: step}, step)
        return Move(mover, first, float(sizes[mover]), (other,), is_either=known is None)

    def likely(self) -> dict[Move, Step]:
        """Every likely move in order of time, with its clearest step."""
        steps = [(names, step) for names, pair in self._pairs.items() for step in pair.steps]
        found = {}
        for names, step in sorted(steps, key=lambda one: -one[1].sigmas):
            is_open = (self._pairs[names], step) not in self._explained
            if is_open and step.sigmas >= LIKELY_SIGMAS and (move := self._judge(*names, step)):
                found[move] = step
        return dict(sorted(found.items(), key=lambda one: one[0].first))

    def measure(self, move: Move, among: Mapping[Move, Step]) -> tuple[float, float]:
        """Its size were `among` the only moves, and that as a multiple of the least believed.

        A correction runs on to the next move reported, so that is how far the size must hold.
        """
        seen = {}
        for other in move.witnesses:
            bounds = [
                s for m, s in among.items() if m != move and m.station in (move.station, other)
            ]
            if found := self._pair(move.station, other)[0].step_at(among[move], bounds):
                seen[other] = found
        if not seen:
            return 0.0, 0.0
        size, clearest = self._size(move.station, seen), min(seen.values(), key=lambda s: s.error_c)
        # Neighbouring climates do part by a degree or so for a year or two, unless very close.
        least = min(
            LEAST_MOVE_C * (1 + BRIEF_MONTHS / clearest.months),
            BEYOND_DOUBT_SIGMAS * clearest.error_c,
        )
        return size, abs(size) / max(least, LEAST_MOVE_C)


def find_moves(means: Mapping[str, pd.Series], steady: Collection[str] = ()) -> list[Move]:
    """The moves in daily mean temperatures, given by station name and date, in order of time.

    Those named in `steady`, such as a reanalysis, are only witnesses.
    """
    means = {name: days for name, days in means.items() if len(days)}
    if len(means) < 2:
        return []
    network = _Network(pd.DataFrame(means).sort_index().asfreq("D"), steady)
    moves = network.likely()
    while True:
        measured = {move: network.measure(move, moves) for move in moves}
        sure = {m for m in moves if moves[m].sigmas >= SURE_SIGMAS and measured[m][1] >= 1}
        # A move without its fainter move back would be corrected over too many years.
        kept = set(sure)
        for station in means:
            for both in pairwise(move for move in moves if move.station == station):
                if sure & {*both} and abs(sum(measured[m][0] for m in both)) < SAME_LEVEL_C:
                    kept |= {*both}
        if not (doubtful := [move for move in moves if move not in kept]):
            return [replace(move, size_c=measured[move][0]) for move in moves]
        del moves[min(doubtful, key=lambda move: measured[move][1])]
