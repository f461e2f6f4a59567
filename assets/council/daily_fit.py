"""The daily equation."""

import pandas as pd

from assets.council.deviations import DAILY_DEVIATIONS
from assets.council.given import given_file, given_source
from assets.engine.check import Check, Findings
from assets.engine.columns import COEFFICIENT_COLUMNS, ESTIMATOR, TEST_COLUMNS
from assets.engine.display import show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS, drivers_of
from assets.history.load_steps import LOAD_STEPS, steps_of
from assets.history.net_load import NET_LOAD, fitted_grid
from resources.study import Study
from resources.study.region import Region
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.council.daily import equation_of, fit_daily
from weatheryears.council.diagnostics import SIGNIFICANCE
from weatheryears.council.forecaster import require_positive
from weatheryears.council.model import model_deviation
from weatheryears.council.published import given_daily
from weatheryears.council.specification import DailySpecification, check_deviation
from weatheryears.council.terms import Regressors
from weatheryears.history import daily_mean, restate

JUMP_CURE = "Look for a jump in the load's level, and mark it in `events` or narrow `fit_years`."

DAILY_COEFFICIENTS = Table(
    "daily_coefficients",
    "The equation for the log of each day's mean net load.",
    *COEFFICIENT_COLUMNS,
    Column("is_used", "BOOLEAN", "Whether the forecast uses this estimator"),
)
DAILY_FIT_STATISTICS = Table(
    "daily_fit_statistics",
    "The paper's statistics for each estimator.",
    ESTIMATOR,
    Column("statistic", "VARCHAR", "r_squared, standard_error, akaike and so on"),
    Column("value", "DOUBLE", "Its value; converged is 1 or 0"),
    asset=DAILY_COEFFICIENTS.name,
)
DAILY_FIT_TESTS = Table(
    "daily_fit_tests",
    "Tests on each estimator's residuals.",
    ESTIMATOR,
    *TEST_COLUMNS,
    asset=DAILY_COEFFICIENTS.name,
)
DAILY_TERMS = Table(
    "daily_terms",
    "What became of each term that the fit started from.",
    Column("term", "VARCHAR", "The variable, in the paper's spelling"),
    Column("status", "VARCHAR", "kept, dropped, redundant, or unseen on any fitted day"),
    Column("p_value", "DOUBLE", "When it was dropped"),
    asset=DAILY_COEFFICIENTS.name,
)


def regressors_of(work: Work) -> Regressors:
    return Regressors(work.region.holidays, work.region.event_spans, drivers_of(work))


def restated_grid(work: Work) -> pd.DataFrame:
    """The load to fit. An event without a `kind` is left to its term, which is itself a share."""
    terms = [event.name for event in work.region.events if event.kind is None]
    return require_positive(restate(fitted_grid(work), steps_of(work, leaving=terms)))


def deviation_of(work: Work) -> pd.Series:
    table = work.read(DAILY_DEVIATIONS).set_index("date")
    return model_deviation(table, work.region.council.deviation)


def specification_of(region: Region) -> DailySpecification:
    settings = region.council.model_dump(exclude={"daily_coefficients", "hourly_coefficients"})
    return DailySpecification(**settings)


def build(work: Work) -> Frames:
    council, regressors, deviation = work.region.council, regressors_of(work), deviation_of(work)
    if council.daily_coefficients:
        with given_file(work, council.daily_coefficients) as rows:
            given = given_daily(rows)
            terms = list(equation_of(given).index)
            check_deviation(terms, council.deviation)
            regressors.columns(terms, deviation.index[-1:], deviation)  # refuses unknown terms
        return {DAILY_COEFFICIENTS: given}
    fit = fit_daily(
        daily_mean(restated_grid(work)), deviation, regressors, specification_of(work.region)
    )
    return {
        DAILY_COEFFICIENTS: fit.coefficients,
        DAILY_FIT_STATISTICS: fit.statistics,
        DAILY_FIT_TESTS: fit.tests,
        DAILY_TERMS: fit.terms,
    }


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    used = warehouse.query("SELECT * EXCLUDE is_used FROM daily_coefficients WHERE is_used")
    return {
        "coefficients": show_table(used),
        "statistics": show_table(warehouse.read(DAILY_FIT_STATISTICS)),
        "tests": show_table(warehouse.read(DAILY_FIT_TESTS)),
    }


def daily_fit_is_stable(warehouse: Warehouse, study: Study) -> Findings:
    """The iterations converged, and the AR roots lie inside the unit circle."""
    sql = "SELECT region, statistic, value FROM daily_fit_statistics WHERE estimator = 'ar2'"
    for region, statistic, value in warehouse.rows(sql):
        if statistic == "converged" and not value:
            yield region, f"The daily fit did not converge. {JUMP_CURE}"
        if statistic == "largest_root_modulus" and value >= 1:
            finding = f"The daily fit's errors are not stationary (AR root {value:.3f})."
            yield region, f"{finding} {JUMP_CURE}"


def daily_errors_are_white(warehouse: Warehouse, study: Study) -> Findings:
    """The fit in use leaves neither serial correlation nor ARCH, at the 5% level."""
    sql = """SELECT region, test, p_value FROM daily_fit_tests
        SEMI JOIN (FROM daily_coefficients WHERE is_used) USING (region, estimator)
        WHERE p_value < ? ORDER BY ALL"""
    for region, test, p_value in warehouse.rows(sql, SIGNIFICANCE):
        pattern = "ARCH" if test == "arch_lm" else "serial correlation"
        finding = (
            f"The daily fit's errors still show {pattern} (p = {p_value:.2g}), so its standard "
            "errors are approximate."
        )
        yield region, finding


STAGE = RegionalStage(
    "council",
    [DAILY_COEFFICIENTS, DAILY_FIT_STATISTICS, DAILY_FIT_TESTS, DAILY_TERMS],
    [NET_LOAD, LOAD_STEPS, DAILY_DEVIATIONS, DAILY_DRIVERS],
    build,
    keys=["load", "council", *REGRESSOR_KEYS],
    sources=lambda region: given_source(region.council.daily_coefficients),
    describe=describe,
    model="council",
    is_heavy=True,
)
CHECKS = [
    Check(DAILY_COEFFICIENTS.name, daily_fit_is_stable, is_blocking=True),
    Check(DAILY_COEFFICIENTS.name, daily_errors_are_white),
]
