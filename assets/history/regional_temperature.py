"""One unbroken temperature record for each region."""

from collections.abc import Sequence

import pandas as pd

from assets.engine.check import Check, Findings
from assets.engine.columns import DATE, HOUR_ENDING, TEMPERATURE_C, TMAX_C, TMIN_C
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS, region_weather_years, weather_years
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from assets.history.screened_temperature import (
    SCREENED_DAILY_TEMPERATURE,
    SCREENED_HOURLY_TEMPERATURE,
)
from assets.history.station_records import note_reanalyses, read_stations, reanalysis_frames
from assets.history.station_tables import (
    REANALYSIS_YEARS,
    STATION_HOURLY_TEMPERATURE,
    STATION_MOVES,
    STATION_TABLES,
)
from assets.inputs.raw_temperature import PROJECTED_TEMPERATURE
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import grid_to_rows, rows_to_grid
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.peaks import Seasons, default_seasons
from weatheryears.temperature.moves import report_moves
from weatheryears.temperature.reanalysis.extension import extend_stations
from weatheryears.temperature.regional import regional_temperature

MOST_FILLED = 0.2

REGIONAL_TEMPERATURE = Table(
    "regional_temperature",
    "The weighted mean of the stations by day, their gaps filled.",
    DATE,
    Column("temperature_c", "DOUBLE", "The day's mean"),
    TMIN_C,
    TMAX_C,
    Column("filled_share", "DOUBLE", "The share of the stations' weight that was filled"),
    Column("measured_hours_share", "DOUBLE", "The share whose hours were measured, not rebuilt"),
    Column("mean_definition", "VARCHAR", "midpoint (of minimum and maximum) or mean"),
)
REGIONAL_HOURLY_TEMPERATURE = Table(
    "regional_hourly_temperature",
    "The same by hour, rebuilt from minimum and maximum where hours were not measured.",
    DATE,
    HOUR_ENDING,
    TEMPERATURE_C,
    asset=REGIONAL_TEMPERATURE.name,
)


def _projected(work: Work) -> dict[str, pd.DataFrame]:
    days = work.read(PROJECTED_TEMPERATURE).set_index("date")
    return {name: rows.drop(columns="station") for name, rows in days.groupby("station")}


def build(work: Work) -> Frames:
    study, region = work.study, work.region
    if not region.station:
        return {}
    loaded = work.read(LOAD_YEARS)["year"].tolist()
    fitted = set(region.fit_years.among(loaded) if region.fit_years else loaded) & set(loaded)
    stations = read_stations(work)
    extended, extensions = extend_stations(stations, max(fitted, default=None))
    result = regional_temperature(
        extended,
        projected=_projected(work),
        normal_years=study.normal_years.listed if study.normal_years else None,
        last_fitted_year=max(fitted, default=None),
        earliest_year=study.weather_years.first if study.weather_years else None,
        offset_f=region.temperature_offset_f,
    )
    replayed = region_weather_years(study.weather_years, result.years)  # it may refuse
    first_used = min([*replayed, *result.years["year"][result.years["is_normal"]], *fitted])
    note_reanalyses(work, stations, extensions)
    shares = result.daily["reanalysis_share"].groupby(result.daily.index.year.rename("year")).mean()
    grids = result.stations if region.station_weights == "fitted" else {}
    return {
        **reanalysis_frames(extensions),
        REANALYSIS_YEARS: shares[shares > 0].reset_index(),
        STATION_HOURLY_TEMPERATURE: stack(
            grid_to_rows(grid, "temperature_c").assign(station=name) for name, grid in grids.items()
        ),
        REGIONAL_TEMPERATURE: result.daily.reset_index(),
        REGIONAL_HOURLY_TEMPERATURE: grid_to_rows(result.hourly, "temperature_c"),
        TEMPERATURE_YEARS: result.years,
        STATION_MOVES: report_moves(stations, first_used),
    }


def normal_years_of(work: Work) -> list[int]:
    years = work.read(TEMPERATURE_YEARS)
    return years["year"][years["is_normal"]].tolist()


def describe_normal_years(warehouse: Warehouse, regions: Sequence[str]) -> list[str]:
    sql = """SELECT region, list(year) FROM temperature_years WHERE is_normal AND region IN ?
        GROUP BY ALL ORDER BY ALL"""
    rows = warehouse.rows(sql, list(regions))
    return [
        f"Normal weather in {region} is that of {spell_years(years)}." for region, years in rows
    ]


