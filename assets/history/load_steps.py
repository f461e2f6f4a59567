"""Steps and dips in a region's load: the study's own, and those found."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from assets.engine.columns import FIRST_DATE
from assets.engine.work import Work
from resources.study.region import Region
from resources.warehouse.table import Column, Table, measures
from weatheryears.demand.served import dates_line
from weatheryears.demand.steps import Declared, find_changes
from weatheryears.demand.tail import warn_of_a_thin_tail
from weatheryears.demand.terms import DAY
from weatheryears.errors import InputError, warn
from weatheryears.forecaster import History
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED, SHARE, Step
from weatheryears.hollow import grid_lift_mw
from weatheryears.temperature.corrections import correction_line
from weatheryears.units import F_PER_C

SURE_AFTER_DAYS = 90
KIND_IS_GUESSED = (
    'Check its `kind`, which is judged from the shape of the day: a "share" (a territory) scales '
    'the peak, and a "block" (a plant) adds MW.'
)
SAME_MOVE = 183 * DAY  # load dates a move only roughly

LOAD_STEPS = Table(
    "load_steps",
    "Each step or dip in net load. The fit sees the past restated to the system after them.",
    Column("event", "VARCHAR", "Its name in `events`; NULL if it was found"),
    FIRST_DATE,
    Column("last_date", "DATE", "A dip's last day; NULL for a step that lasts"),
    Column("kind", "VARCHAR", "share (of the load) or block (of MW)"),
    *measures(
        change_pct="A share's size",
        last_change_pct="What is left of it on a dip's last day",
        change_mw="A block's size",
    ),
    asset="net_load",
)


def steps_of(work: Work, leaving: Collection[str] = ()) -> list[Step]:
    """All but those of the events in `leaving`."""
    steps = []
    for row in work.read(LOAD_STEPS).itertuples():
        shares = row.change_pct / 100, row.last_change_pct / 100
        size, last_size = shares if row.kind == SHARE else (row.change_mw, row.change_mw)
        if row.event not in leaving:
            last = None if pd.isna(row.last_date) else row.last_date
            steps.append(Step(row.first_date, last, row.kind, size, last_size))
    return steps


def _declared(region: Region) -> list[Declared]:
    """An event of several ranges is a kind of day, and no step."""
    return [
        Declared(e.name, pd.Timestamp(e.start), None if e.lasts else pd.Timestamp(e.end), e.kind)
        for e in region.events
        if (e.lasts or e.kind) and len(region.event_spans[e.name]) == 1
    ]


def _size(step: Step) -> str:
    return f"{step.size:+.0%}" if step.kind == SHARE else f"a block of {step.size:+,.0f} MW"


def _warn_of(step: Step, last_fitted: pd.Timestamp) -> None:
    first = f"{step.first_date:%Y-%m-%d}"
    if step.last_date is not None:
        warn(
            f"Load was {abs(step.size):.0%} {'lower' if step.size < 0 else 'higher'} from {first}, "
            f"and that ended by {step.last_date:%Y-%m-%d}. The forecast does not repeat it. To set "
            f'its dates, add events = [{{ name = "spell {first}", start = {first}, end = '
            f'{step.last_date:%Y-%m-%d}, kind = "share" }}] to the region; find_steps = false '
            "ignores it."
        )
        return
    line = f'events = [{{ name = "step {first}", start = {first}, kind = "{step.kind}" }}]'
    if (days := (last_fitted - step.first_date).days + 1) < SURE_AFTER_DAYS:
        advice = (
            f"Only {days} days follow it, too few to be sure that it lasts. If it does, add {line} "
            f"to the region; if not, {dates_line('drop', step.first_date, last_fitted)}."
        )
    else:
        advice = f"To confirm it, add {line} to the region; find_steps = false ignores it."
    said = f"Load steps by {_size(step)} on {first}, and the forecast is of the new level."
    warn(f"{said} {advice} {KIND_IS_GUESSED}")


def _warn_of_a_move(region: Region, first: pd.Timestamp, lower_c: float) -> None:
    names = [station.name for station in region.station if any(station.weights)]
    which = f"Station '{names[0]}'" if len(names) == 1 else "The stations' mean"
    warn(
        f"{which} seems to read {abs(lower_c):.1f} C ({abs(lower_c) * F_PER_C:.1f} F) "
        f"{'lower' if lower_c > 0 else 'higher'} from about {first:%Y-%m-%d}, to judge by the "
        "load, and that distorts the peaks. If it was moved, add "
        f"{correction_line(None, (first - DAY).date(), -lower_c)} to "
        f"{'the station' if len(names) == 1 else 'each station that did'}."
    )


def find_steps(history: History, region: Region, known_moves: pd.Series) -> pd.DataFrame:
    """The rows of `load_steps`. Its warnings are of all that could mislead the fit.

    `known_moves` are the dates of stations' moves that the other stations have already shown.
    """
    dates = history.whole_dates()
    if dates.day_of_year.nunique() < DAYS_OF_A_YEAR_NEEDED:
        return pd.DataFrame()
    changes = find_changes(history, _declared(region), region.find_steps)
    rows = []
    for name, step in changes.steps:
        if name is None:
            _warn_of(step, dates[-1])
        elif step.last_date is not None and step.last_date > dates[-1]:
            warn(
                f"The event '{name}' ({_size(step)}) runs on past the fitted load, to "
                f"{step.last_date:%Y-%m-%d}, but the whole forecast is of the system without it. "
                "To keep it in the forecast, remove its `end`, and give its return as a layer."
            )
        elif step.kind != SHARE and not any(e.kind for e in region.events if e.name == name):
            warn(f"The event '{name}' looks like {_size(step)}. {KIND_IS_GUESSED}")
        shares = {"change_pct": 100 * step.size, "last_change_pct": 100 * step.last_size}
        sizes = shares if step.kind == SHARE else {"change_mw": step.size}
        rows.append({"event": name, **step._asdict(), **sizes})
    for first, lower_c in changes.thermometer_c:
        if not ((known_moves - first).abs() < SAME_MOVE).any():
            _warn_of_a_move(region, first, lower_c)
    restated = replace(history, steps=[step for _, step in changes.steps]).restated()
    if (restated.load_mw + grid_lift_mw(history.load_mw) <= 0).any(axis=None):
        raise InputError(
            "Taking a block of load out of the past leaves nothing in some hours. Name that step "
            'in `events` with kind = "share", or narrow `fit_years`.'
        )
    warn_of_a_thin_tail(restated)
    return pd.DataFrame(rows, columns=[column.name for column in LOAD_STEPS.columns[1:]])
