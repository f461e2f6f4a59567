"""The tables that answer a planner's questions about the scenarios."""

from assets.engine.columns import FORECAST_YEAR, HOUR_ENDING, WEATHER_YEAR
from resources.warehouse.table import Column, Table

NAME = "scenario_peaks"
PERIOD = (
    Column("period_type", "VARCHAR", "year, season or month"),
    Column("period", "VARCHAR", "year, the season's name, or 01 to 12"),
)
SEASON = Column("season", "VARCHAR", "The season's name")

SCENARIO_PEAKS = Table(
    NAME,
    "Each scenario's energy and peak by year, season and month. With several regions, the region "
    "'all regions' is their coincident total, here and in the tables beside it.",
    FORECAST_YEAR,
    WEATHER_YEAR,
    *PERIOD,
    Column("hours", "INTEGER", "Real hours in the period"),
    Column("energy_mwh", "DOUBLE", "The period's energy"),
    Column("mean_mw", "DOUBLE", "Its mean load"),
    Column("peak_mw", "DOUBLE", "Its highest hour"),
    Column("peak_time_local", "TIMESTAMP", "That hour's start in the study's zone"),
    Column("lowest_mw", "DOUBLE", "Its lowest hour"),
)
PEAK_STATISTICS = Table(
    "peak_statistics",
    "Each period's peak over the weather years, without and with model error.",
    FORECAST_YEAR,
    *PERIOD,
    Column("has_model_error", "BOOLEAN", "Whether draws of the model's own error are included"),
    Column("weather_years", "INTEGER", "How many the statistics rest on"),
    Column("energy_mwh", "DOUBLE", "The mean energy"),
    Column("mean_mw", "DOUBLE", "The mean load"),
    Column("weather_normal_peak_mw", "DOUBLE", "The highest hour if every day had normal weather"),
    Column("peak_50_50_mw", "DOUBLE", "Passed in half of the years"),
    Column("peak_90_10_mw", "DOUBLE", "Passed in one year of ten"),
    Column("peak_1_in_20_mw", "DOUBLE", "Passed in one year of twenty"),
    Column("highest_peak_mw", "DOUBLE", "The highest of all"),
    Column("highest_weather_year", "INTEGER", "Its weather year"),
    asset=NAME,
)
EXTREME_EVENTS = Table(
    "extreme_events",
    "Each season's five worst spells of `extreme_days` days, one to a weather year.",
    FORECAST_YEAR,
    SEASON,
    Column("rank", "INTEGER", "1 for the highest mean load"),
    Column("weather_year", "INTEGER", "That of the spell's last day"),
    Column("first_date", "DATE", "On the forecast's calendar"),
    Column("last_date", "DATE", "On the forecast's calendar"),
    Column("mean_mw", "DOUBLE", "The mean of its days' mean loads"),
    Column("peak_mw", "DOUBLE", "Its highest hour"),
    asset=NAME,
)
DAILY_LOAD_RANGE = Table(
    "daily_load_range",
    "The paper's table of each day's highest, lowest and weather-normal load.",
    FORECAST_YEAR,
    Column("date", "DATE", "The day in the study's zone"),
    Column("highest_mw", "DOUBLE", "The highest hour in any weather year"),
    Column("highest_weather_year", "INTEGER", "That year"),
    Column("lowest_mw", "DOUBLE", "The lowest hour in any weather year"),
    Column("mean_mw", "DOUBLE", "The mean over hours and weather years"),
    Column("weather_normal_mw", "DOUBLE", "The day's mean in normal weather, without layers"),
    asset=NAME,
)
NORMAL_LOAD_COMPARISON = Table(
    "normal_load_comparison",
    "The paper's comparison of weather-normal load with the mean of the scenarios.",
    FORECAST_YEAR,
    Column("weather_normal_mw", "DOUBLE", "The year's mean, without layers"),
    Column("layers_mw", "DOUBLE", "The layers' mean"),
    Column("reconciliation_mw", "DOUBLE", "What reconciliation adds to those two"),
    Column("scenario_mean_mw", "DOUBLE", "The mean over hours and weather years"),
    Column("difference_pct", "DOUBLE", "By how much it passes the sum of the three"),
    asset=NAME,
)
LOAD_DURATION = Table(
    "load_duration",
    "The load duration curve, and its range over the weather years.",
    FORECAST_YEAR,
    Column("hours_pct", "DOUBLE", "The share of the year's hours with a higher load"),
    Column("lowest_mw", "DOUBLE", "In the weather year where that load is lowest"),
    Column("median_mw", "DOUBLE", "Its median over the weather years"),
    Column("highest_mw", "DOUBLE", "Where it is highest"),
    asset=NAME,
)
DAY_SHAPES = Table(
    "day_shapes",
    "Each season's days by hour of the study's clock.",
    FORECAST_YEAR,
    SEASON,
    HOUR_ENDING,
    Column("mean_day_mw", "DOUBLE", "The mean over its days and the weather years"),
    Column("peak_day_mw", "DOUBLE", "The mean of each weather year's peak day"),
    asset=NAME,
)
WRITES = [
    SCENARIO_PEAKS,
    PEAK_STATISTICS,
    EXTREME_EVENTS,
    DAILY_LOAD_RANGE,
    NORMAL_LOAD_COMPARISON,
    LOAD_DURATION,
    DAY_SHAPES,
]
