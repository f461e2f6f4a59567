"""The weekday lottery, and the bands of years far ahead: a part of accuracy.py."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from backtest_sets import SHARED
from history_faults import Verdicts
from measuring import built_in_memory

from weatheryears.backtest.rolling import RollingOrigin, testable_years
from weatheryears.calendars.clock import year_dates
from weatheryears.demand.interruptions import find_interruptions
from weatheryears.demand.steps import find_changes
from weatheryears.ensemble.level import (
    OTHER_SYSTEMS,
    LevelSpread,
    level_spread,
    with_level,
    yearly_changes,
)
from weatheryears.ensemble.planning import DRAWS, SHIFTS_DAYS, shapes_for
from weatheryears.forecaster import History
from weatheryears.history import daily_mean
from weatheryears.thermal.forecaster import ThermalForecaster

HORIZONS = range(1, 6)
MOST_WEATHER_YEARS = 30
WIDEST_SD = 0.06  # at five years; a wider band for a system with no record would say too little
PRIORS = [
    prior
    for sizes in product(np.arange(8, 25) / 1000, np.arange(2, 15) / 1000)
    if (prior := LevelSpread(*sizes)).sd(5) <= WIDEST_SD
]


class Trial(NamedTuple):
    """One real year beside its forecast, over the hours that have load."""

    system: str
    years_ahead: int
    changes: np.ndarray
    energies: np.ndarray
    peaks: np.ndarray  # with model error
    energy: float
    peak: float

    def quantiles(self, values: np.ndarray, prior: LevelSpread, *shares: float) -> np.ndarray:
        level_sd = level_spread(self.changes, prior).sd(self.years_ahead)
        return np.quantile(with_level(values, values, level_sd), shares)

    def is_held(self, prior: LevelSpread) -> bool:
        low, high = self.quantiles(self.energies, prior, 0.1, 0.9)
        return bool(low <= self.energy <= high)


def _fit(history: History) -> ThermalForecaster:
    """Steps are found in the load before the origin alone."""
    steps = [step for _, step in find_changes(history).steps]
    return ThermalForecaster.fit(replace(history, steps=steps).restated())


def _trials(name: str, history: History) -> Iterator[Trial]:
    load = history.load_mw.copy()
    for first, last in find_interruptions(history).interrupted:
        load[first:last] = np.nan
    history = replace(history, load_mw=load, weather={}, stations_c={})
    rolling, years = RollingOrigin(history, _fit), testable_years(history)
    for first in years:
        origin = pd.Timestamp(first, 1, 1)
        model, error, known = (
            rolling.fitted(origin),
            rolling.model_error(first),
            history.before(origin),
        )
        steps = [step for _, step in find_changes(known).steps]
        days = daily_mean(replace(known, steps=steps).restated().load_mw).dropna()
        changes = yearly_changes(days / model.weather_ratio(days.index))
        weather = history.weather_years(first)[-MOST_WEATHER_YEARS:]
        for year in sorted(set(years) & {first + ahead - 1 for ahead in HORIZONS}):
            actual = load.reindex(year_dates(year)).to_numpy()
            has, energies, peaks = np.isfinite(actual), [], []
            shapes = error.shapes(0, year, DRAWS)[:, has] if error else np.ones((1, 1))
            for shift in SHIFTS_DAYS:
                loads = np.array([model.replay(year, w, shift)[has] for w in weather])
                energies.append(loads.sum(axis=1))
                peaks.append((loads * shapes_for(shapes, len(weather), shift)).max(axis=1))
            real = actual[has].sum(), actual[has].max()
            yield Trial(name, year - first + 1, changes, np.array(energies), np.array(peaks), *real)


def _best_prior(held: pd.DataFrame) -> LevelSpread:
    """The one whose bands hold nearest to 80% of the years at every horizon."""
    return PRIORS[((held.groupby("years_ahead").mean() - 0.8) ** 2).sum().argmin()]


def bands_by_horizon(sets: dict[str, History]) -> Verdicts:
    """Every origin, without the test year's weather. No system has a say in its own prior."""
    trials = [trial for name, history in sets.items() for trial in _trials(name, history)]
    index = pd.MultiIndex.from_tuples([t[:2] for t in trials], names=["system", "years_ahead"])
    held = pd.DataFrame([[trial.is_held(prior) for prior in PRIORS] for trial in trials], index)
    priors = {name: _best_prior(held.drop(name, errors="ignore")) for name in sets}
    rows = []
    for trial in trials:
        prior = priors[trial.system]
        middle, high = trial.quantiles(trial.energies, prior, 0.5, 0.9)
        passed = trial.peak > trial.quantiles(trial.peaks, prior, 0.5, 0.9)
        rows.append([trial.is_held(prior), high / middle - 1, *passed])
    table = 100 * pd.DataFrame(rows, index, ["held", "width", "over 1-in-2", "over 1-in-10"], float)
    means = table.groupby("years_ahead").mean().assign(years=table.groupby("years_ahead").size())
    print(f"\nBands of energy, and real peaks, %\n{means.round(1).to_string()}")
    print(f"Five years ahead\n{table.xs(5, level=1).groupby('system').mean().round(1).to_string()}")
    print(
        f"The prior from all systems: {np.array(_best_prior(held))}; in use: {tuple(OTHER_SYSTEMS)}"
    )
    for ahead in (1, 3, 5):
        share = means["held"][ahead]
        yield f"years inside the band at {ahead} ahead, 70-90%", share, 70 <= share <= 90
    yield (
        "its mean width to the higher side at 5, at most 9%",
        means["width"][5],
        means["width"][5] <= 9,
    )


def weekday_lottery(sets: dict[str, History]) -> Verdicts:
    """New England without growth, over eight forecast years in a row."""
    text = (SHARED / "studies/new-england.toml").read_text().replace("2017-2018", "2027-2034")
    text = 'model = "thermal"\n' + text.replace('"../', f'"{SHARED.resolve().as_posix()}/')
    with built_in_memory(text, "planning_peaks") as (_, warehouse):
        sql = "FROM planning_peaks WHERE period = 'year' AND uncertainty = 'weather'"
        peaks = warehouse.query(sql).filter(like="one_in")
    for name, span in (100 * (peaks.max() / peaks.min() - 1)).items():
        yield f"range of {name} over eight years, under 1%", span, span < 1
