"""The partitioned asset that holds the result."""

import warnings

import dagster as dg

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
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD, WRITES
from resources.runs.dagster_internals import current_run
from resources.runs.progress import progress
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.warehouse import Warehouse

NAME = SCENARIO_HOURLY_LOAD.name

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


def build_scenarios(
    context: dg.AssetExecutionContext, workspace: Workspace
) -> tuple[dg.MaterializeResult, bool]:
    """The result, and whether any of it is news to Dagster.

    A run that names no partitions builds whichever are missing or out of date.
    """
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
    logged = logged_partitions(instance, NAME) if written.stored - written.rebuilt else set()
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
    return dg.MaterializeResult(asset_key=NAME, metadata=metadata), bool(due or written.dropped)


def _materialize(context: dg.AssetExecutionContext, workspace: Workspace) -> dg.MaterializeResult:
    return build_scenarios(context, workspace)[0]


with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Parameter `backfill_policy`", dg.BetaWarning)
    scenario_hourly_load = dg.asset(
        **asset_arguments("forecast", WRITES, READS),
        partitions_def=PARTITIONS,
        backfill_policy=dg.BackfillPolicy.single_run(),
    )(_materialize)
