import numpy as np
import pandas as pd
import pytest

from tests.studies import daily_weather
from weatheryears.errors import InputError
from weatheryears.temperature.deviations import daily_deviations
from weatheryears.temperature.hours import cosine_hours
from weatheryears.temperature.regional import regional_temperature
from weatheryears.temperature.stations import Station

WEATHER = daily_weather()
MIDDLE = WEATHER.mean(axis=1)
NO_HOURS = pd.DataFrame(index=WEATHER.index[:0], columns=range(24), dtype=float)


def station(weather=WEATHER, weight=1, hourly=NO_HOURS):
    daily = pd.DataFrame({"tmin_c": weather.low, "tmax_c": weather.high, "tmean_c": np.nan})
    return Station("s", np.broadcast_to(weight, 12).tolist(), daily, hourly)


def skewed_hours():
    """Hours whose mean lies well below the midpoint of their extremes."""
    share = np.sin(np.pi * np.arange(24) / 24) ** 4
    return pd.DataFrame(np.outer(WEATHER.high - WEATHER.low, share), WEATHER.index).add(
        WEATHER.low, axis=0
    )


def test_weights_are_normalised_month_by_month():
    daily = regional_temperature([station(weight=[3] * 6 + [1] * 6), station(WEATHER + 8)]).daily
    np.testing.assert_allclose(
        daily.temperature_c - MIDDLE, np.where(MIDDLE.index.month <= 6, 2, 4)
    )


def test_with_an_offset_weights_stand_as_given_in_fahrenheit():
    ten = WEATHER * 0 + 10  # 50 F
    daily = regional_temperature([station(ten, 0.5), station(ten, 0.6)], offset_f=-5).daily
    np.testing.assert_allclose(daily.temperature_c, 10)  # 0.5 x 50 + 0.6 x 50 - 5 = 50


def test_a_gap_is_filled_by_regression_and_not_by_dropping_the_station():
    inland = 1.4 * WEATHER.sub(6 * np.cos(2 * np.pi * MIDDLE.index.day_of_year / 365), axis=0) - 9
    result = regional_temperature([station(), station(inland.drop(inland["2014":"2014"].index))])
    truth = (MIDDLE + inland.mean(axis=1)) / 2
    np.testing.assert_allclose(result.daily.temperature_c, truth, atol=0.05)
    assert result.years.set_index("year").filled_days[[2013, 2014]].tolist() == [0, 365]


def test_weight_zero_only_fills_gaps():
    holed = WEATHER.drop(WEATHER["2014-03":"2014-05"].index)
    daily = regional_temperature([station(holed), station(WEATHER + 20, 0)]).daily
    np.testing.assert_allclose(daily.temperature_c, MIDDLE, atol=1e-6)


@pytest.mark.parametrize(("days", "is_complete"), [(3, True), (4, False)])
def test_a_gap_of_up_to_three_days_is_interpolated(days, is_complete):
    holed = WEATHER.copy()
    gap = pd.date_range("2014-06-01", periods=days)
    holed.loc[gap, "low"] = 99  # a minimum above the maximum is missing
    result = regional_temperature([station(holed)])
    assert result.years.set_index("year").is_complete[2014] == is_complete
    if is_complete:
        between = (MIDDLE["2014-05-31"] + MIDDLE["2014-06-04"]) / 2
        assert result.daily.temperature_c["2014-06-02"] == pytest.approx(between)


def test_default_years_begin_once_every_weighted_station_has():
    years = regional_temperature(
        [station(), station(WEATHER["2013-05":])], last_fitted_year=2018
    ).years
    assert years.year[years.is_default].tolist() == list(range(2014, 2023))
    assert years.year[years.is_normal].tolist() == list(range(2014, 2019))


def test_one_normal_year_of_extremes_makes_the_mean_a_midpoint_throughout():
    mixed = station(WEATHER[:"2015"], hourly=skewed_hours()["2016":])
    np.testing.assert_allclose(regional_temperature([mixed]).daily.temperature_c, MIDDLE)


def test_years_of_extremes_before_the_normal_years_are_not_biased():
    hours = skewed_hours()
    mixed = station(WEATHER[:"2015"], hourly=hours["2016":])
    result = regional_temperature([mixed], normal_years=range(2016, 2023))
    error = result.daily.temperature_c - hours.mean(axis=1)
    assert (MIDDLE - hours.mean(axis=1)).mean() > 1
    assert abs(error[:"2015"].mean()) < 0.05
    assert error["2016":].abs().max() < 1e-9
    np.testing.assert_allclose(result.hourly, hours, atol=1e-6)


def test_rebuilt_hours_reach_the_minimum_at_six_and_the_maximum_at_three():
    hours = cosine_hours(WEATHER.low, WEATHER.high)
    np.testing.assert_allclose(hours[[6, 15]], WEATHER)


def test_a_newer_year_leaves_older_temperatures_identical():
    def until(year):
        holed = WEATHER[:year].drop(WEATHER["2012-02":"2012-04"].index)
        stations = [station(holed), station(daily_weather(seed=5)[:year], 2)]
        result = regional_temperature(stations, last_fitted_year=2018)
        return result.hourly, daily_deviations(result.daily.temperature_c, range(2010, 2019))

    for short, long in zip(until("2020"), until("2022"), strict=True):
        assert short.equals(long[:"2020"])


def test_deviations_are_what_six_harmonics_leave():
    dates = MIDDLE.index
    season = 10 + 3 * np.sin(
        12 * np.pi * dates.day_of_year / np.where(dates.is_leap_year, 366, 365)
    )
    warm_year = np.where(dates.year == 2022, 2.0, 0.0)
    table = daily_deviations(pd.Series(season + warm_year, dates), range(2010, 2022))
    np.testing.assert_allclose(table.deviation_c, warm_year, atol=1e-9)


def test_the_log_form_refuses_zero_fahrenheit():
    cold = MIDDLE.mask(MIDDLE.index == "2015-02-03", -20)
    with pytest.raises(InputError, match=r'-4\.0 F on 2015-02-03.*deviation = "linear"'):
        daily_deviations(cold, [2015], log=True)
