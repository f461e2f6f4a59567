import re
import tomllib
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from resources.study.station import StationCorrection
from tests.studies import daily_weather
from weatheryears.errors import gathering_warnings
from weatheryears.temperature.corrections import Correction, added_c, correction_line
from weatheryears.temperature.moves import report_moves
from weatheryears.temperature.stations import Station

MEAN = daily_weather().mean(axis=1)["2016":]
NO_HOURS = pd.DataFrame(index=MEAN.index[:0], columns=range(24), dtype=float)


def station(name, *errors, mean=MEAN, weight=1, noise=1.0):
    """Each error is a first date, a last date and degrees."""
    mean = mean + np.random.default_rng(list(name.encode())).normal(0, noise, len(mean))
    for first, last, degrees in errors:
        mean[first:last] += degrees
    days = pd.DataFrame({"tmin_c": mean - 5, "tmax_c": mean + 5, "tmean_c": np.nan})
    return Station(name, [weight] * 12, days, NO_HOURS)


def report(*stations, since=1900):
    with gathering_warnings() as messages:
        table = report_moves(stations, since)
    return table, messages


def corrections_in(message):
    """Each line that the message offers, read as a study would read it."""
    lines = [tomllib.loads(line) for line in re.findall(r"`(corrections = .*?)`", message)]
    return [[StationCorrection(**one).in_celsius for one in line["corrections"]] for line in lines]


def corrected(station, corrections):
    days = station.daily.add(added_c(corrections, station.daily.index), axis=0)
    return replace(station, daily=days, corrections=corrections)


def test_a_correction_is_worded_with_only_the_ends_that_it_has():
    assert correction_line(date(2015, 1, 1), None, 2.222) == (
        "corrections = [{ start = 2015-01-01, add_c = 2.2 }]"
    )


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize(
    "error",
    [(None, "2018-06-14", 3.3), ("2022-01-01", None, -2.2), ("2018-03-10", "2019-08-20", 2)],
)
def test_the_line_that_a_warning_gives_restores_the_record_and_ends_the_warning(error, noise):
    moved, others = station("b", error, noise=noise), [station(n, noise=noise) for n in "ac"]
    (message,) = report(others[0], moved, others[1])[1]
    assert message.startswith("Station 'b' seems to have moved")
    mended = corrected(moved, *corrections_in(message))
    assert (mended.daily - station("b", noise=noise).daily).tmin_c.abs().mean() < 0.1
    assert report(mended, *others)[1] == []


def test_of_two_stations_either_may_have_moved_and_each_gets_its_line():
    (message,) = report(station("a"), station("b", ("2019-01-01", None, 1.3)))[1]
    assert message.startswith("One of the stations 'a' and 'b'")
    (for_a,), (for_b,) = corrections_in(message)
    assert (for_a.add_c, for_b.add_c) == pytest.approx((-1.3, 1.3), abs=0.2)


def test_the_line_keeps_the_corrections_that_the_station_has():
    given = Correction(date(2016, 2, 1), date(2016, 2, 9), 0.25)
    moved = replace(station("b", ("2021-01-01", None, 3)), corrections=[given])
    ((first, second),) = corrections_in(*report(station("a"), moved, station("c"))[1])
    assert first == given and second.add_c == pytest.approx(-3, abs=0.2)


def test_a_move_that_cannot_matter_is_listed_without_a_warning():
    error = (None, "2017-12-31", 2)
    for moved, since in ((station("b", error, weight=0.1), 2016), (station("b", error), 2018)):
        table, messages = report(station("a"), moved, station("c"), since=since)
        assert table.station.tolist() == ["b"] and messages == []


def test_a_station_without_weight_matters_by_what_it_fills():
    donor = station("b", ("2021-07-01", None, 3), weight=0)
    assert report(station("a"), station("c"), donor)[1] == []
    late = [station(name, mean=MEAN["2020":]) for name in "ac"]
    assert "Station 'b'" in report(*late, donor)[1][0]


@pytest.mark.real_data
def test_new_englands_station_that_read_six_degrees_high_is_named(shared):
    path = shared / "data/backtests/new_england/temperature.csv"
    hours = pd.read_csv(path, index_col="time", parse_dates=True).temperature_f["2011":"2015"]
    mean = (hours.resample("D").mean() - 32) / 1.8
    moved = station("b", (None, "2012-12-31", 6 / 1.8), mean=mean, noise=0)
    (message,) = report(station("a", mean=mean, noise=0), moved)[1]
    assert "'b' seems to have moved" in message and "(6.0 F) lower from 2013-01-01" in message
    assert corrections_in(message) == [[(None, date(2012, 12, 31), -3.3)]]


@pytest.mark.real_data
def test_seattles_move_of_1945_is_the_only_warning_among_the_northwests_cities(shared):
    cities = []
    for path in sorted((shared / "data/northwest/temperature").glob("*.csv")):
        days = pd.read_csv(path, index_col="Date", parse_dates=True)["1928":]
        mean = ((days.tmin + days.tmax) / 2 - 32) / 1.8
        cities.append(station(path.stem, mean=mean, weight=path.stem != "salem", noise=0))
    (message,) = report(*cities)[1]
    ((correction,),) = corrections_in(message)
    assert message.startswith("Station 'seattle'") and correction.last.year in (1944, 1945)
    assert correction.add_c * 1.8 == pytest.approx(-2.8, abs=0.4)
