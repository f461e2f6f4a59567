"""The rolling origin: fit before each test year, predict it, and score."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from weatheryears.backtest import scores
from weatheryears.backtest.models import MODELS
from weatheryears.calendars.clock import grid_to_rows, year_dates
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.model_error import ModelError
from weatheryears.ensemble.peaks import Seasons
from weatheryears.errors import InputError, quietly, warn
from weatheryears.forecaster import Fit, Forecaster, History
from weatheryears.history import DAYS_OF_A_YEAR_NEEDED

DEFAULT_TEST_YEARS = 3
ERROR_YEARS = 3
LEAST_TEST_DAYS = 300
SHIFTS_DAYS = range(-6, 7, 2)  # puts each day's weather once on every weekday


@dataclass(frozen=True)
class Backtest:
    """Tidy frames, each starting with `model` and `test_year`. docs/accuracy.md lists the rest."""

    hours: pd.DataFrame
    years: pd.DataFrame
    peak_days: pd.DataFrame
    peaks: pd.DataFrame
    by_month: pd.DataFrame
    by_hour: pd.DataFrame
    bands: pd.DataFrame

    def to_tables(self) -> dict[str, pd.DataFrame]:
        return {f"backtest_{field.name}": getattr(self, field.name) for field in fields(self)}


def testable_years(history: History, fit_years: int | None = None) -> list[int]:
    """Years with most of their load, a year of load before them, and an earlier weather year."""
    dates = history.whole_dates()
    weather_years = history.weather_years(before=dates.year.max()) if len(dates) else []
    years = []
    for year, days in dates.year.value_counts().sort_index().items():
        earlier = dates[(dates.year < year) & (dates.year >= year - (fit_years or year))]
        if (
            days >= LEAST_TEST_DAYS
            and earlier.day_of_year.nunique() >= DAYS_OF_A_YEAR_NEEDED
            and (earlier[-1] - earlier[0]).days >= 364
            and any(weather_year < year for weather_year in weather_years)
        ):
            years.append(int(year))
    return years


def default_test_years(history: History, fit_years: int | None = None) -> list[int]:
    """The last three years that can be tested: fewer, or none, if the history is short."""
    return testable_years(history, fit_years)[-DEFAULT_TEST_YEARS:]


class RollingOrigin:
    """One model on one history. It is fitted once for each origin, on earlier load only."""

    def __init__(self, history: History, fit: Fit, fit_years: int | None = None) -> None:
        self._history, self._fit, self._fit_years = history, fit, fit_years
        self._testable = testable_years(history, fit_years)
        self._fitted: dict[pd.Timestamp, Forecaster] = {}
        self._years: dict[tuple[int, int], tuple[pd.DataFrame, pd.DataFrame]] = {}

    def fitted(self, origin: pd.Timestamp) -> Forecaster:
        if origin not in self._fitted:
            with quietly():
                self._fitted[origin] = self._fit(self._history.before(origin, self._fit_years))
        return self._fitted[origin]

    def year_ahead(self, year: int, ahead: int = 1) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Grids of the year's actual load and of its prediction from its own weather."""
        if (year, ahead) not in self._years:
            actual = self._history.load_mw.reindex(year_dates(year)).dropna(how="all")
            dates = actual.index.intersection(self._history.temperature_c.dropna().index)
            with quietly():
                predicted = self.fitted(pd.Timestamp(year + 1 - ahead, 1, 1)).predict(dates)
            # A model with lags has no prediction for the day after a gap in the temperature.
            dates = predicted.dropna().index
            self._years[year, ahead] = actual.loc[dates], predicted.loc[dates]
        return self._years[year, ahead]

    def model_error(self, before: int) -> ModelError | None:
        """From the last three years before this one that can be tested, if there are any."""
        years = []
        for year in [year for year in self._testable if year < before][-ERROR_YEARS:]:
            # The first years may be too few to fit, as when a yearly driver has not yet moved.
            with suppress(InputError):
                years.append(self.year_ahead(year))
        with quietly():
            return ModelError.of_years(years) if years else None

    def ensembles(self, origin: pd.Timestamp, year: int, seed: int = 0) -> dict[bool, np.ndarray]:
        """Scenarios for `year` from what was known at `origin`, by whether they have model error.

        The members, on the first axis, are the earlier weather years at each of seven shifts.
        """
        forecaster, error = self.fitted(origin), self.model_error(before=origin.year)
        members = [(w, s) for w in self._history.weather_years(origin.year) for s in SHIFTS_DAYS]
        with quietly():
            plain = np.array([forecaster.replay(year, *member) for member in members])
        if error is None:
            return {False: plain}
        draws = np.array([error.draw(seed, year, w, SHIFTS_DAYS.index(s)) for w, s in members])
        return {False: plain, True: error.applied(plain, draws)}


