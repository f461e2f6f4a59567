"""The difference between two stations, month by month, and the steps in it.

Weather is common to both and cancels. What is left is a season, noise, and a level that holds for
as long as neither station changes.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

DAYS_OF_A_MONTH = 15
LEAST_MONTHS = 18  # fewer cannot tell a step from a season
SHORTEST_MONTHS = 3
WINDOW_MONTHS = 120  # a step is measured close by, so that slow drift does not add up to one
SPELL_MONTHS = (3, 4, 6, 9, 12, 18, 24, 36, 48, 72, 96, 144, 216)
SMALLEST_STEP_C = 0.4
CUT_SIGMAS = 4.5
LEAST_NOISE_C = 0.05
WANDER = 0.2  # how far two climates part for years on end, as a share of a month's noise
FREAK_MONTHS = 4
MOST_CUTS = 40


class Step(NamedTuple):
    """It falls between the months `before` and `after`. `middle_c` is halfway up it.

    `months` is the length of the shorter of the two stretches that measure it.
    """

    before: int
    after: int
    size_c: float
    error_c: float
    middle_c: float
    months: int

    @property
    def sigmas(self) -> float:
        return abs(self.size_c) / self.error_c

    def months_from(self, other: "Step") -> int:
        return max(self.before - other.after + 1, other.before - self.after + 1, 0)


def _waves(months: np.ndarray) -> np.ndarray:
    angles = np.multiply.outer(2 * np.pi * months / 12, [1, 2, 3])
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _totals(values: np.ndarray) -> np.ndarray:
    """Running totals from zero, so that a stretch's sum is one subtraction."""
    return np.concatenate([np.zeros((1, *values.shape[1:])), values.cumsum(axis=0)])


