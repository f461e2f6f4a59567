import numpy as np
import pandas as pd
import pytest
from analyses import scipy_sums_of_squares, share_as_good
from backtest_sets import read_load
from scipy.stats import norm

from weatheryears.errors import InputError
from weatheryears.profiles import PARAMETERS, fit_daily_profiles, fit_two_peaks, search_day_start
from weatheryears.profiles.days import shifted_days

HOURS = np.arange(2, 26)
# The day printed in Mangisa (2012), in MW from 02:00, and the thesis's fit of it.
THESIS_DAY = [
    *(14852, 14577, 14510, 14274, 14653, 15351, 16401, 17113, 17403, 17529, 17285, 16711),
    *(16224, 15911, 15984, 16282, 16556, 17812, 18029, 17246, 15941, 15167, 14506, 14211),
]
THESIS_FIT = [14328.6, 23064.8, 11.0284, 2.82449, 17607.2, 19.6468, 1.96372]


def day(a, b1, m1, s1, b2, m2, s2, hours=HOURS):
    return a + b1 * norm.pdf(hours, m1, s1) + b2 * norm.pdf(hours, m2, s2)


def grid_of(days, start=2):
    """Days that begin at the hour `start`, laid on calendar dates."""
    flat = np.r_[np.full(start, np.nan), np.ravel(days), np.full(24 - start, np.nan)]
    dates = pd.date_range("2021-01-01", periods=len(days) + 1, name="date")
    return pd.DataFrame(flat.reshape(-1, 24), index=dates)


def random_parameters(count, seed=0):
    low, high = [500, 1500, 7, 1.5, 1500, 17.5, 1.5], [2000, 4000, 11, 3, 4000, 21, 3]
    return np.random.default_rng(seed).uniform(low, high, (count, 7))


def test_the_thesis_day_is_reproduced_to_five_digits():
    assert fit_two_peaks([THESIS_DAY], 2)[0] == pytest.approx(THESIS_FIT, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
def test_planted_parameters_are_recovered_at_any_size_of_system(unit):
    planted = random_parameters(600) * [unit, unit, 1, 1, unit, 1, 1]
    assert fit_two_peaks([day(*p) for p in planted], 2) == pytest.approx(planted, rel=1e-6)


def test_noisy_days_are_fitted_as_well_as_by_scipy():
    days = np.array([day(*p) for p in random_parameters(100)])
    days += np.random.default_rng(1).normal(0, 40, days.shape)
    assert share_as_good(days, fit_two_peaks(days, 2), scipy_sums_of_squares(days)) >= 0.99


def test_only_a_day_with_a_morning_and_an_evening_peak_gets_parameters():
    days = {
        "two peaks": day(*THESIS_FIT),
        "one peak": day(9000, 30000, 13, 3.5, 30000, 17.5, 3),
        "irregular": day(9000, 20000, 15, 1.5, 20000, 21, 1.5),
        "incomplete": np.where(HOURS == 25, np.nan, day(*THESIS_FIT)),
    }
    table = fit_daily_profiles(grid_of(list(days.values())), 2).iloc[:4]
    assert table["shape"].tolist() == list(days)
    assert table.loc[0, list(PARAMETERS)].tolist() == pytest.approx(THESIS_FIT)
    assert table.loc[1:, list(PARAMETERS)].isna().all(axis=None)


def test_a_flat_day_and_a_day_of_noise_are_irregular():
    noise = np.random.default_rng(0).normal(1000, 10, (5, 24))
    table = fit_daily_profiles(grid_of([np.full(24, 1000.0), *noise]), 2)
    assert set(table["shape"][:6]) == {"irregular"}


def test_the_quality_of_fit_is_that_of_the_thesis_curve():
    residual = THESIS_DAY - day(*THESIS_FIT)
    row = fit_daily_profiles(grid_of([THESIS_DAY]), 2).iloc[0]
    assert row["rmse_mw"] == pytest.approx(np.sqrt(np.mean(residual**2)), rel=1e-4)
    assert row["worst_residual_mw"] == pytest.approx(np.abs(residual).max(), rel=1e-3)
    assert row["r_squared"] == pytest.approx(1 - residual.var() / np.var(THESIS_DAY), rel=1e-4)


@pytest.mark.parametrize("start", [0, 2, 5])
def test_the_search_finds_a_planted_start_of_the_day(start):
    days = [day(*p, hours=np.arange(24) + start) for p in random_parameters(20)]
    table = search_day_start(grid_of(days, start))
    assert table.loc[table["chosen"], "day_start_hour"].tolist() == [start]


def test_a_missing_hour_or_a_late_start_is_refused_with_the_cure():
    with pytest.raises(InputError, match=r"1 missing.*fit_daily_profiles"):
        fit_two_peaks([[np.nan, *THESIS_DAY[1:]]], 2)
    with pytest.raises(InputError, match="from 0 to 5"):
        fit_daily_profiles(grid_of([THESIS_DAY]), 6)


@pytest.mark.real_data
def test_eskom_starts_its_day_at_two_and_peaks_at_9_1_and_18_2(shared):
    load = read_load(shared / "data/series/eskom.csv").loc["2022-06-23":].iloc[:601]
    starts = search_day_start(load)
    assert starts.loc[starts["chosen"], ["day_start_hour", "days"]].values.tolist() == [[2, 600]]
    peaks = fit_daily_profiles(load, 2)[["morning_hour", "evening_hour"]]
    assert peaks.median().round(1).tolist() == [9.1, 18.2]


@pytest.mark.real_data
def test_eskom_days_are_fitted_as_well_as_by_scipy(shared):
    days = shifted_days(read_load(shared / "data/series/eskom.csv"), 2)[:-1:10]
    assert share_as_good(days, fit_two_peaks(days, 2), scipy_sums_of_squares(days)) >= 0.99


@pytest.mark.real_data
def test_houston_has_one_peak_in_summer_and_two_in_winter(shared):
    load = read_load(shared / "data/backtests/houston/load.csv").loc["2012":]
    table = fit_daily_profiles(load, 3)
    month = table["date"].dt.month
    assert (table.loc[month.isin([6, 7, 8]), "shape"] == "one peak").mean() > 0.9
    assert (table.loc[month == 1, "shape"] == "two peaks").mean() > 0.8
