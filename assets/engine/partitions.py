"""Scenarios' partitions in Dagster: forecast year by weather year."""

from collections.abc import Collection, Mapping
from itertools import product

import dagster as dg

from assets.engine.horizon import Partition, StudyYears
from weatheryears.errors import InputError

DIMENSIONS = ("forecast_year", "weather_year")  # in the order in which Dagster joins their keys
PARTITIONS = dg.MultiPartitionsDefinition(
    {name: dg.DynamicPartitionsDefinition(name=name) for name in DIMENSIONS}
)
PAGE_EVENTS = 1000
RANGE_START, RANGE_END = "dagster/asset_partition_range_start", "dagster/asset_partition_range_end"


def partition_key(partition: Partition) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey(dict(zip(DIMENSIONS, map(str, partition), strict=True)))


def register(instance: dg.DagsterInstance, years: StudyYears) -> None:
    """Make Dagster's partitions those of the study."""
    for name, own in zip(DIMENSIONS, (years.forecast, years.weather), strict=True):
        keys = [str(year) for year in own]
        instance.add_dynamic_partitions(name, keys)
        for key in set(instance.get_dynamic_partitions(name)) - set(keys):
            instance.delete_dynamic_partition(name, key)


def logged_partitions(instance: dg.DagsterInstance, asset: str) -> set[str]:
    """The keys of the registered partitions that have ever been materialized."""
    sides = [instance.get_dynamic_partitions(name) for name in DIMENSIONS]
    registered = {"|".join(years) for years in product(*sides)}
    logged: set[str] = set()
    cursor, has_more = None, True
    while has_more and logged != registered:  # newest first, so a long history is seldom all read
        page = instance.fetch_materializations(dg.AssetKey(asset), PAGE_EVENTS, cursor)
        events = (record.event_log_entry.dagster_event for record in page.records)
        logged |= registered.intersection(event.partition for event in events if event)
        cursor, has_more = page.cursor, page.has_more
    return logged


def range_tags(instance: dg.DagsterInstance, partitions: Collection[Partition]) -> dict[str, str]:
    """Run tags for the smallest rectangle around registered partitions.

    Dynamic keys range in the order of their registration, not by value.
    """
    sides = [
        sorted({str(p[i]) for p in partitions}, key=instance.get_dynamic_partitions(name).index)
        for i, name in enumerate(DIMENSIONS)
    ]
    return {RANGE_START: "|".join(s[0] for s in sides), RANGE_END: "|".join(s[-1] for s in sides)}


def asked_partitions(
    instance: dg.DagsterInstance, tags: Mapping[str, str]
) -> list[Partition] | None:
    """The partitions that a run's tags ask for; None if it names none.

    A backfill from a job's page tags each run with its range and also with one partition, and
    Dagster's own `partition_keys` then gives just that one. So the range is read here, first.
    """
    if RANGE_START in tags:
        sides = []
        ends = zip(
            DIMENSIONS, tags[RANGE_START].split("|"), tags[RANGE_END].split("|"), strict=True
        )
        for name, first, last in ends:
            keys = list(instance.get_dynamic_partitions(name))
            # A year that has left the study since the launch is refused later, by name.
            is_known = first in keys and last in keys
            sides.append(
                keys[keys.index(first) : keys.index(last) + 1] if is_known else [first, last]
            )
    elif "dagster/partition" in tags:
        sides = [[key] for key in tags["dagster/partition"].split("|")]
    else:
        return None
    for name, keys in zip(DIMENSIONS, sides, strict=True):
        if strange := [key for key in keys if not key.isdecimal()]:
            raise InputError(
                f"The partition '{strange[0]}' is not a year. Edit `{name}s` in the study."
            )
    return [(int(forecast), int(weather)) for forecast, weather in product(*sides)]
