"""Systems unlike those of North America."""

import numpy as np
import pandas as pd
import pytest

from tests.weatheryears.thermal.planted import (
    WEEKEND_MW,
    more_weather,
    quiet_fit,
    true_load,
    with_noise,
)
from weatheryears.calendars.clock import year_dates
from weatheryears.errors import quietly
from weatheryears.thermal import ThermalModel

UNSEEN = year_dates(2016)


@pytest.mark.parametrize(
    ("settings", "days"), [({"holidays": "BD"}, (4, 5)), ({"weekend": [3, 4]}, (3, 4))]
)
def test_the_weekend_is_the_countrys_or_as_given(record, settings, days):
    """Offices shut at the weekend, and half the cooling with them."""
    dates = record.index
    off = dates.day_of_week.isin(days)[:, None]
    truth = true_load(record) + WEEKEND_MW * (1.0 * off - (dates.day_of_week >= 5)[:, None])
    truth -= off * 17 * (record - 18).clip(lower=0)
    model = quiet_fit(with_noise(truth.loc["2013":"2015"]), record, **settings)
    stored = ThermalModel.from_tables(model.to_tables())
    assert stored.day_terms.weekend == days
    july = record.loc["2016-07"]
    hot = july.index[july.index.day_of_week.isin(days)]
    with quietly():
        error = stored.predict(hot, record, True) / truth.loc[hot] - 1
    assert abs(error.mean(axis=None)) < 0.03  # a workday's cooling would add 9%


def test_a_week_without_a_weekend_is_stored_as_one(load, record):
    tables = quiet_fit(load[-400:], record, False, weekend=[]).to_tables()
    assert ThermalModel.from_tables(tables).day_terms.weekend == ()


@pytest.mark.parametrize(
    ("lacking", "warmer_c"), [("heating", 12), ("heating", 0), ("cooling", -8)]
)
def test_a_system_with_no_heating_or_no_cooling_is_given_none(record, lacking, warmer_c):
    climate = record + warmer_c
    truth = true_load(climate, **{lacking: 0})
    model = quiet_fit(with_noise(truth.loc["2013":"2014"]), climate)
    error = (model.predict(UNSEEN, climate, True) / truth.loc[UNSEEN] - 1).mean(axis=1)
    days = climate.loc[UNSEEN].mean(axis=1).sort_values().index
    assert error.abs().mean() < 0.005
    assert abs(error[days[:10] if lacking == "heating" else days[-10:]].mean()) < 0.007


def test_net_load_that_solar_drives_below_zero_is_fitted(record):
    sun = more_weather(record)["sun_w_m2"]
    truth = true_load(record) - 2.2 * sun
    load = truth.loc["2013":"2014"] + np.random.default_rng(0).normal(0, 10, (730, 24))
    load.iloc[100, 12] = 0
    assert (truth[12] < 0).mean() > 0.4
    model = quiet_fit(load, record, weather={"sun_w_m2": sun})
    error = model.predict(UNSEEN, record, True, weather={"sun_w_m2": sun}) - truth.loc[UNSEEN]
    assert error[12].abs().mean() < 25  # of 1,300 MW of solar
    assert error.abs().mean(axis=None) < 15
    assert model.statistics["mape_pct"] < 5


def test_a_week_long_festival_that_moves_is_fitted_with_its_slow_recovery(record):
    """China's Spring Festival: a third is lost for seven days, and comes back over eight more."""
    eves = pd.to_datetime(["2012-01-22", "2013-02-09", "2014-01-31", "2015-02-18", "2016-02-07"])
    since = np.array([(record.index - eve).days for eve in eves])
    lost = np.where(since >= 0, np.interp(since, [6, 15], [1 / 3, 0]), 0).sum(axis=0)
    truth = true_load(record).mul(1 - lost, axis=0)
    model = quiet_fit(with_noise(truth.loc["2012":"2015"]), record, holidays="CN")
    days = pd.date_range("2016-02-01", "2016-02-29")
    with quietly():
        error = (model.predict(days, record, True) / truth.loc[days] - 1).mean(axis=1)
    assert error.abs().mean() < 0.025
    assert error.abs().max() < 0.08
