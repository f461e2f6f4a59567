"""Every check passes on sound tables and fails on spoilt ones."""

import dagster as dg
import numpy as np
import pytest

from assets.council import allocation_factors
from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.graph import GRAPH
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import command, daily_weather, edit, hourly_load, query, scenarios
from weatheryears.errors import InputError

BY_NAME = {check.name: check for checks in GRAPH.checks for check in checks}
TWENTY_YEARS = """INSERT INTO scenario_summary
    SELECT s.* REPLACE (weather_year - 4 * n AS weather_year)
    FROM scenario_summary s, range(1, 5) t(n);
    UPDATE scenario_summary SET energy_mwh = energy_mwh + 9e5, layers_mwh = 9e5"""
# Each check's: what makes the small study sound, what spoils it, and what is then said.
CASES = {
    "load_covers_the_fit": (
        """INSERT INTO net_load
        SELECT * REPLACE (time_utc - INTERVAL 1096 DAY AS time_utc) FROM net_load""",
        "UPDATE net_load SET load_mw = NULL WHERE hour(time_utc) < 6",
        "25% of the hours",
    ),
    "temperature_covers_the_weather_years": (
        "",
        "UPDATE temperature_years SET is_complete = false WHERE year = 2016",
        "leave out 2016",
    ),
    "daily_fit_is_stable": (
        "",
        "UPDATE daily_fit_statistics SET value = 0 WHERE statistic = 'converged'",
        "did not converge",
    ),
    "daily_errors_are_white": (
        "UPDATE daily_fit_tests SET p_value = 0.5 WHERE estimator <> 'ols'",
        "UPDATE daily_fit_tests SET p_value = 0.01 WHERE test = 'arch_lm'",
        "still show ARCH",
    ),
    "hourly_fit_is_stable": (
        "",
        "UPDATE hourly_fit_statistics SET largest_root_modulus = 1.01 WHERE hour_ending = 3",
        "not stationary",
    ),
    "factors_sum_to_one": (
        "",
        "UPDATE allocation_factors SET factor = factor * 1.001 WHERE month = 2 AND day = 29",
        "365 of 366",
    ),
    "growth_is_plausible": (
        "",
        "UPDATE weather_normal_load SET load_mw = load_mw * 1.1 ** 6",
        "+10% a year",
    ),
    "scenarios_are_whole": (
        "",
        "DELETE FROM scenario_hourly_load WHERE weather_year = 2017 AND time_utc = '2024-02-29'",
        "2017 of 2024",
    ),
    "scenario_mean_is_normal_load": (
        TWENTY_YEARS
        + """; UPDATE weather_normal_load n SET load_mw = (
            SELECT avg(mean_mw) FROM scenario_summary s WHERE s.forecast_year = n.forecast_year)""",
        "UPDATE weather_normal_load SET load_mw = load_mw / 1.02",
        "+2.0% from weather-normal",
    ),
    "weather_is_within_fitted_range": (
        "DELETE FROM scenario_summary WHERE weather_year = 2015",  # the others were fitted
        "UPDATE scenario_summary SET hours_below_fitted = 3, degrees_below_fitted_c = 4",
        "colder than any fitted, by up to 4.0 C",
    ),
    "cases_differ_from_the_base": (
        """INSERT INTO case_summary BY NAME SELECT region, 'up' AS case_name, forecast_year,
            weather_year, 1.1 * energy_mwh AS energy_mwh, peak_mw FROM scenario_summary""",
        "UPDATE case_summary SET energy_mwh = energy_mwh / 1.1",
        "Case 'up' gives the same load",
    ),
}


@pytest.mark.parametrize("name", BY_NAME)
def test_a_check_passes_until_its_table_is_spoilt(built, name):
    mend, spoil, message = CASES[name]
    case = '[[case]]\nname = "up"\n[[case.region]]\nname = "town"\ngrowth = 0.02\n'
    built.write_text(built.read_text() + case)
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        warehouse.connection.execute(mend or "SELECT 1")
        assert BY_NAME[name].run(warehouse, study) == []
        warehouse.execute(spoil)
        (notice,) = BY_NAME[name].run(warehouse, study)
    assert notice.region == "town" and message in notice.message


def test_a_failed_invariant_also_blocks_later_runs(built):
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        warehouse.execute(CASES["factors_sum_to_one"][1])
        BY_NAME["factors_sum_to_one"].run(warehouse, study)
        with pytest.raises(InputError, match="failed its check factors_sum_to_one"):
            update_scenarios(warehouse, study)
        allocation_factors.STAGE.update(warehouse, study)
        assert BY_NAME["factors_sum_to_one"].run(warehouse, study) == []
        assert not update_scenarios(warehouse, study).rebuilt


def test_explosive_errors_stop_the_run_before_any_scenario_is_replaced(built):
    before = scenarios(built)
    load = hourly_load(daily_weather(), 2016, 2018)
    load[-24 * 60 :] *= 1.002 ** (1.005 ** np.arange(24 * 60))
    load.to_csv(built.parent / "load.csv")
    edit(built, "holidays", "find_steps = false\nholidays")
    assert "Look for a jump" in command("run", built, ok=False)
    assert scenarios(built).equals(before)


def test_a_doubt_warns_in_dagster_and_lets_the_run_finish(built):
    instance = dg.DagsterInstance.from_config(str(built.parent / "output" / "dagster"))
    (record,) = instance.get_run_records()
    events = instance.all_logs(
        record.dagster_run.run_id, of_type=dg.DagsterEventType.ASSET_CHECK_EVALUATION
    )
    results = {
        r.check_name: r for r in (event.dagster_event.event_specific_data for event in events)
    }
    assert set(results) == set(BY_NAME)
    assert not results["load_covers_the_fit"].passed
    assert results["load_covers_the_fit"].severity == dg.AssetCheckSeverity.WARN
    assert record.dagster_run.is_success


def test_hours_beyond_the_fitted_range_are_counted(built):
    weather = daily_weather()
    row = query(built, "FROM scenario_summary WHERE weather_year = 2015").iloc[0]
    fitted, replayed = weather["2016":"2018"], weather["2015":"2015"]
    colder, hotter = fitted.low.min() - replayed.low.min(), replayed.high.max() - fitted.high.max()
    assert row.degrees_below_fitted_c == pytest.approx(max(colder, 0))
    assert row.degrees_above_fitted_c == pytest.approx(max(hotter, 0))
    assert row.hours_below_fitted + row.hours_above_fitted > 0
