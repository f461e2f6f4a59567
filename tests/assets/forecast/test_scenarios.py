import numpy as np
import pandas as pd
import pytest

from assets.forecast import weather_normal_load
from assets.history import regional_temperature
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import (
    REGION,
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

LAYER = """
[[region.layer]]
name = "smelter"
history = 200
forecast_mw = { 2023 = 50, 2024 = 70 }
"""


def day_lengths(table, year):
    one = table[(table.forecast_year == year) & (table.weather_year == 2016)]
    sizes = one.groupby(one.time_local.dt.strftime("%m-%d")).size()
    return sizes[sizes != 24].to_dict()


def test_every_scenario_has_each_real_hour_once(built):
    table = scenarios(built)
    assert list(table) == [
        "region",
        "forecast_year",
        "weather_year",
        "time_utc",
        "time_local",
        "load_mw",
    ]
    groups = table.groupby(["forecast_year", "weather_year"])
    assert list(groups.groups) == [(f, w) for f in (2023, 2024) for w in range(2015, 2019)]
    for (year, _), rows in groups:
        hours = pd.date_range(f"{year}-01-01 05:00", f"{year + 1}-01-01 04:00", freq="h")
        assert rows.time_utc.tolist() == hours.tolist()
    assert day_lengths(table, 2023) == {"03-12": 23, "11-05": 25}
    assert day_lengths(table, 2024) == {"03-10": 23, "11-03": 25}


def test_scenarios_follow_the_planted_load(built):
    """2017 and 2023 share their calendar, and the planted load has no growth."""
    replayed = scenarios(built).query("forecast_year == 2023 and weather_year == 2017")
    planted = hourly_load(daily_weather(), 2017, 2017)
    assert np.abs(replayed.load_mw.to_numpy() / planted.to_numpy() - 1).mean() < 0.025
    by_hour = replayed.groupby(
        [replayed.time_local.dt.month, replayed.time_local.dt.hour]
    ).load_mw.mean()
    assert set(by_hour.unstack().idxmax(axis=1)) == {18}


def test_the_southern_hemisphere_has_its_own_clock_seasons_and_holidays(tmp_path):
    study = write_study(tmp_path, zone="Australia/Melbourne", holidays="AU-VIC", south=True)
    build(study)
    table = scenarios(study)
    assert day_lengths(table, 2023) == {"04-02": 25, "10-01": 23}
    assert table.time_utc.min() == pd.Timestamp("2022-12-31 13:00")
    sql = """SELECT month(date) AS month, corr(effect, deviation_c) AS sign
        FROM weather_effects JOIN daily_deviations USING (date) GROUP BY ALL"""
    sign = query(study, sql).set_index("month").sign
    assert sign[1] > 0.8 and sign[7] < -0.8
    assert "D_MELBOURNE_CUP_DAY" in set(query(study, "FROM daily_terms").term)


def test_a_holiday_that_the_fit_never_saw_is_warned_of(tmp_path):
    study = write_study(tmp_path, holidays="GB-ENG")
    build(study, only="weather_normal_load")
    (message,) = query(study, "FROM notices WHERE asset = 'weather_normal_load'").message
    assert "D_CORONATION_OF_CHARLES_III" in message


def test_a_layer_is_taken_out_before_the_fit_and_added_after(built, tmp_path):
    study = write_study(tmp_path / "layered", more=LAYER)
    (hourly_load(daily_weather(), 2016, 2018) + 200).to_csv(study.parent / "load.csv")
    build(study)
    plain = scenarios(built)
    added = scenarios(study).load_mw - plain.load_mw
    np.testing.assert_allclose(added, plain.forecast_year.map({2023: 50, 2024: 70}), atol=1e-3)


def test_regions_are_fitted_apart_and_keep_their_own_rhythm(built, tmp_path):
    name = "west'); DROP TABLE notices; --"
    west = REGION.format(name=name, holidays="US").replace("load.csv", "west.csv")
    west = west.replace("holidays =", 'timezone = "America/Los_Angeles"\nholidays =')
    study = write_study(tmp_path / "two", more=west)
    hourly_load(daily_weather(), 2016, 2018, "America/Los_Angeles").to_csv(
        study.parent / "west.csv"
    )
    build(study)
    table = scenarios(study)
    town, west = (table[table.region == one].reset_index(drop=True) for one in ("town", name))
    assert town.equals(scenarios(built))
    assert west.time_local.equals(town.time_local)
    assert west.groupby(west.time_local.dt.hour).load_mw.mean().idxmax() == 21


def test_load_entries_are_summed_and_an_hour_that_one_lacks_is_missing(tmp_path):
    more = '[[region.load]]\nfiles = "more.csv"\nclock = "UTC"\nstamp = "start"\n'
    study = write_study(tmp_path, more=more)
    load = hourly_load(daily_weather(), 2016, 2018)
    load.drop(load.index[100:110]).to_csv(tmp_path / "more.csv")
    build(study, only="net_load")
    net = query(study, "FROM net_load").set_index("time_utc").reported_mw
    np.testing.assert_allclose(net, 2 * load.drop(load.index[100:110]))


def test_an_event_takes_its_dip_out_of_the_forecast(built, tmp_path):
    study = write_study(tmp_path / "strike")
    load = hourly_load(daily_weather(), 2016, 2018)
    load["2017-03-01 05:00":"2017-05-01 03:00"] *= 0.9
    load.to_csv(study.parent / "load.csv")
    edit(
        study,
        "holidays",
        'events = [{ name = "the strike", start = 2017-03-01, end = 2017-04-30 }]\nholidays',
    )
    build(study)
    sql = "FROM daily_coefficients WHERE is_used AND term = 'EVENT_THE_STRIKE'"
    assert query(study, sql).coefficient.item() == pytest.approx(np.log(0.9), abs=0.01)
    assert scenarios(study).load_mw.mean() == pytest.approx(
        scenarios(built).load_mw.mean(), rel=0.005
    )


def test_given_coefficients_need_no_load(tmp_path):
    tables = (ROOT / "weatheryears/council/tables").as_posix()
    study = write_study(tmp_path)
    text = study.read_text()
    given = f"""[region.council]
deviation = "log"
daily_coefficients = '{tables}/council-daily.csv'
hourly_coefficients = '{tables}/council-hourly.csv'

[[region.driver]]
name = "employment"
values = {{ 2020 = 6741.5 }}

"""
    study.write_text(
        text[: text.index("[[region.load]]")] + given + text[text.index("[[region.station]]") :]
    )
    edit(study, '"2023-2024"', "2020")
    assert "given coefficients" in command("run", study)
    normal = query(study, "FROM weather_normal_load WHERE month(date) = 1 ORDER BY date")
    paper = pd.read_csv(ROOT / "tests/weatheryears/council/reference/council-january-2020.csv")
    np.testing.assert_allclose(normal.load_mw, paper.weather_normal_mw, rtol=0.001)


def test_a_run_says_what_it_built_and_where_and_writes_nowhere_else(built_once):
    printed = built_once.with_suffix(".txt").read_text("utf-8")
    assert "8 of 8 scenarios built" in printed
    assert "only 3.0 years of load" in printed
    assert str(built_once / "output" / "study.duckdb") in printed
    names = {path.name for path in built_once.iterdir()}
    assert names == {"study.toml", "load.csv", "weather.csv", "output"}


def test_whatever_narrows_the_answer_is_said(built):
    months = {f"2018-{month:02}": 100 + month / 100 for month in range(1, 13)}
    values = ", ".join(f"{month} = {value}" for month, value in months.items())
    built.write_text(
        built.read_text() + f'[[region.driver]]\nname = "jobs"\nvalues = {{ {values} }}\ngrowth = 0'
    )
    load = hourly_load(daily_weather(), 2016, 2018)
    (load * 1.01 ** load.index.month.to_numpy()).to_csv(
        built.parent / "load.csv"
    )  # 100 times as fast
    edit(built, '"2023-2024"', "2023")
    write_weather(built.parent, until="2019-12-30")
    build(built)
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for check in (*regional_temperature.CHECKS, *weather_normal_load.CHECKS):
            check.run(warehouse, study)
    said = " ".join(query(built, "FROM notices").message)
    assert "731 days of load lack temperature or a driver" in said
    assert query(built, "FROM fitted_range").first_date.item() == pd.Timestamp("2018-01-01")
    assert "The elasticity of LOG(REGION_JOBS)" in said
    assert "no peaks for the season 'winter'" in said
    assert "2019 has temperature on only 364 days" in said
