"""What next year would look like with no weather data at all."""

from assets.engine.columns import DATE, HOUR_ENDING, LOAD_MW, TEST_YEAR
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, by_table
from assets.history.net_load import NET_LOAD, net_load_grid
from resources.warehouse.table import Column, Table, measures

HISTORY_YEARS = (
    Column("first_history_year", "INTEGER", "The first year that it is made from"),
    Column("last_history_year", "INTEGER", "The last"),
)
WRITES = [
    Table(
        "basis_forecast",
        "The year after the last load, extrapolated without weather. It understates peaks.",
        DATE,
        HOUR_ENDING,
        LOAD_MW,
        *HISTORY_YEARS,
    ),
    Table(
        "basis_errors",
        "The method's errors on past years, beside two yardsticks.",
        TEST_YEAR,
        Column("method", "VARCHAR", "basis, last_year or mean_of_years"),
        *HISTORY_YEARS,
        *measures(
            mape_pct="Mean absolute error of an hour",
            wednesday_mape_pct="The same on Wednesdays, as in the paper",
            bias_pct="Positive if the forecast was too high",
            peak_error_pct="Error of the year's maximum",
        ),
        asset="basis_forecast",
    ),
]


def build(work: Work) -> Frames:
    from weatheryears.basis import analyze_basis  # slow to import, and seldom needed

    return by_table(WRITES, analyze_basis(net_load_grid(work), work.study.model_error.seed))


STAGE = RegionalStage("analyses", WRITES, [NET_LOAD], build, keys=["model_error"], is_heavy=True)
