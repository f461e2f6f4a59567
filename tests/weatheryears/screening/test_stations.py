from datetime import date

import numpy as np
import pandas as pd
import pytest

from weatheryears.screening import screen_stations

pytestmark = pytest.mark.filterwarnings("error")
DATES = pd.date_range("2010", "2017-12-31", name="date")
HOURS = pd.date_range("2020", "2020-12-31 23:00", freq="h", name="time_utc")


def region(count=3):
    """Stations that share their weather, each with a climate and noise of its own."""
    rng = np.random.default_rng(0)
    shared = 10 - 9 * np.cos(2 * np.pi * DATES.day_of_year / 365) + rng.normal(0, 3, len(DATES))
    means = {name: shared + 4 * n + rng.normal(0, 1, len(DATES)) for n, name in enumerate("abc")}
    return {
        name: pd.DataFrame({"tmin_c": mean - 4, "tmax_c": mean + 4, "tmean_c": np.nan}, DATES)
        for name, mean in list(means.items())[:count]
    }


def daily_flags(stations, **options):
    frames = {name: days.reset_index() for name, days in stations.items()}
    screened = screen_stations(frames, {}, "UTC", **options).daily
    return {
        (name, f"{row.date:%Y-%m-%d}"): row.reason
        for name, days in screened.items()
        for row in days.dropna(subset="reason").itertuples()
    }


def hourly_flags(hours):
    frame = hours.rename("temperature_c").reset_index()
    return (
        screen_stations({}, {"a": frame}, "UTC")
        .hourly["a"]
        .set_index("time_utc")["reason"]
        .dropna()
    )


def measured_hours():
    noise = np.random.default_rng(0).normal(0, 0.5, len(HOURS))
    return pd.Series(10 + 5 * np.sin((HOURS.hour - 9) * np.pi / 12) + noise, HOURS)


def test_a_heat_dome_over_every_station_survives():
    stations = region()
    for days in stations.values():
        days.loc["2015-06-27":"2015-06-29"] += 17
    assert daily_flags(stations) == {}


def test_impossible_and_inverted_days_keep_their_reported_values():
    days = region(1)["a"]
    days.loc["2012-05-01", "tmax_c"] = 88
    days.loc["2012-06-01", "tmin_c"] = 40
    found = screen_stations({"a": days.reset_index()}, {}, "UTC").daily["a"].dropna(subset="reason")
    assert found["reason"].tolist() == ["impossible", "min_above_max"]
    assert found["reported_tmax_c"].iloc[0] == 88
    assert found[["tmin_c", "tmax_c"]].isna().all(axis=None)


@pytest.mark.parametrize("count", [2, 3])
def test_only_the_station_that_disagrees_is_flagged(count):
    stations = region(count)
    stations["b"].loc["2015-03-10":"2015-03-11"] -= 20
    expected = {("b", "2015-03-10"), ("b", "2015-03-11")}
    assert daily_flags(stations) == dict.fromkeys(expected, "unlike_neighbours")


def test_a_month_with_a_bias_too_small_to_see_in_a_day_is_flagged():
    stations = region()
    stations["a"].loc["2015-04"] += 6.5
    assert set(daily_flags(stations)) == {("a", f"2015-04-{day:02}") for day in range(1, 31)}


@pytest.mark.parametrize("convert", [lambda c: c * 1.8 + 32, lambda c: (c - 32) / 1.8])
def test_a_year_in_the_other_scale_is_flagged_whole(convert):
    stations = region(1)
    stations["a"].loc["2015"] = convert(stations["a"].loc["2015"])
    found = daily_flags(stations)
    assert set(found) == {("a", f"{day:%Y-%m-%d}") for day in DATES[DATES.year == 2015]}
    assert set(found.values()) == {"wrong_units"}


def test_a_newer_year_changes_no_older_verdict():
    stations = region()
    stations["a"].loc["2015-12-26":"2016-01-08", ["tmin_c", "tmax_c"]] = [-3.0, 5.0]
    stations["b"].loc["2015-12-31"] += 30
    stations["c"].loc["2016":] += 9
    older = daily_flags({name: days[:"2015"] for name, days in stations.items()})
    assert older == {k: v for k, v in daily_flags(stations).items() if k[1] < "2016"}
    assert ("b", "2015-12-31") in older


def test_a_study_can_keep_and_drop_a_stations_dates():
    stations = region()
    stations["b"].loc["2015-03-10"] -= 20
    day = (date(2015, 3, 10),) * 2
    found = daily_flags(stations, keep={"b": [day]}, drop={"c": [(date(2012, 1, 1),) * 2]})
    assert found == {("b", "2015-03-10"): "kept", ("c", "2012-01-01"): "dropped"}


def test_hourly_spikes_stuck_values_and_short_days_are_flagged():
    hours = measured_hours()
    hours["2020-02-01 12:00"] += 20
    hours["2020-03-01":"2020-03-02"] = hours["2020-02-29 23:00"]
    hours["2020-04-01 00:00":"2020-04-01 13:00"] = np.nan
    assert hourly_flags(hours).value_counts().to_dict() == {
        "spike": 1,
        "stuck": 48,
        "few_hours": 10,
    }


def test_a_front_that_drops_the_temperature_for_good_is_no_spike():
    hours = measured_hours()
    hours["2020-02-01 12:00":"2020-02-03"] -= 18
    assert hourly_flags(hours).empty


def test_a_station_closed_at_night_is_flagged_but_a_three_hourly_one_is_not():
    hours = measured_hours()
    assert hourly_flags(hours[HOURS.hour % 3 == 0]).empty
    closed = hours[(HOURS.hour > 4) | (HOURS.month != 6)]
    found = hourly_flags(closed)
    assert found.index.equals(closed["2020-06"].index)
    assert set(found) == {"same_hours_missing"}
