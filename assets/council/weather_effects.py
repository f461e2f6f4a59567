"""What each historical day's weather does to load."""

import pandas as pd

from assets.council.daily_fit import DAILY_COEFFICIENTS, deviation_of, regressors_of
from assets.council.deviations import DAILY_DEVIATIONS
from assets.engine.columns import DATE, WEATHER_YEAR
from assets.engine.display import show_plot
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.council.charts import plot_effects
from weatheryears.council.daily import equation_of, weather_effect

WEATHER_EFFECTS = Table(
    "weather_effects",
    "The multiplier that each historical day's temperature puts on weather-normal load.",
    WEATHER_YEAR,
    DATE,
    Column("effect", "DOUBLE", "1 is normal; 1.6 is 60% above it"),
)


def build(work: Work) -> Frames:
    equation = equation_of(work.read(DAILY_COEFFICIENTS))
    effect = weather_effect(equation, regressors_of(work), deviation_of(work))
    dates = pd.DatetimeIndex(effect.index)
    return {
        WEATHER_EFFECTS: pd.DataFrame({"weather_year": dates.year, "date": dates, "effect": effect})
    }


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    name = study.region[0].name
    effect = warehouse.read(WEATHER_EFFECTS, name).set_index("date")["effect"]
    return {f"plot: {name}": show_plot(plot_effects(effect))}


STAGE = RegionalStage(
    "council",
    [WEATHER_EFFECTS],
    [DAILY_COEFFICIENTS, DAILY_DEVIATIONS, DAILY_DRIVERS],
    build,
    keys=["council", *REGRESSOR_KEYS],
    describe=describe,
    model="council",
)