class Difference:
    """`daily_c` is one station less another, NaN where unknown; `month_of_day` counts from 0."""

    def __init__(self, daily_c: np.ndarray, month_of_day: np.ndarray) -> None:
        self._daily_c, self._month_of_day = daily_c, month_of_day
        known = np.isfinite(daily_c)
        days = np.bincount(month_of_day[known])
        self._months = np.flatnonzero(days >= DAYS_OF_A_MONTH)
        self.steps: list[Step] = []
        self._cuts: list[int] = []
        if len(self._months) < LEAST_MONTHS:
            self._months = self._months[:0]
            return
        sums = np.bincount(month_of_day[known], daily_c[known])
        self._values = sums[self._months] / days[self._months]
        self._waves = _waves(self._months)
        self._noise = self._noise_by_month()
        self._weights = self._noise[self._months % 12] ** -2.0
        for _ in range(MOST_CUTS):
            before = sorted(self._cuts)
            self._cut_once_more()
            if sorted(self._cuts) == before:
                break
        self._settle()

    def _noise_by_month(self) -> np.ndarray:
        """From the changes between one month and the next, which a step hardly touches."""
        change, waves = np.diff(self._values), np.diff(self._waves, axis=0)
        usual = np.ones(len(change), bool)
        for _ in range(3):
            away = np.abs(change - waves @ np.linalg.lstsq(waves[usual], change[usual])[0])
            usual = away <= max(6 * np.median(away), LEAST_NOISE_C)
        squares = np.minimum(away, 6 * np.median(away)) ** 2 / 2
        squares *= len(change) / (len(change) - waves.shape[1])
        near = np.abs((self._months[1:] - 0.5 - np.arange(12)[:, None] + 6) % 12 - 6) < 2
        # A short record says little of each season, so the whole year has a say.
        variance = (near @ squares + 12 * squares.mean()) / (near.sum(axis=1) + 12)
        return np.maximum(np.sqrt(variance), LEAST_NOISE_C)

    def _design(self, cuts: list[int]) -> np.ndarray:
        return np.column_stack([self._waves, np.arange(len(self._months))[:, None] >= [0, *cuts]])

    def _best(self, cuts: list[int], lengths: tuple[int, ...] = ()) -> tuple[list[int], float]:
        """The further step, or spell of one of `lengths`, that explains most; and its sigmas."""
        count, root = len(self._months), np.sqrt(self._weights)
        basis = np.linalg.qr(self._design(cuts) * root[:, None])[0]
        rest = self._values * root - basis @ (basis.T @ (self._values * root))
        rests, weights, bases = map(_totals, (rest * root, self._weights, basis * root[:, None]))
        is_free = np.abs(np.arange(count + 1)[:, None] - [0, *cuts, count]).min(axis=1)
        free = np.flatnonzero(is_free >= SHORTEST_MONTHS)
        firsts = np.tile(free, 1 + len(lengths))
        stops = np.concatenate([np.full(len(free), count), *(free + n for n in lengths)])
        fits = np.isin(stops, free) | (np.arange(len(stops)) < len(free))
        firsts, stops = firsts[fits], stops[fits]
        explained = ((bases[stops] - bases[firsts]) ** 2).sum(axis=1)
        weight = np.maximum(weights[stops] - weights[firsts] - explained, 1e-9)
        size = np.abs(rests[stops] - rests[firsts]) / weight
        sigmas = np.where(size >= SMALLEST_STEP_C, size * np.sqrt(weight), 0)
        if not sigmas.any():
            return [], 0.0
        # A spell has two dates to choose, so chance favours it.
        best = np.argmax(sigmas**2 - CUT_SIGMAS**2 / 2 * (stops < count))
        return [int(cut) for cut in (firsts[best], stops[best]) if cut < count], sigmas[best]

    def _cut_once_more(self) -> None:
        found, sigmas = self._best(self._cuts, SPELL_MONTHS)
        if sigmas >= CUT_SIGMAS:
            self._cuts += found
            for cut in found:
                self._place_again(cut)

    def _place_again(self, cut: int) -> None:
        """Put a cut where it does best given the others, or take it away if it is not needed."""
        self._cuts.remove(cut)
        found, sigmas = self._best(self._cuts)
        if sigmas >= CUT_SIGMAS / 1.5:
            self._cuts += found

    def _settle(self) -> None:
        for cut in list(self._cuts):
            self._place_again(cut)
        self._cuts.sort()
        self._measure_steps()
        # A step in the middle of a month leaves that month halfway, which looks like two steps.
        halves = {
            first if abs(one.size_c) < abs(other.size_c) else second
            for (first, one), (second, other) in pairwise(zip(self._cuts, self.steps, strict=True))
            if second - first == SHORTEST_MONTHS and one.size_c * other.size_c > 0
        }
        if halves:
            self._cuts = [cut for cut in self._cuts if cut not in halves]
            self._measure_steps()

    def _measure_steps(self) -> None:
        design, root = self._design(self._cuts), np.sqrt(self._weights)
        fit = np.linalg.lstsq(design * root[:, None], self._values * root)[0]
        self._season = fit[: self._waves.shape[1]]
        rest = (self._values - design @ fit) * root
        # Odd months come in runs, so a mean of them is less sure than their number suggests.
        spare = max(len(rest) - design.shape[1], 1)
        self._inflation = max(1.0, (rest @ rest + 2 * rest[1:] @ rest[:-1]) / spare)
        edges = [0, *self._cuts, len(self._months)]
        self.steps = [
            self._measure(first, cut, cut, stop)
            for (first, cut), (_, stop) in pairwise(pairwise(edges))
        ]

    def _measure(self, first: int, end: int, start: int, stop: int) -> Step:
        """The step from the places `first:end` to the places `start:stop`."""
        levels, variance = [], 0.0
        for low, high in (
            (max(first, end - WINDOW_MONTHS), end),
            (start, min(stop, start + WINDOW_MONTHS)),
        ):
            # A step may fall within the month at either edge.
            part = (
                slice(low + 1, high - 1) if high - low > 2 * SHORTEST_MONTHS else slice(low, high)
            )
            values = self._values[part] - self._waves[part] @ self._season
            levels.append(np.average(values, weights=self._weights[part]))
            # One freak season can part two climates by far more than its months' noise suggests.
            freak = 1 + (FREAK_MONTHS / len(values)) ** 2
            variance += freak * self._inflation / self._weights[part].sum()
        error = np.sqrt(variance + (WANDER * self._noise.mean()) ** 2)
        before, after = int(self._months[end - 1]), int(self._months[start])
        months = int(min(end - first, stop - start, WINDOW_MONTHS))
        return Step(before, after, levels[1] - levels[0], error, sum(levels) / 2, months)

    def step_at(self, when: Step, bounds: list[Step]) -> Step | None:
        """What this difference does at another's step, looking no further than any of `bounds`."""
        end, start = np.searchsorted(self._months, [when.before + 1, when.after])
        earlier = [bound.after for bound in bounds if bound.after <= when.before]
        later = [bound.before + 1 for bound in bounds if bound.before >= when.after]
        first, stop = np.searchsorted(
            self._months,
            [
                max([when.before - WINDOW_MONTHS, *earlier]),
                min([when.after + WINDOW_MONTHS, *later]),
            ],
        )
        if min(end - first, stop - start) < SHORTEST_MONTHS:
            return None
        return self._measure(first, end, start, stop)

    def days_against(self, step: Step, days: slice) -> np.ndarray:
        """Each day's log likelihood of lying after the step and not before it."""
        months = self._month_of_day[days]
        away = self._daily_c[days] - _waves(months) @ self._season - step.middle_c
        # Were days independent, their variance would be thirty times a month's.
        variance = 30 * self._noise[months % 12] ** 2
        reach = abs(step.size_c) / 2 + 2 * np.sqrt(variance)
        return np.nan_to_num(np.clip(away, -reach, reach) * step.size_c / variance)