def daily_temperature_of(work: Work) -> pd.DataFrame:
    return work.read(REGIONAL_TEMPERATURE).set_index("date")


def hourly_temperature_of(work: Work) -> pd.DataFrame:
    return rows_to_grid(work.read(REGIONAL_HOURLY_TEMPERATURE), "temperature_c")


def stations_of(work: Work) -> dict[str, pd.DataFrame]:
    """Each weighted station's grid, on the region's dates; none unless the weights are fitted."""
    rows = work.read(STATION_HOURLY_TEMPERATURE).groupby("station", sort=False)
    return {name: rows_to_grid(own, "temperature_c") for name, own in rows}


def measured_days_of(work: Work) -> pd.Series:
    """The days on which most of the weight that ever has measured hours has them."""
    share = daily_temperature_of(work)["measured_hours_share"]
    return share > share[share.index.year.isin(normal_years_of(work))].max() / 2


def is_southern(warehouse: Warehouse, study: Study) -> bool:
    """Whether January is warmer than July in the first region."""
    sql = """SELECT avg(temperature_c) FILTER (month(date) = 1) > avg(temperature_c) FILTER (
        month(date) = 7) FROM regional_temperature WHERE region = ?"""
    return bool(warehouse.rows(sql, study.region[0].name)[0][0])


def seasons_of(warehouse: Warehouse, study: Study) -> Seasons:
    return study.seasons or default_seasons(is_southern(warehouse, study))


def periods_of(warehouse: Warehouse, study: Study) -> Seasons:
    """The seasons, for a table in which the period `year` is the calendar year."""
    seasons = seasons_of(warehouse, study).items()
    return {"year (season)" if name == "year" else name: months for name, months in seasons}


def temperature_covers_the_weather_years(warehouse: Warehouse, study: Study) -> Findings:
    """No year of an open range is lost to gaps, and none is over a fifth filled in."""
    if not all(region.station for region in study.region):
        return
    years = weather_years(warehouse, study)
    shares = """SELECT region, year(date) AS year, avg(filled_share) AS share
        FROM regional_temperature GROUP BY ALL"""
    if warehouse.has(REANALYSIS_YEARS.name):  # the study asked for those days
        shares += " UNION ALL SELECT region, year, -reanalysis_share FROM reanalysis_years"
    sql = f"""SELECT region, list(year) FROM (
        SELECT region, year FROM ({shares}) WHERE year IN ?
        GROUP BY ALL HAVING sum(share) > ?) GROUP BY region ORDER BY region"""
    for region, filled in warehouse.rows(sql, years, MOST_FILLED):
        finding = (
            f"In {spell_years(filled)} over {MOST_FILLED:.0%} of the stations' weight was "
            "filled in from other stations. Supply the missing records if they exist."
        )
        yield region, finding
    asked = study.weather_years
    start = years[0] if asked is None else asked.open_from
    for region in study.region if start else ():
        table = warehouse.read(TEMPERATURE_YEARS, region.name)
        complete = set(table["year"][table["is_complete"]])
        nearly = table[~table["is_complete"] & (table["days"] >= 360)]
        if asked:
            nearly = nearly[nearly["year"] > years[-1]]
        nearly = nearly[~nearly["year"].between(years[0], years[-1])]
        for year, days in zip(nearly["year"], nearly["days"], strict=True):
            finding = f"{year} has temperature on only {days} days, so it is no weather year. " + (
                "A file that ends with the year in UTC may need the first day of the next."
                if year > years[-1]
                else "A station with weight = 0 could fill the gaps."
            )
            yield region.name, finding
        if lost := set(range(start or 0, years[-1])) - complete:
            finding = (
                f"The weather years leave out {spell_years(lost)}, where temperature is "
                "incomplete. A station with weight = 0 could fill the gaps."
            )
            yield region.name, finding


STAGE = RegionalStage(
    "history",
    [REGIONAL_TEMPERATURE, REGIONAL_HOURLY_TEMPERATURE, TEMPERATURE_YEARS, *STATION_TABLES],
    [SCREENED_DAILY_TEMPERATURE, SCREENED_HOURLY_TEMPERATURE, PROJECTED_TEMPERATURE, LOAD_YEARS],
    build,
    keys=[
        "station",
        "fit_years",
        "normal_years",
        "weather_years",
        "temperature_offset_f",
        "station_weights",
    ],
    is_heavy=True,
)
CHECKS = [Check(REGIONAL_TEMPERATURE.name, temperature_covers_the_weather_years)]
