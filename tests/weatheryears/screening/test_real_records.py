import pandas as pd
import pytest

from weatheryears.calendars.clock import to_local
from weatheryears.reading import Source, read_daily_temperature, read_load
from weatheryears.screening import screen_load, screen_stations

pytestmark = pytest.mark.real_data
PACIFIC = "America/Los_Angeles"


def screened(shared, files, timezone, **keys):
    """Indexed by local time."""
    load = read_load(Source(files=files, **keys), timezone, shared / "data").values
    found = screen_load(load.set_index("time_utc")["load_mw"], timezone)
    return found.set_index(to_local(pd.DatetimeIndex(found["time_utc"]), timezone)).sort_index()


def test_new_englands_doubled_hours_are_flagged_and_its_invented_hour_is_not_read(shared):
    found = screened(
        shared, "published/new_england_2003_2017.csv", "America/New_York", clock="local"
    )
    doubled = found.index[found["reason"] == "doubled_hour"]
    assert doubled.year.tolist() == sorted([*range(2003, 2016)] * 2)
    assert set(doubled.hour) == {1}
    assert found.loc["2015-03-08 01:00", "load_mw"] == 11987  # the file's 0 is no real hour
    assert found["reason"].count() == 26


def test_puget_sounds_faults_are_flagged_and_its_cold_snap_is_not(shared):
    keys = {"value": "cleaned demand (MW)", "clock": "UTC", "stamp": "end"}
    found = screened(shared, "published/puget_sound_2020_2024.csv", PACIFIC, **keys)
    assert found.loc["2020-01", "load_mw"].isna().all()
    assert found.loc["2021-08-02":"2021-08-15", "load_mw"].isna().all()
    assert found.loc["2024-01", "reason"].isna().all()
    assert found.loc["2021-06-25":"2021-06-30", "reason"].isna().all()


def test_the_backtest_sets_lose_few_hours_and_no_peak(shared):
    sets = pd.read_csv(shared / "data" / "backtests" / "sets.csv")
    assert len(sets) == 6
    for name, timezone in zip(sets["set"], sets["timezone"], strict=True):
        found = screened(shared, f"backtests/{name}/load.csv", timezone, clock="local")
        years = found.groupby(found.index.year)
        assert found["reason"].notna().mean() < 0.005, name
        assert years["load_mw"].max().equals(years["reported_mw"].max()), name


def test_a_low_stretch_planted_in_victorias_erratic_summer_is_found(shared):
    zone, source = "Australia/Melbourne", Source(files="backtests/victoria/load.csv", clock="local")
    load = read_load(source, zone, shared / "data").values.set_index("time_utc")["load_mw"]
    load["2013-02-03":"2013-02-12"] *= 0.7
    found = screen_load(load, zone).set_index("time_utc")["reason"]
    assert found[found == "wrong_level"].index.equals(load["2013-02-03":"2013-02-12"].index)


def test_a_century_of_northwest_weather_keeps_every_extreme(shared):
    folder = shared / "data" / "northwest" / "temperature"
    daily = {
        name: read_daily_temperature(Source(files=f"{name}.csv", unit="F"), PACIFIC, folder).values
        for name in ("seattle", "spokane", "boise")
    }
    for name, days in screen_stations(daily, {}, PACIFIC).daily.items():
        assert days["reason"].isna().all(), name


@pytest.mark.parametrize("zone", [14, 19])
def test_a_small_zone_that_often_jumps_keeps_its_hours_and_peaks(shared, zone):
    keys = {"where": {"zone_id": zone}, "unit": "kW", "clock": "local"}
    found = screened(shared, "published/gefcom2012_load.csv", "America/New_York", **keys)
    assert found["load_mw"].isna().mean() < 0.005
    years = found.groupby(found.index.year)
    assert years["load_mw"].max().tolist() == years["reported_mw"].max().tolist()
