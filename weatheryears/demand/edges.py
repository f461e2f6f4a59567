"""Dates on which load, or the thermometer, moves to another level.

Each day's log load is regressed on the calendar, the weather and a level that may drift slowly.
Every date is then tried as the start of one more term, and the best is kept while any is clear.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.demand.terms import Terms, calendar_terms, spread_of, weather_terms
from weatheryears.forecaster import History
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED, daily_mean

DRIFT_DAYS = 61
DRIFT_PENALTY = 40  # a drift of 0.6% in that time, against errors of 2% that last a few days
DRIVER_PENALTY = 0.002
LEAST_STEP = 0.055
LEAST_SHIFT_C = 1.3  # and two fifths more, unless every season is seen on both sides
SIGMAS = 5
DAYS_BESIDE_A_STEP = 10
DAYS_BESIDE_A_SHIFT = 120
MOST_EDGES = 12
DAYS_OFF = 7


class Edge(NamedTuple):
    """`size` is in log load, or for the thermometer in degrees by which it reads lower."""

    place: int
    is_thermometer: bool = False
    size: float = 0.0


class Levels:
    """The regression. `dates` are its days: those with whole load and temperature."""

    def __init__(self, history: History) -> None:
        means = daily_mean(history.load_mw).dropna()
        means = means[means.index.isin(history.temperature_c.dropna().index) & (means > 0)]
        self.dates = dates = pd.DatetimeIndex(means.index)
        self._target = np.log(means.to_numpy())
        self._weights = np.ones(len(dates))
        # What a driver explains is no step. An elasticity that is not given is drawn towards 1.
        drivers = np.log(history.drivers.where(history.drivers > 0).reindex(dates).bfill().ffill())
        drivers = (drivers - drivers.mean()).fillna(0)
        for name, level in drivers.items():
            self._target = self._target - history.elasticities.get(name, 1) * level.to_numpy()
        self._drivers = drivers.drop(columns=list(history.elasticities), errors="ignore").to_numpy()
        load = history.load_mw.where(history.load_mw > 0).asfreq("D")
        overnight = np.log(load.iloc[:, 0] / load.iloc[:, -1].shift()).reindex(dates)
        self._overnight = (
            (overnight - overnight.rolling("29D", center=True).median()).fillna(0).to_numpy()
        )
        days = np.asarray((dates - dates[0]).days)
        drift = np.clip(days[:, None] / DRIFT_DAYS - np.arange(days[-1] // DRIFT_DAYS + 1), 0, 1)
        weather = weather_terms(history.temperature_c, dates)
        calendar = calendar_terms(history, dates)
        self._known = Terms.of(weather, calendar, (self._drivers, DRIVER_PENALTY))
        self._terms = Terms.of(self._known, (days / 365.25, 10), (drift, DRIFT_PENALTY))
        slopes = self._terms.solve(self._target, self._weights)[: len(weather.penalties)]
        warmer, colder = (weather_terms(history.temperature_c, dates, c).columns for c in (1, -1))
        self._per_degree = (warmer - colder) @ slopes / 2

    def sized_as_a_model_would(self, edges: list[Edge]) -> list[Edge]:
        """The edges beyond the drivers, whose elasticities a model estimates without any drift.

        Or else a step and a driver that jumps with it could share the change in any proportion.
        """
        if not (count := self._drivers.shape[1]):
            return edges
        own = slice(len(self._known.penalties) - count, len(self._known.penalties))
        terms = Terms.of(self._known, *((self._column(edge), 1e-6) for edge in edges))
        self._target = self._target - self._drivers @ terms.solve(self._target, self._weights)[own]
        self._terms.penalties[own] = 1e9
        return self._fit(edges)[1]

    def stretch(self, load_mw: pd.DataFrame, first: pd.Timestamp) -> float:
        """By what fraction the swing of the day's log load is wider from this date on."""
        logs = np.log(load_mw.where(load_mw > 0).loc[self.dates].to_numpy())
        shapes = logs - logs.mean(axis=1, keepdims=True)
        used = np.isfinite(shapes).all(axis=1)

        def left(target: np.ndarray) -> np.ndarray:
            return target - self._terms.columns @ self._terms.solve(target, used * 1.0)

        missed = left(shapes)
        wider = np.nan_to_num(shapes - missed) * (self.dates >= first)[:, None]
        return float((missed * wider)[used].sum() / max((left(wider) * wider)[used].sum(), 1e-12))

    def _column(self, edge: Edge) -> np.ndarray:
        after = np.arange(len(self.dates)) >= edge.place
        return after * (self._per_degree if edge.is_thermometer else 1.0)

    def _fit(self, edges: list[Edge]) -> tuple[Terms, list[Edge], np.ndarray]:
        """The terms with these edges, the edges with their sizes, and the residuals."""
        terms = Terms.of(self._terms, *((self._column(edge), 1e-6) for edge in edges))
        found = terms.solve(self._target, self._weights)
        residuals = self._target - terms.columns @ found
        self._weights = 1 / np.maximum(1, np.abs(residuals) / (2 * spread_of(residuals) + 1e-9))
        self.level = self._target - self._known.columns @ found[: len(self._known.penalties)]
        sizes = found[len(self._terms.penalties) :]
        return terms, [e._replace(size=s) for e, s in zip(edges, sizes, strict=True)], residuals

    def _best(self, terms: Terms, residuals: np.ndarray, taken: list[Edge]) -> Edge | None:
        """Sums from each date onwards give every date's term at once (Frisch-Waugh-Lovell)."""
        weights, count = self._weights, len(residuals)
        whiten = np.linalg.inv(np.linalg.cholesky(terms.gram(weights))).T
        likeness = np.clip(np.corrcoef(residuals[1:], residuals[:-1])[0, 1], 0, 0.8)
        noise = spread_of(residuals) * np.sqrt((1 + likeness) / (1 - likeness)) + 1e-9
        best, most = None, float(SIGMAS)
        for is_thermometer, times, least, margin in (
            (False, np.ones(count), LEAST_STEP, DAYS_BESIDE_A_STEP),
            (True, self._per_degree, LEAST_SHIFT_C, DAYS_BESIDE_A_SHIFT),
        ):
            shared = _onwards(terms.columns * (weights * times)[:, None]) @ whiten
            own = np.maximum(_onwards(weights * times**2) - (shared**2).sum(axis=1), 1e-9)
            size = _onwards(weights * times * residuals) / own
            score = np.abs(size) * np.sqrt(own) / noise
            for place in (
                0,
                count,
                *(e.place for e in taken if e.is_thermometer == is_thermometer),
            ):
                score[max(place - margin + 1, 0) : place + margin] = 0
            place = int(score.argmax())
            # An edge looks smaller while a later one that undoes it is still to be found.
            if score[place] > most and abs(size[place]) > 0.7 * least:
                best, most = Edge(place, is_thermometer), score[place]
        return best

    def _at_its_midnight(self, edge: Edge) -> Edge:
        """Daily means date a step to a few days. A change in the books shows in its very hour."""
        first = max(edge.place - DAYS_OFF, 1)
        shares = self._overnight[first : edge.place + DAYS_OFF + 1] / edge.size
        least = max(0.6, SIGMAS * spread_of(self._overnight) / abs(edge.size))
        if edge.is_thermometer or shares.max() < least:
            return edge
        return edge._replace(place=first + int(shares.argmax()))

    def edges(self, given: Iterable[Edge] = (), search: bool = True) -> list[Edge]:
        """Those given, then those found. `level` is then log load less calendar and weather."""
        fixed = list(given)
        edges = list(fixed)
        self._fit(edges)
        while search and len(edges) < MOST_EDGES + len(fixed):
            terms, edges, residuals = self._fit(edges)
            if (best := self._best(terms, residuals, edges)) is None:
                break
            edges.append(self._at_its_midnight(self._fit([*edges, best])[1][-1]))
            self._fit(edges)
        while True:
            edges = self._fit(edges)[1]
            clarity = {edge: self._clarity(edge, edges) for edge in edges[len(fixed) :]}
            if min(clarity.values(), default=1) >= 1:
                return edges[: len(fixed)] + sorted(edges[len(fixed) :])
            edges.remove(min(clarity, key=clarity.__getitem__))

    def _clarity(self, edge: Edge, edges: list[Edge]) -> float:
        """At least 1 if it is large enough and, for load, shows over both a fortnight and more."""
        if edge.is_thermometer:
            is_seen = DAYS_OF_A_YEAR_NEEDED <= edge.place <= len(self.dates) - DAYS_OF_A_YEAR_NEEDED
            return abs(edge.size) / (LEAST_SHIFT_C * (1 if is_seen else 1.4))
        level = self.level - sum(e.size * self._column(e) for e in edges if e != edge)
        seen = [
            np.median(level[edge.place :][:days]) - np.median(level[: edge.place][-days:])
            for days in (14, 42)
        ]
        return min(abs(edge.size) / LEAST_STEP, *(change / edge.size / 0.6 for change in seen))


def _onwards(values: np.ndarray) -> np.ndarray:
    return np.cumsum(values[::-1], axis=0)[::-1]
