"""Humidity, wind and sun: screened, filled and weighted."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from weatheryears.errors import StudyWarning
from weatheryears.variables import VARIABLES
from weatheryears.weather.humidity import dew_point_c
from weatheryears.weather.regional import WeatherStation, regional_weather
from weatheryears.weather.screening import screen_weather
from weatheryears.weather.sun import Place, sun_under_cloud_w_m2

pytestmark = pytest.mark.filterwarnings("error")
TIMES = pd.date_range("2020-01-01", "2021-02-28 23:00", freq="h")
EQUATOR = Place(0, 0)
NAMES = [variable.name for variable in VARIABLES]


def wave(peak_hour):
    return pd.Series(np.cos((TIMES.hour.to_numpy() - peak_hour) * np.pi / 12), TIMES)


SUN = (900 * wave(11.5)).clip(lower=0)  # the hour from 11:00 is as bright as that from 12:00
AIR = 20 + 5 * wave(14.5)
WIND = pd.Series(np.random.default_rng(0).gamma(4, 1, len(TIMES)), TIMES)


def station(name="a", weight=1, place=None, **columns):
    hours = pd.DataFrame(columns).reindex(columns=NAMES).assign(temperature_c=AIR)
    return WeatherStation(name, [weight] * 12, hours, place)


def regional(*stations):
    grids = regional_weather(stations, "UTC", [2020])
    return {name: grid.to_numpy().ravel() for name, grid in grids.items()}


def test_dew_point_agrees_with_a_psychrometric_table():
    found = dew_point_c(pd.Series([30.0, 20, 10, 5]), pd.Series([50.0, 60, 80, 100]))
    assert found.tolist() == pytest.approx([18.4, 12.0, 6.7, 5.0], abs=0.1)


@pytest.mark.parametrize(
    ("key", "name", "sound", "hour", "value", "reason"),
    [
        ("humidity", "humidity_pct", 70 + wave(3), "12", 0, "out_of_range"),
        ("humidity", "humidity_pct", 70 + wave(3), "12", 3, "spike"),
        ("dew_point", "dew_point_c", 14 + wave(3), "03", 22, "above_temperature"),
        ("wind", "wind_m_s", WIND, "12", 50, "spike"),
        ("sun", "sun_w_m2", SUN, "12", 1325, "out_of_range"),
        ("sun", "sun_w_m2", SUN, "23", 400, "sun_too_low"),
    ],
)
def test_an_impossible_hour_is_set_aside_unless_kept(key, name, sound, hour, value, reason):
    when = pd.Timestamp(f"2020-01-03 {hour}:00")
    reported = station(**{name: sound.mask(when == TIMES, value)[:200]}).hours
    found = screen_weather(reported, AIR, "UTC", EQUATOR)
    assert found[f"{key}_reason"].dropna().to_dict() == {when: reason}
    assert found[name].count() == 199 and found[f"reported_{name}"][when] == value
    assert screen_weather(reported, AIR, "UTC").equals(found)
    kept = screen_weather(reported, AIR, "UTC", EQUATOR, keep=[(date(2020, 1, 3),) * 2])
    assert kept[name][when] == value


def test_days_without_sun_are_a_dead_instrument_except_in_the_polar_night():
    reported = station(sun_w_m2=0 * SUN[:100]).hours
    assert screen_weather(reported, AIR, "UTC", EQUATOR)["sun_w_m2"].count() == 1
    assert screen_weather(reported, AIR, "UTC", Place(70, 19))["sun_w_m2"].count() == 100


def test_a_short_gap_is_bridged_and_a_long_one_stays():
    wind = WIND.copy()
    wind.iloc[[10, *range(100, 110)]] = np.nan
    found = regional(station(wind_m_s=wind))
    assert list(found) == ["wind_m_s"]
    assert found["wind_m_s"][10] == pytest.approx(WIND.iloc[[9, 11]].mean())
    assert np.flatnonzero(np.isnan(found["wind_m_s"])).tolist() == list(range(100, 110))


def test_the_mean_does_not_jump_when_a_windy_station_drops_out():
    windy = station("coast", 3, wind_m_s=(2 * WIND + 1)[:"2020-12-31"])
    found = regional(station(wind_m_s=WIND), windy, station("dry", 5, dew_point_c=AIR - 9))
    np.testing.assert_allclose(found["wind_m_s"], 1.75 * WIND + 0.75)
    np.testing.assert_allclose(found["dew_point_c"], AIR - 9)


def test_a_station_without_weight_serves_only_where_the_others_cannot():
    spare = station("spare", 0, wind_m_s=2 * WIND, sun_w_m2=SUN)
    found = regional(station(wind_m_s=WIND), spare)
    np.testing.assert_allclose(found["wind_m_s"], WIND)
    np.testing.assert_allclose(found["sun_w_m2"], SUN)


def test_blank_nights_are_dark_and_a_blank_day_is_unknown():
    is_lost = TIMES.normalize() == "2020-03-01"
    found = regional(station(sun_w_m2=(SUN / 2).where((SUN > 0) & ~is_lost)))["sun_w_m2"]
    np.testing.assert_allclose(found[24:1000], SUN[24:1000] / 2)
    assert np.isnan(found[is_lost]).all()


def test_sun_that_is_stamped_at_its_hours_end_is_noticed():
    with pytest.warns(StudyWarning, match='1.0 hours after solar noon.* sun_stamp = "end"'):
        regional(station(place=EQUATOR, sun_w_m2=SUN.shift(1)))
    with pytest.warns(StudyWarning, match="0.5 hours before the temperature"):
        regional(station(sun_w_m2=SUN.shift(2)))


def test_cloud_becomes_sun_only_at_a_known_place():
    cloud = pd.Series(100.0 * (TIMES.day % 2), TIMES)
    with pytest.warns(StudyWarning, match="give the station its `latitude`"):
        assert regional(station(cloud_pct=cloud)) == {}
    sun = pd.Series(regional(station(place=Place(0, -90), cloud_pct=cloud))["sun_w_m2"], TIMES)
    assert sun["2020-03-20 06:00"] == 0 and 950 < sun["2020-03-20 18:00"] < 1100
    assert sun["2020-03-21 18:00"] == pytest.approx(sun["2020-03-20 18:00"] / 4, rel=0.01)


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("file", "place"),
    [
        ("new_york/weather/new_york_city.csv", Place(40.71, -74.0)),
        ("california/weather/fresno.csv", Place(36.74, -119.8)),
        ("california/weather/san_francisco.csv", Place(37.77, -122.4)),
    ],
)
def test_sun_from_cloud_follows_the_published_sun(shared, file, place):
    hours = pd.read_csv(shared / "data" / "systems" / file, index_col=0, parse_dates=True)
    days = hours.assign(made=sun_under_cloud_w_m2(hours["cloud_pct"], place)).resample("D").mean()
    assert days["made"].corr(days["ghi_w_m2"]) > 0.85
    assert days["made"].mean() == pytest.approx(days["ghi_w_m2"].mean(), rel=0.15)
