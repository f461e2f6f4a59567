"""Setting a screened record's interruptions aside, with the load that would have been demanded."""

from dataclasses import replace

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_grid, to_local
from weatheryears.demand.interruptions import find_interruptions, runs_of
from weatheryears.demand.terms import customary
from weatheryears.errors import warn
from weatheryears.forecaster import History
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED
from weatheryears.hollow import lift_mw
from weatheryears.screening.reasons import INTERRUPTED, KEPT, Flags, Spans

# Screening takes the deepest days of an outage, or of a great feast, for a fault of the meter.
SOFT_REASONS = ["wrong_level", "few_hours"]
COLUMNS = [
    *("first_date", "last_date", "served_mwh", "expected_mwh"),
    *("served_peak_mw", "expected_peak_mw"),
]
MOST_NAMED = 5


def dates_line(key: str, first: pd.Timestamp, last: pd.Timestamp) -> str:
    return f"{key} = [{{ start = {first:%Y-%m-%d}, end = {last:%Y-%m-%d} }}]"


def spell_dates(first: pd.Timestamp, last: pd.Timestamp) -> str:
    return f"{first:%Y-%m-%d}" + (f" to {last:%Y-%m-%d}" if last != first else "")


def set_interruptions_aside(
    screened: pd.DataFrame, around: History, keep: Spans = (), layers: pd.Series | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`screen_load`'s table with the interrupted days flagged, and a row for each interruption.

    `around` gives the weather and the calendar; its load is not used. `keep` and `layers` are as
    for `screen_load`. Under a year of load with temperature is too little to judge.
    """
    hours = screened.set_index("time_utc")
    local = to_local(pd.DatetimeIndex(hours.index), around.timezone)
    dates = local.normalize()
    is_soft = hours["reason"].isin(SOFT_REASONS)
    layers_mw = 0 if layers is None else layers.reindex(hours.index)
    net = hours["load_mw"].mask(is_soft, hours["reported_mw"]) - layers_mw
    net += (lift := lift_mw(net.to_numpy(), np.asarray(local.hour)))
    history = replace(around, load_mw=to_grid(net.where(net > 0), around.timezone))
    suspect, days = dates[is_soft].unique(), dates.unique()
    feasts = days[customary(around.holidays, days, suspect)]
    suspect = suspect.difference(feasts)
    if history.whole_dates().difference(suspect).day_of_year.nunique() < DAYS_OF_A_YEAR_NEEDED:
        return screened, pd.DataFrame(columns=COLUMNS)

    found = find_interruptions(history, suspect)
    flags = Flags(dates)
    is_kept = flags.within(keep)
    is_hit = flags.within(found.interrupted) & (net.notna() | hours["reason"].eq("spike"))
    is_feast = is_soft & dates.isin(feasts)
    hours.loc[is_feast, "reason"] = None
    hours.loc[is_feast, "load_mw"] = hours["reported_mw"]
    hours.loc[is_hit, "reason"] = INTERRUPTED
    hours.loc[is_hit & is_kept, "reason"] = KEPT
    hours.loc[is_hit & ~is_kept, "load_mw"] = float("nan")
    _warn_of_doubt([s for s in found.doubtful if not is_kept[flags.within([s])].all()])

    grid = found.expected_mw.reindex(dates).to_numpy() - lift
    both = pd.DataFrame(
        {"served": hours["reported_mw"], "expected": grid[range(len(grid)), local.hour] + layers_mw}
    )
    both, rows = both.set_axis(dates)[(is_hit & ~is_kept).to_numpy()], []
    for days in runs_of(pd.DatetimeIndex(both.index.unique())):
        own = both[both.index.isin(days)]
        rows.append([days[0], days[-1], *own.sum(), *own.max()])
    return hours.reset_index(), pd.DataFrame(rows, columns=COLUMNS)


def _warn_of_doubt(spans: list[tuple[pd.Timestamp, pd.Timestamp]]) -> None:
    if spans:
        named = ", ".join(spell_dates(*span) for span in spans[-MOST_NAMED:])
        more = f" and {len(spans) - MOST_NAMED} earlier spells" if len(spans) > MOST_NAMED else ""
        warn(
            f"Load is well under what weather and calendar give on {named}{more}. The data cannot "
            "tell whether it was cut off, so it is fitted as demand. If it was cut off, add "
            f"{dates_line('drop', *spans[-1])} to the region; if it was a day off or a closure, "
            "name it in `events`; `keep` ends this warning."
        )
