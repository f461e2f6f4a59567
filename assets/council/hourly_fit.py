"""The 24 pooled hourly equations."""

from assets.council.daily_fit import JUMP_CURE, regressors_of, restated_grid
from assets.council.deviations import HOURLY_DEVIATIONS
from assets.council.given import given_file, given_source
from assets.engine.check import Check, Findings
from assets.engine.columns import COEFFICIENT_COLUMNS, HOUR_ENDING, TEST_COLUMNS
from assets.engine.display import show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS
from assets.history.load_steps import LOAD_STEPS
from assets.history.net_load import NET_LOAD
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import rows_to_grid
from weatheryears.council.hourly import fit_hourly
from weatheryears.council.published import given_hourly
from weatheryears.units import F_PER_C

HOURLY_COEFFICIENTS = Table(
    "hourly_coefficients",
    "The 24 pooled equations for hourly net load, in MW.",
    *COEFFICIENT_COLUMNS,
    Column("hour_ending", "INTEGER", "1 to 24; NULL for a term that all hours share"),
    Column("centre", "DOUBLE", "Taken off the term before the coefficient multiplies it"),
)
HOURLY_FIT_STATISTICS = Table(
    "hourly_fit_statistics",
    "How well each hour's equation fits.",
    HOUR_ENDING,
    Column("observations", "INTEGER", "Days used"),
    Column("standard_error_mw", "DOUBLE", "Of the innovations"),
    Column("r_squared", "DOUBLE", "With the AR terms"),
    Column("largest_root_modulus", "DOUBLE", "Below 1 if the errors are stationary"),
    Column("converged", "BOOLEAN", "Whether the pooled iterations settled"),
    asset=HOURLY_COEFFICIENTS.name,
)
HOURLY_FIT_TESTS = Table(
    "hourly_fit_tests",
    "Tests on each hour's residuals.",
    HOUR_ENDING,
    *TEST_COLUMNS,
    asset=HOURLY_COEFFICIENTS.name,
)


def build(work: Work) -> Frames:
    if file := work.region.council.hourly_coefficients:
        with given_file(work, file) as rows:
            return {HOURLY_COEFFICIENTS: given_hourly(rows)}
    deviation_f = rows_to_grid(work.read(HOURLY_DEVIATIONS), "deviation_c") * F_PER_C
    fit = fit_hourly(restated_grid(work), deviation_f, regressors_of(work))
    return {
        HOURLY_COEFFICIENTS: fit.coefficients,
        HOURLY_FIT_STATISTICS: fit.statistics,
        HOURLY_FIT_TESTS: fit.tests,
    }


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    shared = "SELECT * EXCLUDE hour_ending FROM hourly_coefficients WHERE hour_ending IS NULL"
    return {
        "shared coefficients": show_table(warehouse.query(shared)),
        "statistics": show_table(warehouse.read(HOURLY_FIT_STATISTICS)),
        "tests": show_table(warehouse.read(HOURLY_FIT_TESTS)),
    }


def hourly_fit_is_stable(warehouse: Warehouse, study: Study) -> Findings:
    """The iterations converged, and every hour's AR roots lie inside the unit circle."""
    sql = """SELECT region, max(largest_root_modulus) AS root, bool_and(converged) AS settled
        FROM hourly_fit_statistics GROUP BY region
        HAVING root >= 1 OR NOT settled ORDER BY region"""
    for region, root, settled in warehouse.rows(sql):
        unstable = f"has errors that are not stationary (AR root {root:.3f})"
        yield region, f"The hourly fit {unstable if settled else 'did not converge'}. {JUMP_CURE}"


STAGE = RegionalStage(
    "council",
    [HOURLY_COEFFICIENTS, HOURLY_FIT_STATISTICS, HOURLY_FIT_TESTS],
    [NET_LOAD, LOAD_STEPS, HOURLY_DEVIATIONS, DAILY_DRIVERS],
    build,
    keys=["load", "council", *REGRESSOR_KEYS],
    sources=lambda region: given_source(region.council.hourly_coefficients),
    describe=describe,
    model="council",
    is_heavy=True,
)
CHECKS = [Check(HOURLY_COEFFICIENTS.name, hourly_fit_is_stable, is_blocking=True)]