def run_backtest(
    history: History,
    models: Mapping[str, Fit] = MODELS,
    test_years: Collection[int] | None = None,
    *,
    fit_years: int | None = None,
    seasons: Seasons = scores.SEASONS,
    bands: bool = True,
    seed: int = 0,
) -> Backtest:
    """Score each model on each test year, fitted on at most `fit_years` years before it.

    `bands` adds the scores without the test year's weather, which cost up to three more fits.
    """
    years = _checked_years(history, test_years, fit_years)
    tables: dict[str, list[pd.DataFrame]] = {field.name: [] for field in fields(Backtest)}
    origins = {name: RollingOrigin(history, fit, fit_years) for name, fit in models.items()}
    if not test_years:
        years = _years_that_fit(origins.values(), years)
    for name, rolling in origins.items():
        for year in years:
            actual, predicted = rolling.year_ahead(year)
            hours = grid_to_rows(actual, "actual_mw")
            frames = {
                "hours": hours.assign(predicted_mw=predicted.to_numpy().ravel()),
                "years": pd.DataFrame([scores.year_scores(actual, predicted)]),
                "peak_days": scores.peak_days(actual, predicted),
                "peaks": scores.seasonal_peaks(actual, predicted, seasons),
                "by_month": scores.by_month(actual, predicted),
                "by_hour": scores.by_hour(actual, predicted),
            }
            if bands:
                frames["bands"] = _bands(rolling, history, year, seed)
            for table, frame in frames.items():
                frame.insert(0, "test_year", year)
                frame.insert(0, "model", name)
                tables[table].append(frame)
    return Backtest(**{table: _joined(frames) for table, frames in tables.items()})


def _years_that_fit(origins: Collection[RollingOrigin], years: Sequence[int]) -> list[int]:
    """Leave out an earlier year that any model cannot be fitted for, so all are scored alike."""
    kept = []
    for year in years[:-1]:
        try:
            for rolling in origins:
                rolling.year_ahead(year)
        except InputError as error:
            warn(f"The backtest leaves out {year}, as the load before it cannot be fitted. {error}")
        else:
            kept.append(year)
    return [*kept, years[-1]]


def _joined(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def _bands(rolling: RollingOrigin, history: History, year: int, seed: int) -> pd.DataFrame:
    actual = history.load_mw.reindex(year_dates(year)).to_numpy(float)
    rows = []
    for has_error, ensemble in rolling.ensembles(pd.Timestamp(year, 1, 1), year, seed).items():
        peaks = ensemble[:, np.isfinite(actual)].max(axis=1)
        rows.append(
            {
                "has_model_error": has_error,
                "scenarios": len(ensemble),
                **scores.band_scores(actual, ensemble),
                "actual_peak_percentile": 100 * np.mean(peaks < np.nanmax(actual)),
            }
        )
    return pd.DataFrame(rows)


def _checked_years(
    history: History, asked: Collection[int] | None, fit_years: int | None
) -> list[int]:
    possible = testable_years(history, fit_years)
    rule = (
        f"A test year needs {LEAST_TEST_DAYS} whole days of load and temperature, a year of both "
        "before it, and an earlier calendar year of temperature."
    )
    if not possible:
        raise InputError(f"No year can be backtested. {rule} Supply a longer history.")
    if wrong := set(asked or ()) - set(possible):
        raise InputError(
            f"{spell_years(wrong)} cannot be backtested. {rule} "
            f"Choose from {spell_years(possible)}."
        )
    return sorted(set(asked)) if asked else possible[-DEFAULT_TEST_YEARS:]
