"""Every stage and check, each stage after those that it reads."""

from assets.analyses import basis_forecast, daily_components, daily_profiles
from assets.answers import normalized_history, scenario_peaks
from assets.backtest import backtest_years as backtest
from assets.council import allocation_factors, daily_fit, deviations, hourly_fit, weather_effects
from assets.engine.stage import Stage
from assets.forecast import (
    fitted_range,
    layer_load,
    model_residuals,
    scenario_hourly_load,
    weather_normal_load,
)
from assets.history import (
    drivers,
    net_load,
    regional_temperature,
    screened_load,
    screened_temperature,
    warming_trend,
)
from assets.inputs import raw_layers, raw_load, raw_temperature
from assets.thermal import thermal_fit

# Everything that the scenarios rest on.
STAGES: list[Stage] = [
    raw_load.STAGE,
    raw_temperature.DAILY_STAGE,
    raw_temperature.HOURLY_STAGE,
    drivers.RAW_STAGE,
    raw_layers.STAGE,
    drivers.DAILY_STAGE,
    screened_temperature.STAGE,
    regional_temperature.STAGE,
    warming_trend.STAGE,
    screened_load.STAGE,
    net_load.STAGE,
    fitted_range.STAGE,
    layer_load.STAGE,
    deviations.DAILY_STAGE,
    deviations.HOURLY_STAGE,
    daily_fit.STAGE,
    hourly_fit.STAGE,
    allocation_factors.STAGE,
    weather_effects.STAGE,
    thermal_fit.STAGE,
    weather_normal_load.STAGE,
    model_residuals.STAGE,
]
# Built by every run, after the scenarios.
ANSWER_STAGES: list[Stage] = [
    scenario_peaks.STAGE,
    normalized_history.HISTORY_STAGE,
    normalized_history.RECORDS_STAGE,
]
# Built only when asked for.
BACKTEST_STAGES: list[Stage] = [backtest.STAGE]
ANALYSIS_STAGES: list[Stage] = [daily_profiles.STAGE, daily_components.STAGE, basis_forecast.STAGE]

ALL_STAGES = [*STAGES, *ANSWER_STAGES, *BACKTEST_STAGES, *ANALYSIS_STAGES]
FORECAST_ASSETS = [scenario_hourly_load.NAME, *(stage.name for stage in (*STAGES, *ANSWER_STAGES))]
CHECKS = [
    net_load.CHECKS,
    regional_temperature.CHECKS,
    daily_fit.CHECKS,
    hourly_fit.CHECKS,
    allocation_factors.CHECKS,
    weather_normal_load.CHECKS,
    scenario_hourly_load.CHECKS,
]


def stages_for(*assets: str) -> list[Stage]:
    """Those assets' stages and all that they rest on, in order."""
    needed = set(assets)
    for stage in reversed(STAGES):
        if stage.name in needed:
            needed |= {table.asset for table in stage.reads}
    return [stage for stage in STAGES if stage.name in needed]
