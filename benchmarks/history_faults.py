"""Interruptions and steps on the real systems: a part of accuracy.py."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from backtest_sets import SHARED
from measuring import built_in_memory

from assets.engine.stage import regional_work
from assets.models import fitted_model, model_reads
from weatheryears.calendars.clock import to_grid
from weatheryears.demand.interruptions import find_interruptions
from weatheryears.demand.served import set_interruptions_aside, spell_dates
from weatheryears.demand.steps import find_changes
from weatheryears.forecaster import History
from weatheryears.screening import screen_load

Verdicts = Iterator[tuple[str, float, bool]]
KNOWN = {
    "systems/houston": [("2021-02-15", "2021-02-18"), ("2024-07-09", "2024-07-12")],
    "houston": [("2005-09-22", "2005-09-25"), ("2008-09-13", "2008-09-27")],
    "new_england": [("2011-08-28", "2011-08-29"), ("2011-10-30",) * 2, ("2012-10-30",) * 2],
}
UNINTERRUPTED = ("bpa", "northwest", "victoria", "systems/new_york", "systems/korea")
HOUSTON = """name = "Houston"
timezone = "America/Chicago"
forecast_years = "2022"
model = "thermal"
[[region]]
name = "coast"
holidays = "US"
fit_years = "2019-2021"
drop = [{{ start = 2022-01-01, end = 2099-12-31 }}]
load = [{{ files = '{data}/load.csv', stamp = "start" }}]
station = [{{ name = "houston", hourly = {{ files = '{data}/weather/*.csv' }} }}]
"""


def _days(spans: list) -> set[pd.Timestamp]:
    return {day for span in spans for day in pd.date_range(*span)}


def _storm_error_pct() -> float:
    """From the files as published, through the study's own stages."""
    data = (SHARED / "data/systems/houston").resolve()
    text = HOUSTON.format(data=data.as_posix())
    with built_in_memory(text, *(table.asset for table in model_reads())) as (study, warehouse):
        model = fitted_model(next(regional_work(warehouse, study, model_reads())))
        dates = warehouse.query("FROM regional_temperature WHERE year(date) = 2022").dropna()[
            "date"
        ]
    load = pd.read_csv(data / "load.csv", index_col=0, parse_dates=True)["load_mw"]
    predicted = model.predict(pd.DatetimeIndex(dates))
    actual = to_grid(load, study.timezone).loc[predicted.index]
    predicted *= actual.mean(axis=None) / predicted.mean(axis=None)
    ours, real = (grid["2022-12-22":"2022-12-25"].max(axis=None) for grid in (predicted, actual))
    return 100 * (ours / real - 1)


def _found(name: str, history: History) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """A published file is judged whole, with the hours that screening alone would set aside."""
    if not name.startswith("systems/"):
        return find_interruptions(history).interrupted
    load = pd.read_csv(SHARED / "data" / name / "load.csv", index_col=0, parse_dates=True)
    screened = screen_load(load["load_mw"], history.timezone, history.temperature_c.mean(axis=1))
    rows = set_interruptions_aside(screened, history)[1]
    return list(zip(rows["first_date"], rows["last_date"], strict=True))


def interruptions(sets: dict[str, History]) -> Verdicts:
    """What is found in each record as it is, and with a shed planted on its three coldest days."""
    missed = false = unfound = 0
    print("\nInterruptions, steps and moves of the thermometer")
    for name, history in sets.items():
        spans = _found(name, history)
        found, load = _days(spans), history.load_mw.copy()
        missed += len(_days(KNOWN.get(name, [])) - found)
        false += len(found) * (name in UNINTERRUPTED)
        sound = history.whole_dates().difference(list(found))
        coldest = history.temperature_c.loc[sound].mean(axis=1).nsmallest(3).index
        load.loc[coldest] *= 0.75
        unfound += len({*coldest} - _days(find_interruptions(replace(history, load_mw=load))[0]))
        changes = find_changes(
            replace(history, load_mw=history.load_mw.drop(list(found), errors="ignore").asfreq("D"))
        )
        lines = [spell_dates(*span) for span in spans]
        lines += [
            f"{s.size:+.2f} {s.kind} {s.first_date:%F} to {s.last_date}" for _, s in changes.steps
        ]
        lines += [f"thermometer {c:+.1f} C on {day:%F}" for day, c in changes.thermometer_c]
        print(f"{name:20}", "; ".join(lines) or "nothing")
    yield "days of the known interruptions that are missed, none", missed, not missed
    yield "interrupted days in the five systems that had none, none", false, not false
    yield "planted days of 25% shed that are missed, none", unfound, not unfound
    error = _storm_error_pct()
    yield "Houston's peak of December 2022, fitted through 2021, within 4%", error, abs(error) <= 4
