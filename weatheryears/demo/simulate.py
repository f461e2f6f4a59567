"""Made-up weather and employment, and the load that the published equations give for them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from weatheryears.calendars.clock import HOURS
from weatheryears.calendars.seasons import year_angle
from weatheryears.council.daily import AR_TERMS, equation_of, weather_effect, weather_normal_load
from weatheryears.council.hourly import hourly_equation
from weatheryears.council.published import (
    given_daily,
    given_hourly,
    published_daily,
    published_hourly,
)
from weatheryears.council.terms import Regressors
from weatheryears.temperature.deviations import daily_deviations, hourly_deviations
from weatheryears.units import F_PER_C, to_celsius


class Climate(NamedTuple):
    """A station's weight in the Council's formula, and a rough likeness of its climate in F."""

    weight: float
    mean: float
    annual_swing: float
    daily_range: float
    volatility: float


CLIMATES = {
    "seattle": Climate(0.492, 52.0, 12.5, 14.0, 0.9),
    "portland": Climate(0.258, 54.0, 14.5, 17.0, 1.0),
    "spokane": Climate(0.219, 48.0, 21.0, 20.0, 1.35),
    "boise": Climate(0.062, 52.0, 22.0, 24.0, 1.3),
}
OFFSET_F = -2.544


def _persistent(rng: np.random.Generator, days: int, memory: float) -> np.ndarray:
    """AR(1) noise of unit variance."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(days))


def simulate_extremes(dates: pd.DatetimeIndex, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Each station's `tmin_f` and `tmax_f`. They share their spells, and winter's run cold."""
    winter = np.cos(year_angle(dates) - 0.3)
    spell = _persistent(rng, len(dates), 0.78)
    spell = (4.0 + 0.7 * winter) * (spell - 0.08 * winter * (spell**2 - 1))
    stations = {}
    for name, climate in CLIMATES.items():
        own = 1.5 * _persistent(rng, len(dates), 0.5)
        mean = climate.mean - climate.annual_swing * winter + climate.volatility * spell + own
        spread = climate.daily_range * (1 - 0.3 * winter) * rng.lognormal(0, 0.2, len(dates))
        stations[name] = pd.DataFrame(
            {"tmin_f": mean - spread / 2, "tmax_f": mean + spread / 2}, dates
        )
    return stations


def simulate_employment(months: pd.DatetimeIndex) -> pd.Series:
    """Thousands of jobs: growth through two recessions to the paper's level in 2020."""
    turns = {
        1995: 4900,
        2001: 5650,
        2003.5: 5550,
        2008: 6200,
        2010: 5820,
        2014: 6200,
        2020.5: 6741.5,
        2021: 6780,
    }
    years = months.year + (months.month - 0.5) / 12
    return pd.Series(np.interp(years, list(turns), list(turns.values())), index=months)


def simulate_errors(rho: np.ndarray, days: int, rng: np.random.Generator) -> np.ndarray:
    """AR(2) errors whose innovations are GARCH(2,1), with the paper's standard error of 2%."""
    arch, garch, level = np.array([0.12, 0.05]), 0.7, 0.02**2
    shocks, variance = np.zeros(days + 2), level
    for day, draw in enumerate(rng.standard_normal(days), start=2):
        recent = arch[0] * shocks[day - 1] ** 2 + arch[1] * shocks[day - 2] ** 2
        variance = level * (1 - arch.sum() - garch) + recent + garch * variance
        shocks[day] = draw * np.sqrt(variance)
    return lfilter([1], np.r_[1, -rho], shocks[2:])


def simulate_load(
    dates: pd.DatetimeIndex,
    daily_f: pd.Series,
    hourly_f: pd.DataFrame,
    employment: pd.Series,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """A grid of net load: each day's energy from the daily equation, its shape from the hourly."""
    regressors = Regressors(
        "US", drivers=employment.reindex(dates, method="ffill").to_frame("employment")
    )
    daily, hourly = given_daily(published_daily()), given_hourly(published_hourly())
    years = daily_f.index.year.unique().tolist()
    deviation = daily_deviations(to_celsius(daily_f), years, log=True)["log_deviation"]
    equation, rho = equation_of(daily), daily.set_index("term")["coefficient"][AR_TERMS].to_numpy()
    mean = (
        weather_normal_load(equation, regressors, dates)
        * weather_effect(equation, regressors, deviation)[dates]
    )
    mean *= np.exp(simulate_errors(rho, len(dates), rng))

    by_hour = hourly_deviations(to_celsius(hourly_f), years) * F_PER_C
    shape = rng.normal(0, 60, (len(dates), 24))
    for hour in HOURS:
        own = hourly_equation(hourly, hour + 1)
        shape[:, hour] += regressors.columns(list(own.index), dates, by_hour[hour]) @ own.to_numpy()
    return pd.DataFrame(shape * (mean.to_numpy() / shape.mean(axis=1))[:, None], index=dates)
