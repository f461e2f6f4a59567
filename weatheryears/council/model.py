"""The whole method in one call, for notebooks and backtests."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from weatheryears.calendars.clock import year_dates
from weatheryears.council.daily import DailyFit, fit_daily, weather_effect, weather_normal_load
from weatheryears.council.hourly import HourlyFit, allocation_factors, fit_hourly
from weatheryears.council.replay import CouncilReplay, share_out
from weatheryears.council.specification import DailySpecification
from weatheryears.council.terms import Regressors
from weatheryears.history import daily_mean
from weatheryears.temperature.deviations import daily_deviations, hourly_deviations
from weatheryears.units import F_PER_C


@dataclass(frozen=True)
class CouncilModel:
    daily: DailyFit
    hourly: HourlyFit
    regressors: Regressors
    effect: pd.Series
    factors: pd.DataFrame

    def replay(self, forecast_years: Collection[int]) -> CouncilReplay:
        """A function from a forecast year and a weather year to each day's 24 loads in MW."""
        dates = year_dates(*forecast_years)
        normal = weather_normal_load(self.daily.equation, self.regressors, dates)
        return CouncilReplay(normal, self.effect, self.factors)

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """A grid of load in MW for these dates under their own weather."""
        normal = weather_normal_load(self.daily.equation, self.regressors, dates)
        return share_out(normal * self.effect.reindex(dates), self.factors)


def model_deviation(deviations: pd.DataFrame, form: str) -> pd.Series:
    """The daily equation's temperature variable, from the table of `daily_deviations`."""
    return deviations["log_deviation"] if form == "log" else deviations["deviation_c"] * F_PER_C


def fit_council(
    load_mw: pd.DataFrame,
    daily_temperature_c: pd.Series,
    hourly_temperature_c: pd.DataFrame,
    normal_years: Collection[int],
    regressors: Regressors | None = None,
    specification: DailySpecification | None = None,
) -> CouncilModel:
    """Fit the daily and hourly equations to a grid of load, given the whole temperature record."""
    regressors, specification = regressors or Regressors(), specification or DailySpecification()
    form = specification.deviation
    deviations = daily_deviations(daily_temperature_c, normal_years, log=form == "log")
    deviation = model_deviation(deviations, form)
    daily = fit_daily(daily_mean(load_mw), deviation, regressors, specification)
    by_hour = hourly_deviations(hourly_temperature_c, normal_years) * F_PER_C
    hourly = fit_hourly(load_mw, by_hour, regressors, inference=specification.inference)
    effect = weather_effect(daily.equation, regressors, deviation)
    return CouncilModel(daily, hourly, regressors, effect, allocation_factors(hourly.coefficients))
