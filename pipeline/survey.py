"""Running early stages in memory, to learn about the inputs without touching stored results."""

from assets.engine.horizon import TEMPERATURE_YEARS, StudyYears, require_forecast, study_years
from assets.graph import GRAPH
from resources.study import Study
from resources.warehouse import scratch_warehouse
from weatheryears.calendars.years import Years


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
