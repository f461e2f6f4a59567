"""The study's model out of sample: what draws of model error are made from."""

from functools import partial

import pandas as pd

from assets.engine.columns import ACTUAL_MW, DATE, HOUR_ENDING, PREDICTED_MW, TEST_YEAR
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.region_history import HISTORY_KEYS, HISTORY_READS, history_of
from assets.models import model_keys, model_of
from resources.warehouse.table import Table
from weatheryears.backtest import run_backtest
from weatheryears.ensemble.model_error import ModelError
from weatheryears.errors import InputError, quietly, warn

MODEL_RESIDUALS = Table(
    "model_residuals",
    "The last three years of load beside their prediction from earlier load only.",
    TEST_YEAR,
    DATE,
    HOUR_ENDING,
    ACTUAL_MW,
    PREDICTED_MW,
)


def _out_of_sample(work: Work) -> pd.DataFrame:
    model = model_of(work.study)
    if model.has_given_parts(work.region):
        raise InputError("Given coefficients have no out-of-sample errors.")
    fit = partial(model.fit, region=work.region)
    hours = run_backtest(history_of(work).restated(), {model.name: fit}, bands=False).hours
    ModelError.from_backtest(hours)  # refuses, or warns of, residuals that are too few
    return hours


def build(work: Work) -> Frames:
    try:
        return {MODEL_RESIDUALS: _out_of_sample(work)}
    except InputError as error:
        if work.study.model_error.draws:
            raise InputError(f"{error} So [model_error] cannot have draws = true.") from None
        warn(f"Peaks leave out model error, which understates them. {error}")
        return {}


def model_error_from(residuals: pd.DataFrame) -> ModelError | None:
    with quietly():  # the stage has said it
        return ModelError.from_backtest(residuals) if len(residuals) else None


STAGE = RegionalStage(
    "forecast",
    [MODEL_RESIDUALS],
    HISTORY_READS,
    build,
    keys=[*HISTORY_KEYS, *model_keys(), "model_error"],
    is_heavy=True,
)
