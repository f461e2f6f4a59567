"""The models that `run_backtest` scores unless it is given others."""

from weatheryears.backtest.hong import HongBenchmark
from weatheryears.council.forecaster import CouncilForecaster
from weatheryears.forecaster import Fit
from weatheryears.thermal.forecaster import ThermalForecaster

MODELS: dict[str, Fit] = {
    "thermal": ThermalForecaster.fit,
    "council": CouncilForecaster.fit,
    "hong": HongBenchmark,
}
