"""Replaying one region's weather years, a forecast year at a time. This may run on a worker."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from assets.engine.work import Work
from assets.forecast.fitted_range import FITTED_RANGE
from assets.forecast.model_residuals import MODEL_RESIDUALS, model_error_from
from assets.history.regional_temperature import REGIONAL_HOURLY_TEMPERATURE, hourly_temperature_of
from assets.history.warming_trend import WARMING_TREND
from assets.models import fitted_model, model_reads
from weatheryears.calendars.clock import grid_places
from weatheryears.ensemble.scenarios import EXCURSIONS, beyond_fitted_range, weather_shift
from weatheryears.errors import InputError, quietly
from weatheryears.temperature.warming import warming_by_date

REPLAY_READS = [
    *model_reads(),
    REGIONAL_HOURLY_TEMPERATURE,
    FITTED_RANGE,
    WARMING_TREND,
    MODEL_RESIDUALS,
]


class Replayed(NamedTuple):
    """One region in one forecast year, without layers. Rows are weather years, in both tables."""

    region: str
    forecast_year: int
    load_mw: pa.Array
    about: pa.Table


def replay_region(task: tuple[Work, Mapping[int, Sequence[int]]]) -> Iterator[Replayed]:
    """The task is a region's tables, and the weather years wanted of each forecast year."""
    work, wanted = task
    settings, fitted = work.study.model_error, work.read(FITTED_RANGE)
    trend = work.read(WARMING_TREND)["c_per_decade"]
    with work.speaking(), quietly():  # weather_normal_load has given the model's warnings
        model, temperature = fitted_model(work), hourly_temperature_of(work)
        error = model_error_from(work.read(MODEL_RESIDUALS)) if settings.draws else None
        replay, excursions = None, pd.DataFrame(columns=EXCURSIONS, dtype=float)
        for year, weather_years in wanted.items():
            if replay is None or len(trend):
                warming = (
                    warming_by_date(temperature.index, trend.item(), year) if len(trend) else None
                )
                replay = (model if warming is None else model.warmed(warming)).replay
                if len(fitted):  # given coefficients do not say what they were fitted on
                    felt = temperature if warming is None else temperature.add(warming, axis=0)
                    excursions = beyond_fitted_range(
                        felt, fitted["lowest_c"].item(), fitted["highest_c"].item()
                    )
            shifts = [
                weather_shift(settings.seed, year, w, settings.shift_days) for w in weather_years
            ]
            places = grid_places(year, work.study.timezone, work.timezone)
            load = np.empty((len(weather_years), len(places)))
            for row, (weather_year, shift) in enumerate(zip(weather_years, shifts, strict=True)):
                grid = replay(year, weather_year, shift)
                if error:
                    grid = grid * error.draw(settings.seed, year, weather_year)
                load[row] = grid.ravel()[places]
            if not np.isfinite(load).all():
                raise InputError(
                    f"The model gives no finite load in {year}. Check the units of the drivers "
                    "and of any given coefficients."
                )
            about = pd.DataFrame({"weather_year": weather_years, "shift_days": shifts})
            about = about.join(excursions, on="weather_year")
            yield Replayed(
                work.region.name, year, pa.array(load.ravel()), pa.Table.from_pandas(about)
            )
