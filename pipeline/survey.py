"""Running stages in memory, to learn about a study without touching stored results."""

from collections import deque
from dataclasses import replace
from itertools import chain

from assets.engine.horizon import TEMPERATURE_YEARS, StudyYears, require_forecast, study_years
from assets.forecast import model_residuals
from assets.forecast.scenarios.scenario_store import replay_case
from assets.graph import GRAPH
from assets.history.net_load import NET_LOAD
from resources.runs.cluster import HERE
from resources.study import Study
from resources.warehouse import Warehouse, scratch_warehouse
from weatheryears.calendars.years import Years
from weatheryears.errors import InputError


def survey_years(study: Study) -> StudyYears:
    """The study's years as its files stand now. They are read only if the years depend on them."""
    require_forecast(study)
    forecast, weather = study.forecast_years, study.weather_years
    if isinstance(forecast, Years) and weather is not None and weather.open_from is None:
        return StudyYears(list(forecast.listed), list(weather.listed))
    with scratch_warehouse(study.name) as warehouse:
        for stage in GRAPH.groundwork_for(TEMPERATURE_YEARS.asset):
            stage.update(warehouse, study)
        return study_years(warehouse, study)


def try_out(warehouse: Warehouse, study: Study) -> None:
    """Raise whatever a run would. The scenarios are replayed, but not kept."""
    can_run = study.forecast_years is not None
    for stage in GRAPH.groundwork if can_run else GRAPH.groundwork_for(NET_LOAD.name):
        if stage.name == model_residuals.STAGE.name and not study.model_error.draws:
            stage = replace(model_residuals.STAGE, build=lambda work: {})  # slow, and only warns
        stage.update(warehouse, study)
        if stage.name == NET_LOAD.name and can_run:
            require_forecast(study)
        for check in (check for check in chain(*GRAPH.checks) if check.asset == stage.name):
            if (found := check.run(warehouse, study)) and check.is_blocking:
                raise InputError(f"{study.path}, region '{found[0].region}': {found[0].message}")
    for case in study.cases if can_run else ():
        partitions = study_years(warehouse, study).partitions
        deque(replay_case(warehouse, study, case, partitions, HERE), maxlen=0)
