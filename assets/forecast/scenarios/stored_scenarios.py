"""The scenario tables, and reading them back."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from assets.engine import horizon
from assets.engine.columns import (
    CASE_NAME,
    FORECAST_YEAR,
    LOAD_MW,
    TIME_LOCAL,
    TIME_UTC,
    WEATHER_YEAR,
)
from resources.study import BASE, Study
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
CASE_SCENARIOS, CASE_SUMMARY = (
    base.with_column(name, f"As `{base}`, for each case but the base.", CASE_NAME, base.asset)
    for base, name in ((SCENARIO_HOURLY_LOAD, "case_scenarios"), (SCENARIO_SUMMARY, "case_summary"))
)
WRITES = [SCENARIO_HOURLY_LOAD, SCENARIO_SUMMARY, CASE_SCENARIOS, CASE_SUMMARY]
CASE_HOURLY_LOAD = f"""CREATE OR REPLACE VIEW case_hourly_load AS
    SELECT region, '{BASE}' AS case_name, * EXCLUDE region FROM scenario_hourly_load
    UNION ALL FROM case_scenarios;
    COMMENT ON VIEW case_hourly_load IS 'The scenarios of every case, the base too.'"""


class Shelf(NamedTuple):
    """Where a case's scenarios are. `own` picks its rows, given its name as the first parameter."""

    hours: Table
    summary: Table
    own: str

    @classmethod
    def of(cls, case: str) -> "Shelf":
        if case == BASE:
            return cls(SCENARIO_HOURLY_LOAD, SCENARIO_SUMMARY, f"$1 = '{BASE}'")
        return cls(CASE_SCENARIOS, CASE_SUMMARY, "case_name = $1")


def survey_stored(warehouse: Warehouse, case: str = BASE) -> dict[tuple[str, int, int], str | None]:
    """Each stored scenario's fingerprint, or None if its rows no longer match its summary."""
    hours, summary, own = Shelf.of(case)
    if not (warehouse.has(hours.name) and warehouse.has(summary.name)):
        return {}
    sql = f"""SELECT region, forecast_year, weather_year, CASE
            WHEN known = hours AND total = hours AND span = hours - 1
                AND abs(energy - energy_mwh) <= 1e-10 * abs(energy_mwh) + 1e-6
            THEN fingerprint END
        FROM (FROM {summary} WHERE {own}) FULL JOIN (
            SELECT region, forecast_year, weather_year, count(*) AS total, count(load_mw) AS known,
                sum(load_mw) AS energy, date_diff('hour', min(time_utc), max(time_utc)) AS span
            FROM {hours} WHERE {own} GROUP BY ALL) USING (region, forecast_year, weather_year)"""
    rows = warehouse.rows(sql, case)
    warehouse.shed_cache()
    return {(region, fy, wy): mark for region, fy, wy, mark in rows}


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
    warehouse: Warehouse,
    study: Study,
    region: str,
    year: int,
    weather_years: Sequence[int],
    case: str = BASE,
) -> np.ndarray:
    """A row of the forecast year's real hours for each of these weather years, which rise."""
    hours, shelf = year_hours(year, study.timezone), Shelf.of(case)
    sql = f"""SELECT weather_year, (epoch(time_utc) - epoch($4)) / 3600 AS hour, load_mw
        FROM {shelf.hours} WHERE {shelf.own} AND region = $2 AND forecast_year = $3
            AND weather_year BETWEEN $5 AND $6 AND weather_year IN $7"""
    span = weather_years[0], weather_years[-1], list(weather_years)
    rows = warehouse.arrow(sql, case, region, year, hours[0], *span)
    warehouse.shed_cache()
    years, places, values = (column.to_numpy() for column in rows.columns)
    shape = len(weather_years), len(hours)
    is_all = len(values) == shape[0] * shape[1]
    if (  # in the order in which they are written, unless some have been replaced since
        is_all
        and (places.reshape(shape) == np.arange(len(hours))).all()
        and (weather_years == years.reshape(shape).T).all()
    ):
        load = np.require(values, requirements="W").reshape(shape)
    else:
        load = np.full(shape, np.nan)
        if is_all and ((places >= 0) & (places < len(hours)) & (places == np.floor(places))).all():
            load[np.searchsorted(weather_years, years), places.astype(int)] = values
    if np.isnan(load).any():
        raise InputError(
            f"The stored hours of {year} in '{region}' are not that year's hours in "
            f"{study.timezone}. Delete {study.out / FILE_NAME} and run the study again."
        )
    return load
