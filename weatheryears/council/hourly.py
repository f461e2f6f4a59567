"""The 24 hourly equations, and the allocation factors that come from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, grid_to_rows, match_days, year_dates
from weatheryears.council.autoregression import (
    LaggedEquation,
    chained_days,
    independent_columns,
    inverted_roots,
)
from weatheryears.council.daily import AR_TERMS
from weatheryears.council.diagnostics import coefficient_table, residual_tests
from weatheryears.council.pooled import fit_pooled
from weatheryears.council.published import hourly_term, hours_of, without_hour
from weatheryears.council.terms import TREND, Regressors, is_annual_shape, is_error_term
from weatheryears.errors import InputError
from weatheryears.history import require_a_year, shows_a_trend

# The paper's appendix: eight terms that the hours share, and eighteen that each has for itself.
WEEKLY_BY_SEASON = [
    *("C2_W*C1", "S1_W*C1", "S2_W*C1", "C1_W*S1", "S1_W*S1", "S2_W*S1", "C1_W*S2", "C2_W*S2")
]
CALENDAR_TERMS = ["C", "C1", "C2", "S1", "S2", "S3", "C1_W", "C2_W", "S1_W", "S2_W"]
TEMPERATURE_TERMS = [
    "TR",
    "TR*C1",
    "TR*S2",
    "TR(-1)",
    "TR(-1)*C1",
    "TR(-1)*S1",
    "TR(-1)*S2",
    "TR^2",
]
COMMON_YEAR, LEAP_YEAR = 2001, 2004  # any would do: factors depend on the day of the year alone


@dataclass(frozen=True)
class HourlyFit:
    """The coefficients, and by hour the size of the errors and the tests on them."""

    coefficients: pd.DataFrame
    statistics: pd.DataFrame
    tests: pd.DataFrame


def hourly_equations(
    load_mw: pd.DataFrame, deviation_f: pd.DataFrame, regressors: Regressors
) -> tuple[list[LaggedEquation], pd.Series]:
    """The 24 equations' data, and the shared terms with the centre that was taken off each."""
    require_a_year(pd.DatetimeIndex(load_mw.dropna(how="all").index))
    dates = pd.date_range(load_mw.first_valid_index(), load_mw.last_valid_index())
    load = load_mw.reindex(dates).to_numpy(float)
    growth = regressors.growth_terms(log=False)
    if growth == [TREND] and not shows_a_trend(dates.intersection(deviation_f.dropna().index)):
        growth = []
    shared_terms = [*growth, *WEEKLY_BY_SEASON, *regressors.indicators(dates)]
    shared = regressors.columns(shared_terms, dates)
    calendar = regressors.columns(CALENDAR_TERMS, dates)
    weather = Regressors()  # temperature terms need no holidays, which are slow to look up
    own = [
        np.hstack([calendar, weather.columns(TEMPERATURE_TERMS, dates, deviation_f[hour])])
        for hour in HOURS
    ]

    whole = np.isfinite(load) & np.column_stack([np.isfinite(x).all(axis=1) for x in own])
    whole &= np.isfinite(shared).all(axis=1, keepdims=True)
    days = [chained_days(whole[:, hour]) for hour in HOURS]
    for hour in HOURS:
        if len(days[hour]) < 100 or not independent_columns(own[hour][days[hour]]).all():
            raise InputError(
                f"The hour ending {hour + 1} has {len(days[hour])} usable days of load and "
                "varying temperature, too few for its equation. Supply that hour's data."
            )
    used = np.unique(np.concatenate(days))
    # Centred, so that the constants keep the load's mean level when these terms are left out.
    shifts_level = [term in growth or term.startswith("EVENT_") for term in shared_terms]
    centre = shared[used].mean(axis=0) * shifts_level
    keep = independent_columns(np.hstack([calendar, shared])[used])[len(CALENDAR_TERMS) :]
    shared = (shared - centre)[:, keep]

    equations = [LaggedEquation(load[:, hour], np.hstack([shared, own[hour]])) for hour in HOURS]
    return equations, pd.Series(centre, index=shared_terms)[keep]


