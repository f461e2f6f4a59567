import numpy as np
import pandas as pd
import pytest
from backtest_sets import read_load

from weatheryears.basis import analyze_basis, basis_errors, charts, forecast_basis, history_years
from weatheryears.basis.decomposition import decompose
from weatheryears.basis.forecast import forecast_last_year, forecast_mean
from weatheryears.basis.network import WEIGHTS, continue_changes, extrapolate, run
from weatheryears.errors import InputError, StudyWarning

close = np.testing.assert_allclose


def planted(first, last, growth=40.0):
    """Load of low rank in hours and weeks, with a level and a season that grow steadily."""
    dates = pd.date_range(first, last, name="date")
    year = np.asarray(dates.year)[:, None] - 2010
    week = np.minimum((np.asarray(dates.day_of_year)[:, None] - 1) // 7, 51)
    weekday, hour = np.asarray(dates.day_of_week)[:, None], np.arange(24)
    season, day = np.cos(2 * np.pi * week / 52), np.sin(2 * np.pi * hour / 24)
    level = (1000 + growth * year - 20 * weekday) * (1 - 0.2 * day)
    return pd.DataFrame(level + (100 + growth * year / 4) * season * (1 + day**2), index=dates)


def with_weather(load):
    return load + np.random.default_rng(0).normal(0, 60, (len(load), 1))


@pytest.mark.parametrize(("first", "year"), [("2012", 2015), ("2010", 2015), ("2010", 2016)])
def test_a_planted_low_rank_trend_is_recovered_exactly_on_every_date(first, year):
    forecast = forecast_basis(planted(first, "2014-12-31"), year)
    truth = planted(f"{year}", f"{year}-12-31")
    assert forecast.index.equals(truth.index)
    close(forecast, truth, rtol=1e-9)


def test_weather_is_averaged_away_instead_of_extrapolated():
    load = with_weather(planted("2010", "2015-12-31", growth=0))
    error = forecast_basis(load, 2016) - planted("2016", "2016-12-31", growth=0)
    # The mean of six years keeps 60 / sqrt(6) = 24 MW of it, and last year's load all 60.
    assert np.sqrt((error**2).mean(axis=None)) < 30


def test_the_forecast_repeats_with_its_seed_and_never_sees_its_own_year():
    load = with_weather(planted("2010", "2014-12-31"))
    assert forecast_basis(load, 2014, seed=3).equals(forecast_basis(load[:"2013"], 2014, seed=3))


def test_gaps_and_ragged_ends_barely_move_the_forecast():
    load = planted("2009-10-05", "2014-09-10")
    load.loc["2012-01":"2012-05"] = np.nan
    load.loc["2013-03-03", 5] = np.nan
    assert history_years(load, 2015) == range(2010, 2015)
    close(forecast_basis(load, 2015), planted("2015", "2015-12-31"), rtol=0.05)


def test_a_missing_year_keeps_its_place_in_time():
    load = planted("2010", "2014-12-31")
    load.loc["2012"] = np.nan
    close(forecast_basis(load, 2015), planted("2015", "2015-12-31"), rtol=0.01)


def test_the_hourly_shapes_are_orthonormal_and_smooth_between_hours():
    wave = 10 + np.sin(2 * np.pi * np.arange(0, 23.5, 0.5) / 24)
    parts = decompose(np.tile(wave[::2], (3, 52, 1)))
    shapes = parts.hourly_shapes(np.arange(24.0)[:, None])
    close(shapes.T @ shapes, np.eye(6), atol=1e-10)
    close(parts.recombine(parts.coefficients[0], np.arange(0, 23.5, 0.5))[0], wave, atol=0.03)


def test_the_networks_derivatives_match_finite_differences():
    rng = np.random.default_rng(0)
    weights, series = rng.normal(size=(3, WEIGHTS)), rng.normal(size=(3, 6))
    slopes = [
        (run(weights + step, series)[0] - run(weights - step, series)[0]) / 2e-6
        for step in 1e-6 * np.eye(WEIGHTS)
    ]
    close(run(weights, series)[1], np.stack(slopes, axis=1), atol=1e-7)


def test_the_network_carries_on_compound_growth_and_growth_that_levels_off():
    years = np.arange(9)
    series = np.array([100 * 1.05**years, 100 / (1 + np.exp(4 - years))])
    # From the same eight points a linear recurrence overshoots the second by 13%.
    close(extrapolate(series[:, :-1], np.full(2, 0.05)), series[:, -1], rtol=0.01)


@pytest.mark.parametrize(
    ("stages", "following"),
    [
        ([0, 8, 12, 14], 15),  # each change is half of the last
        ([0, 8, 4, 6], 5),
        ([1, 2, 3], 4),
        ([0, 1, 4], 7),  # the change tripled, and may not grow again
        ([3, 3, 3], 3),
        ([0, 8], 8),
    ],
)
def test_each_networks_weight_changes_are_continued_at_their_own_ratio(stages, following):
    direction = np.array([1.0, -2.0])
    networks = np.stack([np.outer(stages, direction), np.outer(range(len(stages)), [0, 0])], axis=1)
    close(continue_changes(networks), [following * direction, [0, 0]])


def test_continued_weights_keep_up_better_with_growth_that_noise_half_hides():
    series, noise = np.arange(5.0)[None, :], np.ones(1)
    assert extrapolate(series, noise, continued=False) < extrapolate(series, noise) < 5


def test_continued_weights_do_not_run_away_over_many_years():
    series = np.random.default_rng(0).normal(size=(200, 4)).cumsum(axis=1)
    far = [extrapolate(series, np.full(200, 0.7), 10, continued=on) for on in (True, False)]
    assert np.abs(far[0]).max() < 1.5 * np.abs(far[1]).max()


def test_the_yardsticks_are_last_year_and_the_mean_weekday_on_weekday():
    load = planted("2010", "2012-12-31")
    first_wednesdays = load.loc[["2010-01-06", "2011-01-05", "2012-01-04"]]
    close(forecast_last_year(load, 2013).loc["2013-01-02"], first_wednesdays.iloc[-1])
    close(forecast_mean(load, 2013).loc["2013-01-02"], first_wednesdays.mean())


def test_errors_are_percentages_of_the_actual_load():
    load = planted("2010", "2013-12-31", growth=0)
    load.loc["2013"] *= 1.25
    load.loc["2013-02-01"] = np.nan
    errors = basis_errors(load, [2013]).filter(like="_pct")
    close(errors, [[20, 20, -20, -20]] * 3)


def test_the_analysis_forecasts_the_next_year_and_tests_the_earlier_ones():
    tables = analyze_basis(with_weather(planted("2009-08-01", "2014-03-15")))
    forecast, errors = tables["basis_forecast"], tables["basis_errors"]
    assert forecast["date"].dt.year.value_counts().to_dict() == {2015: 8760}
    assert forecast.loc[0, ["first_history_year", "last_history_year"]].tolist() == [2010, 2013]
    assert errors["test_year"].tolist() == [2013] * 3
    assert len(charts.forecast_chart(forecast).axes[0].lines[0].get_ydata()) == 365
    bars = charts.errors_chart(errors).axes[0].patches
    assert [bar.get_height() for bar in bars] == errors["mape_pct"].tolist()


def test_three_years_give_a_forecast_and_a_notice_that_it_is_untested():
    with pytest.warns(StudyWarning, match="untested"):
        tables = analyze_basis(planted("2010", "2012-12-31"))
    assert (len(tables["basis_forecast"]), len(tables["basis_errors"])) == (8760, 0)


@pytest.mark.parametrize("days", [0, 20, 900])
def test_under_three_years_are_skipped_by_the_analysis_and_refused_by_the_forecast(days):
    load = planted("2010", "2012-12-31")[:days]
    with pytest.warns(StudyWarning, match="needs 3 calendar years"):
        assert analyze_basis(load) == {}
    with pytest.raises(InputError, match=r"needs 3 years.*Supply more"):
        forecast_basis(load, 2013)


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["bpa", "new_england", "gefcom2012", "houston"])
def test_it_beats_last_years_load_on_each_backtest_set(shared, name):
    folder = shared / "data/backtests"
    years = pd.read_csv(folder / "sets.csv", index_col="set").loc[name, "test_years"].split()
    errors = basis_errors(read_load(folder / name / "load.csv"), map(int, years))
    mean = errors.groupby("method")["mape_pct"].mean()
    assert mean["basis"] < mean["last_year"]
