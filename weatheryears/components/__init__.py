"""Unobserved-components models (Selukar 2009)."""

from weatheryears.components.analysis import analyze_components
from weatheryears.components.breaks import break_statistics, find_breaks
from weatheryears.components.fit import ComponentsFit
from weatheryears.components.model import UnobservedComponents
from weatheryears.components.state_space.parts import (
    Cycle,
    DummySeason,
    Irregular,
    Lags,
    Level,
    LevelAndSlope,
    TrigonometricSeason,
)
from weatheryears.components.state_space.regressors import (
    Regression,
    spline_regression,
    spline_season,
)

__all__ = [
    "ComponentsFit",
    "Cycle",
    "DummySeason",
    "Irregular",
    "Lags",
    "Level",
    "LevelAndSlope",
    "Regression",
    "TrigonometricSeason",
    "UnobservedComponents",
    "analyze_components",
    "break_statistics",
    "find_breaks",
    "spline_regression",
    "spline_season",
]
