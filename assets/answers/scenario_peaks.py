"""Peak and energy tables, from one region and forecast year of stored scenarios at a time."""

from collections.abc import Iterator

from assets.answers import peak_tables as tables
from assets.answers.peak_tabulating import StoredYear, Tabulator, tabulate_year
from assets.engine.batch import Batch
from assets.engine.display import show_table
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS, StudyYears, study_years
from assets.engine.stage import Metadata, StudyStage
from assets.forecast.layer_load import LAYER_LOAD, stored_layers
from assets.forecast.model_residuals import MODEL_RESIDUALS, model_error_from
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD, stored_load
from assets.forecast.weather_normal_load import WEATHER_NORMAL_HOURLY_LOAD
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, seasons_of
from resources.runs.cluster import HERE, Cluster
from resources.runs.progress import progress
from resources.study import ALL_REGIONS, Study
from resources.study.region import Region
from resources.warehouse import Warehouse
from resources.warehouse.notices import Notice
from weatheryears.calendars.clock import grid_places
from weatheryears.ensemble import peaks

YEARS_FOR_THE_TAIL = 20


def _read(
    warehouse: Warehouse, study: Study, region: Region, year: int, weather_years: list[int]
) -> StoredYear:
    key = region.name, year
    stored = stored_load(warehouse, study, *key, weather_years)
    layers = stored_layers(warehouse, *key, weather_years, study.timezone)
    places = grid_places(year, study.timezone, study.zone_of(region))
    where = "WHERE region = ? AND forecast_year = ?"
    sql = f"SELECT load_mw FROM weather_normal_hourly_load {where}"
    normal = warehouse.arrow(sql, *key)["load_mw"].to_numpy()[places]
    sql = f"SELECT reconciled_offset_mw, reconciled_scale FROM scenario_summary {where}"
    line = warehouse.rows(sql, *key)[0]
    return StoredYear(*key, weather_years, stored, layers, normal, places, line)


def build(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    seasons, names = seasons_of(warehouse, study), [region.name for region in study.region]
    tabulators = {name: Tabulator(study, seasons) for name in [*names, ALL_REGIONS]}
    errors = {name: model_error_from(warehouse.read(MODEL_RESIDUALS, name)) for name in names}
    sql = """SELECT forecast_year, list(DISTINCT weather_year ORDER BY weather_year)
        FROM scenario_summary GROUP BY forecast_year ORDER BY forecast_year"""
    stored = warehouse.rows(sql)
    where = cluster if len(names) > 1 else HERE  # each year waits for the one before
    where = where.for_a_total(len(names), max((len(own) for _, own in stored), default=0))
    for year, weather_years in stored:
        tasks = (
            (_read(warehouse, study, r, year, weather_years), tabulators[r.name], errors[r.name])
            for r in study.region
        )
        total = None
        for name, rows, tabulator, loads in where.chain(tabulate_year, tasks):
            progress.debug("%s: %s, %d", tables.NAME, name, year)
            tabulators[name] = tabulator
            total = total + loads if total and loads else loads
            yield rows
        if total is not None:
            yield Batch.of(ALL_REGIONS, tabulators[ALL_REGIONS](year, weather_years, total))

    whole = ALL_REGIONS if len(names) > 1 else names[0]
    doubts = _doubts(study_years(warehouse, study), sum(len(own) for _, own in stored), seasons)
    yield Batch({}, [Notice(whole, "warning", doubt) for doubt in doubts])


def _doubts(years: StudyYears, built: int, seasons: peaks.Seasons) -> Iterator[str]:
    if built < len(years.partitions):
        yield (
            f"Only {built:,} of the study's {len(years.partitions):,} scenarios are built, and "
            "the peak tables rest on those. `weatheryears run` builds the others."
        )
    if (count := len(years.weather)) < YEARS_FOR_THE_TAIL:
        yield (
            f"{count} weather {'year is' if count == 1 else 'years are'} too few to show a 1-in-20 "
            "peak, which is probably understated. Supply a longer temperature record."
        )
    lacking = [
        f"consecutive {kind} years, such as {own[0] - 1}-{own[0]}"
        for kind, own in (("forecast", years.forecast), ("weather", years.weather))
        if not {year + 1 for year in own} & set(own)
    ]
    for name, months in seasons.items():
        if months[0] > months[-1] and lacking:
            yield (
                f"`peak_statistics` has no peaks for the season '{name}', which begins in the year "
                f"before. It needs {', and '.join(lacking)}. `planning_peaks` has them."
            )


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    sql = "SELECT * EXCLUDE (period_type, period) FROM peak_statistics WHERE period_type = 'year'"
    return {"annual peaks": show_table(warehouse.query(sql))}


READS = [
    *(SCENARIO_HOURLY_LOAD, LAYER_LOAD, MODEL_RESIDUALS, WEATHER_NORMAL_HOURLY_LOAD),
    *(REGIONAL_TEMPERATURE, TEMPERATURE_YEARS, LOAD_YEARS),
]
STAGE = StudyStage("answers", tables.WRITES, READS, build, describe=describe)
