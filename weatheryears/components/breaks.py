"""Additive outliers and level shifts, sudden or gradual."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from weatheryears.components.fit import ComponentsFit
from weatheryears.components.model import UnobservedComponents
from weatheryears.components.state_space.parts import Level, LevelAndSlope
from weatheryears.components.state_space.regressors import Regression

OUTLIER, SHIFT = "outlier", "level shift"
COMPONENTS = {OUTLIER: "outliers", SHIFT: "shifts"}
# Breaks inflate the variances and so hide others; the search is repeated after each refit.
ROUNDS = 3


class Break(NamedTuple):
    """A shift begins at `time` and is complete after `length` equal steps."""

    kind: str
    time: Hashable
    length: int


def break_statistics(
    fit: ComponentsFit, lengths: Sequence[int] = (1,), margin: int = 1
) -> pd.DataFrame:
    """The `size` and `t_stat` of a break of each `kind` and `length` at each observed `time`.

    They equal those of a pulse, step or ramp added as a regressor at the same parameters, but
    one pass of the smoother gives them all. Shifts need a trend, and more than `margin`
    observations at both the old level and the new: with fewer they cannot be told from outliers.
    """
    filtered, system = fit.filtered, fit.filtered.system
    smoothed, seen = filtered.smoothed, np.flatnonzero(system.observed)
    shocks = [(OUTLIER, 1, seen, smoothed.observation_score, smoothed.observation_information)]
    trends = [c.name for c in fit.model.components if isinstance(c, Level | LevelAndSlope)]
    for length in lengths if trends else ():
        settled = len(seen) - np.searchsorted(seen, seen + length - 1)
        places = seen[(np.arange(len(seen)) > margin) & (settled > margin)]
        if len(places):
            level = system.states.index((trends[0], "level"))
            shocks.append((SHIFT, length, places, *filtered.spread_shock(level, length)))
    tables = []
    for kind, length, places, columns, information in shocks:
        score, used_up = filtered.resolve(columns[places])
        left = information[places] - used_up
        # A break that the regressors already describe has nothing left to be estimated from.
        new = left > 1e-6 * information[places]
        table = pd.DataFrame({"kind": kind, "time": system.index[places[new]], "length": length})
        score, left = score[new], left[new]
        tables.append(table.assign(size=score / left, t_stat=score / np.sqrt(left)))
    return pd.concat(tables, ignore_index=True)


def find_breaks(
    fit: ComponentsFit,
    threshold: float = 3.0,
    max_breaks: int = 20,
    lengths: Sequence[int] = (1,),
    margin: int = 1,
) -> tuple[pd.DataFrame, ComponentsFit]:
    """The breaks whose |t| reaches `threshold`, and the model refitted with them.

    They are added strongest first, and one that later falls short is taken out again. `lengths`
    and `margin` are those of `break_statistics`. The table has `kind`, `time`, `length`, `size`,
    `std_error` and `t_stat`; the model gains the components "outliers" and "shifts" if it has any.
    """
    model, estimated = fit.model, fit
    found: list[Break] = []

    def strongest(others: list[Break]) -> list[Break]:
        table = break_statistics(_with_breaks(model, others).fix(fit.parameters), lengths, margin)
        begins = model.response.index.get_indexer(table["time"])
        clear = np.ones(len(table), bool)
        # Shifts under way at once can mimic any shape, with huge sizes that cancel.
        for other in others:
            if other.kind == SHIFT:
                lead = model.response.index.get_loc(other.time) - begins
                clear &= (lead >= table["length"].to_numpy()) | (-lead >= other.length)
        table = table[clear | (table["kind"] == OUTLIER)]
        best = table[table["t_stat"].abs() >= threshold].sort_values("t_stat", key=abs).tail(1)
        return [Break(*row) for row in best[list(Break._fields)].itertuples(index=False)]

    for _ in range(ROUNDS):
        before = set(found)
        while len(found) < max_breaks and (another := strongest(found)):
            found += another
        # An early pick may straddle what later ones describe, so each shift is sought afresh.
        for shift in [one for one in found if one.kind == SHIFT]:
            found.remove(shift)
            found += strongest(found)
        if set(found) == before:
            break
        fit = estimated = _with_breaks(model, found).fit(start=estimated)
        while found and (strength := _estimates(fit, found)["t_stat"].abs()).min() < threshold:
            del found[strength.idxmin()]
            fit = _with_breaks(model, found).fix(fit.parameters)
    return _estimates(fit, found).sort_values(["time", "kind"], ignore_index=True), fit


def _with_breaks(model: UnobservedComponents, breaks: Sequence[Break]) -> UnobservedComponents:
    index = model.response.index
    columns: dict[str, dict[str, np.ndarray]] = {OUTLIER: {}, SHIFT: {}}
    for one in breaks:
        since = np.arange(len(index)) - index.get_loc(one.time)
        shape = since == 0 if one.kind == OUTLIER else np.clip((since + 1) / one.length, 0, 1)
        columns[one.kind][_label(one)] = shape
    added = [
        Regression(
            pd.DataFrame(shapes, index=index, dtype=float),
            name=COMPONENTS[kind],
            before_lags=kind == OUTLIER,
            elsewhere=float(kind == SHIFT),
        )
        for kind, shapes in columns.items()
        if shapes
    ]
    return replace(model, components=[*model.components, *added])


def _label(one: Break) -> str:
    return f"{one.time} over {one.length}"


def _estimates(fit: ComponentsFit, breaks: Sequence[Break]) -> pd.DataFrame:
    figures = ["size", "std_error", "t_stat"]
    rows = [
        (*one, *fit.coefficients(COMPONENTS[one.kind]).loc[_label(one)].iloc[:3]) for one in breaks
    ]
    return pd.DataFrame(rows, columns=[*Break._fields, *figures])
