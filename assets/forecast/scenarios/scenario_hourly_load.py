"""The partitioned asset that holds the result."""

import warnings

import dagster as dg

from assets.engine.check import Check, Findings
from assets.engine.display import show_table
from assets.engine.horizon import Partition
from assets.engine.partitions import (
    PARTITIONS,
    asked_partitions,
    logged_partitions,
    partition_key,
    register,
)
from assets.engine.stage import Metadata
from assets.engine.to_dagster import asset_arguments, build_metadata
from assets.forecast.scenarios.scenario_store import READS, update_scenarios
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD, WRITES, survey_stored
from resources.runs.dagster_internals import current_run
from resources.runs.progress import progress
from resources.runs.workspace import Workspace
from resources.study import BASE, Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import REBUILD
from weatheryears.calendars.years import spell_years

NAME = SCENARIO_HOURLY_LOAD.name
YEARS_FOR_A_MEAN = 20
MEAN_TOLERANCE = 0.01

BY_FORECAST_YEAR = """
    SELECT region, forecast_year, count(*) AS weather_years, avg(mean_mw) AS mean_mw,
        median(peak_mw) AS median_peak_mw, max(peak_mw) AS highest_peak_mw,
        arg_max(weather_year, peak_mw) AS highest_in
    FROM scenario_summary GROUP BY ALL ORDER BY ALL"""


def _partition_metadata(warehouse: Warehouse, study: Study) -> dict[Partition, Metadata]:
    sql = """SELECT forecast_year, weather_year, region, hours, energy_mwh, peak_mw
        FROM scenario_summary ORDER BY ALL"""
    metadata: dict[Partition, Metadata] = {}
    for forecast_year, weather_year, region, hours, energy, peak in warehouse.rows(sql):
        own = metadata.setdefault((forecast_year, weather_year), {"study": study.title})
        own["dagster/partition_row_count"] = hours * len(study.region)
        prefix = f"{region}: " if len(study.region) > 1 else ""
        own |= {f"{prefix}energy_mwh": round(energy, 1), f"{prefix}peak_mw": round(peak, 1)}
    return metadata


def _materialize(context: dg.AssetExecutionContext, workspace: Workspace) -> dg.MaterializeResult:
    """A run that names no partitions builds whichever are missing or out of date."""
    instance = context.instance
    with workspace.open() as (study, warehouse):
        progress.info("%s", NAME)
        asked = asked_partitions(instance, current_run(context).tags)
        written = update_scenarios(warehouse, study, asked, workspace.cluster())
        by_partition = _partition_metadata(warehouse, study)
        metadata = build_metadata(warehouse, study, NAME)
        metadata |= {"rebuilt": len(written.rebuilt), "dropped": len(written.dropped)}
        metadata["cases rebuilt"] = dg.MetadataValue.json(written.cases)
        if asked is None:
            metadata["by forecast year"] = show_table(warehouse.query(BY_FORECAST_YEAR))

    # Dagster logs the partitions that it believes this run to have. The others are logged here,
    # with any that an earlier run stored but did not live to log.
    believed = set(context.partition_keys) if asked is not None else set()
    register(instance, written.years)
    logged = logged_partitions(instance, NAME)
    due = [
        p for p in sorted(written.stored) if p in written.rebuilt or partition_key(p) not in logged
    ]
    for done, partition in enumerate(due):
        key, own = partition_key(partition), by_partition[partition]
        if key in believed:
            context.add_asset_metadata(own, partition_key=key)
        else:
            context.log_event(dg.AssetMaterialization(NAME, partition=key, metadata=own))
        progress.debug("%s: recording partition %d of %d", NAME, done + 1, len(due))
    return dg.MaterializeResult(metadata=metadata)


with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)
    scenario_hourly_load = dg.asset(
        **asset_arguments("forecast", WRITES, READS),
        partitions_def=PARTITIONS,
        backfill_policy=dg.BackfillPolicy.single_run(),
    )(_materialize)


def scenarios_are_whole(warehouse: Warehouse, study: Study) -> Findings:
    """Each stored scenario has every hour of its year, and the energy that was computed."""
    for case in study.cases:
        of = "" if case == BASE else f" in case '{case}'"
        for (region, year, weather_year), mark in sorted(survey_stored(warehouse, case).items()):
            if mark is None:
                yield region, f"Weather year {weather_year} of {year}{of} is damaged. {REBUILD}"


def scenario_mean_is_normal_load(warehouse: Warehouse, study: Study) -> Findings:
    """Over twenty weather years or more, the mean without layers is within 1% of normal load.

    A region with warming or projected weather is meant to differ, and is not tested.
    """
    sql = """SELECT region, arg_max(forecast_year, abs(gap)), arg_max(gap, abs(gap)) FROM (
            SELECT region, forecast_year, avg(((energy_mwh / hours - reconciled_offset_mw)
                / reconciled_scale - layers_mwh / hours) / normal) - 1 AS gap
            FROM scenario_summary JOIN (
                SELECT region, forecast_year, avg(load_mw) AS normal
                FROM weather_normal_load GROUP BY ALL
            ) USING (region, forecast_year)
            WHERE region NOT IN (SELECT region FROM warming_trend)
                AND region NOT IN (SELECT region FROM projected_temperature)
            GROUP BY ALL HAVING count(*) >= ?)
        WHERE abs(gap) > ? GROUP BY region ORDER BY region"""
    for region, year, gap in warehouse.rows(sql, YEARS_FOR_A_MEAN, MEAN_TOLERANCE):
        finding = (
            f"In {year} the scenarios' mean is {gap:+.1%} from weather-normal load. The "
            "weather years differ from `normal_years`, or load curves strongly with weather."
        )
        yield region, finding


def weather_is_within_fitted_range(warehouse: Warehouse, study: Study) -> Findings:
    """No weather year is colder or hotter than any hour that the model was fitted on."""
    for side, word in (("below", "colder"), ("above", "hotter")):
        sql = f"""SELECT region, list(DISTINCT weather_year), max(degrees_{side}_fitted_c),
                arg_max(weather_year, degrees_{side}_fitted_c)
            FROM scenario_summary WHERE hours_{side}_fitted > 0 GROUP BY region ORDER BY region"""
        for region, years, degrees, worst in warehouse.rows(sql):
            which = f"{len(years)} weather years" if len(years) > 3 else spell_years(years)
            finding = (
                f"Hours in {which} are {word} than any fitted, by up to {degrees:.1f} C "
                f"({worst}). Load in those hours is extrapolated."
            )
            yield region, finding


CHECKS = [
    Check(NAME, scenarios_are_whole, is_blocking=True),
    Check(NAME, scenario_mean_is_normal_load),
    Check(NAME, weather_is_within_fitted_range),
]
