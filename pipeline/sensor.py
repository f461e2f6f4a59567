"""The sensor: it keeps the partitions in step with the study, and builds new weather years."""

import json
import os
from dataclasses import replace
from datetime import UTC, datetime
from itertools import product
from pathlib import Path

import dagster as dg

from assets.engine.fetching import fetch_sources
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS, StudyYears, forecast_years
from assets.engine.partitions import DIMENSIONS, range_tags, register
from assets.forecast.scenarios.stored_scenarios import weather_years_at_last_write
from assets.graph import GRAPH
from assets.inputs.raw_load import RAW_LOAD
from assets.inputs.raw_temperature import DAILY_STAGE, HOURLY_STAGE
from assets.vetting import open_study
from pipeline.asset_jobs import ADD_WEATHER_YEARS
from pipeline.survey import survey_years
from resources.runs.dead_runs import fail_dead_runs
from resources.runs.turns import is_busy, take_turn
from resources.study import Horizon, Study
from resources.warehouse import FILE_NAME, lineage, open_warehouse
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError


def register_years(study: Study, instance: dg.DagsterInstance) -> StudyYears:
    """A rolling horizon follows the stored load: it moves only when that is read again."""
    years = survey_years(study)
    if isinstance(study.forecast_years, Horizon) and (study.out / FILE_NAME).exists():
        with open_warehouse(study.out, study.name) as warehouse:
            if warehouse.count(LOAD_YEARS.name):
                years = replace(years, forecast=forecast_years(warehouse, study))
    register(instance, years)
    return years


def _is_open(study: Study) -> bool:
    return study.weather_years is None or study.weather_years.open_from is not None


def _newly_complete(study: Study, years: StudyYears) -> set[int]:
    """Years that an open range has gained since scenarios were last stored."""
    if not _is_open(study) or not (study.out / FILE_NAME).exists():
        return set()
    with open_warehouse(study.out, study.name) as warehouse:
        known = weather_years_at_last_write(warehouse)
        new = set(years.weather) - known if known else set()
        if new:
            lineage.require_current(warehouse, study, [RAW_LOAD.name])
    return new


def _look(context: dg.SensorEvaluationContext, study: Study) -> dg.RunRequest | dg.SkipReason:
    cursor, today = json.loads(context.cursor or "{}"), datetime.now(UTC).date()
    # The services are asked once a day, and only while last year's weather is still to come.
    has_last_year = today.year - 1 in cursor.get("years", {}).get("weather", [])
    if _is_open(study) and not has_last_year and cursor.get("fetched") != str(today):
        cursor["fetched"] = str(today)
        context.update_cursor(json.dumps(cursor))
        with take_turn(study.out):
            fetch_sources(study, [DAILY_STAGE, HOURLY_STAGE])
    files = [stage.input_files(study) for stage in GRAPH.groundwork_for(TEMPERATURE_YEARS.asset)]
    seen = lineage.hash_of(study.settings(), files)
    registered = sorted(context.instance.get_dynamic_partitions(DIMENSIONS[0]))
    # A run that rolled the horizon has left the cursor's forecast years behind.
    if cursor.get("seen") != seen or registered != list(map(str, cursor["years"]["forecast"])):
        cursor |= {"seen": seen, "settled": False}
        cursor["years"] = vars(register_years(study, context.instance))
        context.update_cursor(json.dumps(cursor))
    years = StudyYears(**cursor["years"])
    if cursor.get("settled") or not (new := _newly_complete(study, years)):
        context.update_cursor(json.dumps(cursor | {"settled": True}))
        return dg.SkipReason(f"No new weather year. The study has {spell_years(years.weather)}.")
    # Until the years are stored the request stands, and a run that failed is tried each hour.
    return dg.RunRequest(
        run_key=f"{spell_years(new)} {seen[:12]} {datetime.now(UTC):%Y-%m-%d %H}h",
        tags=range_tags(context.instance, list(product(years.forecast, new))),
    )


def _seconds_between_looks() -> int:
    """Each look reads the temperature files, which a slow disk may make worth doing less often."""
    text = os.environ.get("WEATHERYEARS_SENSOR_SECONDS") or "30"
    if not text.isdecimal() or not int(text):
        raise InputError(f"WEATHERYEARS_SENSOR_SECONDS is '{text}'. Set it to a number such as 30.")
    return int(text)


def define_sensor(study_file: Path, out: Path) -> dg.SensorDefinition:
    @dg.sensor(
        job=ADD_WEATHER_YEARS,
        minimum_interval_seconds=_seconds_between_looks(),
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Builds each weather year that becomes complete, if `weather_years` is open.",
    )
    def new_weather_years(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        fail_dead_runs(context.instance)
        if is_busy(out):
            return dg.SkipReason("A run is at work.")
        try:
            return _look(context, open_study(study_file, out))
        except InputError as error:
            return dg.SkipReason(str(error))

    return new_weather_years
