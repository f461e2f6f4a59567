"""What `backtest` and `analyze` print."""

from assets.backtest.backtest_years import BY_HORIZON, BY_MODEL
from assets.graph import GRAPH
from pipeline.printing.console import say, show
from pipeline.printing.summary import print_places, print_warnings, reading
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.notices import grouped_warnings
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.report.document import megawatts

LARGEST_BREAKS = 5
# The first test year may lack model error, and the two lines must cover the same years.
BANDS = """
    SELECT has_model_error, list(test_year), avg(pinball_mw), avg(coverage_10_90_pct) FROM (
        FROM backtest_bands WHERE region = ? AND model = ?
        QUALIFY bool_or(has_model_error) OVER (PARTITION BY test_year)
            = bool_or(has_model_error) OVER ())
    GROUP BY ALL ORDER BY ALL"""


def print_backtest(study: Study) -> None:
    assets = [stage.name for stage in GRAPH.backtest]
    with reading(study) as warehouse:
        scores = warehouse.rows(BY_MODEL)
        if not scores:
            raise InputError(
                f"{study.path}: {' '.join(grouped_warnings(warehouse, study, assets))}"
            )
        say(f"{study.title}: mean absolute error a year ahead, in %, given the real weather.")
        for region in dict.fromkeys(row[0] for row in scores):
            say(f"\n{region}")
            show(
                ["Model", "Test years", "Hours", "Peak days", "Annual peak", "Energy"],
                (
                    [model, spell_years(years), *(f"{error:.2f}" for error in errors)]
                    for name, model, years, *errors in scores
                    if name == region
                ),
                left=2,
            )
            for has_error, years, pinball, covered in warehouse.rows(BANDS, region, study.model):
                say(
                    f"{spell_years(years)} from earlier weather, {study.model} "
                    f"with{'' if has_error else 'out'} model error: pinball loss "
                    f"{megawatts(pinball)} MW, {covered:.0f}% of hours in the 10-90% band."
                )
            say(f"By years ahead, {study.model}. A negative bias is growth that was not foreseen.")
            show(
                ["Years ahead", "Test years", "Hours", "Annual peak", "Energy", "Its bias"],
                (
                    [str(ahead), spell_years(years), *(f"{error:.2f}" for error in errors)]
                    for ahead, years, *errors in warehouse.rows(BY_HORIZON, region, study.model)
                ),
                left=2,
            )
        say()
        print_warnings(warehouse, study, assets)
    print_places(study, "backtest_years")


def _print_region(warehouse: Warehouse, region: str) -> None:
    sql = """SELECT count(*), count(base_mw), any_value(day_start_hour), median(morning_hour),
        median(evening_hour) FROM daily_profiles WHERE region = ? HAVING count(*) > 0"""
    for days, two_peaks, start, morning, evening in warehouse.rows(sql, region):
        at = f", typically at {morning:.1f} h and {evening:.1f} h" if two_peaks else ""
        say(f"  Days start at {start:02}:00. {two_peaks:,} of {days:,} have two peaks{at}.")
    sql = "SELECT model, aic, held_back_mape_pct FROM component_models WHERE region = ?"
    for model, aic, error in warehouse.rows(sql, region):
        say(f"  Model {model}: AIC {aic:,.0f}, {error:.1f}% error on the held-back days.")
    sql = """SELECT kind, size_mw, event FROM load_breaks WHERE region = ? AND event <> ''
        ORDER BY kind = 'outlier', abs(size_mw) DESC LIMIT ?"""
    for kind, size, event in warehouse.rows(sql, region, LARGEST_BREAKS):
        say(f"  {kind.capitalize()} of {megawatts(size)} MW: {event}")
    sql = (
        "SELECT method, avg(mape_pct) FROM basis_errors WHERE region = ? GROUP BY ALL ORDER BY ALL"
    )
    if errors := warehouse.rows(sql, region):
        say(f"  Hourly error without weather: {', '.join(f'{m} {e:.1f}%' for m, e in errors)}.")


def print_analyses(study: Study) -> None:
    say(study.title)
    with reading(study) as warehouse:
        for region in study.region:
            say(f"\n{region.name}")
            _print_region(warehouse, region.name)
        say()
        print_warnings(warehouse, study, ["screened_load", *(s.name for s in GRAPH.analyses)])
    print_places(study, "daily_profiles, load_breaks and basis_forecast")
