"""Faults are planted in a simulated load whose weather is known."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from weatheryears.errors import StudyWarning
from weatheryears.screening import REASONS, screen_load, screen_parts

pytestmark = pytest.mark.filterwarnings("error")
ZONE = "America/New_York"


def simulated(years=3, seed=0):
    rng = np.random.default_rng(seed)
    local = pd.date_range("2019", str(2019 + years), freq="h", tz=ZONE, inclusive="left")
    hour = local.hour.to_numpy()
    shape = 0.2 * np.exp(-((hour - 8) ** 2) / 6) + 0.3 * np.exp(-((hour - 18) ** 2) / 10)
    season = 0.12 * np.cos(2 * np.pi * local.day_of_year.to_numpy() / 365)
    weather = lfilter([1], [1, -0.99], rng.normal(0, 0.007, len(local)))
    return pd.Series(1000 * np.exp(shape + season + weather), local.tz_convert(None))


def flagged(load, **options):
    found = screen_load(load, ZONE, **options).set_index("time_utc")
    assert found["reported_mw"].tolist() == load.tolist()
    assert found["load_mw"].isna().equals(~found["reason"].isin([None, "kept"]))
    return found["reason"].dropna()


def test_sound_load_has_no_flags():
    assert flagged(simulated()).empty


@pytest.mark.parametrize("hours", [5, 8, -6])
def test_a_clock_that_is_wrong_in_every_year_is_told_by_the_shape_of_the_day(hours):
    local = pd.date_range("2019", "2020", freq="h", tz=ZONE, inclusive="left")
    day = np.interp(local.hour, [0, 3, 8, 18, 24], [800, 700, 950, 1100, 800])
    load = pd.Series(day + np.random.default_rng(0).normal(0, 5, len(day)), local.tz_convert(None))
    assert flagged(load).empty
    with pytest.warns(StudyWarning, match=f"lowest at {(3 + hours) % 24:02}:00 local time"):
        flagged(load.shift(hours, freq="h"))


def test_a_cold_snap_that_lifts_load_by_70_percent_survives():
    load = simulated()
    hours = (load.index - pd.Timestamp("2020-01-20")) / pd.Timedelta(hours=1)
    assert flagged(load * (1 + 0.7 * np.exp(-((hours / 30) ** 2)))).empty


YEAR = ("2020-01-01 05:00", "2021-01-01 04:00")


@pytest.mark.parametrize(
    ("span", "factor", "reason"),
    [
        (("2020-06-10 12:00", "2020-06-10 13:00"), 0, "zero"),
        (("2020-06-10 12:00", "2020-06-10 12:00"), 1.25, "spike"),
        (("2020-06-10 12:00", "2020-06-10 14:00"), 0.5, "spike"),
        (("2019-01-01 05:00", "2019-01-01 05:00"), 3, "spike"),
        (("2020-11-01 05:00", "2020-11-01 06:00"), 2, "doubled_hour"),
        (("2020-06-10 04:00", "2020-06-11 03:00"), 1.4, "wrong_level"),
        (("2020-06-10 04:00", "2020-06-24 03:00"), 0.75, "wrong_level"),
        (YEAR, 1.3, "wrong_level"),
        (YEAR, 1000, "wrong_units"),
        (YEAR, 0.001, "wrong_units"),
        (YEAR, -1, "wrong_sign"),
    ],
)
def test_a_planted_fault_is_flagged_and_nothing_else(span, factor, reason):
    load = simulated()
    load[span[0] : span[1]] *= factor
    found = flagged(load)
    assert found.index.equals(load[span[0] : span[1]].index)
    assert set(found) == {reason}
    assert reason in REASONS


def test_a_stuck_meter_is_flagged_and_the_rest_of_its_day_is_too_short():
    load = simulated(1)
    load["2019-06-10 08:00":"2019-06-10 19:00"] = load["2019-06-10 07:00"]
    assert flagged(load).value_counts().to_dict() == {"stuck": 12, "few_hours": 12}


def test_a_small_load_in_whole_megawatts_is_not_stuck():
    assert flagged((simulated(1) / 30).round()).empty


@pytest.mark.parametrize("hours", [1, -5])
def test_a_year_on_another_clock_is_flagged(hours):
    load = simulated()
    load[YEAR[0] : YEAR[1]] = load.shift(hours)[YEAR[0] : YEAR[1]]
    found = flagged(load)
    assert found[found == "shifted_hours"].index.equals(load[YEAR[0] : YEAR[1]].index)


def test_two_years_on_different_clocks_are_told_since_neither_can_be_blamed():
    load = simulated(2)
    load["2020":] = load.shift(2)["2020":]
    with pytest.warns(StudyWarning, match="2019, 2020 are 2 h apart"):
        assert "shifted_hours" not in set(flagged(load))


def test_a_doubled_last_year_is_not_taken_for_growth():
    load = simulated(4)
    load["2022-01-01 05:00":] *= 2
    with pytest.warns(StudyWarning, match="latest load is at another level"):
        assert flagged(load).index.equals(load["2022-01-01 05:00":].index)


def test_a_lasting_step_is_kept_and_told():
    load = simulated()
    load["2020-06-10 04:00":] *= 0.8
    with pytest.warns(StudyWarning, match=r"steps by -\d\d% on 2020-06-10"):
        assert flagged(load).empty


def test_the_recovery_from_a_storm_is_not_a_spike():
    load = simulated(1)
    outage = load["2019-09-13 04:00":"2019-09-23 03:00"].index
    load[outage] *= np.linspace(0.3, 1, len(outage))
    found = flagged(load)
    assert "spike" not in set(found)
    assert found.index.isin(outage).all()
    assert outage[:48].isin(found.index).all()


def test_a_study_can_keep_and_drop_local_dates():
    load = simulated(1)
    load["2019-06-11 02:00"] *= 2  # still 10 June in New York
    found = flagged(load, keep=[(date(2019, 6, 10),) * 2], drop=[(date(2019, 7, 4),) * 2])
    assert found["2019-06"].to_dict() == {pd.Timestamp("2019-06-11 02:00"): "kept"}
    assert found["2019-07"].index.equals(pd.date_range("2019-07-04 04:00", periods=24, freq="h"))
    assert set(found["2019-07"]) == {"dropped"}


@pytest.mark.parametrize("values", [[], [5.0], [0.0] * 100, [-1.0] * 100, [7.0] * 100])
def test_a_record_too_short_or_flat_to_judge_is_returned_whole(values):
    load = pd.Series(values, pd.date_range("2020-01-01", periods=len(values), freq="h"), float)
    found = screen_load(load, "UTC")
    assert found["load_mw"].notna().tolist() == [value > 0 for value in values]


def test_a_fault_in_a_part_counts_only_if_it_can_move_the_total():
    parts = {"large": 10 * simulated(1), "middling": simulated(1, 1), "tiny": simulated(1, 2) / 20}
    parts["middling"]["2019-06-10 12:00"] *= 1.6
    parts["tiny"]["2019-07-10 12:00"] *= 1.6
    assert flagged(sum(parts.values())).empty
    found = screen_parts(parts, ZONE).dropna(subset="reason")
    assert found[["time_utc", "reason", "part"]].to_numpy().tolist() == [
        [pd.Timestamp("2019-06-10 12:00"), "spike", "middling"]
    ]
    assert found["load_mw"].isna().all()
