"""The study's model, whichever it is, rebuilt from its tables."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from assets.council.allocation_factors import ALLOCATION_FACTORS
from assets.council.daily_fit import DAILY_COEFFICIENTS, DAILY_TERMS, deviation_of
from assets.council.deviations import DAILY_DEVIATIONS
from assets.council.weather_effects import WEATHER_EFFECTS
from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.work import Work
from assets.history.drivers import DAILY_DRIVERS, regressors_of
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    hourly_temperature_of,
    measured_days_of,
)
from assets.thermal.thermal_fit import MODEL_TABLES, thermal_model_of
from weatheryears.calendars.clock import year_dates
from weatheryears.council.daily import equation_of, weather_effect, weather_normal_load
from weatheryears.council.model import warmed_deviation
from weatheryears.council.replay import CouncilReplay
from weatheryears.ensemble.scenarios import Replay
from weatheryears.errors import warn
from weatheryears.thermal import ThermalReplay

MODEL_READS = [
    *(DAILY_COEFFICIENTS, DAILY_TERMS, DAILY_DEVIATIONS, WEATHER_EFFECTS, ALLOCATION_FACTORS),
    *MODEL_TABLES,
    *(REGIONAL_TEMPERATURE, REGIONAL_HOURLY_TEMPERATURE, TEMPERATURE_YEARS, DAILY_DRIVERS),
]


class FittedModel(Protocol):
    def replay(self, years: Sequence[int], warming_c: pd.Series | None = None) -> Replay:
        """For these forecast years, under the record with `warming_c` added to each date."""

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        """A grid of these years' load under normal weather."""

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Each past day's load under its own weather, over its load under normal weather."""


def fitted_model(work: Work) -> FittedModel:
    return _Thermal(work) if work.study.model == "thermal" else _Council(work)


class _Council:
    def __init__(self, work: Work) -> None:
        self._work, self._regressors = work, regressors_of(work)
        self._equation = equation_of(work.read(DAILY_COEFFICIENTS))
        self._effect = work.read(WEATHER_EFFECTS).set_index("date")["effect"]

    def _replay(self, years: Sequence[int], effect: pd.Series) -> CouncilReplay:
        normal = weather_normal_load(self._equation, self._regressors, year_dates(*years))
        return CouncilReplay(normal, effect, self._work.read(ALLOCATION_FACTORS))

    def replay(self, years: Sequence[int], warming_c: pd.Series | None = None) -> Replay:
        if warming_c is None:
            return self._replay(years, self._effect)
        work = self._work
        temperature = daily_temperature_of(work)["temperature_c"]
        deviation = warmed_deviation(
            deviation_of(work), temperature, warming_c, work.region.council.deviation
        )
        return self._replay(years, weather_effect(self._equation, self._regressors, deviation))

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        dates, terms = year_dates(*years), self._work.read(DAILY_TERMS)
        if len(terms) and isinstance(self._work.region.council.terms, str):
            seen = set(terms["term"][terms["status"] != "unseen"])
            if unseen := sorted(set(self._regressors.holiday_columns(dates)) - seen):
                warn(
                    f"These holidays are forecast as ordinary days: {', '.join(unseen)}. The fit "
                    "never saw them; it loses the first two or three days of load, and those after "
                    'a gap. Fit more years, or try model = "thermal".'
                )
        replay = self._replay(years, pd.Series(1.0, dates))
        return pd.DataFrame(np.vstack([replay(year, year) for year in years]), index=dates)

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        return self._effect.reindex(dates)


class _Thermal:
    def __init__(self, work: Work) -> None:
        self._model, self._drivers = thermal_model_of(work), regressors_of(work).drivers
        self._temperature, self._measured = hourly_temperature_of(work), measured_days_of(work)

    @cached_property
    def _as_recorded(self) -> ThermalReplay:
        return ThermalReplay(self._model, self._temperature, self._measured, self._drivers)

    def replay(self, years: Sequence[int], warming_c: pd.Series | None = None) -> Replay:
        if warming_c is None:
            return self._as_recorded
        warmed = self._temperature.add(warming_c, axis=0)
        return ThermalReplay(self._model, warmed, self._measured, self._drivers)

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        return pd.concat([self._as_recorded.weather_normal(year) for year in years])

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        dates = dates.intersection(self._temperature.index)
        years = dates.year.unique().tolist()
        # Drivers scale both sides of the ratio alike, so any level will do.
        level = pd.DataFrame(dict(self._drivers.mean()), index=year_dates(*years))
        replay = ThermalReplay(self._model, self._temperature, self._measured, level)
        normal = pd.concat([replay.weather_normal(year) for year in years]).mean(axis=1)
        own = self._model.predict(dates, self._temperature, self._measured, level).mean(axis=1)
        return own / normal[dates]
