"""How a day's energy is shared among its hours."""

from assets.council.hourly_fit import HOURLY_COEFFICIENTS
from assets.engine.check import Check, Findings
from assets.engine.columns import HOUR_ENDING
from assets.engine.display import show_plot
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import REBUILD
from resources.warehouse.table import Column, Table
from weatheryears.council.charts import plot_factors
from weatheryears.council.hourly import allocation_factors

ALLOCATION_FACTORS = Table(
    "allocation_factors",
    "Each hour's share of its day: the 8760 factors, and 29 February's.",
    Column("month", "INTEGER", "1 to 12"),
    Column("day", "INTEGER", "The day of the month"),
    HOUR_ENDING,
    Column("factor", "DOUBLE", "A day's factors sum to 1"),
)


def build(work: Work) -> Frames:
    return {ALLOCATION_FACTORS: allocation_factors(work.read(HOURLY_COEFFICIENTS))}


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    name = study.region[0].name
    return {f"plot: {name}": show_plot(plot_factors(warehouse.read(ALLOCATION_FACTORS, name)))}


def factors_sum_to_one(warehouse: Warehouse, study: Study) -> Findings:
    """Each of the 366 days has 24 positive factors that sum to 1."""
    sql = """SELECT region, count(*) FILTER (is_sound) AS sound FROM (
        SELECT region,
            count(factor) = 24 AND min(factor) > 0 AND abs(sum(factor) - 1) < 1e-9 AS is_sound
        FROM allocation_factors GROUP BY region, month, day) GROUP BY region HAVING sound <> 366"""
    for region, sound in warehouse.rows(sql):
        yield region, f"Only {sound} of 366 days have factors that sum to 1. {REBUILD}"


STAGE = RegionalStage(
    "council",
    [ALLOCATION_FACTORS],
    [HOURLY_COEFFICIENTS],
    build,
    keys=[],
    describe=describe,
    model="council",
)
CHECKS = [Check(ALLOCATION_FACTORS.name, factors_sum_to_one, is_blocking=True)]
