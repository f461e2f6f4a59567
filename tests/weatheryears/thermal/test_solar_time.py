import numpy as np
import pandas as pd
import pytest

from tests.weatheryears.thermal.planted import weather
from weatheryears.backtest.hong import HongBenchmark
from weatheryears.calendars.clock import to_grid, year_dates
from weatheryears.errors import quietly
from weatheryears.forecaster import History
from weatheryears.thermal import ThermalReplay
from weatheryears.thermal.forecaster import ThermalForecaster
from weatheryears.units import to_fahrenheit

ZONE = "America/Mexico_City"


@pytest.fixture(scope="module")
def history():
    """Hottest at 14:00 of standard time, UTC-6. Summer time ended in 2022."""
    hours = weather("2018-12-30", "2024-01-02")
    times = pd.date_range("2018-12-30 05:00", periods=hours.size, freq="h")
    record = to_grid(pd.Series(hours.to_numpy().ravel(), times), ZONE).loc["2019":"2023"]
    return History(1000 + 10 * to_fahrenheit(record.loc["2020":"2021"]), record, True, ZONE)


@pytest.fixture(scope="module")
def thermal(history):
    with quietly():
        return ThermalForecaster.fit(history)


def july(replay, year, weather_year, shift=0):
    return replay(year, weather_year, shift)[year_dates(year).month == 7].mean(axis=0)


@pytest.mark.parametrize("shift", [0, 3])
def test_july_peaks_an_hour_earlier_once_summer_time_has_ended(history, thermal, shift):
    assert history.load_mw.loc["2021-07"].mean().argmax() == 15
    for model in thermal, HongBenchmark(history):
        for weather_year in 2021, 2023:
            assert july(model.replay, 2021, weather_year, shift).argmax() == 15
            assert july(model.replay, 2027, weather_year, shift).argmax() == 14


def test_each_hour_of_july_has_the_load_of_its_solar_time(history, thermal):
    truth = np.roll(history.load_mw.loc["2021-07"].mean(), -1)
    np.testing.assert_allclose(july(thermal.replay, 2027, 2021), truth, rtol=0.002)


def test_rebuilt_hours_follow_the_fits_clock_and_not_their_own_years(history, thermal):
    """The record repeats, so its years differ only in their clocks."""
    days = history.temperature_c.loc["2021"].to_numpy()
    record = pd.DataFrame(np.tile(days, (3, 1)), year_dates(2021, 2022, 2023))
    replay = ThermalReplay(thermal.model, record, False)
    np.testing.assert_allclose(july(replay, 2021, 2023), july(replay, 2021, 2021))
    np.testing.assert_allclose(july(replay, 2027, 2023), july(replay, 2027, 2021))
    assert july(replay, 2027, 2023).argmax() == july(replay, 2021, 2023).argmax() - 1
