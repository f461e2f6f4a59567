"""A holiday keeps its own depth on whichever day it falls, and lends it to no other."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from backtest_sets import read_load

from tests.weatheryears.thermal.planted import quiet_fit, true_load, with_noise
from weatheryears.calendars.clock import year_dates
from weatheryears.errors import StudyWarning, gathering_warnings, quietly
from weatheryears.thermal import ThermalModel, ThermalReplay
from weatheryears.units import to_celsius

LUNAR_NEW_YEAR = {"2013-02-09": 3, "2014-01-30": 3, "2015-02-18": 3}
EIDS = {"2013-08-08": 3, "2014-07-28": 3, "2015-07-17": 3}
EIDS |= {"2013-10-15": 4, "2014-10-04": 4, "2015-09-24": 4}


def lowered(load, runs, share=0.75):
    load = load.copy()
    for first, days in runs.items():
        load.loc[pd.date_range(first, periods=days)] *= share
    return load


def days_of_2027(load, record, calendar):
    with quietly():
        replay = ThermalReplay(quiet_fit(load, record, holidays=calendar), record, True)
        return replay.weather_normal(2027).mean(axis=1)


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("calendar", "runs", "shares"),
    [
        ("KR", LUNAR_NEW_YEAR, {"02-06": 0.76, "02-07": 0.76, "02-08": 0.75}),
        ("TR", EIDS, {"05-01": 1.0, "04-23": 1.0, "03-10": 0.75, "05-16": 0.75, "05-19": 0.75}),
    ],
)
def test_a_festival_planted_in_real_load_returns_on_its_own_days(shared, calendar, runs, shares):
    """1 May and 6 February 2027 are Saturdays. On 19 May an Eid meets a minor holiday."""
    folder = shared / "data" / "backtests" / "new_england"
    load = read_load(folder / "load.csv").loc["2013":"2015"]
    hours = pd.read_csv(folder / "temperature.csv", index_col="time", parse_dates=True)
    fahrenheit = hours.loc["2011":"2015", "temperature_f"].to_numpy().reshape(-1, 24)
    record = to_celsius(pd.DataFrame(fahrenheit, index=year_dates(*range(2011, 2016))))
    changed, plain = (days_of_2027(mw, record, calendar) for mw in (lowered(load, runs), load))
    assert {day: (changed / plain)[f"2027-{day}"] for day in shares} == pytest.approx(
        shares, abs=0.015
    )


@pytest.fixture(scope="module")
def shares_of_truth(record):
    """Labour Day is seen only on weekdays, and Victory Day only at weekends. Both are deep."""
    runs = {"2014-05-01": 1, "2015-05-01": 1, "2014-08-30": 1, "2015-08-30": 1}
    load = with_noise(lowered(true_load(record.loc["2014":"2015"]), runs))
    model, dates = quiet_fit(load, record, holidays="TR"), year_dates(2016)
    predicted = model.predict(dates, record, True)
    return predicted.mean(axis=1) / true_load(record.loc[dates]).mean(axis=1)


@pytest.mark.parametrize(
    ("day", "share"),
    [
        pytest.param("2016-05-01", 0.75, id="deep, first on a Sunday"),
        pytest.param("2016-08-30", 0.75, id="deep, first on a Tuesday"),
        pytest.param("2016-04-23", 1.0, id="shallow, first on a Saturday"),
        pytest.param("2016-05-02", 1.0, id="the day after"),
    ],
)
def test_a_holiday_keeps_its_depth_on_a_kind_of_day_never_seen(shares_of_truth, day, share):
    assert shares_of_truth[day] == pytest.approx(share, abs=0.03)


def test_a_stored_model_with_only_shared_effects_and_departures_means_the_same(model, record):
    mw = {
        "holiday on a weekday": -1,
        "holiday at a weekend": -2,
        "holiday observed in lieu": -4,
        "Independence Day: on a weekday": -8,
        "Independence Day: at a weekend": -16,
        "Independence Day: day after": -32,
        "Independence Day: day before": -64,
    }
    tables = model.to_tables()
    rows = [(term, hour, float(mw[term])) for term in mw for hour in range(1, 25)]
    tables["thermal_calendar"] = pd.DataFrame(rows, columns=tables["thermal_calendar"].columns)
    days = pd.date_range("2015-07-02", "2015-07-05")  # the 4th, a Saturday, is observed on the 3rd
    found = ThermalModel.from_tables(tables).calendar_part(days, None).calendar_mw
    np.testing.assert_array_equal(found[:, 0], [-64, -1 - 4 - 8, -2 - 16, -32])


def test_a_forecast_past_the_calendars_end_is_warned_of_and_its_last_year_is_not(model):
    indian = replace(model, day_terms=replace(model.day_terms, holidays="IN"))
    with gathering_warnings() as warnings:
        indian.calendar_part(year_dates(2035), None)
    assert not any("no dates" in warning for warning in warnings)
    with pytest.warns(StudyWarning) as caught:
        indian.calendar_part(year_dates(2036), None)
    assert any("no dates after 2035" in str(warning.message) for warning in caught)
