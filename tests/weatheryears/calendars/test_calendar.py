import numpy as np
import pandas as pd
import pytest

from weatheryears.calendars.clock import grid_places, to_grid, year_dates, year_hours
from weatheryears.calendars.special_days import council_holidays, holidays_of_year, public_holidays
from weatheryears.calendars.years import parse_years, spell_years
from weatheryears.drivers import daily_driver
from weatheryears.errors import InputError, StudyWarning
from weatheryears.history import daily_mean
from weatheryears.thermal.day_terms import holiday_days


@pytest.mark.parametrize(
    "zone", ["America/Chicago", "Australia/Adelaide", "Asia/Kolkata", "America/Santiago", "UTC"]
)
def test_a_grid_survives_the_trip_through_real_hours(zone):
    grid = np.arange(366 * 24, dtype=float)
    hours = pd.Series(grid[grid_places(2020, zone, zone)], year_hours(2020, zone))
    assert len(hours) == 8784
    np.testing.assert_array_equal(to_grid(hours, zone).to_numpy().ravel(), grid)


def test_only_the_skipped_hour_is_made_up():
    hours = pd.Series(1.0, year_hours(2021, "America/New_York")).drop(
        pd.Timestamp("2021-06-01 12:00")
    )
    assert np.argwhere(to_grid(hours, "America/New_York").isna()).tolist() == [[151, 8]]


def test_a_day_survives_two_lost_hours_but_not_three():
    grid = pd.DataFrame(5.0, year_dates(2021)[:2], range(24))
    grid.iloc[0, 4:6] = grid.iloc[1, 4:7] = np.nan
    np.testing.assert_array_equal(daily_mean(grid), [5, np.nan])


def test_the_papers_holidays_fall_on_their_own_dates():
    days = council_holidays(year_dates(2021))
    assert days.sum().tolist() == [1] * 6
    assert days.idxmax().dt.strftime("%m-%d").tolist() == [
        "07-04",
        "09-06",
        "05-31",
        "01-01",
        "11-25",
        "12-25",
    ]


def test_holiday_names_do_not_follow_the_machines_language(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "uk")
    holidays_of_year.cache_clear()
    assert public_holidays("DE", year_dates(2021))["Christmas Day"].idxmax() == pd.Timestamp(
        "2021-12-25"
    )


def test_years_are_read_and_spelt_as_people_write_them():
    assert parse_years([1950, "1960-1962, 1970-"]).among([1940, 1971]) == [
        1950,
        1960,
        1961,
        1962,
        1971,
    ]
    assert spell_years([1962, 1950, 1960, 1961]) == "1950, 1960-1962"


def test_a_driver_is_held_over_its_period_and_then_grows():
    values = pd.Series([100.0, 400.0], pd.to_datetime(["2018-01-01", "2020-01-01"]))
    with pytest.warns(StudyWarning, match="lacks 1 of its periods"):
        level = daily_driver("jobs", values, 2022, growth=0.1)
    ends = [f"{year}-12-31" for year in range(2018, 2023)]
    np.testing.assert_allclose(level[ends], [100, 200, 400, 440, 484])


def test_a_monthly_driver_that_stops_in_november_does_not_cover_the_year():
    values = pd.Series(1.0, pd.date_range("2020-01-01", "2020-11-01", freq="MS"))
    with pytest.raises(InputError, match=r"ends in November 2020.*growth"):
        daily_driver("jobs", values, 2020)


def test_growing_a_seasonal_driver_from_its_high_month_is_warned_of():
    months = pd.date_range("2015-01-01", "2019-07-01", freq="MS")
    values = pd.Series(100 - 3 * np.cos(2 * np.pi * (months.month - 1) / 12), months)
    with pytest.warns(StudyWarning, match=r"usually \+3%"):
        daily_driver("jobs", values, 2020, growth=0)


@pytest.mark.parametrize(
    ("calendar", "holiday", "in_lieu"),
    [
        ("US", "Independence Day", "2021-07-05"),
        ("KR", "Korean New Year", "2027-02-09"),
        ("TH", "National Labor Day", "2022-05-02"),
    ],
)
def test_a_day_in_lieu_counts_as_its_holiday_however_it_is_called(calendar, holiday, in_lieu):
    assert list(holiday_days(calendar, pd.DatetimeIndex([in_lieu]))) == [holiday]


def test_days_off_that_are_worked_on_another_date_are_one_holiday():
    days = public_holidays("HU", pd.DatetimeIndex(["2019-08-19", "2022-03-14"]))
    assert days.to_dict("list") == {"Day off": [True, True]}
