"""Opening a study, with the faults that only the stages and the models can see in its file."""

from collections.abc import Iterator
from pathlib import Path

from assets.models import MODELS
from resources.downloads import service_faults
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.study.file import load_study
from weatheryears.errors import InputError, suggest


def _faults(study: Study) -> Iterator[str]:
    yield from service_faults(study)
    names = [model.name for model in MODELS]
    if study.model not in names:
        yield f"in model: there is no model '{study.model}'. {suggest(study.model, names)}"
        return
    for region in study.region:
        for model in MODELS:
            if model.name != study.model and (own := model.own_settings(region)):
                yield f"in region '{region.name}': {own} model = \"{model.name}\"."


def open_study(path: Path | str, out: Path | str | None = None) -> Study:
    study = load_study(path, out)
    for fault in _faults(study):
        raise InputError(f"{study.path}: {fault}")
    return study


class VettingWorkspace(Workspace):
    def load(self) -> Study:
        return open_study(self.study_file, self.out)
