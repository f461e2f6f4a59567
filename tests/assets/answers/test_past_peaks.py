"""Past peaks against the formula that made the load."""

import numpy as np
import pandas as pd
import pytest

from assets.answers import past_peaks
from tests.studies import REGION, ZONE, build, daily_weather, edit, hourly_load, query, write_study

WEATHER = daily_weather()
PUMPS = """
[[region.layer]]
name = "heat pumps"
kind = "heat_pump"
count = { 2016 = 60_000, 2024 = 60_000 }
design_heat_kw = 8
design_temperature_c = -10
"""


def local(load):
    return load.set_axis(load.index.tz_localize("UTC").tz_convert(ZONE).tz_localize(None))


def past(study, region="town"):
    rows = query(study, "FROM past_peaks WHERE region = ?", region)
    return rows.set_index(["period", "year"]).sort_index()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The town grew by a tenth a year. The port has heat pumps, and lost its July of 2016."""
    folder = tmp_path_factory.mktemp("past")
    port = REGION.format(name="port", holidays="US").replace("load.csv", "port.csv")
    path = write_study(folder, more=port + PUMPS)
    edit(path, '"2015-"', '"2010-"\nmodel = "thermal"')
    edit(path, '"2023-2024"', "2019")
    edit(path, "holidays", "find_steps = false\nholidays")
    town = hourly_load(WEATHER, 2016, 2018)
    (town * 1.1 ** (np.arange(len(town)) / 8766)).to_csv(folder / "load.csv")
    town.to_csv(folder / "port.csv")
    build(path, only="fleet_history")
    pumps = query(path, "FROM fleet_history").set_index("time_utc").load_mw
    port = (town + pumps).rename_axis("time").rename("mw")
    port.drop(port["2016-07":"2016-07"].index).to_csv(folder / "port.csv")
    build(path)
    return path


def metered(study, name):
    return local(pd.read_csv(study.parent / name, index_col=0, parse_dates=True).mw.dropna())


def test_actual_peaks_and_energy_are_the_meters_and_a_total_is_the_hourly_sum(study):
    town, port = metered(study, "load.csv"), metered(study, "port.csv")
    rows, total = past(study), past(study, "all regions")
    assert rows.actual_peak_mw["winter", 2018] == town[town.index >= "2017-12"][: 90 * 24].max()
    assert rows.actual_mwh["year", 2017] == pytest.approx(town[town.index.year == 2017].sum())
    both = town[town.index.year == 2018].to_numpy() + port[port.index.year == 2018].to_numpy()
    assert total.actual_peak_mw["year", 2018] == pytest.approx(both.max())


def test_a_season_that_lacks_a_month_has_no_peak(study):
    assert past(study).loc["winter"].index.tolist() == [2017, 2018]
    assert past(study).loc["summer"].index.tolist() == [2016, 2017, 2018]
    for region in ("port", "all regions"):
        assert past(study, region).loc["summer"].index.tolist() == [2017, 2018]


def test_a_normal_peak_is_the_median_over_weather_years_at_that_years_level(study):
    years = local(hourly_load(WEATHER, 2010, 2018))
    winters = years[years.index.month.isin([12, 1, 2])]
    median = winters.groupby(winters.index.year + (winters.index.month == 12)).max()[:-1].median()
    for year in (2017, 2018):
        truth = median * 1.1 ** (year + 0.05 - 2016)
        assert past(study).normal_peak_mw["winter", year] == pytest.approx(truth, rel=0.025)


def test_with_no_growth_the_past_runs_level_into_the_forecast_heat_pumps_and_all(study):
    sql = "FROM planning_peaks WHERE region = 'port' AND uncertainty = 'weather'"
    forecast, rows = query(study, sql).set_index("period").one_in_2_mw, past(study, "port")
    for period in ("winter", "summer", "year"):
        assert rows.normal_peak_mw[period, 2018] == pytest.approx(forecast[period], rel=0.015)
    (energy,) = query(study, "FROM energy_bands WHERE region = 'port'").p50_mwh
    assert rows.normal_mwh["year", 2018] == pytest.approx(energy, rel=0.01)
    sql = (
        """FROM peak_statistics WHERE region = 'port' AND period = 'year' AND NOT has_model_error"""
    )
    assert query(study, sql).weather_normal_peak_mw.item() < 0.9 * forecast["year"]


def test_a_layer_of_the_future_alone_does_not_replay_the_past(built, monkeypatch):
    before = past(built)
    monkeypatch.setattr(past_peaks, "replay_the_past", lambda work: 1 / 0)
    built.write_text(built.read_text() + '[[region.layer]]\nname = "mill"\nforecast_mw = 100')
    build(built)
    assert len(before) == 14 and past(built).equals(before)
    edit(built, '"2015-"', '"2016-"')
    with pytest.raises(ZeroDivisionError):
        build(built)
