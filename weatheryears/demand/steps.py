"""Lasting steps and passing dips in the size of a system, and moves of its thermometer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.demand.edges import Edge, Levels
from weatheryears.demand.terms import DAY
from weatheryears.forecaster import History
from weatheryears.history import BLOCK, SHARE, Step

LONGEST_DIP = 550 * DAY
LEFT_OVER = 0.4  # the share of a change that may remain when it counts as ended
DAYS_BESIDE = 42
LIKE_A_BLOCK = 0.6  # of the flattening that a block of that size would bring


class Declared(NamedTuple):
    """A change that the study names. Its `kind` is estimated if it is None."""

    name: str
    first_date: pd.Timestamp
    last_date: pd.Timestamp | None
    kind: str | None


class Changes(NamedTuple):
    """Steps by their events' names, None if found; and dates from which it reads so much lower."""

    steps: list[tuple[str | None, Step]]
    thermometer_c: list[tuple[pd.Timestamp, float]]


def find_changes(
    history: History, declared: Sequence[Declared] = (), search: bool = True
) -> Changes:
    """A declared change that neither begins nor ends within the load is left to be an event."""
    dates = Levels(history).dates if declared else pd.DatetimeIndex([])
    places = {change: own for change in declared if (own := _turns(change, dates))}
    named = {change.name for change in places}
    others = {name: spans for name, spans in history.events.items() if name not in named}
    history = replace(history, events=others)
    levels, given = Levels(history), sorted({*chain(*places.values())})
    edges = levels.sized_as_a_model_would(levels.edges(map(Edge, given), search))
    sizes, found = {edge.place: edge.size for edge in edges[: len(given)]}, edges[len(given) :]

    steps: list[tuple[str | None, Step]] = []
    for change, own in places.items():
        size = np.mean([sign * sizes[place] for place, sign in own.items()])
        step = Step(change.first_date, change.last_date, SHARE, np.expm1(size), np.expm1(size))
        steps.append((change.name, _of_its_kind(step, change.kind, levels, history)))
        if change.last_date is None:
            sizes[min(own)] = 0  # or a second event of that date would count it again
    for step in _paired([edge for edge in found if not edge.is_thermometer], levels):
        kind = SHARE if step.last_date else None
        steps.append((None, _of_its_kind(step, kind, levels, history)))
    moves = _measured_again([edge for edge in found if edge.is_thermometer], edges, levels, history)
    return Changes(sorted(steps, key=lambda named: named[1].first_date), moves)


def _turns(change: Declared, dates: pd.DatetimeIndex) -> dict[int, int]:
    """The places with load on both sides at which it begins (1) and ends (-1)."""
    first = int(dates.searchsorted(change.first_date))
    stop = int(dates.searchsorted(change.last_date + DAY)) if change.last_date else len(dates)
    return {p: sign for p, sign in ((first, 1), (stop, -1)) if first < stop and 0 < p < len(dates)}


def _paired(edges: list[Edge], levels: Levels) -> Iterator[Step]:
    """An edge that later ones undo, or that fades away, is a change that ended."""
    level = pd.Series(levels.level, levels.dates)
    while edges:
        edge, *edges = edges
        first, last, last_size = levels.dates[edge.place], None, edge.size
        soon = [other for other in edges if levels.dates[other.place] - first <= LONGEST_DIP]
        since = np.cumsum([other.size for other in soon])
        least = LEFT_OVER * np.maximum(abs(edge.size), np.abs(since))
        if len(undone := np.flatnonzero(np.abs(edge.size + since) < least)):
            back = soon[undone[0]]
            last, last_size = levels.dates[back.place] - DAY, -back.size
            edges = edges[undone[0] + 1 :]
        else:
            stop = levels.dates[soon[0].place] - DAY if soon else first + LONGEST_DIP
            away = (level[first:stop] - level[: edge.place][-DAYS_BESIDE:].median()) / edge.size
            # It has ended if it is gone for three months together.
            later = away[::-1].rolling(91).median()[::-1]
            if (gone := later < LEFT_OVER / 2).any():
                last, last_size = gone.idxmax() + 45 * DAY, 0
        yield Step(first, last, SHARE, np.expm1(edge.size), np.expm1(last_size))


def _of_its_kind(share: Step, kind: str | None, levels: Levels, history: History) -> Step:
    """A share keeps the shape of the day, and a block flattens it."""
    after = history.load_mw.loc[share.first_date : share.last_date].dropna(how="all")
    mw = float(after[:DAYS_BESIDE].mean(axis=None)) * share.size / (1 + share.size)
    block = share._replace(kind=BLOCK, size=mw, last_size=mw)
    if kind is None:
        flattening = -levels.stretch(history.load_mw, share.first_date)
        kind = BLOCK if flattening * (1 + share.size) / share.size > LIKE_A_BLOCK else SHARE
    return block if kind == BLOCK else share


def _measured_again(
    moves: list[Edge], edges: list[Edge], levels: Levels, history: History
) -> list[tuple[pd.Timestamp, float]]:
    """The response to weather was learnt from the faulty readings, so mend those and look again."""
    if not moves:
        return []
    days = history.temperature_c.index
    added = sum(move.size * (days >= levels.dates[move.place]) for move in moves)
    mended = Levels(replace(history, temperature_c=history.temperature_c.add(added, axis=0)))
    rest = [edge for edge in mended.edges(edges, search=False) if edge.is_thermometer]
    return [(levels.dates[a.place], a.size + b.size) for a, b in zip(moves, rest, strict=True)]
