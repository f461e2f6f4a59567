from dataclasses import replace

import pandas as pd
import pytest

from tests.studies import ZONE, daily_weather, hourly_load
from weatheryears.calendars.clock import to_grid
from weatheryears.demand.interruptions import find_interruptions
from weatheryears.demand.steps import find_changes
from weatheryears.demand.tail import warn_of_a_thin_tail
from weatheryears.errors import gathering_warnings
from weatheryears.forecaster import History
from weatheryears.temperature.hours import cosine_hours

WEATHER = daily_weather()
TOWN = History(
    to_grid(hourly_load(WEATHER, 2016, 2018), ZONE),
    cosine_hours(WEATHER["low"], WEATHER["high"]),
    False,
    ZONE,
    "US",
)
BY_COLD = WEATHER["2016":"2018"].mean(axis=1).sort_values().index


def times(factor, dates, hours=slice(None)):
    load = TOWN.load_mw.copy()
    load.loc[dates, hours] *= factor
    return replace(TOWN, load_mw=load)


def days_of(spans):
    return {day for span in spans for day in pd.date_range(*span)}


def test_a_sound_record_has_no_interruption_step_or_thin_tail():
    with gathering_warnings() as said:
        warn_of_a_thin_tail(TOWN)
    assert (find_interruptions(TOWN)[:2], tuple(find_changes(TOWN)), said) == (
        ([], []),
        ([], []),
        [],
    )


@pytest.mark.parametrize("dates", [BY_COLD[:3], BY_COLD[-3:]], ids=["cold", "heat"])
@pytest.mark.parametrize("hours", [slice(None), slice(15, 21)], ids=["whole days", "part days"])
def test_a_shed_in_the_worst_weather_is_found_with_the_load_that_was_demanded(dates, hours):
    found = find_interruptions(times(0.75, dates, hours))
    assert days_of(found.interrupted) == set(dates)
    demanded = TOWN.load_mw.loc[dates].sum(axis=None)
    assert found.expected_mw.loc[dates].sum(axis=None) == pytest.approx(demanded, rel=0.04)


def test_a_storms_days_of_recovery_belong_to_it():
    load, dates = TOWN.load_mw.copy(), pd.date_range("2017-09-12", periods=10)
    load.loc[dates] = load.loc[dates].mul([0.3 + 0.065 * day for day in range(10)], axis=0)
    assert find_interruptions(replace(TOWN, load_mw=load)).interrupted == [(dates[0], dates[-1])]


@pytest.mark.parametrize(
    "dates",
    [
        pd.date_range("2017-03-20", "2017-06-10"),
        pd.DatetimeIndex([f"{year}-08-1{day}" for year in (2016, 2017, 2018) for day in "456"]),
        pd.DatetimeIndex(["2016-11-24", "2017-11-23", "2018-11-22"]),
    ],
    ids=["a lockdown", "days off every year", "a moving holiday"],
)
def test_real_demand_is_no_interruption(dates):
    assert find_interruptions(times(0.8, dates)).interrupted == []


def test_a_few_days_that_decide_the_tail_are_named():
    with gathering_warnings() as said:
        warn_of_a_thin_tail(times(1.2, BY_COLD[:3]))
    assert len(said) == 1 and all(f"{day:%Y-%m-%d}" in said[0] for day in BY_COLD[:3])
