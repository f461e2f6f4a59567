"""Clocks and units, tested against how air temperature behaves."""

import numpy as np
import pandas as pd
import pytest

from tests.weatheryears.reading.planted import HOUR, NEW_YORK
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_temperature

pytestmark = pytest.mark.filterwarnings("error")


def air(start, days, hours_east):
    """Celsius by UTC, warmest at 15:00 by the sun."""
    times = pd.date_range(start, periods=24 * days, freq="h")
    cycle = 4 * np.cos((times.hour.to_numpy() + hours_east - 15) * np.pi / 12)
    return pd.Series(12 + cycle + np.random.default_rng(0).normal(0, 1, len(times)), times).round(1)


def written(celsius):
    return celsius.rename("temp (C)").to_csv(index_label="time")


@pytest.mark.parametrize(("timezone", "east"), [(NEW_YORK, -5), ("Asia/Seoul", 9)])
def test_utc_taken_for_the_wall_clock_is_asked_about(read, timezone, east):
    truth = air("2021-07-01", 10, east)
    with pytest.raises(InputError, match=r'does not fit\. UTC fits: set clock = "UTC"'):
        read(written(truth), read_temperature, timezone)
    assert read(None, read_temperature, timezone, clock="UTC").equals(truth)
    assert len(read(None, read_temperature, timezone, clock="local")) == 240


def test_files_of_one_day_show_their_clock_together(read, tmp_path):
    for day in range(1, 9):
        (tmp_path / f"{day}.csv").write_text(written(air(f"2021-07-0{day}", 1, -5)))
    with pytest.raises(InputError, match=r"1\.csv and 7 more: .*UTC fits"):
        read(None, read_temperature, NEW_YORK, files="*.csv")


def test_utc_two_hours_from_the_wall_clock_is_doubted(read):
    with pytest.warns(StudyWarning, match="UTC fits"):
        read(written(air("2021-07-01", 30, 2)), read_temperature, "Africa/Johannesburg")


def test_a_zone_that_runs_ahead_of_its_sun_is_not_doubted(read):
    local = air("2021-07-01", 30, -1).shift(2, "h")
    assert len(read(written(local), read_temperature, "Europe/Madrid")) == 720


def test_asos_downloaded_in_local_time_is_asked_about(read):
    rows = "".join(f"X,{t - 8 * HOUR},{c}\n" for t, c in air("2021-01-05", 10, -8).items())
    with pytest.raises(InputError, match="does not fit"):
        read(f"station,valid,tmpc\n{rows}", read_temperature, "America/Los_Angeles")


def test_standard_time_is_told_from_the_wall_clock_though_both_have_24_rows(read):
    truth = air("2020-02-01", 680, -5)
    with pytest.warns(StudyWarning, match="does not move when clocks change"):
        read(written(truth.shift(-5, "h")), read_temperature, NEW_YORK)
    wall = truth.tz_localize("UTC").tz_convert(NEW_YORK).tz_localize(None)
    wall = wall[~wall.index.duplicated()].asfreq("h").ffill()
    assert len(read(written(wall), read_temperature, NEW_YORK)) == len(truth)


def highs(start, days, mean, swing):
    dates = pd.date_range(start, periods=days)
    values = mean - swing * np.cos((dates.day_of_year.to_numpy() - 20) * 2 * np.pi / 365)
    return pd.Series(values, dates, name="tmax").round(1).to_csv(index_label="date")


@pytest.mark.parametrize(
    ("timezone", "text"),
    [
        ("UTC", highs("2021-01-01", 365, 30, 14)),
        (NEW_YORK, highs("2021-07-01", 31, 16, 14)),
        ("Asia/Dhaka", highs("2021-03-01", 31, 30, 4)),
    ],
    ids=["a hot year", "one summer month", "a month in the tropics"],
)
def test_celsius_declared_as_fahrenheit_is_doubted(read, timezone, text):
    with pytest.warns(StudyWarning, match="look like Celsius"):
        read(text, read_temperature, timezone, unit="F")
    read(text, read_temperature, timezone, unit="C")


def test_a_winter_in_fahrenheit_declared_as_celsius_is_doubted(read):
    text = highs("2021-01-01", 59, 60, 20)
    with pytest.warns(StudyWarning, match="look like Fahrenheit"):
        read(text, read_temperature, NEW_YORK, unit="C")
    read(text, read_temperature, NEW_YORK, unit="F")


def test_an_arctic_year_in_fahrenheit_is_not_doubted(read):
    read(highs("2021-01-01", 365, 25, 33), read_temperature, "America/Anchorage", unit="F")


def test_a_unit_that_contradicts_the_title_is_doubted(read):
    with pytest.warns(StudyWarning, match="is read in F"):
        read("Degrees Celsius\n\ndate,tmax\n2021-01-15,5\n", read_temperature, unit="F")
