"""The daily equation (the paper's equation 4) and its split into weather and the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from weatheryears.calendars.seasons import combine
from weatheryears.council.autoregression import (
    ArFit,
    LaggedEquation,
    chained_days,
    fit_ar2,
    independent_columns,
    solve,
)
from weatheryears.council.diagnostics import (
    SIGNIFICANCE,
    coefficient_table,
    fit_statistics,
    residual_tests,
    root_statistics,
)
from weatheryears.council.garch import fit_garch
from weatheryears.council.specification import DailySpecification
from weatheryears.council.terms import TREND, Regressors, deviations_in, is_error_term
from weatheryears.errors import InputError, warn
from weatheryears.history import require_a_year, shows_a_trend

DROP_AT_P = 0.1
AR_TERMS = ["AR(1)", "AR(2)"]


@dataclass(frozen=True)
class DailyFit:
    """Tables by `estimator` ("ols", "ar2" or "garch"), and each starting term's fate."""

    coefficients: pd.DataFrame
    statistics: pd.DataFrame
    tests: pd.DataFrame
    terms: pd.DataFrame

    @property
    def equation(self) -> pd.Series:
        return equation_of(self.coefficients)


def equation_of(coefficients: pd.DataFrame) -> pd.Series:
    """The coefficients that forecasts use, by term, out of a coefficient table."""
    used = coefficients[coefficients["is_used"] & ~coefficients["term"].map(is_error_term)]
    return used.set_index("term")["coefficient"]


def weather_normal_load(
    equation: pd.Series, regressors: Regressors, dates: pd.DatetimeIndex
) -> pd.Series:
    """Each day's mean load in MW: the exponential of all terms without temperature."""
    terms = [term for term in equation.index if not deviations_in(term)]
    columns = regressors.columns(terms, dates)
    return pd.Series(np.exp(combine(columns, equation[terms].to_numpy())), index=dates)


def weather_effect(equation: pd.Series, regressors: Regressors, deviation: pd.Series) -> pd.Series:
    """Each day's multiplier of normal load: the exponential of its temperature terms.

    Lags run on the unbroken record. Only where the day before is unknown is it taken as normal.
    """
    terms = [term for term in equation.index if deviations_in(term)]
    known = pd.DatetimeIndex(deviation.dropna().index)
    padded = pd.date_range(known[0] - pd.Timedelta(days=9), known[-1])
    columns = regressors.columns(terms, known, deviation.reindex(padded).fillna(0))
    return pd.Series(np.exp(combine(columns, equation[terms].to_numpy())), index=known)


def fit_daily(
    load_mw: pd.Series,
    deviation: pd.Series,
    regressors: Regressors,
    specification: DailySpecification,
) -> DailyFit:
    """Fit the log of each day's mean load; refit with GARCH errors if ARCH remains.

    `deviation` is in Fahrenheit, or in log Fahrenheit for the log form. Both are indexed by date.
    """
    require_a_year(pd.DatetimeIndex(load_mw.dropna().index))
    dates = pd.date_range(load_mw.first_valid_index(), load_mw.last_valid_index())
    y = np.log(load_mw.reindex(dates).to_numpy(float))
    terms = specification.starting_terms(regressors, dates)
    x = regressors.columns(terms, dates, deviation)
    whole = np.isfinite(y) & np.isfinite(x).all(axis=1)
    # A lag costs the record's first day, which must not make a whole year of load too little.
    require_a_year(dates[whole], "that also have temperature and drivers", spare_days=2)
    days = chained_days(whole)
    if len(days) < 2 * len(terms):
        raise InputError(
            f"Only {len(days)} days of load follow two other whole days, too few to fit "
            f"{len(terms)} terms with AR(2) errors. Supply load with fewer gaps."
        )

    fates = np.where(independent_columns(x[days]), "kept", "redundant")
    fates[~x[days].any(axis=0)] = "unseen"
    if isinstance(specification.terms, str) and not shows_a_trend(dates[whole]) and TREND in terms:
        warn("Under two years of load cannot tell a trend from the seasons: the forecast is flat.")
        fates[terms.index(TREND)] = "dropped"
    _explain_unusable(terms, fates)

    equation = LaggedEquation(y, x)
    chosen, dropped_at = np.flatnonzero(fates == "kept").tolist(), np.full(len(terms), np.nan)
    fit = fit_ar2(equation, chosen)
    required = specification.required_terms(regressors)
    while specification.terms == "select":
        optional = [i for i in chosen if terms[i] not in required]
        t_stat = np.abs(fit.beta[optional] / fit.std_error[optional])
        p_value = 2 * special.stdtr(fit.degrees_of_freedom, -t_stat.min(initial=np.inf))
        if p_value < DROP_AT_P:
            break
        weakest = optional[t_stat.argmin()]
        fates[weakest], dropped_at[weakest] = "dropped", p_value
        chosen.remove(weakest)
        fit = fit_ar2(equation, chosen)
    table = pd.DataFrame({"term": terms, "status": fates, "p_value": dropped_at})
    return DailyFit(*_estimates(equation, fit, terms, chosen, specification), terms=table)