def fit_hourly(
    load_mw: pd.DataFrame,
    deviation_f: pd.DataFrame,
    regressors: Regressors,
    *,
    inference: bool = True,
) -> HourlyFit:
    """Fit the pooled equations, in MW, to grids of load and of deviations in Fahrenheit."""
    equations, centres = hourly_equations(load_mw, deviation_f, regressors)
    fit = fit_pooled(equations, len(centres), inference=inference)
    terms = list(centres.index)
    terms += [hourly_term(h + 1, t) for h in HOURS for t in CALENDAR_TERMS + TEMPERATURE_TERMS]
    terms += [hourly_term(hour + 1, term) for hour in HOURS for term in AR_TERMS]
    table = coefficient_table(
        terms,
        np.r_[fit.beta, fit.rho.ravel()],
        np.r_[fit.std_error, fit.rho_std_error.ravel()],
        fit.degrees_of_freedom,
    )
    table = table.assign(
        estimator="pooled_egls",
        hour_ending=hours_of(table["term"]),
        centre=table["term"].map(centres).fillna(0.0),
    )

    if not inference:
        return HourlyFit(table, pd.DataFrame(), pd.DataFrame())

    statistics, tests = [], []
    for hour, equation in enumerate(equations):
        beta, filtered = fit.beta[fit.places[hour]], equation.filtered(fit.rho[hour])
        residuals = filtered @ np.r_[-beta, 1]
        slopes = np.column_stack([filtered[:, :-1], equation.lagged_errors(beta)])
        tests.append(residual_tests(residuals, slopes, equation.days).assign(hour_ending=hour + 1))
        statistics.append(
            {
                "hour_ending": hour + 1,
                "observations": len(residuals),
                "standard_error_mw": residuals.std(),
                "r_squared": 1 - residuals.var() / equation.data[equation.days, -1].var(),
                "largest_root_modulus": abs(inverted_roots(fit.rho[hour])[0]),
                "converged": fit.converged,
            }
        )
    return HourlyFit(table, pd.DataFrame(statistics), pd.concat(tests, ignore_index=True))


def hourly_equation(coefficients: pd.DataFrame, hour_ending: int) -> pd.Series:
    """One hour's coefficients by term, the shared ones included, without the hour's prefix."""
    hours = coefficients["hour_ending"]
    rows = coefficients[hours.isna() | (hours == hour_ending)]
    equation = rows["coefficient"].set_axis(without_hour(rows["term"]))
    return equation[[not is_error_term(term) for term in equation.index]]


def allocation_factors(coefficients: pd.DataFrame) -> pd.DataFrame:
    """Each hour's share of its day, for the 366 days: `month`, `day`, `hour_ending`, `factor`.

    The equations are evaluated without temperature, holidays, events and drivers. The paper then
    averages 19 years so that weekdays cancel; leaving out the weekly terms is that limit.
    """
    dates, bare = year_dates(COMMON_YEAR), without_hour(coefficients["term"])
    is_shape = bare.map(is_annual_shape).to_numpy(bool)
    hours = coefficients["hour_ending"].to_numpy(float, na_value=np.nan)[is_shape, None]
    applies = np.isnan(hours) | (hours == np.arange(1, 25))
    by_hour = coefficients["coefficient"].to_numpy()[is_shape, None] * applies
    load = Regressors().columns(list(bare[is_shape]), dates) @ by_hour
    if (load <= 0).any():
        day, hour = np.argwhere(load <= 0)[0]
        raise InputError(
            f"The hourly equations give {load[day, hour]:,.0f} MW on {dates[day]:%d %B}, hour "
            f"ending {hour + 1}, so the day cannot be shared out. Check the hourly load, the "
            "events, or the given hourly coefficients."
        )
    factors = match_days(load / load.sum(axis=1, keepdims=True), LEAP_YEAR)
    rows = grid_to_rows(pd.DataFrame(factors, index=year_dates(LEAP_YEAR)), "factor")
    dates = pd.DatetimeIndex(rows.pop("date"))
    return rows.assign(month=dates.month, day=dates.day)[["month", "day", "hour_ending", "factor"]]
