from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from backtest_sets import read_sets

from tests.weatheryears.thermal.planted import ZONE, true_load, weather, with_noise
from weatheryears.backtest import MODELS, History, default_test_years, run_backtest
from weatheryears.backtest.hong import HongBenchmark
from weatheryears.backtest.rolling import RollingOrigin
from weatheryears.calendars.clock import grid_to_rows, year_dates
from weatheryears.ensemble.model_error import ModelError
from weatheryears.errors import InputError, StudyWarning

ORIGIN = pd.Timestamp("2015-01-01")


@pytest.fixture(scope="module")
def history():
    record = weather("2010-01-01", "2016-03-31")
    return History(with_noise(true_load(record.loc["2012-07-01":])), record, True, ZONE, "US")


@pytest.fixture(scope="module")
def origins(history):
    return {name: RollingOrigin(history, fit) for name, fit in MODELS.items()}


class Constant:
    """Forecasts the same load whatever happens, and notes what it was shown."""

    def __init__(self, history, shown):
        shown.append(history)

    def predict(self, dates):
        return pd.DataFrame(1000.0, index=dates, columns=range(24))


@pytest.mark.parametrize("name", MODELS)
def test_changing_the_test_years_load_changes_no_prediction(history, origins, name):
    load = history.load_mw.copy()
    load.loc["2015":] *= 1.5
    first, second = origins[name], RollingOrigin(replace(history, load_mw=load), MODELS[name])
    np.testing.assert_array_equal(first.year_ahead(2015)[1], second.year_ahead(2015)[1])
    np.testing.assert_array_equal(*(r.ensembles(ORIGIN, 2015)[True] for r in (first, second)))


def test_changing_the_test_years_weather_changes_no_band(history, origins):
    record = history.temperature_c.copy()
    record.loc["2015":] += 10
    other = RollingOrigin(replace(history, temperature_c=record), MODELS["thermal"])
    both = (r.ensembles(ORIGIN, 2015)[True] for r in (origins["thermal"], other))
    np.testing.assert_array_equal(*both)


@pytest.mark.parametrize("name", MODELS)
def test_a_shift_brings_the_weather_later(origins, name):
    forecaster = origins[name].fitted(ORIGIN)
    usual = (forecaster.replay(2015, 2010, k).mean(axis=1) for k in (0, 2))
    other = (forecaster.replay(2015, 2011, k).mean(axis=1) for k in (0, 2))
    plain, shifted = (a - b for a, b in zip(usual, other, strict=True))
    assert np.corrcoef(plain[:-2], shifted[2:])[0, 1] > 0.97


def test_a_model_is_shown_only_the_load_and_normal_years_before_its_origin(history):
    shown = []
    later_normals = replace(history, normal_years=range(2011, 2016))
    run_backtest(later_normals, {"c": partial(Constant, shown=shown)}, fit_years=2, bands=False)
    spans = [tuple(f"{day:%Y-%m-%d}" for day in h.load_mw.index[[0, -1]]) for h in shown]
    assert spans == [("2012-07-01", "2013-12-31"), ("2013-01-01", "2014-12-31")]
    assert [list(h.normal_years) for h in shown] == [[2011, 2012, 2013], [2011, 2012, 2013, 2014]]


def test_the_backtest_finds_the_planted_load_and_feeds_model_error(history):
    result = run_backtest(history, {"thermal": MODELS["thermal"]})
    assert result.years["test_year"].to_list() == [2014, 2015]
    truth = grid_to_rows(true_load(history.temperature_c.loc["2014":"2015"]), "mw")["mw"]
    assert (result.hours["predicted_mw"] / truth - 1).abs().mean() < 0.008  # the noise's mean size
    errors = (result.hours["predicted_mw"] / result.hours["actual_mw"] - 1).abs()
    assert result.years["mape_pct"].mean() == pytest.approx(100 * errors.mean())
    # Nothing before 2014 can be tested, so its band has no model error.
    bands = result.bands.set_index(["test_year", "has_model_error"])
    assert bands.index.to_list() == [(2014, False), (2015, False), (2015, True)]
    assert 70 < bands.loc[(2015, True), "coverage_10_90_pct"] < 90
    with pytest.warns(StudyWarning, match="2 backtest years"):
        error = ModelError.from_backtest(result.hours.sample(frac=1, random_state=0))
    assert error.draw(0, 2020, 1950).std() == pytest.approx(0.011, rel=0.2)


def test_a_history_too_short_to_test_says_so(history):
    short = replace(history, load_mw=history.load_mw.loc["2014-07-01":])
    assert default_test_years(short) == []
    with pytest.raises(InputError, match="No year can be backtested"):
        run_backtest(short)
    with pytest.raises(InputError, match=r"2016 cannot be backtested.* Choose from 2014-2015"):
        run_backtest(history, test_years=[2016])


def test_a_default_year_before_which_a_driver_never_moved_is_left_out_with_a_warning(history):
    dates = history.temperature_c.index
    people = pd.DataFrame({"people": np.where(dates.year < 2014, 100.0, 101.0)}, index=dates)
    with pytest.warns(StudyWarning, match=r"leaves out 2014.*'people' is constant"):
        result = run_backtest(replace(history, drivers=people), {"thermal": MODELS["thermal"]})
    assert result.bands[["test_year", "has_model_error"]].to_numpy().tolist() == [[2015, False]]


def test_hongs_benchmark_agrees_with_statsmodels(history):
    load = history.load_mw.loc["2013-06":"2014"]
    sparse = load.where(np.random.default_rng(0).random(load.shape) > 0.001)
    rows = grid_to_rows(history.temperature_c.loc["2013-06":"2015"] / 10, "t")
    rows = rows.merge(grid_to_rows(sparse, "load"), how="left").assign(
        trend=np.arange(len(rows)) / 8760,
        month=rows["date"].dt.month,
        week_hour=rows["date"].dt.day_of_week * 24 + rows["hour_ending"],
    )
    powers = "(t + I(t**2) + I(t**3))"
    formula = f"load ~ trend + C(week_hour) + {powers} * C(month) + {powers} : C(hour_ending)"
    expected = smf.ols(formula, rows.dropna()).fit(method="qr").predict(rows.tail(8760))
    found = HongBenchmark(replace(history, load_mw=sparse)).predict(year_dates(2015))
    np.testing.assert_allclose(found.to_numpy().ravel(), expected, rtol=1e-6)


@pytest.mark.real_data
def test_victorias_heat_wave_is_within_8_percent_and_hong_scores_as_in_the_reference(shared):
    history, years = read_sets(shared)["victoria"]
    models = {name: MODELS[name] for name in ("thermal", "hong")}
    scores = run_backtest(history, models, years, bands=False).years.set_index("model").abs()
    peers = pd.read_csv(shared / "reference/peer-accuracy.csv").set_index(["set", "model"])
    measures = ["mape_pct", "peak_days_mape_pct", "annual_peak_error_pct"]
    np.testing.assert_allclose(
        scores.loc["hong", measures], peers.loc["victoria", "vanilla"], atol=0.01
    )
    assert scores.loc["thermal", "mape_pct"] < peers.loc[("victoria", "boosted"), "mape"]
    assert scores.loc["thermal", "annual_peak_error_pct"] < 8
