"""Humidity, wind, fitted weights and a weekend, from a study's files to its answers."""

import numpy as np
import pandas as pd
import pytest

from tests.studies import command, edit, query
from tests.weatheryears.thermal import planted

STUDY = """name = "Delta"
timezone = "UTC"
model = "thermal"
forecast_years = "2022"
weather_years = "2012-2016"

[[region]]
name = "delta"
station_weights = "fitted"
weekend = ["Sun", "Sat", "Fri"]
load = [{ files = "load.csv", stamp = "start", clock = "UTC" }]

[[region.station]]
name = "town"
hourly = { files = "town.csv", clock = "UTC", value = "temperature_c", dew_point = "dew_point_c", wind = "wind_m_s" }

[[region.station]]
name = "cape"
hourly = { files = "cape.csv", clock = "UTC" }
"""  # noqa: E501


def write(path, **grids):
    columns = {
        name: pd.Series(g.to_numpy().ravel(), pd.date_range(g.index[0], periods=g.size, freq="h"))
        for name, g in grids.items()
    }
    pd.DataFrame(columns).round(2).to_csv(path, index_label="time")


@pytest.fixture(scope="module")
def delta(tmp_path_factory):
    """All the load is in town. It feels the humidity, measured since 2014, but not the wind."""
    folder, town = tmp_path_factory.mktemp("delta"), planted.weather("2012-01-01")
    more = planted.more_weather(town)
    truth = planted.felt_load(town, more | {"wind_m_s": 4})
    truth[truth.index.day_of_week == 4] += planted.WEEKEND_MW
    write(folder / "load.csv", load_mw=planted.with_noise(truth["2014":]))
    dew, wind = more["dew_point_c"]["2014":], more["wind_m_s"]
    write(folder / "town.csv", temperature_c=town, dew_point_c=dew, wind_m_s=wind)
    write(folder / "cape.csv", temperature_c=(town + planted.weather("2012-01-01", seed=4)) / 2)
    (folder / "study.toml").write_text(STUDY, encoding="utf-8")
    command("run", folder / "study.toml")
    return folder / "study.toml", truth


def test_the_tables_the_notes_and_the_report_say_what_the_fit_kept(delta):
    study, _ = delta
    kept = query(study, "SELECT variable, is_kept FROM thermal_variables ORDER BY 1")
    assert kept.to_numpy().tolist() == [["dew_point_c", True], ["wind_m_s", False]]
    town = query(study, "FROM thermal_station_weights WHERE station = 'town'").iloc[0]
    assert min(town.heating_weight, town.cooling_weight) > 0.9
    assert town.given_heating_weight == pytest.approx(0.5, abs=0.001)
    weekend = query(study, "SELECT name FROM thermal_special_days")["name"].item()
    assert weekend == "Friday Saturday Sunday"
    notes = " ".join(query(study, "FROM notices WHERE level = 'note'")["message"])
    assert "dew point is lacking in 2012-2013" in notes and "does not use the wind" in notes
    report = (study.parent / "output" / "report.html").read_text("utf-8")
    assert "Weather beside temperature" in report and "Fitted station weights" in report


def test_scenarios_and_residuals_feel_the_towns_humidity(delta):
    """2022 has the weekdays of 2016 from March on. Temperature alone would miss by 3% in summer."""
    study, truth = delta
    sql = """SELECT load_mw FROM scenario_hourly_load
        WHERE weather_year = 2016 AND month(time_utc) IN (7, 8) ORDER BY time_utc"""
    summer = truth["2016-07":"2016-08"].to_numpy().ravel()
    assert np.abs(query(study, sql)["load_mw"] / summer - 1).mean() < 0.012
    sql = """SELECT avg(abs(predicted_mw / actual_mw - 1)) AS error FROM model_residuals
        WHERE test_year = 2016 AND month(date) IN (7, 8)"""
    assert query(study, sql)["error"].item() < 0.016


def test_fitted_weights_are_refused_for_a_model_that_would_ignore_them(tmp_path):
    (study := tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    edit(study, '"thermal"', '"council"')
    assert 'station_weights = "fitted" needs model = "thermal"' in command("run", study, ok=False)
