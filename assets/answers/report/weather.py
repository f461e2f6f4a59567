"""The report's charts of the last forecast year under each weather year."""

import calendar
from collections.abc import Iterator

from assets.answers.report.results import Results
from assets.history.regional_temperature import is_southern
from resources.study import ALL_REGIONS
from weatheryears.report import charts
from weatheryears.report.document import Block, Grid, Panel, Plot, Text, megawatts

DAY = "%d %b"
# Each scenario day without layers or reconciliation, beside the temperature that made it.
SCENARIO_DAYS = """
    WITH hours AS (FROM scenario_hourly_load WHERE region = $1 AND forecast_year = $2),
    layers AS (
        SELECT weather_year, time_utc, sum(load_mw) AS mw FROM layer_load
        WHERE region = $1 AND forecast_year = $2 GROUP BY ALL),
    days AS (
        SELECT h.weather_year, time_local::DATE AS day, avg(load_mw) AS load_mw,
            avg(coalesce(same.mw, 0) + coalesce(own.mw, 0)) AS layers_mw
        FROM hours h LEFT JOIN layers own USING (weather_year, time_utc)
        LEFT JOIN (FROM layers WHERE weather_year IS NULL) same ON same.time_utc = h.time_utc
        GROUP BY ALL),
    dated AS MATERIALIZED (
        SELECT region, weather_year,
            (day - shift_days + to_years(weather_year - year(day - shift_days)))::DATE AS date,
            (load_mw - reconciled_offset_mw) / reconciled_scale - layers_mw AS load_mw
        FROM days JOIN (FROM scenario_summary WHERE region = $1 AND forecast_year = $2)
            USING (weather_year))
    SELECT temperature_c + coalesce(c_per_decade, 0) * ($2 - weather_year) / 10 AS temperature_c,
        load_mw
    FROM dated JOIN regional_temperature USING (region, date)
    LEFT JOIN warming_trend USING (region)"""
FITTED_DAYS = """temperature_c IS NOT NULL AND date BETWEEN
    (SELECT first_date FROM fitted_range f WHERE f.region = normalized_history.region) AND
    (SELECT last_date FROM fitted_range f WHERE f.region = normalized_history.region)"""


def weather_years(results: Results) -> Iterator[Block]:
    (year,) = results.warehouse.rows("SELECT max(forecast_year) FROM scenario_summary")[0]
    yield Text(f"{year} under each weather year{', in the base case' * bool(results.study.case)}.")
    yield from results.which_regions()
    for region in results.with_total:
        yield from results.heading(region)
        yield Panel(list(_hours(results, region, year)), style="abreast")
        if region == results.with_total[0]:
            yield Panel(list(_tables(results, region, year)), style="abreast")


def _hours(results: Results, region: str, year: int) -> Iterator[Block]:
    yield Plot(
        "Load duration",
        "The year's hours from highest to lowest. A steep left end means that few hours "
        "set the peak.",
        charts.plot_duration(results.table("load_duration", region, "forecast_year = ?", year)),
    )
    shapes = results.table("day_shapes", region, "forecast_year = ?", year)
    seasons = results.seasons
    coldest = 7 if is_southern(results.warehouse, results.study) else 1
    shown = {}
    for month in (coldest, 8 - coldest):
        for name in [name for name, months in seasons.items() if month in months][:1]:
            span = "-".join(calendar.month_abbr[seasons[name][end]] for end in (0, -1))
            shown[span] = shapes[shapes["season"] == name]
    if shown:
        yield Plot(
            "Winter and summer days",
            "Solid lines average each weather year's peak day of the season; dotted lines "
            "all its days.",
            charts.plot_day_shapes(shown),
        )
    if region != ALL_REGIONS:
        yield Plot(
            "Load against temperature",
            "Scenario days outside the shaded range rest on extrapolation: judge whether they "
            "continue the fitted days. Growth since the fit moves them up or down as a whole.",
            charts.plot_load_and_temperature(
                results.table("normalized_history", region, FITTED_DAYS),
                results.warehouse.query(SCENARIO_DAYS, region, year),
            ),
        )


def _tables(results: Results, region: str, year: int) -> Iterator[Block]:
    events = results.table("extreme_events", region, "forecast_year = ? AND rank <= 3", year)
    yield Grid(
        events.sort_values("mean_mw", ascending=False),
        {
            "season": ("Season", None),
            "weather_year": ("Weather year", "d"),
            "first_date": ("From", DAY),
            "last_date": ("To", DAY),
            "mean_mw": ("Mean, MW", megawatts),
            "peak_mw": ("Peak, MW", megawatts),
        },
        f"Each season's worst spells of {results.study.extreme_days} days, in its months of {year}",
    )
    days = results.table("daily_load_range", region, "forecast_year = ?", year)
    month = days["date"][days["highest_mw"].idxmax()].month
    yield Grid(
        days[days["date"].dt.month == month],
        {
            "date": ("Day", "%a %d"),
            "highest_mw": ("Highest hour", megawatts),
            "highest_weather_year": ("Its weather", "d"),
            "lowest_mw": ("Lowest hour", megawatts),
            "weather_normal_mw": ("Weather-normal mean, no layers", megawatts),
        },
        f"{calendar.month_name[month]} {year}, the month of the highest peak, in MW",
    )
