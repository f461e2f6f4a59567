"""How wrong a model is: each test year predicted from earlier load only."""

from weatheryears.backtest.models import MODELS
from weatheryears.backtest.rolling import Backtest, default_test_years, run_backtest
from weatheryears.forecaster import Fit, Forecaster, History

__all__ = [
    "MODELS",
    "Backtest",
    "Fit",
    "Forecaster",
    "History",
    "default_test_years",
    "run_backtest",
]
