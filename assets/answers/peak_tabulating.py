"""From a region's stored forecast year to its rows of the peak tables. This may run on a worker."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.answers import peak_tables as tables
from assets.engine.batch import Batch
from assets.engine.work import Frames
from resources.study import Study
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.ensemble import peaks, views
from weatheryears.ensemble.model_error import ModelError

DRAWS = 5  # of model error for each scenario, to steady the statistics


class StoredYear(NamedTuple):
    """Real hours in MW, as read. `load` and `layers` have a row for each weather year."""

    region: str
    year: int
    weather_years: list[int]
    load: np.ndarray
    layers: np.ndarray
    normal: np.ndarray
    places: np.ndarray  # of the real hours on the region's wall clock
    line: tuple[float, float]  # reconciliation's offset and scale


@dataclass(frozen=True)
class Loads:
    """Real hours in MW. The first three have a row for each weather year; all add over regions."""

    stored: np.ndarray
    plain: np.ndarray  # without model error
    drawn: np.ndarray | None  # with it, DRAWS times over
    normal: np.ndarray
    layers: np.ndarray
    reconciliation: np.ndarray  # what it adds to normal load and layers

    def __add__(self, other: "Loads") -> "Loads":
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        sums: list = [None if a is None or b is None else a + b for a, b in pairs]
        return Loads(*sums)


def _loads(own: StoredYear, study: Study, error: ModelError | None) -> Loads:
    _, year, weather_years, stored, layers, normal, places, (offset, scale) = own
    settings, plain, drawn = study.model_error, stored, None
    if error:
        drawn = np.empty((DRAWS, *stored.shape))
        for draw, row in np.ndindex(DRAWS, len(weather_years)):
            drawn[draw, row] = error.draw(settings.seed, year, weather_years[row], draw).take(
                places
            )
        # The error is the model's, so it multiplies neither layers nor reconciliation's offset.
        fixed = offset + scale * (layers - error.lift_mw)
        modelled = (stored - fixed) / drawn[0] if settings.draws else stored - fixed
        drawn *= modelled
        drawn += fixed
        plain = modelled + fixed if settings.draws else stored
    usual = layers.mean(axis=0)
    return Loads(stored, plain, drawn, normal, usual, offset + (scale - 1) * (normal + usual))


@dataclass
class Tabulator:
    """One region's years in turn. It remembers the last, for winters that begin in it."""

    study: Study
    seasons: peaks.Seasons
    year: int = 0
    months: dict[str, pd.DataFrame] = field(default_factory=dict)
    days: views.Days | None = None

    def __call__(self, year: int, weather_years: list[int], loads: Loads) -> Frames:
        local = to_local(year_hours(year, self.study.timezone), self.study.timezone)
        last_months, last_days = (self.months, self.days) if self.year == year - 1 else ({}, None)
        self.year, self.months = year, {}
        self.days = days = views.Days(loads.stored, local, weather_years)

        def periods(kind: str, draws: np.ndarray, labels: list[int]) -> pd.DataFrame:
            months = (
                peaks.by_month(load, local, labels).assign(draw=i) for i, load in enumerate(draws)
            )
            self.months[kind] = pd.concat(months, ignore_index=True)
            return peaks.by_period(self.months[kind], last_months.get(kind), self.seasons)

        stored = plain = periods("stored", loads.stored[None], weather_years)
        if self.study.model_error.draws:
            plain = periods("plain", loads.plain[None], weather_years)
        statistics = [peaks.peak_statistics(plain).assign(has_model_error=False)]
        if loads.drawn is not None:
            drawn = periods("drawn", loads.drawn, weather_years)
            statistics.append(peaks.peak_statistics(drawn).assign(has_model_error=True))
        expected = loads.normal + loads.layers + loads.reconciliation
        normal = periods("normal", expected[None, None], [year]).set_index(peaks.PERIOD)["peak_mw"]
        comparison = {
            "weather_normal_mw": loads.normal.mean(),
            "layers_mw": loads.layers.mean(),
            "reconciliation_mw": loads.reconciliation.mean(),
            "scenario_mean_mw": loads.stored.mean(),
            "difference_pct": 100 * (loads.stored.mean() / expected.mean() - 1),
        }
        normal_days = views.Days(loads.normal[None], local, [year]).mean[year]
        frames = {
            tables.SCENARIO_PEAKS: stored,
            tables.PEAK_STATISTICS: pd.concat(statistics).join(
                normal.rename("weather_normal_peak_mw"), on=peaks.PERIOD
            ),
            tables.EXTREME_EVENTS: views.worst_events(
                days, last_days, self.study.extreme_days, self.seasons
            ),
            tables.DAILY_LOAD_RANGE: days.load_range()
            .assign(weather_normal_mw=normal_days)
            .reset_index(),
            tables.NORMAL_LOAD_COMPARISON: pd.DataFrame([comparison]),
            tables.LOAD_DURATION: views.load_duration(loads.stored),
            tables.DAY_SHAPES: views.day_shapes(loads.stored, days, self.seasons),
        }
        return {table: frame.assign(forecast_year=year) for table, frame in frames.items()}


def tabulate_year(
    task: tuple[StoredYear, Tabulator, ModelError | None],
) -> Iterator[tuple[str, Batch, Tabulator, Loads | None]]:
    """The region, its rows, its tabulator for the next year and, if there is a total, its share."""
    own, tabulator, error = task
    loads = _loads(own, tabulator.study, error)
    rows = Batch.of(own.region, tabulator(own.year, own.weather_years, loads))
    yield own.region, rows, tabulator, loads if len(tabulator.study.region) > 1 else None
