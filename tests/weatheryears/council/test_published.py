from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from weatheryears.calendars.clock import year_dates
from weatheryears.council.daily import equation_of, weather_effect, weather_normal_load
from weatheryears.council.hourly import allocation_factors
from weatheryears.council.published import (
    given_daily,
    given_hourly,
    published_daily,
    published_hourly,
)
from weatheryears.council.replay import CouncilReplay
from weatheryears.council.terms import Regressors
from weatheryears.errors import InputError

JANUARY = pd.read_csv(Path(__file__).parent / "reference" / "council-january-2020.csv")
EQUATION = equation_of(given_daily(published_daily()))
DATES = year_dates(2019, 2020)
REGRESSORS = Regressors("US", drivers=pd.DataFrame({"employment": 6741.5}, DATES))
NORMAL = weather_normal_load(EQUATION, REGRESSORS, DATES)
FACTORS = allocation_factors(given_hourly(published_hourly()))


def test_weather_normal_load_is_the_papers_january_2020():
    np.testing.assert_allclose(NORMAL["2020-01"], JANUARY.weather_normal_mw, rtol=0.001)
    assert NORMAL["2020"].mean() == pytest.approx(20942, rel=0.01)


@pytest.mark.parametrize("forecast_year", [2019, 2020])
@pytest.mark.parametrize("weather_year", [1951, 1952])
def test_zero_deviations_give_weather_normal_load(forecast_year, weather_year):
    effect = weather_effect(EQUATION, REGRESSORS, pd.Series(0.0, year_dates(1951, 1952)))
    load = CouncilReplay(NORMAL, effect, FACTORS)(forecast_year, weather_year)
    np.testing.assert_allclose(load.mean(axis=1), NORMAL[str(forecast_year)], rtol=1e-12)


@pytest.mark.parametrize("forecast_year", [2019, 2020])
@pytest.mark.parametrize("weather_year", [1951, 1952])
def test_days_match_by_month_and_day_in_leap_and_common_years(forecast_year, weather_year):
    weather = year_dates(weather_year)
    effect = pd.Series(weather.month + weather.day / 100, weather)
    load = CouncilReplay(NORMAL, effect, FACTORS)(forecast_year, weather_year)
    found = load.mean(axis=1) / NORMAL[str(forecast_year)]
    expected = pd.Series(found.index.month + found.index.day / 100, found.index)
    if (forecast_year, weather_year) == (2020, 1951):
        expected["2020-02-29"] = (2.28 + 3.01) / 2
    np.testing.assert_allclose(found, expected)


def test_the_first_of_january_lags_the_real_last_of_december():
    deviation = pd.Series(0.0, year_dates(1950, 1951))
    deviation["1950-12-31"] = -0.5
    angle = 2 * np.pi / 365
    slope = -0.036034 - 0.078942 * np.cos(angle) + 0.016144 * np.sin(2 * angle)
    effect = weather_effect(EQUATION, REGRESSORS, deviation)
    assert effect["1951-01-01"] == pytest.approx(np.exp(-0.5 * slope))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.rename(columns={"coefficient": "coeficient"}), "no column 'coefficient'"),
        (lambda t: pd.concat([t, t[:1]]), "C1 stands twice"),
        (lambda t: t[t.term != "C"], "constant, C, is missing"),
        (lambda t: t.assign(coefficient="n/a"), "coefficient of C1 is 'n/a'"),
    ],
)
def test_a_faulty_coefficient_table_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        given_daily(change(published_daily()))


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("D_XMASS", "not a holiday"),
        ("RESILOGG*C1", "Did you mean 'RESILOG'"),
        ("LOG(REGION_RATE)", 'name = "rate"'),
    ],
)
def test_an_unknown_term_is_never_taken_for_zero(term, message):
    with pytest.raises(InputError, match=message):
        REGRESSORS.columns([term], DATES, pd.Series(0.0, DATES))


def test_a_misspelt_hourly_term_is_refused():
    with pytest.raises(InputError, match="'_07--SI' is not a known term"):
        given_hourly(published_hourly().replace("_07--S1", "_07--SI"))
