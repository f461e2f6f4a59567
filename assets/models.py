"""The registry of models: the one place outside a model's own folders that names it."""

from assets.council.model import Council
from assets.engine.model import Model
from assets.engine.work import Work
from assets.thermal.model import Thermal
from resources.study import Study
from resources.warehouse.table import Table
from weatheryears.forecaster import FittedModel

MODELS: list[Model] = [
    Thermal(),
    Council(),
]


def model_of(study: Study) -> Model:
    return next(model for model in MODELS if model.name == study.model)


def fitted_model(work: Work) -> FittedModel:
    return model_of(work.study).rebuild(work)


def model_reads() -> list[Table]:
    """For a stage that calls `fitted_model`."""
    return list(dict.fromkeys(table for model in MODELS for table in model.reads))


def model_keys() -> list[str]:
    """For a stage that asks anything of a model."""
    return ["model", *(key for model in MODELS for key in model.keys)]
