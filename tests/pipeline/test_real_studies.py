import numpy as np
import pandas as pd
import pytest

from tests.studies import ROOT, build, command, query

pytestmark = pytest.mark.real_data

WHOLE = """SELECT forecast_year, count(DISTINCT time_utc) AS hours, count(load_mw) AS loads
    FROM scenario_hourly_load GROUP BY forecast_year, weather_year"""


def assert_whole(out, count):
    table = query(out, WHOLE)
    expected = np.where(table.forecast_year % 4, 8760, 8784)
    assert len(table) == count
    assert (table.hours == expected).all() and (table.loads == expected).all()


def mean(out, table):
    return query(out, f"SELECT avg(load_mw) FROM {table}").iloc[0, 0]


def test_the_northwest_gives_602_whole_scenarios_around_normal_load(shared, tmp_path):
    written = build(shared / "studies/northwest.toml", tmp_path)  # the demo logs as many in Dagster
    assert len(written.rebuilt) == len(written.stored) == 602
    assert_whole(tmp_path, 602)
    assert mean(tmp_path, "scenario_hourly_load") == pytest.approx(
        mean(tmp_path, "weather_normal_load"), rel=0.01
    )


def test_the_papers_terms_refitted_on_the_northwest_give_the_known_fit(shared, tmp_path):
    text = (shared / "studies/northwest.toml").read_text().replace('"../', f'"{shared.as_posix()}/')
    study = tmp_path / "study.toml"
    # The known figures are for the load as published, so every flag is overruled.
    text = text.replace("fit_years", "keep = [{ start = 2015-01-01, end = 2018-12-31 }]\nfit_years")
    study.write_text(text.replace("2019-2025", "2019") + '[region.council]\nterms = "paper"\n')
    build(study, only="daily_coefficients")
    fit = (
        query(study, "FROM daily_fit_statistics WHERE estimator = 'ar2'")
        .set_index("statistic")
        .value
    )
    terms = (
        query(study, "FROM daily_coefficients WHERE estimator = 'ar2'")
        .set_index("term")
        .coefficient
    )
    assert fit.r_squared == pytest.approx(0.979, abs=0.001)
    assert fit.standard_error == pytest.approx(0.016, abs=0.0005)
    np.testing.assert_allclose(terms[["AR(1)", "AR(2)"]], [0.43, 0.27], atol=0.01)


def test_new_england_runs_on_a_wall_clock_of_24_rows_a_day(shared, tmp_path):
    command("run", shared / "studies/new-england.toml", "--out", tmp_path)
    assert_whole(tmp_path, 2 * 13)
    days = query(tmp_path, "FROM daily_fit_statistics WHERE statistic = 'observations'").value
    storms = query(tmp_path, "SELECT last_date - first_date + 1 AS days FROM interruptions").days
    assert len(storms) == 3  # Irene, the October snow and Sandy
    # The first two days are lost, and two after each storm. No clock change breaks the chain.
    assert (days == 8 * 365 + 2 - 2 - (storms + 2).sum()).all()


def test_the_published_coefficients_give_the_papers_january(shared, tmp_path):
    build(shared / "studies/council-2014.toml", tmp_path)
    paper = pd.read_csv(ROOT / "tests/weatheryears/council/reference/council-january-2020.csv")
    sql = """SELECT day(time_local) AS day, max(load_mw) AS highest, min(load_mw) AS lowest
        FROM scenario_hourly_load WHERE month(time_local) = 1 GROUP BY day ORDER BY day"""
    ours = query(tmp_path, sql)
    normal = query(tmp_path, "FROM weather_normal_load ORDER BY date").load_mw
    np.testing.assert_allclose(normal[:31], paper.weather_normal_mw, rtol=0.001)
    assert (ours.lowest / paper.lowest_hour_mw - 1).abs().mean() < 0.01
    assert (ours.highest / paper.highest_hour_mw - 1).abs().median() < 0.01
    assert ours.highest[13] == pytest.approx(41814, rel=0.01)
    assert normal.mean() == pytest.approx(20942, rel=0.01)
    assert mean(tmp_path, "scenario_hourly_load") - 773 == pytest.approx(normal.mean(), rel=0.005)
    # That day's mean was 3.3 F, where 38 F is normal: 38 ln(38 / 3.3) / (38 - 3.3) is 2.6 or so.
    (said,) = query(tmp_path, "FROM notices WHERE asset = 'daily_deviations'").message
    assert "counts 1950-01-31 as 2.6 times" in said


def test_two_million_heat_pumps_give_new_england_a_winter_peak_with_a_longer_tail(shared, tmp_path):
    text = (shared / "studies/new-england.toml").read_text().replace("2017-2018", "2035")
    (study := tmp_path / "study.toml").write_text(
        text.replace('"../', f'"{shared.as_posix()}/')
        + '[[case]]\nname = "pumps"\n[[case.region]]\nname = "new_england"\n[[case.region.layer]]\n'
        + 'name = "pumps"\nkind = "heat_pump"\ncount = { 2027 = 0, 2035 = 2_000_000 }'
    )
    build(study)
    peaks = query(study, "FROM planning_peaks WHERE uncertainty = 'weather'")
    usual, rare = (
        peaks.pivot(index="case_name", columns="period", values=f"one_in_{n}_mw") for n in (2, 10)
    )
    assert usual.drop(columns="year").idxmax(axis=1).to_dict() == {
        "base": "summer",
        "pumps": "winter",
    }
    above = rare.winter / usual.winter - 1
    assert above["pumps"] > 1.5 * above["base"]
