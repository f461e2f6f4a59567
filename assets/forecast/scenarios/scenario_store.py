"""Updating the scenario tables, which only ever hold whole scenarios of one fit and one study."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
import pyarrow as pa

from assets.engine.horizon import Partition, StudyYears, study_years
from assets.forecast.cases import CASE_READS, case_marks, case_work, unchanged_cases
from assets.forecast.layer_load import LAYER_LOAD
from assets.forecast.scenarios.forecast_record import record_forecast
from assets.forecast.scenarios.scenario_replay import REPLAY_READS, Ensemble, replay_region
from assets.forecast.scenarios.stored_scenarios import (
    CASE_HOURLY_LOAD,
    CASE_SCENARIOS,
    CASE_SUMMARY,
    SCENARIO_HOURLY_LOAD,
    SCENARIO_SUMMARY,
    WRITES,
    Shelf,
    survey_stored,
)
from assets.forecast.weather_normal_load import WEATHER_NORMAL_LOAD
from resources.runs.cluster import HERE, Cluster
from resources.runs.progress import progress
from resources.study import BASE, Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import BUILD, Notice, store_notices
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.calendars.years import spell_years

NAME = SCENARIO_HOURLY_LOAD.name
READS = [*REPLAY_READS, *CASE_READS, LAYER_LOAD, WEATHER_NORMAL_LOAD]
YEARS_IN_A_TASK = 10  # bounds what a worker sends back at once


@dataclass(frozen=True)
class Written:
    """`rebuilt` are the partitions written in any case, and `cases` those that had any."""

    years: StudyYears
    stored: set[Partition]
    rebuilt: set[Partition]
    dropped: set[Partition]
    cases: list[str]


def replay_case(
    warehouse: Warehouse, study: Study, case: str, wanted: Collection[Partition], cluster: Cluster
) -> Iterator[Ensemble]:
    by_year = defaultdict(list)
    for forecast_year, weather_year in sorted(wanted):
        by_year[forecast_year].append(weather_year)
    years = list(by_year.items())
    tasks = (
        (work, dict(years[first : first + YEARS_IN_A_TASK]))
        for work in case_work(warehouse, study, case, REPLAY_READS)
        for first in range(0, len(years), YEARS_IN_A_TASK)
    )
    return cluster.chain(replay_region, tasks)


def update_scenarios(
    warehouse: Warehouse,
    study: Study,
    asked: Collection[Partition] | None = None,
    cluster: Cluster = HERE,
) -> Written:
    """Write the partitions asked for or, given none, whichever are missing or out of date.

    Either way, the same transaction renews every case's stored scenarios that are out of date and
    drops those that have left the study, so that no reader ever finds two fits side by side.
    """
    upstream = lineage.require_current(warehouse, study, (table.asset for table in READS))
    years = study_years(warehouse, study)
    years.require(study, asked or ())
    before = {case: survey_stored(warehouse, case) for case in study.cases}
    had = {(fy, wy) for _, fy, wy in before[BASE]}
    stored = years.partitions if asked is None else (had & years.partitions) | set(asked)
    whole = {(region.name, *partition) for region, partition in product(study.region, stored)}

    rebuilt: dict[str, set[Partition]] = {}
    with warehouse.transaction():
        has_left = any(marks.keys() - whole for marks in before.values())
        _make_room(warehouse, study, years, has_any=bool(had), has_left=has_left)
        unchanged = unchanged_cases(warehouse, NAME, case_marks(warehouse, study, REPLAY_READS))
        for case, marks in before.items():
            if asked or case not in unchanged or marks.keys() != whole or not all(marks.values()):
                due = {key: mark for key, mark in marks.items() if key[1:] not in (asked or ())}
                ensembles = replay_case(warehouse, study, case, stored, cluster)
                rebuilt[case] = _store(warehouse, study, case, ensembles, due, years)
        content = warehouse.digest([SCENARIO_SUMMARY])
        lineage.record_build(
            warehouse, study, WRITES, fingerprint=content, content_hash=content, upstream=upstream
        )
        record_forecast(warehouse)
        warehouse.set(weather_years=spell_years(years.weather))
    cases = [case for case, partitions in rebuilt.items() if partitions]
    return Written(years, stored, set().union(*rebuilt.values()), had - stored, cases)


def _origin(case: str) -> str:
    return BUILD if case == BASE else f"case {case}"


def _make_room(
    warehouse: Warehouse, study: Study, years: StudyYears, *, has_any: bool, has_left: bool
) -> None:
    """Drop what has left the study."""
    names = [region.name for region in study.region]
    for table in WRITES:
        warehouse.create(table, keep=has_any or table in (CASE_SCENARIOS, CASE_SUMMARY))
        sql = "WHERE region NOT IN ? OR forecast_year NOT IN ? OR weather_year NOT IN ?"
        if has_left:  # which takes a scan of every hour
            warehouse.execute(f"DELETE FROM {table} {sql}", names, years.forecast, years.weather)
    for table in CASE_SCENARIOS, CASE_SUMMARY:
        warehouse.execute(f"DELETE FROM {table} WHERE case_name NOT IN ?", list(study.cases))
    sql = "DELETE FROM notices WHERE asset = ? AND origin LIKE 'case %' AND origin NOT IN ?"
    warehouse.execute(sql, NAME, list(map(_origin, study.cases)))
    warehouse.execute(CASE_HOURLY_LOAD)


def _store(
    warehouse: Warehouse,
    study: Study,
    case: str,
    ensembles: Iterator[Ensemble],
    standing: Mapping[tuple[str, int, int], str | None],
    years: StudyYears,
) -> set[Partition]:
    """Replace the scenarios whose fingerprints are not those `standing`."""
    shelf, rebuilt = Shelf.of(case), set[Partition]()
    warehouse.execute(f"DELETE FROM {shelf.summary} WHERE {shelf.own}", case)
    notices = [
        Notice(own.name, "warning", f"[region.reconcile] has no target for {spell_years(lacking)}.")
        for own in study.cases[case].region
        if own.reconcile.years and (lacking := set(years.forecast) - own.reconcile.years)
    ]
    for ensemble in ensembles:
        region, year, _, summary, said = ensemble
        progress.debug("%s: %s, %s, %d", NAME, case, region, year)
        marks = zip(summary["weather_year"], summary["fingerprint"], strict=True)
        is_due = np.array([standing.get((region, year, wy)) != mark for wy, mark in marks])
        if is_due.any():
            rebuilt |= _replace(warehouse, case, ensemble, is_due, study.timezone)
        warehouse.append(shelf.summary, shelf.summary.to_arrow(region, summary))
        notices += said
    if case != BASE:
        notices = [one._replace(message=f"Case '{case}': {one.message}") for one in notices]
    store_notices(warehouse, NAME, _origin(case), notices)
    return rebuilt


def _replace(
    warehouse: Warehouse, case: str, ensemble: Ensemble, is_due: np.ndarray, timezone: str
) -> set[Partition]:
    region, year, shelf = ensemble.region, ensemble.forecast_year, Shelf.of(case)
    weather_years = ensemble.summary["weather_year"].to_numpy(np.int32)[is_due]
    sql = f"""DELETE FROM {shelf.hours}
        WHERE {shelf.own} AND region = $2 AND forecast_year = $3 AND weather_year IN $4"""
    warehouse.execute(sql, case, region, year, weather_years.tolist())
    hours = year_hours(year, timezone)
    same = {
        "region": pa.repeat(region, len(hours)),
        "case_name": pa.repeat(case, len(hours)),
        "forecast_year": np.full(len(hours), year, np.int32),
        "time_utc": pa.array(hours),
        "time_local": pa.array(to_local(hours, timezone)),
    }
    batches = [
        pa.record_batch(same | {"weather_year": np.full(len(hours), weather_year), "load_mw": load})
        for weather_year, load in zip(weather_years, ensemble.load_mw[is_due], strict=True)
    ]
    warehouse.append(shelf.hours, pa.Table.from_batches(batches).combine_chunks())
    warehouse.shed_cache()
    return {(year, int(weather_year)) for weather_year in weather_years}
