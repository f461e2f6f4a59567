import numpy as np
import pandas as pd
import pytest

from weatheryears.calendars.clock import match_days, to_grid, year_dates
from weatheryears.calendars.solar_time import lay_weather


def hours_of_utc(year, zone):
    """A grid that shows the hour in UTC, which the sun follows."""
    times = pd.date_range(f"{year - 1}-12-30", f"{year + 1}-01-03", freq="h")
    return to_grid(pd.Series(times.hour, times), zone).loc[year_dates(year)].to_numpy()


@pytest.mark.parametrize("shift", [0, -3, 14])
@pytest.mark.parametrize(
    ("zone", "weather_year", "forecast_year"),
    [
        ("America/Mexico_City", 2021, 2027),
        ("America/New_York", 2004, 2027),
        ("America/Los_Angeles", 1935, 2028),
        ("Europe/Istanbul", 2012, 2028),
        ("Australia/Brisbane", 1990, 2027),
        ("Pacific/Apia", 2005, 2027),
    ],
)
def test_weather_keeps_its_solar_time_under_other_rules(zone, weather_year, forecast_year, shift):
    laid = lay_weather(hours_of_utc(weather_year, zone), weather_year, forecast_year, zone, shift)
    np.testing.assert_array_equal(laid[:, 5:22], hours_of_utc(forecast_year, zone)[:, 5:22])


@pytest.mark.parametrize("zone", ["America/New_York", "Europe/Paris", "Australia/Melbourne"])
@pytest.mark.parametrize("weather_year", [2009, 2012, 2015, 2021])
def test_no_hour_moves_when_only_the_sunday_of_the_change_differs(zone, weather_year):
    grid = hours_of_utc(weather_year, zone)
    for year in 2026, 2027, 2028:
        laid = lay_weather(grid, weather_year, year, zone, 3)
        np.testing.assert_array_equal(laid, match_days(grid, year, 3))
