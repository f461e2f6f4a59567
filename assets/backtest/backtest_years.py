"""How wrong each model has been: each test year predicted from earlier load only."""

from collections.abc import Iterator
from functools import partial

from assets.engine.columns import ACTUAL_MW, DATE, HOUR_ENDING, PREDICTED_MW, TEST_YEAR
from assets.engine.display import show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work, by_table
from assets.history.region_history import HISTORY_KEYS, HISTORY_READS, history_of
from assets.models import MODELS, model_keys
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.backtest import default_test_years, run_backtest
from weatheryears.backtest.hong import HongBenchmark
from weatheryears.backtest.horizons import horizon_errors
from weatheryears.backtest.scores import SEASONS
from weatheryears.errors import InputError, warn
from weatheryears.forecaster import Fit, Forecaster, History

NAME = "backtest_years"
KEY = Column("model", "VARCHAR", "A model's name, hong, or the weather-blind basis"), TEST_YEAR
HOURS = Column("hours", "INTEGER", "Hours scored")
ERRORS = (
    HOURS,
    Column("mape_pct", "DOUBLE", "Mean absolute error of an hour"),
    Column("rmse_mw", "DOUBLE", "Root mean square error"),
    Column("energy_error_pct", "DOUBLE", "Positive if the prediction was too high"),
)
PEAKS = (
    Column("actual_peak_mw", "DOUBLE", "The highest actual hour"),
    Column("predicted_peak_mw", "DOUBLE", "The highest predicted hour"),
    Column("error_pct", "DOUBLE", "Positive if the prediction was too high"),
)
ANNUAL_PEAK_ERROR = Column("annual_peak_error_pct", "DOUBLE", "Error of the year's maximum")
WRITES = [
    Table(
        NAME,
        "Each model's errors a year ahead, given the test year's real weather.",
        *KEY,
        *ERRORS,
        Column("peak_days_mape_pct", "DOUBLE", "Mean absolute error of the 20 highest days' peaks"),
        ANNUAL_PEAK_ERROR,
    ),
    Table(
        "backtest_hours",
        "Every prediction.",
        *KEY,
        DATE,
        HOUR_ENDING,
        ACTUAL_MW,
        PREDICTED_MW,
        asset=NAME,
    ),
    Table("backtest_peak_days", "The 20 highest days.", *KEY, DATE, *PEAKS, asset=NAME),
    Table(
        "backtest_peaks",
        "The peak of the year and of each season's months in it.",
        *KEY,
        Column("season", "VARCHAR", "year, or the season"),
        *PEAKS,
        asset=NAME,
    ),
    Table(
        "backtest_by_month",
        "Errors by month.",
        *KEY,
        Column("month", "INTEGER", "1 to 12"),
        *ERRORS,
        asset=NAME,
    ),
    Table("backtest_by_hour", "Errors by hour.", *KEY, HOUR_ENDING, *ERRORS, asset=NAME),
    Table(
        "backtest_bands",
        "Without the test year's weather: how well the earlier weather years covered it.",
        *KEY,
        Column("has_model_error", "BOOLEAN", "Whether draws of model error are included"),
        Column("scenarios", "INTEGER", "Earlier weather years, times seven shifts"),
        HOURS,
        Column("pinball_mw", "DOUBLE", "Mean pinball loss over the nine deciles"),
        Column("coverage_10_90_pct", "DOUBLE", "Hours inside the 10-90% band; 80 is ideal"),
        Column("coverage_30_70_pct", "DOUBLE", "Hours inside the 30-70% band; 40 is ideal"),
        Column("actual_peak_percentile", "DOUBLE", "Where the real peak fell among the scenarios'"),
        asset=NAME,
    ),
    Table(
        "backtest_horizons",
        "The same test years from load that ends ever earlier, given their weather and drivers.",
        KEY[0],
        Column("last_fitted_year", "INTEGER", "The last year of load that the model saw"),
        TEST_YEAR,
        Column("years_ahead", "INTEGER", "The test year less that one"),
        *(column for column in ERRORS if column.name.endswith("_pct")),
        ANNUAL_PEAK_ERROR,
        asset=NAME,
    ),
]
BY_HORIZON = """
    SELECT years_ahead, list(test_year ORDER BY test_year) AS test_years,
        avg(mape_pct) AS hourly_pct, avg(abs(annual_peak_error_pct)) AS annual_peak_pct,
        avg(abs(energy_error_pct)) AS energy_pct, avg(energy_error_pct) AS bias_pct
    FROM backtest_horizons WHERE region = ? AND model = ? GROUP BY ALL ORDER BY ALL"""
BY_MODEL = """
    SELECT region, model, list(test_year ORDER BY test_year) AS test_years,
        avg(mape_pct) AS hourly_pct, avg(peak_days_mape_pct) AS peak_days_pct,
        avg(abs(annual_peak_error_pct)) AS annual_peak_pct,
        avg(abs(energy_error_pct)) AS energy_pct
    FROM backtest_years GROUP BY region, model ORDER BY region, hourly_pct"""


def _fitting_once(fit: Fit) -> Fit:
    """The horizons share most of their origins with the year-ahead scores."""
    fitted: dict[int, Forecaster] = {}

    def once(history: History) -> Forecaster:
        if (days := len(history.load_mw)) not in fitted:
            fitted[days] = fit(history)
        return fitted[days]

    return once


def build(work: Work) -> Iterator[Frames]:
    # Slow to import, and seldom needed.
    from weatheryears.backtest.weather_blind import WeatherBlind
    from weatheryears.basis import history_years

    study = work.study
    if not work.region.load or not work.region.station:
        warn("There is no backtest: it needs both load and temperature.")
        return
    history = history_of(work)
    years = (
        list(study.backtest_years.listed) if study.backtest_years else default_test_years(history)
    )
    if not years:
        warn("There is no backtest: it needs a year of load to test, and a whole year before it.")
        return
    entries: list[tuple[str, Fit, list[int]]] = [
        (model.name, _fitting_once(partial(model.fit, region=work.region)), years)
        for model in MODELS
    ]
    entries.append(("hong", _fitting_once(HongBenchmark), years))
    if blind := [year for year in years if history_years(history.load_mw, year)]:
        entries.append(("basis", WeatherBlind, blind))
    for name, fit, own in entries:
        try:
            result = run_backtest(
                history,
                {name: fit},
                own,
                bands=fit is not WeatherBlind,
                seed=study.model_error.seed,
                seasons=study.seasons or SEASONS,
            ).to_tables()
        except InputError as error:
            if name == study.model:
                raise
            warn(f"The backtest leaves out the model '{name}'. {error}")
        else:
            if fit is not WeatherBlind:
                errors = horizon_errors(history, fit, own, study.years_ahead)
                result["backtest_horizons"] = errors.assign(model=name)
            yield by_table(WRITES, result)


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    return {"mean absolute errors": show_table(warehouse.query(BY_MODEL))}


KEYS = [*HISTORY_KEYS, "station", *model_keys(), "model_error", "seasons", "backtest_years"]
STAGE = RegionalStage(
    "backtest",
    WRITES,
    HISTORY_READS,
    build,
    keys=KEYS,
    describe=describe,
    options=lambda study: study.years_ahead,
    is_heavy=True,
)
