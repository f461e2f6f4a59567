"""Humidity, wind, sun and cloud, read beside temperature."""

import io

import pandas as pd
import pytest

from tests.weatheryears.reading.command_line import run
from tests.weatheryears.reading.planted import NEW_YORK, as_dict
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import Source, read_hourly_temperature, read_load

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def weather(tmp_path):
    def written(text, timezone="UTC", **keys):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        found = read_hourly_temperature(Source(**{"files": "a.csv", **keys}), timezone, tmp_path)
        return found.weather.set_index("time_utc").squeeze(axis=1)

    return written


def hours(heading, *cells, minutes=60):
    times = pd.date_range("2021-07-15 12:00", periods=len(cells), freq=f"{minutes}min")
    rows = "".join(f"{time},77,{cell}\n" for time, cell in zip(times, cells, strict=True))
    return f"time_utc,temp (F),{heading}\n{rows}"


@pytest.mark.parametrize(
    ("key", "heading", "cell", "value"),
    [
        ("wind", "wind_m_s", 5, 5),
        ("wind", "Wind (km/h)", 18, 5),
        ("wind", "windMph", 10, 4.4704),
        ("wind", "wind [kt]", 18, 9.26),
        ("wind", "wind (0.1 m/s)", 50, 5),
        ("sun", "GHI (W/m²)", 999, 999),
        ("sun", "sun (MJ/m2)", 1.8, 500),
        ("sun", "sun (J m**-2)", 1_800_000, 500),
        ("sun", "sun (J/cm2)", 180, 500),
        ("cloud", "cloud (oktas)", 4, 50),
        ("cloud", "cloud", 0.5, 50),
        ("cloud", "cloud (%)", 1, 1),
        ("humidity", "rh", 40, 40),
        ("humidity", "H", 0.4, 40),
        ("dew_point", "dew (K)", 283.15, 10),
        ("dew_point", "dew", 50, 10),
    ],
)
def test_each_variable_comes_in_its_own_unit(weather, key, heading, cell, value):
    assert weather(hours(heading, cell, cell), **{key: heading}).tolist() == pytest.approx(
        [value] * 2
    )


@pytest.mark.parametrize(("key", "unit"), [("wind", "km/h"), ("sun", "W/m2"), ("cloud", "oktas")])
def test_a_unit_that_nothing_shows_is_asked_for(weather, key, unit):
    with pytest.raises(InputError, match=f"does not say in what unit. Set `{key}_unit`"):
        weather(hours("x", 3, 4), **{key: "x"})
    assert len(weather(hours("x", 3, 4), **{key: "x", f"{key}_unit": unit})) == 2


def test_a_column_that_cannot_be_its_variable_is_refused(weather):
    with pytest.raises(InputError, match="cannot be wind in m/s"):
        weather(hours("direction", 180, 270, 200), wind="direction", wind_unit="m/s")
    with pytest.raises(InputError, match="no column 'wnd', which `wind` names"):
        weather(hours("wind", 1, 2), wind="wnd")
    with pytest.raises(InputError, match="`wind` does not apply to load"):
        read_load(Source(files="a.csv", wind="wind"), "UTC", ".")


def test_sun_belongs_to_the_interval_that_its_stamp_starts_or_ends(weather):
    text, sun = hours("MJ/m2", 0.9, 1.8, 0.9, 0.9, minutes=30), {"sun": "MJ/m2"}
    assert as_dict(weather(text, **sun)) == {"2021-07-15 12:00": 750, "2021-07-15 13:00": 500}
    ended = {"2021-07-15 11:00": 500, "2021-07-15 12:00": 750, "2021-07-15 13:00": 500}
    assert as_dict(weather(text, **sun, sun_stamp="end")) == ended
    assert as_dict(weather(text, **sun, sun_stamp="end", stamp="end")) == ended


def test_open_meteos_sun_is_that_of_the_hour_before(weather):
    text = "latitude,longitude,utc_offset_seconds\n1,2,0\n\n" + hours("ghi (W/m²)", 100, 200)
    found = weather(text.replace("time_utc", "time"), sun="ghi")
    assert as_dict(found) == {"2021-07-15 11:00": 100, "2021-07-15 12:00": 200}


def test_nsrdbs_sun_at_half_past_stands_for_its_own_hour(weather):
    text = (
        "Source,Location ID,Time Zone,GHI Units\nNSRDB,123456,0,w/m2\n"
        "Year,Month,Day,Hour,Minute,GHI,Temperature\n2021,7,15,9,30,100,20\n2021,7,15,10,30,300,21\n"
    )
    assert as_dict(weather(text, sun="GHI")) == {"2021-07-15 09:00": 100, "2021-07-15 10:00": 300}


def test_utc_hours_of_sun_are_shared_between_indias_hours(weather):
    found = weather(hours("ghi_w_m2", 100, 300, 700), "Asia/Kolkata", sun="ghi_w_m2")
    assert found["2021-07-15 12:30":"2021-07-15 13:30"].tolist() == [200, 500]


def test_wind_outlasts_a_blank_temperature_and_a_repeated_hour(weather):
    rows = [("00", "", 1), ("01", 5, 2), ("01", 5, 3), ("02", 5, 4)]
    text = "time,temp (C),m/s\n" + "".join(f"2021-11-07 {h}:00,{c},{w}\n" for h, c, w in rows)
    found = weather(text, NEW_YORK, wind="m/s")
    assert found.set_axis(found.index.hour).to_dict() == {4: 1, 5: 2, 6: 3, 7: 4}


def test_a_file_without_the_column_leaves_a_gap(weather, tmp_path):
    (tmp_path / "b.csv").write_text(hours("other", 1, 2).replace("2021", "2020"))
    with pytest.warns(StudyWarning, match="Only some files have wind"):
        assert len(weather(hours("m/s", 1, 2), files="*.csv", wind="m/s")) == 2


def test_ghcnh_gives_its_other_weather_less_what_failed_a_check(weather):
    text = (
        "DATE|temperature|temperature_Quality_Code|dew_point_temperature|wind_speed"
        "|wind_speed_Quality_Code|sky_cover_1|sky_cover_2\n"
        "2021-07-15T05:00:00|20.5|1|10.5|3.0|1|FEW:02|OVC:08\n"
        "2021-07-15T05:53:00|20.5|1|11.5|40.0|7|CLR:00|\n"
    )
    with pytest.warns(StudyWarning, match="'wind_speed' that failed"):
        found = weather(
            text, dew_point="dew_point_temperature", wind="wind_speed", cloud="sky_cover_1"
        )
    assert found.iloc[0].to_dict() == {"dew_point_c": 11, "wind_m_s": 3, "cloud_pct": 50}


def test_read_prints_what_is_named_and_no_more(tmp_path):
    (tmp_path / "a.csv").write_text(hours("wind,rh", "36,50", "18,60"))
    words = "read", "temperature", tmp_path / "a.csv", "--wind", "wind"
    with pytest.raises(InputError, match="Set --wind-unit"):
        run(*words)
    printed = pd.read_csv(io.StringIO(run(*words, "--wind-unit", "km/h").stdout), index_col=0)
    assert printed.to_dict("list") == {"temperature_c": [25, 25], "wind_m_s": [10, 5]}
