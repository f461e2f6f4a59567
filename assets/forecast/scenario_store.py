"""Updating the scenario table, which only ever holds whole scenarios of one fit."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from assets.engine.horizon import Partition, StudyYears, study_years
from assets.engine.stage import regional_work
from assets.engine.work import Work
from assets.forecast.ensemble import Ensemble, finish
from assets.forecast.forecast_record import record_forecast
from assets.forecast.layer_load import LAYER_LOAD
from assets.forecast.scenario_replay import REPLAY_READS, replay_region
from assets.forecast.stored_scenarios import (
    SCENARIO_HOURLY_LOAD,
    SCENARIO_SUMMARY,
    WRITES,
    survey_stored,
)
from assets.forecast.weather_normal_load import WEATHER_NORMAL_LOAD
from resources.runs.cluster import HERE, Cluster
from resources.study import Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import BUILD, Notice, collect_warnings, store_notices
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.calendars.years import spell_years

READS = [*REPLAY_READS, LAYER_LOAD, WEATHER_NORMAL_LOAD]
YEARS_IN_A_TASK = 10  # bounds what a worker sends back at once


@dataclass(frozen=True)
class Written:
    years: StudyYears
    stored: set[Partition]
    rebuilt: set[Partition]
    dropped: set[Partition]


def _tasks(
    warehouse: Warehouse, study: Study, wanted: Mapping[int, list[int]], years: StudyYears
) -> Iterator[tuple[Work, dict[int, list[int]]]]:
    for work in regional_work(warehouse, study, REPLAY_READS):
        # A reconciled year is scaled as a whole, however few of its scenarios are stored.
        own = [
            (y, years.weather if y in work.region.reconcile.years else wanted[y]) for y in wanted
        ]
        for first in range(0, len(own), YEARS_IN_A_TASK):
            yield work, dict(own[first : first + YEARS_IN_A_TASK])


def update_scenarios(
    warehouse: Warehouse,
    study: Study,
    asked: Collection[Partition] | None = None,
    cluster: Cluster = HERE,
) -> Written:
    """Write the partitions asked for or, given none, whichever are missing or out of date.

    Either way, the same transaction renews every stored scenario that is out of date and drops
    those that have left the study, so that no reader ever finds two fits side by side.
    """
    upstream = lineage.require_current(warehouse, study, (table.asset for table in READS))
    years = study_years(warehouse, study)
    years.require(study, asked or ())
    before = survey_stored(warehouse)
    had = {(fy, wy) for _, fy, wy in before}
    stored = years.partitions if asked is None else (had & years.partitions) | set(asked)
    wanted = defaultdict(list)
    for forecast_year, weather_year in sorted(stored):
        wanted[forecast_year].append(weather_year)

    rebuilt: set[Partition] = set()
    forced = set(asked or ())
    with warehouse.transaction():
        warehouse.create(SCENARIO_HOURLY_LOAD, keep=bool(before))
        warehouse.create(SCENARIO_SUMMARY)
        warehouse.execute(
            """DELETE FROM scenario_hourly_load
            WHERE region NOT IN ? OR forecast_year NOT IN ? OR weather_year NOT IN ?""",
            [region.name for region in study.region],
            years.forecast,
            years.weather,
        )
        notices = [
            Notice(
                region.name,
                "warning",
                f"[region.reconcile] has no target for {spell_years(lacking)}.",
            )
            for region in study.region
            if region.reconcile.years and (lacking := set(years.forecast) - region.reconcile.years)
        ]
        for replayed in cluster.chain(replay_region, _tasks(warehouse, study, wanted, years)):
            region, year = replayed.region, replayed.forecast_year
            with collect_warnings(region, notices):
                ensemble = finish(warehouse, study, replayed, wanted[year])
            summary = ensemble.summary
            is_due = [
                before.get((region, year, wy)) != mark or (year, wy) in forced
                for wy, mark in zip(summary["weather_year"], summary["fingerprint"], strict=True)
            ]
            rebuilt |= _replace(warehouse, ensemble, np.array(is_due), study.timezone)
            warehouse.append(SCENARIO_SUMMARY, SCENARIO_SUMMARY.to_arrow(region, summary))
        store_notices(warehouse, SCENARIO_HOURLY_LOAD.name, BUILD, notices)
        content = warehouse.digest([SCENARIO_SUMMARY])
        lineage.record_build(
            warehouse, study, WRITES, fingerprint=content, content_hash=content, upstream=upstream
        )
        record_forecast(warehouse)
        warehouse.set(weather_years=spell_years(years.weather))
    return Written(years, stored, rebuilt, had - stored)


def _replace(
    warehouse: Warehouse, ensemble: Ensemble, is_due: np.ndarray, timezone: str
) -> set[Partition]:
    if not is_due.any():
        return set()
    region, year = ensemble.region, ensemble.forecast_year
    weather_years = ensemble.summary["weather_year"].to_numpy(np.int32)[is_due]
    warehouse.execute(
        """DELETE FROM scenario_hourly_load
        WHERE region = ? AND forecast_year = ? AND weather_year IN ?""",
        region,
        year,
        weather_years.tolist(),
    )
    hours = year_hours(year, timezone)
    same = {
        "region": pa.repeat(region, len(hours)),
        "forecast_year": np.full(len(hours), year, np.int32),
        "time_utc": pa.array(hours),
        "time_local": pa.array(to_local(hours, timezone)),
    }
    batches = [
        pa.record_batch(same | {"weather_year": np.full(len(hours), weather_year), "load_mw": load})
        for weather_year, load in zip(weather_years, ensemble.load_mw[is_due], strict=True)
    ]
    warehouse.append(SCENARIO_HOURLY_LOAD, pa.Table.from_batches(batches))
    return {(year, int(weather_year)) for weather_year in weather_years}
