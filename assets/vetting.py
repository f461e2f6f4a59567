"""Opening a study, with the faults that only the stages and the models can see in its file."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from assets.history.drivers import daily_level
from assets.inputs.raw_drivers import given_values
from assets.models import MODELS
from resources.downloads import service_faults
from resources.study import Study
from resources.study.file import load_study
from resources.study.layers import SIZES, Sized, SolarFleet
from resources.study.region import Region
from weatheryears.calendars.years import Years
from weatheryears.end_uses.solar import NO_PLACE, NO_SUN
from weatheryears.ensemble.layers import scale_factor
from weatheryears.errors import InputError, quietly, suggest
from weatheryears.temperature.warming import require_years_for_a_trend


def _try_layer(layer: Sized, region: Region, years: list[int]) -> None:
    layer.require_years(years)
    if layer.size_key in SIZES and (shape := getattr(layer, "shape", None)):
        scale_factor(np.ravel(shape), SIZES[layer.size_key], 1, 1)
    if isinstance(layer, SolarFleet):
        sources = [station.hourly for station in region.station if station.hourly]
        if not any(source.sun or source.cloud or source.reanalysis for source in sources):
            raise InputError(NO_SUN)
        if layer.latitude is None and all(one.latitude is None for one in region.station):
            raise InputError(NO_PLACE)


def _trials(study: Study, region: Region) -> Iterator[tuple[str, Callable[[], object]]]:
    """The parts of later stages that need no file, each with the place that it is of."""
    asked = study.forecast_years
    years = list(asked.listed) if isinstance(asked, Years) else []
    for layer in region.layer:
        yield f", layer '{layer.name}'", partial(_try_layer, layer, region, years)
    for driver in region.driver:
        if driver.values:
            yield "", partial(daily_level, driver, given_values(driver), region, years)
    if region.warming_c_per_decade == "fitted" and study.normal_years:
        yield "", partial(require_years_for_a_trend, study.normal_years.listed)
    for model in MODELS:
        if model.name == study.model:
            yield "", partial(model.vet, region)


def _faults(study: Study) -> Iterator[str]:
    yield from service_faults(study)
    names = [model.name for model in MODELS]
    if study.model not in names:
        yield f"in model: there is no model '{study.model}'. {suggest(study.model, names)}"
    for region in study.region:
        for model in MODELS if study.model in names else ():
            if model.name != study.model and (own := model.own_settings(region)):
                yield f"in region '{region.name}': {own} model = \"{model.name}\"."
        for place, trial in _trials(study, region):
            try:
                with quietly():
                    trial()
            except InputError as error:
                yield f"in region '{region.name}'{place}: {error}"


def open_study(path: Path | str, out: Path | str | None = None) -> Study:
    return load_study(path, out, _faults)
