"""Every stage and check, in order."""

from assets.analyses import basis_forecast, daily_components, daily_profiles
from assets.answers import normalized_history, past_peaks, scenario_peaks
from assets.answers.planning import stage as planning
from assets.backtest import backtest_years
from assets.engine.graph import Graph
from assets.forecast import (
    cases,
    fitted_range,
    layer_load,
    model_residuals,
    weather_normal_load,
)
from assets.forecast.scenarios import scenario_checks, stored_scenarios
from assets.history import (
    drivers,
    fleet_history,
    net_load,
    regional_temperature,
    regional_weather,
    screened_load,
    screened_temperature,
    warming_trend,
)
from assets.inputs import raw_drivers, raw_layers, raw_load, raw_temperature
from assets.models import MODELS

GRAPH = Graph(
    groundwork=[
        raw_load.STAGE,
        raw_temperature.DAILY_STAGE,
        raw_temperature.HOURLY_STAGE,
        raw_drivers.STAGE,
        raw_layers.STAGE,
        drivers.STAGE,
        screened_temperature.STAGE,
        regional_temperature.STAGE,
        warming_trend.STAGE,
        regional_weather.STAGE,
        fleet_history.STAGE,
        screened_load.STAGE,
        net_load.STAGE,
        fitted_range.STAGE,
        layer_load.STAGE,
        cases.STAGE,
        *(stage for model in MODELS for stage in model.stages),
        weather_normal_load.STAGE,
        model_residuals.STAGE,
    ],
    scenarios=stored_scenarios.WRITES,
    answers=[
        scenario_peaks.STAGE,
        normalized_history.HISTORY_STAGE,
        normalized_history.RECORDS_STAGE,
        past_peaks.STAGE,
        planning.STAGE,
    ],
    backtest=[backtest_years.STAGE],
    analyses=[daily_profiles.STAGE, daily_components.STAGE, basis_forecast.STAGE],
    checks=[
        net_load.CHECKS,
        regional_temperature.CHECKS,
        *(checks for model in MODELS for checks in model.checks),
        weather_normal_load.CHECKS,
        scenario_checks.CHECKS,
    ],
)
