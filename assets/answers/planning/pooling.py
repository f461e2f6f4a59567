"""One region's weather years at each of seven shifts. This may run on a worker."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.answers.normalized_history import NORMALIZED_HISTORY
from assets.answers.planning.tables import ASSUMED_GROWTH
from assets.answers.planning.tabulating import RECONCILIATION, Record, Tabulator
from assets.engine.batch import Batch
from assets.engine.work import Work, stack
from assets.forecast.fitted_range import FITTED_RANGE
from assets.forecast.future import Future, future_reads
from assets.forecast.growth import Grown, last_fitted_day
from assets.forecast.layers import on_hours
from assets.forecast.model_residuals import MODEL_RESIDUALS, model_error_from
from assets.history.drivers import DAILY_DRIVERS, drivers_of
from assets.history.load_steps import LOAD_STEPS, steps_of
from weatheryears.calendars.clock import year_dates
from weatheryears.ensemble.peaks import Seasons
from weatheryears.ensemble.planning import DRAWS, SHIFTS_DAYS, Loads, shapes_for
from weatheryears.ensemble.reconciliation import reconcile
from weatheryears.errors import quietly
from weatheryears.history import restate

POOLING_READS = [*future_reads(), MODEL_RESIDUALS, NORMALIZED_HISTORY, LOAD_STEPS]


class Task(NamedTuple):
    work: Work
    years: Sequence[int]
    seasons: Seasons


class Share(NamedTuple):
    """A region's part in the total of several."""

    year: int
    shift_days: int
    loads: Loads


def years_to_replay(years: Sequence[int], seasons: Seasons) -> list[int]:
    """With the year before each, if a season begins in it."""
    crosses = any(months[0] > months[-1] for months in seasons.values())
    return sorted({*years, *(year - 1 for year in years if crosses)})


def _with_early_drivers(work: Work) -> Work:
    """The first winter begins in a year that the drivers need not cover, so they are held there."""
    drivers = drivers_of(work)
    if drivers.empty:
        return work
    drivers = drivers.reindex(drivers.index.union(year_dates(work.forecast_years[0] - 1))).bfill()
    return work.having({DAILY_DRIVERS: drivers.stack().reset_index(name="value")})


def _record(work: Work, future: Future) -> Record:
    last, fitted = last_fitted_day(work), work.read(FITTED_RANGE)
    days = work.read(NORMALIZED_HISTORY).set_index("date")[["normal_mw"]]
    days = days.loc[fitted["first_date"].iloc[0] : last] if len(fitted) else days[:0]
    model = future.model.model if isinstance(future.model, Grown) else future.model
    assumed = model.growth_since(last, pd.DatetimeIndex(days.index)).sum(axis=1).astype(float)
    return Record(last, restate(days, steps_of(work))["normal_mw"] / np.exp(assumed))


def _growth(work: Work, future: Future, years: Sequence[int]) -> pd.DataFrame:
    last, frames = last_fitted_day(work), []
    for year in years:
        before, now = (
            future.model.growth_since(last, year_dates(y)).mean() for y in (year - 1, year)
        )
        rates = 100 * np.expm1(pd.DataFrame({"yearly_pct": now - before, "total_pct": now}))
        frames.append(rates.reset_index(names="cause").assign(forecast_year=year))
    return stack(frames).assign(case_name=work.case, since=last)


def _line(work: Work, future: Future, year: int) -> tuple[float, float]:
    """Reconciliation's offset and scale, which make the pooled 1-in-2 peak the target."""
    targets = work.region.reconcile
    if year not in targets.years:
        return 0, 1
    pooled = []
    for days in SHIFTS_DAYS:
        weather = [(w, days) for w in work.weather_years]
        pooled.append(future.modelled(year, weather) + sum(future.layers(year, weather).values()))
    return reconcile(np.vstack(pooled), *targets.of(year))


def pool_region(task: Task) -> Iterator[Batch | Record | Share]:
    """The region's own rows and, if it is one of several, what their total needs of it."""
    work, years, seasons = task
    has_total, seed = len(work.study.region) > 1, work.study.model_error.seed
    with work.speaking(), quietly():
        future = Future(_with_early_drivers(work))
        error, record = model_error_from(work.read(MODEL_RESIDUALS)), _record(work, future)
        tabulate = Tabulator(work.case, seasons, work.study.timezone, record)
        yield Batch.of(work.region.name, {ASSUMED_GROWTH: _growth(work, future, years)})
        if has_total and years[0] == work.forecast_years[0]:
            yield record
        for year in years_to_replay(years, seasons):
            offset, scale = _line(work, future, year if year in work.forecast_years else year + 1)
            shapes = on_hours(work, year, error.shapes(seed, year, DRAWS)) if error else None
            for days in SHIFTS_DAYS:
                weather = [(w, days) for w in work.weather_years]
                modelled, layers = future.modelled(year, weather), future.layers(year, weather)
                if (offset, scale) != (0, 1):
                    modelled, layers = scale * modelled, {n: scale * x for n, x in layers.items()}
                    layers[RECONCILIATION] = np.full(modelled[:1].shape, offset)
                drawn = modelled
                if error and shapes is not None:
                    drawn = error.applied(modelled, shapes_for(shapes, len(weather), days))
                tabulate.add(year, loads := Loads(modelled, drawn, layers))
                if has_total and (year in years or year not in work.forecast_years):
                    yield Share(year, days, loads)
            if year in years:
                yield Batch.of(work.region.name, tabulate(year))
