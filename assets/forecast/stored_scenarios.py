"""The scenario tables, and reading them back."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from assets.engine import horizon
from assets.engine.columns import FORECAST_YEAR, LOAD_MW, TIME_LOCAL, TIME_UTC, WEATHER_YEAR
from resources.study import Study
from resources.warehouse import FILE_NAME, Warehouse
from resources.warehouse.lineage import why_stale
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import year_hours
from weatheryears.calendars.years import parse_years
from weatheryears.errors import InputError

SCENARIO_HOURLY_LOAD = Table(
    "scenario_hourly_load",
    "The result: each forecast year's hourly load under each weather year, layers included.",
    FORECAST_YEAR,
    WEATHER_YEAR,
    TIME_UTC,
    TIME_LOCAL,
    LOAD_MW,
)
SCENARIO_SUMMARY = Table(
    "scenario_summary",
    "A row for each stored scenario.",
    FORECAST_YEAR,
    WEATHER_YEAR,
    Column("hours", "INTEGER", "8760, or 8784 in a leap year"),
    Column("energy_mwh", "DOUBLE", "The year's energy"),
    Column("layers_mwh", "DOUBLE", "The layers' part of it"),
    Column("mean_mw", "DOUBLE", "The year's mean load"),
    Column("peak_mw", "DOUBLE", "Its highest hour"),
    Column("peak_time_local", "TIMESTAMP", "That hour's start in the study's zone"),
    Column("shift_days", "INTEGER", "How many days later its weather comes"),
    Column("reconciled_offset_mw", "DOUBLE", "Reconciliation took each hour to offset + ..."),
    Column("reconciled_scale", "DOUBLE", "... scale x load; 0 and 1 without it"),
    Column("hours_below_fitted", "INTEGER", "Hours colder than any that the fit saw"),
    Column("degrees_below_fitted_c", "DOUBLE", "By how much, at most"),
    Column("hours_above_fitted", "INTEGER", "Hours hotter than any that the fit saw"),
    Column("degrees_above_fitted_c", "DOUBLE", "By how much, at most"),
    Column("fingerprint", "VARCHAR", "Changes exactly when the scenario does"),
    asset=SCENARIO_HOURLY_LOAD.name,
)
WRITES = [SCENARIO_HOURLY_LOAD, SCENARIO_SUMMARY]


def survey_stored(warehouse: Warehouse) -> dict[tuple[str, int, int], str | None]:
    """Each stored scenario's fingerprint, or None if its rows no longer match its summary."""
    if not all(warehouse.has(table.name) for table in WRITES):
        return {}
    sql = """SELECT region, forecast_year, weather_year, CASE
            WHEN known = hours AND total = hours AND span = hours - 1
                AND abs(energy - energy_mwh) <= 1e-10 * abs(energy_mwh) + 1e-6
            THEN fingerprint END
        FROM scenario_summary FULL JOIN (
            SELECT region, forecast_year, weather_year, count(*) AS total, count(load_mw) AS known,
                sum(load_mw) AS energy, date_diff('hour', min(time_utc), max(time_utc)) AS span
            FROM scenario_hourly_load GROUP BY ALL) USING (region, forecast_year, weather_year)"""
    return {(region, fy, wy): mark for region, fy, wy, mark in warehouse.rows(sql)}


def weather_years_at_last_write(warehouse: Warehouse) -> set[int]:
    """The study's weather years when scenarios were last stored, built or not."""
    written = warehouse.get("weather_years")
    return set(parse_years(written).listed) if written else set()


def why_scenarios_are_stale(warehouse: Warehouse, study: Study) -> str | None:
    """Beside the reasons of any asset: they are of other weather years than the study's."""
    if reason := why_stale(warehouse, study, [SCENARIO_HOURLY_LOAD.name]):
        return reason
    with suppress(InputError):  # the study names a year that the stored temperature lacks
        if set(horizon.weather_years(warehouse, study)) == weather_years_at_last_write(warehouse):
            return None
    return "the study's weather years have changed since they were built"


def stored_load(
    warehouse: Warehouse, study: Study, region: str, year: int, weather_years: Sequence[int]
) -> np.ndarray:
    """A row of the forecast year's real hours for each of these weather years, which rise."""
    hours = year_hours(year, study.timezone)
    sql = """SELECT weather_year, (epoch(time_utc) - epoch($3)) / 3600 AS hour, load_mw
        FROM scenario_hourly_load WHERE region = $1 AND forecast_year = $2
            AND weather_year BETWEEN $4 AND $5 AND weather_year IN $6"""
    span = weather_years[0], weather_years[-1], list(weather_years)
    rows = warehouse.arrow(sql, region, year, hours[0], *span)
    years, places, values = (column.to_numpy() for column in rows.columns)
    load = np.full((len(weather_years), len(hours)), np.nan)
    is_hour = (places >= 0) & (places < len(hours)) & (places == np.floor(places))
    if len(values) == load.size and is_hour.all():
        load[np.searchsorted(weather_years, years), places.astype(int)] = values
    if np.isnan(load).any():
        raise InputError(
            f"The stored hours of {year} in '{region}' are not that year's hours in "
            f"{study.timezone}. Delete {study.out / FILE_NAME} and run the study again."
        )
    return load
