"""The assets as Dagster sees them, and the jobs that select among them."""

import dagster as dg

from assets.answers.report.asset import NAME as REPORT
from assets.answers.report.asset import define_report
from assets.engine.to_dagster import define_asset, define_checks
from assets.forecast.scenarios.scenario_hourly_load import scenario_hourly_load
from assets.graph import GRAPH
from assets.inputs.raw_temperature import RAW_DAILY_TEMPERATURE, RAW_HOURLY_TEMPERATURE
from assets.vetting import open_study
from pipeline.stale_assets import define_stale_assets
from resources.runs.workspace import Workspace
from resources.study import Study

_select = dg.AssetSelection
_ON_REQUEST = _select.groups("backtest", "analyses")

FORECAST = dg.define_asset_job(
    "forecast",
    _select.all() - _ON_REQUEST,
    description="Reads every input again and builds the chosen partitions.",
)
ADD_WEATHER_YEARS = dg.define_asset_job(
    "add_weather_years",
    _select.assets(RAW_DAILY_TEMPERATURE.name, RAW_HOURLY_TEMPERATURE.name).downstream()
    - _ON_REQUEST,
    description="Reads temperature again, but not load, and builds the chosen partitions.",
)
BACKTEST = dg.define_asset_job(
    "backtest",
    _select.groups("backtest").upstream() | _select.assets(REPORT),
    description="Measures each model's errors on past years.",
)
ANALYZE = dg.define_asset_job(
    "analyze",
    _select.groups("analyses").upstream() | _select.assets(REPORT),
    description="The three companion analyses of the load history.",
)


class VettingWorkspace(Workspace):
    def load(self) -> Study:
        return open_study(self.study_file, self.out)


def asset_definitions(workspace: Workspace, *, only_stale: bool = False) -> dg.Definitions:
    """A step for each asset or, for the commands, one step that builds whichever are stale."""
    assets = [*map(define_asset, GRAPH.stages), scenario_hourly_load, define_report(GRAPH)]
    return dg.Definitions(
        assets=[define_stale_assets(assets)] if only_stale else assets,
        asset_checks=[] if only_stale else list(map(define_checks, GRAPH.checks)),
        jobs=[FORECAST, ADD_WEATHER_YEARS, BACKTEST, ANALYZE],
        resources={"workspace": workspace},
        executor=dg.in_process_executor,  # DuckDB has one writer
    )
