"""The Council's equations with their weather record, behind the interface of every model."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import year_dates
from weatheryears.council.daily import weather_effect, weather_normal_load
from weatheryears.council.model import fit_council, model_deviation
from weatheryears.council.replay import CouncilReplay, share_out
from weatheryears.council.specification import DailySpecification
from weatheryears.council.terms import CONSTANT, TREND, Regressors, deviations_in, driver_name
from weatheryears.errors import InputError, warn
from weatheryears.forecaster import History
from weatheryears.temperature.deviations import daily_deviations
from weatheryears.units import F_PER_C, to_fahrenheit


def require_positive(load_mw: pd.DataFrame) -> pd.DataFrame:
    if (wrong := load_mw <= 0).any(axis=None):
        raise InputError(
            f"Load is not positive in {wrong.to_numpy().sum():,} hours, first on "
            f"{wrong.any(axis=1).idxmax():%Y-%m-%d}, and the Council's model cannot fit that. Use "
            'model = "thermal", or give the solar as a layer with a `history`.'
        )
    return load_mw


@dataclass(frozen=True, eq=False)
class CouncilForecaster:
    """`deviation` is the daily equation's temperature variable in the given `form`, and `effect`
    what it does to each day's load. `seen_terms` is None if the terms were not the fit's choice.
    """

    equation: pd.Series
    regressors: Regressors
    factors: pd.DataFrame
    temperature_c: pd.Series
    form: str
    deviation: pd.Series
    effect: pd.Series
    seen_terms: Collection[str] | None = None
    _replays: dict[int, CouncilReplay] = field(default_factory=dict, init=False)

    @classmethod
    def fit(cls, history: History, specification: DailySpecification | None = None) -> Self:
        hourly, daily = history.temperature_c, history.daily_temperature_c
        daily = hourly.mean(axis=1, skipna=False) if daily is None else daily
        normal = history.normal_years or history.weather_years(history.load_mw.index[-1].year + 1)
        regressors = Regressors(history.holidays, history.events, history.drivers)
        specification = replace(specification or DailySpecification(), inference=False)
        load = require_positive(history.load_mw)
        model = fit_council(load, daily, hourly, normal, regressors, specification)
        form = specification.deviation
        deviation = model_deviation(daily_deviations(daily, normal, log=form == "log"), form)
        equation = model.daily.equation
        return cls(equation, regressors, model.factors, daily, form, deviation, model.effect)

    def _normal_days(self, dates: pd.DatetimeIndex) -> pd.Series:
        return weather_normal_load(self.equation, self.regressors, dates)

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        return share_out(self._normal_days(dates) * self.effect.reindex(dates), self.factors)

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        if forecast_year not in self._replays:
            normal = self._normal_days(year_dates(forecast_year))
            self._replays[forecast_year] = CouncilReplay(normal, self.effect, self.factors)
        return self._replays[forecast_year](forecast_year, weather_year, shift_days)

    def warmed(self, warming_c: pd.Series) -> Self:
        """The deviations are still measured from the same normals."""
        warmer = self.temperature_c + warming_c
        if self.form == "log":
            change = np.log(to_fahrenheit(warmer) / to_fahrenheit(self.temperature_c))
        else:
            change = warming_c * F_PER_C
        deviation = self.deviation + change
        effect = weather_effect(self.equation, self.regressors, deviation)
        return replace(self, temperature_c=warmer, deviation=deviation, effect=effect)

    def normal_hours(self, years: Sequence[int]) -> pd.DataFrame:
        dates = year_dates(*years)
        if self.seen_terms is not None and (
            unseen := sorted({*self.regressors.holiday_columns(dates)} - {*self.seen_terms})
        ):
            warn(
                f"These holidays are forecast as ordinary days: {', '.join(unseen)}. The fit "
                "never saw them; it loses the first two or three days of load, and those after "
                'a gap. Fit more years, or try model = "thermal".'
            )
        return share_out(self._normal_days(dates), self.factors)

    def weather_ratio(self, dates: pd.DatetimeIndex) -> pd.Series:
        return self.effect.reindex(dates)

    def growth_since(self, day: pd.Timestamp, dates: pd.DatetimeIndex) -> pd.DataFrame:
        causes = {TREND: "the fitted trend"}
        for name in self.regressors.drivers:
            factor = driver_name(name)
            causes |= dict.fromkeys([factor, f"LOG({factor})"], f"driver '{name}'")
        growth = pd.DataFrame(index=dates)
        for term, size in self.equation.items():
            factors = term.split("*")
            growing = [factor for factor in factors if factor in causes]
            if growing and not deviations_in(term):
                steady = [CONSTANT, *(factor for factor in factors if factor not in causes)]
                parts = ["*".join(growing), "*".join(steady)]
                level, times = self.regressors.columns(parts, dates.insert(0, day)).T
                cause = causes[growing[0]]
                growth[cause] = growth.get(cause, 0) + size * (level - level[0])[1:] * times[1:]
        return growth
