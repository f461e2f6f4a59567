"""The thermal model, model error and the backtest, as stages of a study."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from assets.analyses import basis_forecast, daily_components
from assets.answers.planning.statements import growth_statement
from assets.backtest import backtest_years as backtest
from pipeline.cli import app
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import (
    ROOT,
    build,
    command,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    write_study,
    write_weather,
)


def annual_statistics(study):
    sql = "FROM peak_statistics WHERE period = 'year' AND forecast_year = 2024"
    return query(study, sql).set_index("has_model_error").filter(like="peak").sort_index()


def exported_readme(study):
    folder = study.parent / "files"
    app(["export", str(study), "--format", "parquet", "--to", str(folder)], standalone_mode=False)
    return " ".join((folder / "export-readme.txt").read_text().split())


def test_the_thermal_model_feeds_the_same_tables_and_is_stable_as_weather_is_added(built):
    council = scenarios(built)
    edit(built, "timezone", 'model = "thermal"\nnormal_years = "2015-2018"\ntimezone')
    build(built)
    thermal = scenarios(built)
    assert thermal.drop(columns="load_mw").equals(council.drop(columns="load_mw"))
    replayed = thermal.query("forecast_year == 2023 and weather_year == 2017").load_mw.to_numpy()
    assert np.abs(replayed / hourly_load(daily_weather(), 2017, 2017) - 1).mean() < 0.02
    assert query(built, "FROM weather_normal_load").load_mw.mean() == pytest.approx(
        thermal.load_mw.mean(), rel=1e-4
    )
    assert query(built, "FROM daily_coefficients").empty
    study = load_study(built)
    with open_warehouse(study.out, study.name) as warehouse:
        assert growth_statement(warehouse, study, "town", "base").startswith("Growth assumed: none")

    write_weather(built.parent, until="2019-12-31")
    assert build(built).rebuilt == {(2023, 2019), (2024, 2019)}


def test_a_given_elasticity_sets_the_thermal_forecasts_growth(built):
    edit(built, "timezone", 'model = "thermal"\ntimezone')
    values = "{ 2016 = 1, 2017 = 1, 2018 = 1, 2023 = 1, 2024 = 1.21 }"
    built.write_text(
        built.read_text() + f'[[region.driver]]\nname = "jobs"\nvalues = {values}\nelasticity = 0.5'
    )
    build(built)
    mean = scenarios(built).groupby("forecast_year").load_mw.mean()
    assert mean[2024] / mean[2023] == pytest.approx(1.1, abs=0.005)


def test_model_error_is_in_the_statistics_always_and_in_the_scenarios_when_asked(built):
    plain, statistics = scenarios(built), annual_statistics(built)
    assert statistics.index.tolist() == [False, True]
    assert statistics.peak_1_in_20_mw[True] > statistics.peak_1_in_20_mw[False]

    edit(built, "timezone", "model_error = { draws = true }\ntimezone")
    build(built)
    drawn = scenarios(built)
    ratio = drawn.load_mw / plain.load_mw
    assert ratio.mean() == pytest.approx(1, abs=0.01) and 0.005 < ratio.std() < 0.06
    pd.testing.assert_frame_equal(annual_statistics(built), statistics)
    assert "times one draw of model error" in exported_readme(built)
    write_weather(built.parent, until="2019-12-31")
    assert build(built).rebuilt == {(2023, 2019), (2024, 2019)}
    edit(built, "draws = true", "draws = true, seed = 1")
    assert len(build(built).rebuilt) == 10


def test_a_shift_moves_the_weather_and_not_the_calendar(built):
    edit(built, "timezone", "model_error = { shift_days = 3 }\ntimezone")
    build(built)
    shifts = (
        query(built, "FROM scenario_summary WHERE forecast_year = 2023")
        .set_index("weather_year")
        .shift_days
    )
    assert shifts.abs().max() in (1, 2, 3)
    hours = scenarios(built).query("forecast_year == 2023 and weather_year == 2017")
    days = hours.groupby(hours.time_local.dt.date).load_mw.mean().to_numpy()
    normal = query(
        built, "FROM weather_normal_load WHERE forecast_year = 2023 ORDER BY date"
    ).load_mw
    effect = query(built, "FROM weather_effects WHERE weather_year = 2017 ORDER BY date").effect
    assert shifts[2017] != 0
    assert "shifted by up to 3 days" in exported_readme(built)
    np.testing.assert_allclose((days / normal)[10:60], effect.shift(shifts[2017])[10:60])


def test_the_backtest_has_a_weather_blind_entry_and_a_found_shift_pastes_into_the_study(tmp_path):
    study_file = write_study(tmp_path, load_years=(2015, 2018))
    load = hourly_load(daily_weather(), 2015, 2018)
    load["2018-04-10 04:00":] *= 1.12
    load.to_csv(tmp_path / "load.csv")
    edit(study_file, "timezone", "backtest_years = 2018\ntimezone")
    build(study_file)
    study = load_study(study_file)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in (backtest.STAGE, daily_components.STAGE, basis_forecast.STAGE):
            stage.update(warehouse, study)
    scores = query(study_file, "FROM backtest_years").set_index("model")
    assert set(scores.index) == {"thermal", "council", "hong", "basis"}
    assert scores.energy_error_pct["thermal"] == pytest.approx(-8, abs=1.5)  # it never saw the rise
    assert len(query(study_file, "FROM basis_forecast")) == 8760
    ahead = query(study_file, "FROM backtest_horizons WHERE model = 'thermal' AND test_year = 2018")
    assert sorted(zip(ahead.last_fitted_year, ahead.years_ahead, strict=True)) == [
        (2015, 3),
        (2016, 2),
        (2017, 1),
    ]
    np.testing.assert_allclose(ahead.energy_error_pct, -8, atol=1.5)

    event = query(study_file, "FROM load_breaks ORDER BY abs(t_stat) DESC").event[0]
    edit(study_file, "holidays", f"events = [{event}]\nholidays")
    build(study_file, only="daily_coefficients")
    found = query(study_file, "FROM daily_coefficients WHERE is_used AND term LIKE 'EVENT%'")
    assert found.coefficient.item() == pytest.approx(np.log(1.12), abs=0.01)


def test_a_third_model_gets_scenarios_a_backtest_and_a_report_by_being_registered(built):
    edit(built, "timezone", 'model = "flat"\nbacktest_years = 2018\ntimezone')
    assert "there is no model 'flat'" in command("check", built, ok=False)
    done = subprocess.run(
        [sys.executable, "-m", "tests.assets.third_model", built, "run", "backtest"],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
    )
    assert "town: one level" in done.stdout and not done.returncode, done.stderr
    mean = hourly_load(daily_weather(), 2016, 2018).mean()
    np.testing.assert_allclose(scenarios(built).load_mw, mean, rtol=1e-4)
    scores = query(built, "FROM backtest_years").set_index("model").mape_pct
    assert scores["flat"] > 2 * scores["thermal"]
    assert f"Flat at {mean:.0f} MW" in (built.parent / "output" / "report.html").read_text("utf-8")
