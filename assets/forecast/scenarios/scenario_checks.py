"""The checks of the stored scenarios."""

from assets.engine.check import Check, Findings
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD, survey_stored
from resources.study import BASE, Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import REBUILD
from weatheryears.calendars.years import spell_years

NAME = SCENARIO_HOURLY_LOAD.name
YEARS_FOR_A_MEAN = 20
MEAN_TOLERANCE = 0.01


def scenarios_are_whole(warehouse: Warehouse, study: Study) -> Findings:
    """Each stored scenario has every hour of its year, and the energy that was computed."""
    for case in study.cases:
        of = "" if case == BASE else f" in case '{case}'"
        for (region, year, weather_year), mark in sorted(survey_stored(warehouse, case).items()):
            if mark is None:
                yield region, f"Weather year {weather_year} of {year}{of} is damaged. {REBUILD}"


def scenario_mean_is_normal_load(warehouse: Warehouse, study: Study) -> Findings:
    """Over twenty weather years or more, the mean without layers is within 1% of normal load.

    A region with warming or projected weather is meant to differ, and is not tested.
    """
    sql = """SELECT region, arg_max(forecast_year, abs(gap)), arg_max(gap, abs(gap)) FROM (
            SELECT region, forecast_year, avg(((energy_mwh / hours - reconciled_offset_mw)
                / reconciled_scale - layers_mwh / hours) / normal) - 1 AS gap
            FROM scenario_summary JOIN (
                SELECT region, forecast_year, avg(load_mw) AS normal
                FROM weather_normal_load GROUP BY ALL
            ) USING (region, forecast_year)
            WHERE region NOT IN (SELECT region FROM warming_trend)
                AND region NOT IN (SELECT region FROM projected_temperature)
            GROUP BY ALL HAVING count(*) >= ?)
        WHERE abs(gap) > ? GROUP BY region ORDER BY region"""
    for region, year, gap in warehouse.rows(sql, YEARS_FOR_A_MEAN, MEAN_TOLERANCE):
        finding = (
            f"In {year} the scenarios' mean is {gap:+.1%} from weather-normal load. The "
            "weather years differ from `normal_years`, or load curves strongly with weather."
        )
        yield region, finding


def weather_is_within_fitted_range(warehouse: Warehouse, study: Study) -> Findings:
    """No weather year is colder or hotter than any hour that the model was fitted on."""
    for side, word in (("below", "colder"), ("above", "hotter")):
        sql = f"""SELECT region, list(DISTINCT weather_year), max(degrees_{side}_fitted_c),
                arg_max(weather_year, degrees_{side}_fitted_c)
            FROM scenario_summary WHERE hours_{side}_fitted > 0 GROUP BY region ORDER BY region"""
        for region, years, degrees, worst in warehouse.rows(sql):
            which = f"{len(years)} weather years" if len(years) > 3 else spell_years(years)
            finding = (
                f"Hours in {which} are {word} than any fitted, by up to {degrees:.1f} C "
                f"({worst}). Load in those hours is extrapolated."
            )
            yield region, finding


def cases_differ_from_the_base(warehouse: Warehouse, study: Study) -> Findings:
    """In each region that a case names, some scenario is not the base's."""
    sql = """SELECT region, case_name FROM case_summary c
        JOIN scenario_summary b USING (region, forecast_year, weather_year) GROUP BY ALL
        HAVING max(abs(c.energy_mwh / b.energy_mwh - 1) + abs(c.peak_mw / b.peak_mw - 1)) < 1e-9
        ORDER BY ALL"""
    named = {(region["name"], case.name) for case in study.case for region in case.region}
    for region, case in warehouse.rows(sql):
        if (region, case) in named:
            finding = (
                f"Case '{case}' gives the same load as the base. Its layers belong under "
                "[[case.region.layer]], and a region's `growth` takes the place of its drivers'."
            )
            yield region, finding


CHECKS = [
    Check(NAME, scenarios_are_whole, is_blocking=True),
    Check(NAME, scenario_mean_is_normal_load),
    Check(NAME, weather_is_within_fitted_range),
    Check(NAME, cases_differ_from_the_base),
]
