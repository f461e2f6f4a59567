import numpy as np
import pandas as pd
import pytest
from backtest_sets import read_sets

from tests.weatheryears.thermal.planted import quiet_fit, true_load, with_noise
from weatheryears.calendars.clock import match_days, year_dates
from weatheryears.errors import InputError
from weatheryears.temperature.hours import rebuild_hours
from weatheryears.thermal import ThermalReplay


@pytest.fixture(scope="module")
def replay(model, record):
    return ThermalReplay(model, record, True)


def stripped(record, examples):
    return rebuild_hours(record.min(axis=1), record.max(axis=1), examples)


@pytest.mark.parametrize("year", [2013, 2016])
def test_a_year_under_its_own_weather_is_the_prediction(model, record, replay, year):
    np.testing.assert_array_equal(replay(year, year), model.predict(year_dates(year), record, True))


@pytest.mark.parametrize("shift", [0, 3])
@pytest.mark.parametrize("weather_year", [2009, 2012])
@pytest.mark.parametrize("forecast_year", [2019, 2020])
def test_weather_comes_by_date_and_weekdays_from_the_forecast_year(
    replay, record, forecast_year, weather_year, shift
):
    hours = match_days(np.roll(record.loc[str(weather_year)], shift, axis=0), forecast_year)
    truth = true_load(pd.DataFrame(hours, index=year_dates(forecast_year)))
    assert np.abs(replay(forecast_year, weather_year, shift) / truth - 1).mean(axis=None) < 0.007


def test_new_years_day_remembers_the_real_december(model, record, replay):
    colder = record.copy()
    colder.loc["2009-12-31"] -= 60
    rise = ThermalReplay(model, colder, True)(2019, 2010) - replay(2019, 2010)
    assert rise[0].mean() > 20


@pytest.mark.parametrize("fitted_on_measured", [True, False])
def test_newer_years_leave_a_scenario_bit_identical(load, record, fitted_on_measured):
    years = record.index.year
    measured = pd.Series((years >= 2011) if fitted_on_measured else (years < 2011), record.index)
    measured |= years > 2014
    short, long = (
        ThermalReplay(quiet_fit(load, part, measured), part, measured)
        for part in (record.loc[:"2014"], record)
    )
    for scenario in (2020, 2008, 0), (2020, 2014, 0), (2019, 2014, -3):
        np.testing.assert_array_equal(short(*scenario), long(*scenario))


def test_weather_normal_load_is_the_true_mean_over_the_normal_years(replay, record):
    dates = year_dates(2019)
    laid = (match_days(record.loc[str(year)].to_numpy(), 2019) for year in range(2008, 2015))
    truth = np.mean([true_load(pd.DataFrame(hours, index=dates)) for hours in laid], axis=0)
    assert np.abs(replay.weather_normal(2019) / truth - 1).mean(axis=None) < 0.005


def test_an_incomplete_weather_year_or_a_long_shift_is_refused(model, record, replay):
    gappy = record.copy()
    gappy.loc["2010-05-03", 12] = np.nan
    with pytest.raises(InputError, match="2010-05-03"):
        ThermalReplay(model, gappy, True)(2019, 2010)
    with pytest.raises(InputError, match="at most 14 days"):
        replay(2019, 2010, 30)


def test_rebuilt_hours_keep_the_energy_and_lose_less_of_the_peaks_under_their_own_equation(record):
    gusts = np.random.default_rng(4).normal(0, 1, (len(record), 12)).repeat(2, axis=1)
    jagged = record + 1.5 * gusts
    truth = true_load(jagged)
    model = quiet_fit(with_noise(truth.loc["2013":"2015"]), jagged)
    rebuilt, early = stripped(jagged, jagged.loc["2013":"2015"]), truth.loc[:"2012"]

    def biases(said_measured):
        load = model.predict(early.index, rebuilt, said_measured)
        ours, true = (
            (x.mean(axis=None), x.max(axis=1).nlargest(100).mean()) for x in (load, early)
        )
        return np.abs(np.divide(ours, true) - 1)

    cured, uncured = biases(False), biases(True)
    assert cured[0] < 0.0005
    assert (cured < uncured).all()


@pytest.mark.real_data
def test_new_englands_early_years_are_unbiased_when_only_extremes_are_kept(shared):
    history, _ = read_sets(shared)["new_england"]
    record, early = history.temperature_c, range(2004, 2012)
    measured = pd.Series(record.index.year > early[-1], index=record.index)
    mixed = record.where(measured, stripped(record, record.loc["2012":"2016"]), axis=0)
    model = quiet_fit(history.load_mw.loc["2012":"2016"], mixed, measured, holidays="US")

    def figures(replay):
        load = np.array([replay(2017, year) for year in early])
        return np.array([load.mean(), load.max((1, 2)).mean(), load[:, :59].max((1, 2)).mean()])

    whole = figures(ThermalReplay(model, record, True))
    energy, summer_peak, winter_peak = figures(ThermalReplay(model, mixed, measured)) / whole - 1
    assert abs(energy) < 0.001
    assert max(abs(summer_peak), abs(winter_peak)) < 0.005