def _explain_unusable(terms: list[str], fates: np.ndarray) -> None:
    for term, status in zip(terms, fates, strict=True):
        if status in ("redundant", "unseen") and term.startswith("LOG("):
            raise InputError(
                f"{term} does not vary over the fitted days, or repeats another driver, so its "
                "effect cannot be measured. Give it by month, fit more years, or remove the driver."
            )
        if status == "redundant":
            warn(
                f"The term {term} repeats other terms over the fitted days, so it is left out and "
                "has no effect. Fit more years if it matters."
            )
        elif status == "unseen" and term.startswith("EVENT_"):
            warn(f"{term} falls on no fitted day, so it has no effect.")


def _estimates(
    equation: LaggedEquation,
    fit: ArFit,
    terms: list[str],
    chosen: list[int],
    specification: DailySpecification,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The paper's sequence: test least squares, then AR(2) errors, then if need be GARCH."""
    days, k, names = equation.days, len(chosen), [terms[i] for i in chosen]
    plain_x, plain_y = equation.data[days][:, chosen], equation.data[days, -1]
    plain = plain_y - plain_x @ solve(plain_x.T @ plain_x, plain_x.T @ plain_y)
    tests = {"ols": residual_tests(plain, plain_x, days)}

    filtered = equation.filtered(fit.rho)
    x, y = filtered[:, chosen], filtered[:, -1]
    slopes = np.column_stack([x, equation.lagged_errors(fit.beta)])
    residuals = y - x @ fit.beta[chosen]
    tests["ar2"] = residual_tests(residuals, slopes, days)
    freedom, roots = fit.degrees_of_freedom, root_statistics(fit.rho)
    autoregression = coefficient_table(AR_TERMS, fit.rho, fit.rho_std_error, freedom)
    mean = coefficient_table(names, fit.beta[chosen], fit.std_error[chosen], freedom)
    tables = {"ar2": pd.concat([mean, autoregression])}
    statistics = {
        "ar2": fit_statistics(plain_y, residuals, days, k + 2)
        | roots
        | {"iterations": fit.iterations, "converged": fit.converged}
    }

    used = "ar2"
    if tests["ar2"].set_index("test").loc["arch_lm", "p_value"] < SIGNIFICANCE:
        garch = fit_garch(
            y,
            x,
            specification.arch_terms,
            specification.garch_terms,
            inference=specification.inference,
        )
        residuals = y - x @ garch.parameters[:k]
        scale = garch.volatility
        tests["garch"] = residual_tests(residuals / scale, slopes / scale[:, None], days)
        table = coefficient_table(
            names + garch.variance_terms, garch.parameters, garch.std_error, np.inf
        )
        tables["garch"] = pd.concat([table[:k], autoregression, table[k:]])
        statistics["garch"] = (
            fit_statistics(plain_y, residuals, days, len(table) + 2, garch.log_likelihood)
            | roots
            | {"converged": garch.converged}
        )
        if garch.converged:
            used = "garch"
        else:
            warn("The GARCH fit did not converge, so the forecast uses the AR(2) fit.")

    coefficients = _stack(tables)
    long = {
        name: pd.DataFrame(
            {"statistic": list(values), "value": np.array([*values.values()], float)}
        )
        for name, values in statistics.items()
    }
    return (
        coefficients.assign(is_used=coefficients["estimator"] == used),
        _stack(long),
        _stack(tests),
    )


def _stack(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([t.assign(estimator=name) for name, t in tables.items()], ignore_index=True)
