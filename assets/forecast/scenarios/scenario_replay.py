"""One region's scenarios under one case, a forecast year at a time. This may run on a worker."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.engine.work import Work, blame
from assets.forecast.fitted_range import FITTED_RANGE
from assets.forecast.future import Future, future_reads
from assets.forecast.layer_load import stored_weather
from assets.forecast.layers import on_hours
from assets.forecast.model_residuals import MODEL_RESIDUALS, model_error_from
from resources.warehouse.notices import Notice, collect_warnings
from weatheryears.ensemble.reconciliation import reconcile
from weatheryears.ensemble.scenarios import EXCURSIONS, beyond_fitted_range, energy_and_peak
from weatheryears.errors import quietly

REPLAY_READS = [*future_reads(), MODEL_RESIDUALS]


class Ensemble(NamedTuple):
    """One region in one forecast year. Load and summary have a row for each weather year."""

    region: str
    forecast_year: int
    load_mw: np.ndarray
    summary: pd.DataFrame
    notices: list[Notice]


def _excursions(work: Work, future: Future, year: int) -> pd.DataFrame:
    fitted = work.read(FITTED_RANGE)
    if fitted.empty:  # given coefficients do not say what they were fitted on
        return pd.DataFrame(columns=EXCURSIONS, dtype=float)
    felt = future.warming.of(future.temperature_c, year)
    return beyond_fitted_range(felt, fitted["lowest_c"].item(), fitted["highest_c"].item())


def replay_region(task: tuple[Work, Mapping[int, Sequence[int]]]) -> Iterator[Ensemble]:
    """The task is a region's tables, and the weather years wanted of each forecast year."""
    work, wanted = task
    settings, targets, zone = work.study.model_error, work.region.reconcile, work.study.timezone
    with work.speaking(), quietly():  # earlier stages have given the model's and layers' warnings
        future, excursions = Future(work), None
        error = model_error_from(work.read(MODEL_RESIDUALS)) if settings.draws else None
        for year, kept in wanted.items():
            if excursions is None or future.warming:
                excursions = _excursions(work, future, year)
            # A reconciled year is scaled as a whole, however few of its scenarios are stored.
            weather_years = work.weather_years if year in targets.years else kept
            weather = stored_weather(work.study, year, weather_years)
            load = future.modelled(year, weather)
            if error:
                draws = [error.draw(settings.seed, year, w) for w in weather_years]
                load = error.applied(load, on_hours(work, year, np.stack(draws)))
            layers = sum(future.layers(year, weather).values(), np.zeros(load.shape))
            load += layers
            offset, scale, notices = 0.0, 1.0, list[Notice]()
            if year in targets.years:
                with blame(f"In {year},"), collect_warnings(work.region.name, notices):
                    offset, scale = reconcile(load, *targets.of(year))
                load = offset + scale * load
            about = pd.DataFrame(weather, columns=["weather_year", "shift_days"])
            about = about.join(excursions, on="weather_year")
            summary = pd.concat([about, energy_and_peak(load, year, zone)], axis=1).assign(
                case_name=work.case,
                forecast_year=year,
                layers_mwh=layers.sum(axis=1),
                reconciled_offset_mw=offset,
                reconciled_scale=scale,
                # Replaying costs far less than storing, so the fingerprint is of the result itself:
                # no input can be forgotten, and one that changes nothing rebuilds nothing.
                fingerprint=[hashlib.sha256(zone.encode() + x.tobytes()).hexdigest() for x in load],
            )
            if not (is_kept := summary["weather_year"].isin(kept).to_numpy()).all():
                load, summary = load[is_kept], summary[is_kept]
            yield Ensemble(work.region.name, year, load, summary, notices)
