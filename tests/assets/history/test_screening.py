import numpy as np
import pytest

from tests.studies import (
    build,
    command,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    write_study,
)


def spoil(study):
    load = hourly_load(daily_weather(), 2016, 2018)
    load["2017-07-10 20:00"] *= 3
    load["2016-02-01":"2016-02-03"] = 0
    load.to_csv(study.parent / "load.csv")
    weather = daily_weather()[:"2018"]
    weather.loc["2015-08-01", "high"] = 99
    weather.to_csv(study.parent / "weather.csv")
    return load


def test_flagged_values_stay_on_record_and_out_of_the_fit_until_the_study_keeps_them(built):
    before, load = scenarios(built), spoil(built)
    build(built)
    sql = "FROM screened_load JOIN net_load n USING (time_utc) WHERE time_utc = '2017-07-10 20:00'"
    spike = query(built, sql.replace("FROM", "SELECT reason, n.* FROM")).iloc[0]
    assert (spike.reason, spike.reported_mw) == ("spike", pytest.approx(load["2017-07-10 20:00"]))
    assert np.isnan(spike.load_mw)
    hot = query(built, "FROM screened_daily_temperature WHERE reason IS NOT NULL").iloc[0]
    assert (hot.reason, hot.reported_tmax_c) == ("impossible", 99)
    assert scenarios(built).load_mw.max() == pytest.approx(before.load_mw.max(), rel=0.01)

    edit(built, "holidays", "keep = [{ start = 2017-07-10, end = 2017-07-10 }]\nholidays")
    build(built, only="net_load")
    spike = query(built, sql.replace("FROM", "SELECT reason, n.* FROM")).iloc[0]
    assert (spike.reason, spike.load_mw) == ("kept", spike.reported_mw)


def test_check_lists_coverage_and_flags_and_stores_nothing(tmp_path):
    study = write_study(tmp_path)
    spoil(study)
    lines = [" ".join(line.split()) for line in command("check", study).splitlines()]
    assert "airport, daily 2010-01-01 2018-12-31 3,286 1 0" in lines
    assert "load zero 2016-01-31 19h 2016-02-03 18h 72" in lines
    assert "load spike 2017-07-10 16h 2017-07-10 16h 1" in lines
    assert "Normal weather in town is that of 2010-2018." in lines
    assert lines[-1].endswith("2023-2024 by weather years 2015-2018, 8 scenarios.")
    assert not (tmp_path / "output").exists()
    edit(study, '"2015-"', '"2015-2030"')
    assert "Edit `weather_years`" in command("check", study, ok=False)
