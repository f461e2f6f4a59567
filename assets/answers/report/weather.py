"""The report's charts of the last forecast year under each weather year."""

import calendar
from collections.abc import Iterator

from assets.answers.report.results import Results
from assets.history.regional_temperature import is_southern, seasons_of
from assets.history.station_tables import REANALYSIS_ERRORS
from resources.study import ALL_REGIONS
from weatheryears.calendars.years import spell_years
from weatheryears.report import charts
from weatheryears.report.document import Block, Chart, Grid, Heading, Text, megawatts

YEARLY = "forecast_year = ? AND period_type = 'year'"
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
    yield Heading(f"{year} under each weather year")
    if len(results.charted) < len(results.study.region):
        yield Text(
            f"From here on the report shows {len(results.charted)} of the "
            f"{len(results.study.region)} regions. `weatheryears report --region` chooses others."
        )
    for region in results.with_total:
        yield from results.heading(region)
        yield from _peaks(results, region, year)
        yield from _hours(results, region, year)
        if region == results.with_total[0]:
            yield from _tables(results, region, year)
        yield from _reanalysis(results, region)


def _peaks(results: Results, region: str, year: int) -> Iterator[Block]:
    peaks = results.table("scenario_peaks", region, YEARLY, year)
    statistics = results.table("peak_statistics", region, YEARLY, year)
    sql = """SELECT weather_year FROM scenario_summary WHERE $1 IN (region, $2)
        AND forecast_year = $3 AND hours_below_fitted + hours_above_fitted > 0"""
    beyond = results.warehouse.query(sql, region, ALL_REGIONS, year)["weather_year"]
    yield Chart.of(
        "The spread over weather years",
        "Each dot is the year's peak if that year's weather came again.",
        charts.plot_spread(
            peaks.assign(is_extrapolated=peaks["weather_year"].isin(beyond)),
            peaks["peak_mw"].median(),
        ),
    )
    yield Chart.of(
        "Peak exceedance",
        "Choose a chance along the bottom, and read the peak that so many years pass.",
        charts.plot_exceedance(peaks, statistics),
    )


def _hours(results: Results, region: str, year: int) -> Iterator[Block]:
    yield Chart.of(
        "Load duration",
        "The year's hours from highest to lowest. A steep left end means that few hours "
        "set the peak.",
        charts.plot_duration(results.table("load_duration", region, "forecast_year = ?", year)),
    )
    shapes = results.table("day_shapes", region, "forecast_year = ?", year)
    seasons = seasons_of(results.warehouse, results.study)
    coldest = 7 if is_southern(results.warehouse, results.study) else 1
    shown = {}
    for month in (coldest, 8 - coldest):
        for name in [name for name, months in seasons.items() if month in months][:1]:
            span = "-".join(calendar.month_abbr[seasons[name][end]] for end in (0, -1))
            shown[span] = shapes[shapes["season"] == name]
    if shown:
        yield Chart.of(
            "Winter and summer days",
            "Solid lines average each weather year's peak day of the season; dashed lines "
            "all its days.",
            charts.plot_day_shapes(shown),
        )
    if region != ALL_REGIONS:
        yield Chart.of(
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


def _reanalysis(results: Results, region: str) -> Iterator[Block]:
    if not results.warehouse.has(REANALYSIS_ERRORS.name):
        return
    errors = results.table(REANALYSIS_ERRORS.name, region)
    if errors.empty:
        return
    years = results.table("reanalysis_years", region, "reanalysis_share > 0.5")["year"].tolist()
    yield Text(
        "A reanalysis, corrected to the stations by season and hour, supplies what they lack"
        + (f", and most of the temperature of {spell_years(years)}." if years else ".")
        + " The coldest and hottest days are one in a hundred, compared by rank."
    )
    yield Grid(
        errors,
        {
            "station": ("Station", None),
            "measure": ("Measure", None),
            "raw_bias_c": ("Bias, uncorrected", "+.1f"),
            "bias_c": ("Bias", "+.1f"),
            "raw_rmse_c": ("Error, uncorrected", ".1f"),
            "rmse_c": ("Error", ".1f"),
            "left_out": ("Left out", None),
        },
        "Reanalysis less station on days left out of the correction, in \N{DEGREE SIGN}C. "
        "The error is the root mean square",
    )
    sql = """SELECT station, month, avg(add_c) FILTER (hour_ending = 6) AS dawn,
            avg(add_c) FILTER (hour_ending = 16) AS afternoon,
            avg(coldest_add_c) AS coldest, avg(hottest_add_c) AS hottest
        FROM reanalysis_corrections WHERE region = ? AND month IN (1, 4, 7, 10)
        GROUP BY ALL ORDER BY ALL"""
    yield Grid(
        results.warehouse.query(sql, region),
        {
            "station": ("Station", None),
            "month": ("Month", calendar.month_abbr.__getitem__),
            "dawn": ("At 05:00", "+.1f"),
            "afternoon": ("At 15:00", "+.1f"),
            "coldest": ("Its coldest hours", "+.1f"),
            "hottest": ("Its hottest hours", "+.1f"),
        },
        "What is added to the reanalysis, in \N{DEGREE SIGN}C",
    )
