"""Each forecast day's load under normal weather."""

from assets.engine.check import Check, Findings
from assets.engine.columns import DATE, FORECAST_YEAR, HOUR_ENDING, LOAD_MW
from assets.engine.display import show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work
from assets.forecast.growth import forecast_model, forecast_model_reads
from assets.history.drivers import REGRESSOR_KEYS
from assets.models import model_keys, model_of
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import grid_to_rows

FASTEST_GROWTH = 0.05
LARGEST_ELASTICITY = 2

WEATHER_NORMAL_LOAD = Table(
    "weather_normal_load",
    "Each forecast day's load under normal weather, without layers.",
    FORECAST_YEAR,
    DATE,
    Column("load_mw", "DOUBLE", "The day's mean"),
)
WEATHER_NORMAL_HOURLY_LOAD = Table(
    "weather_normal_hourly_load",
    "The same by hour of the wall clock.",
    FORECAST_YEAR,
    DATE,
    HOUR_ENDING,
    LOAD_MW,
    asset=WEATHER_NORMAL_LOAD.name,
)


def build(work: Work) -> Frames:
    grid = forecast_model(work).normal_hours(work.forecast_years)
    tables = {
        WEATHER_NORMAL_LOAD: grid.mean(axis=1).rename_axis("date").reset_index(name="load_mw"),
        WEATHER_NORMAL_HOURLY_LOAD: grid_to_rows(grid, "load_mw"),
    }
    return {
        table: rows.assign(forecast_year=rows["date"].dt.year) for table, rows in tables.items()
    }


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    sql = """SELECT region, forecast_year, avg(load_mw) AS mean_mw FROM weather_normal_load
        GROUP BY ALL ORDER BY ALL"""
    return {"by year": show_table(warehouse.query(sql))}


def growth_is_plausible(warehouse: Warehouse, study: Study) -> Findings:
    """Normal load changes by under 5% a year after the fit, and no elasticity is beyond 2."""
    sql = """WITH fitted AS (
            SELECT region, avg(load_mw) AS mw, year(max(time_utc) - INTERVAL 6 MONTH) AS year FROM (
                FROM net_load n WHERE in_fit_years AND time_utc >= (
                    SELECT coalesce(max(first_date), '1800-01-01') FROM load_steps s
                    WHERE s.region = n.region AND last_date IS NULL)
                QUALIFY time_utc > max(time_utc) OVER (PARTITION BY region) - INTERVAL 1 YEAR)
            GROUP BY region)
        SELECT region, forecast_year, any_value(mw), avg(load_mw),
            (avg(load_mw) / any_value(mw)) ** (1 / greatest(forecast_year - any_value(year), 2)) - 1
        FROM weather_normal_load JOIN fitted USING (region) GROUP BY region, forecast_year
        QUALIFY forecast_year = max(forecast_year) OVER (PARTITION BY region) ORDER BY region"""
    for region, year, past, future, rate in warehouse.rows(sql):
        if abs(rate) > FASTEST_GROWTH:
            finding = (
                f"Load goes from {past:,.0f} MW in the last fitted year to {future:,.0f} MW in "
                f"{year}, {rate:+.0%} a year. Check the drivers, the events and `fit_years`."
            )
            yield region, finding
    for region, driver, elasticity in sorted(model_of(study).elasticities(warehouse)):
        if abs(elasticity) <= LARGEST_ELASTICITY:
            continue
        finding = (
            f"The elasticity of {driver} is {elasticity:.1f}, so 1% of it moves load by as many "
            "percent. It probably stands in for other growth: fit more years, or remove it."
        )
        yield region, finding


CHECKS = [Check(WEATHER_NORMAL_LOAD.name, growth_is_plausible)]
STAGE = RegionalStage(
    "forecast",
    [WEATHER_NORMAL_LOAD, WEATHER_NORMAL_HOURLY_LOAD],
    forecast_model_reads(),
    build,
    keys=["forecast_years", "growth", *model_keys(), *REGRESSOR_KEYS],
    describe=describe,
    is_heavy=True,
)
