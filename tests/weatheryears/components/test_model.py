import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import breakvar_heteroskedasticity_test

from weatheryears.components import (
    Cycle,
    DummySeason,
    Irregular,
    Lags,
    Level,
    LevelAndSlope,
    Regression,
    TrigonometricSeason,
    UnobservedComponents,
    break_statistics,
    charts,
    spline_regression,
    spline_season,
)
from weatheryears.errors import InputError

N = 120
TIME = np.arange(N)
NOISE = np.random.default_rng(0).normal(size=(3, N))
X = pd.DataFrame({"x": NOISE[0]})
WHOLE = pd.Series(NOISE[1].cumsum() + NOISE[2] + 2 * X["x"] + 3 * np.sin(TIME * np.pi / 2))
GAPPY = WHOLE.mask(np.isin(TIME, [20, 21, 22, 57, 90]))
close = np.testing.assert_allclose


@pytest.mark.parametrize(
    ("season", "options"),
    [
        (DummySeason(4, 0.1), {"seasonal": 4}),
        (
            TrigonometricSeason(9.5, [1, 2], 0.1),
            {"freq_seasonal": [{"period": 9.5, "harmonics": 2}]},
        ),
        (Cycle(11, 1, 0.1), {"cycle": True, "stochastic_cycle": True}),
    ],
)
def test_likelihood_states_and_forecasts_match_statsmodels_exact_diffuse(season, options):
    parts = [LevelAndSlope(0.5, 0.01), season, Regression(X), Irregular(1.2)]
    fit = UnobservedComponents(GAPPY, parts, hold_back=10).fit()
    theirs = sm.tsa.UnobservedComponents(
        GAPPY[:-10],
        "lltrend",
        exog=X[:-10],
        mle_regression=False,
        use_exact_diffuse=True,
        **options,
    ).smooth([1.2, 0.5, 0.01, 0.1, *([2 * np.pi / 11] if "cycle" in options else [])])
    # statsmodels also counts the normal density's constant for the diffuse observations.
    constant = theirs.model.k_states * np.log(2 * np.pi) / 2
    assert fit.log_likelihood == pytest.approx(theirs.llf + constant)
    level = fit.component("trend")[:-10]
    close(level["estimate"], theirs.level.smoothed, atol=1e-6)
    close(level["std_error"][10:] ** 2, theirs.level.smoothed_cov[10:], rtol=1e-5)
    close(fit.state("trend", "slope")["estimate"][:-10], theirs.trend.smoothed, atol=1e-6)
    close(fit.coefficients("regression")["estimate"], theirs.smoothed_state[-1, -1])
    ahead = theirs.get_forecast(10, exog=X[-10:]).conf_int(alpha=0.2)
    close(fit.forecast(coverage=0.8)[["lower", "upper"]], ahead, rtol=1e-6)


def test_a_seasonal_arma_irregular_has_the_likelihood_of_sarimax():
    model = UnobservedComponents(GAPPY, [Irregular(None, 2, 1, 1, 1, 4)])
    values = {"ar1": 0.5, "ar2": 0.2, "ma1": 0.3, "seasonal_ar1": 0.4, "seasonal_ma1": -0.6}
    values["variance"] = 2.0
    fit = model.fix({f"irregular.{name}": value for name, value in values.items()})
    theirs = sm.tsa.SARIMAX(GAPPY, order=(2, 0, 1), seasonal_order=(1, 0, 1, 4))
    assert fit.log_likelihood == pytest.approx(theirs.loglike(np.array(list(values.values()))))


def test_lags_with_regressors_taken_out_first_are_a_regression_with_arima_errors():
    parts = [Lags([{1: 1}, {4: 1}]), Regression(X, before_lags=True), Irregular(ma=1)]
    fit = UnobservedComponents(GAPPY, parts, hold_back=10).fit()
    theirs = sm.tsa.SARIMAX(
        GAPPY[:-10],
        X[:-10],
        order=(0, 1, 1),
        seasonal_order=(0, 1, 0, 4),
        mle_regression=False,
        use_exact_diffuse=True,
    ).fit(disp=False)
    found = [fit.parameters["irregular.ma1"], fit.parameters["irregular.variance"]]
    close(found, theirs.params, rtol=2e-3)
    ahead = theirs.get_forecast(10, exog=X[-10:]).conf_int()
    close(fit.forecast()[["lower", "upper"]], ahead, atol=0.02)


def test_lags_with_regressors_inside_are_least_squares_on_the_lagged_response():
    parts = [Lags([{1: 0.6, 3: 0.2}]), Level(0), Regression(X), Irregular()]
    fit = UnobservedComponents(WHOLE, parts).fit()
    lagged = (0.6 * WHOLE.shift(1) + 0.2 * WHOLE.shift(3))[3:]
    theirs = sm.OLS(WHOLE[3:] - lagged, sm.add_constant(X[3:])).fit()
    found = fit.coefficients("regression").loc["x", ["estimate", "std_error"]]
    close(found, [theirs.params["x"], theirs.bse["x"]], rtol=1e-4)
    close(fit.component("lags")["estimate"], lagged, atol=1e-8)


def test_free_lags_are_estimated_as_by_an_autoregression():
    y = pd.Series(lfilter([1], [1, -0.5, 0.3], NOISE[0]))
    fit = UnobservedComponents(y, [Lags([{1: None, 2: None}]), Irregular()]).fit()
    theirs = sm.tsa.AutoReg(y, 2, trend="n").fit()
    close(list(fit.parameters.values()), [*theirs.params, theirs.sigma2], atol=1e-4)


def test_a_moving_coefficient_beside_lags_matches_sarimax_on_the_differences():
    parts = [Lags([{1: 1}]), Regression(X, 0.05), Irregular(1.5)]
    path = UnobservedComponents(WHOLE, parts).fit().state("regression", "x")
    theirs = sm.tsa.SARIMAX(
        WHOLE.diff()[1:].to_numpy(),
        X[1:].to_numpy(),
        order=(0, 0, 0),
        time_varying_regression=True,
        mle_regression=False,
        use_exact_diffuse=True,
    ).smooth([0.05, 1.5])
    close(path["estimate"], theirs.smoothed_state[-1], atol=1e-6)


def test_all_harmonics_of_a_fixed_season_equal_its_dummy_form():
    dummy, waves = (
        UnobservedComponents(GAPPY, [Level(1), season, Irregular(1)]).fit().component("season")
        for season in (DummySeason(4, 0), TrigonometricSeason(4, variance=0))
    )
    close(waves, dummy, atol=1e-7)


def test_a_spline_season_recovers_a_smooth_long_pattern():
    pattern = 5 * np.sin(2 * np.pi * TIME / 40) + 2 * np.cos(4 * np.pi * TIME / 40)
    y = pd.Series(50 + pattern + 0.1 * NOISE[0])
    season = spline_season(y.index, 40, [1, 5, 9, 12, 17, 21, 25, 29, 33, 37])
    fit = UnobservedComponents(y, [Level(0), season, Irregular(0.01)]).fit()
    close(fit.component("season")["estimate"], pattern, atol=0.15)


def test_a_spline_regression_recovers_a_bent_curve_about_its_mean():
    curve = np.maximum(X["x"] - 0.5, 0) ** 3 - X["x"]
    spline = spline_regression(X["x"], [-1, 0.5])
    fit = UnobservedComponents(10 + curve, [Level(0), spline, Irregular(1)]).fit()
    close(fit.component("spline")["estimate"], curve - curve.mean(), atol=1e-8)


def test_held_back_values_change_nothing_and_forecast_like_the_future():
    parts = [Level(), Irregular()]
    spoiled = UnobservedComponents(GAPPY.mask(TIME >= 110, 1e6), parts, hold_back=10).fit()
    short = UnobservedComponents(GAPPY[:110], parts).fit()
    close(spoiled.forecast(), short.forecast(pd.RangeIndex(110, N)), rtol=1e-5)


def test_interpolation_keeps_observations_and_bridges_a_random_walk_in_a_line():
    filled = UnobservedComponents(GAPPY, [Level(1)]).fit().interpolate()
    close(filled["estimate"], GAPPY.interpolate(), atol=1e-8)
    assert filled["std_error"][57] == pytest.approx(0.5**0.5)


def test_the_estimates_do_not_depend_on_the_unit():
    small, large = (
        UnobservedComponents(GAPPY * unit, [Level(), Irregular()]).fit().parameters
        for unit in (1e-6, 1e6)
    )
    close(np.array(list(small.values())) * 1e24, list(large.values()), rtol=1e-3)


def test_residual_tests_match_statsmodels_on_a_plain_regression():
    fit = UnobservedComponents(WHOLE, [Regression(X), Irregular(2)]).fit()
    residual = sm.OLS(WHOLE, X).fit().resid
    found = fit.diagnostics(lags=2)
    assert found["rmse"] == pytest.approx(np.sqrt((residual**2).mean()))
    assert found["mape_pct"] == pytest.approx(100 * (residual / WHOLE).abs().mean())
    close(found["ljung_box_p"], acorr_ljungbox(residual, [2])["lb_pvalue"])
    close(found["jarque_bera_p"], sm.stats.jarque_bera(residual)[1])
    close(found["equal_variance_p"], breakvar_heteroskedasticity_test(residual.to_numpy())[1])
    bars = charts.residuals_chart(fit.residuals()["standardized"], 5).axes[3].containers[0]
    close(bars.datavalues, sm.tsa.pacf(residual, 5, "ldb")[1:])


@pytest.mark.parametrize(
    ("kind", "length", "column"),
    [
        ("outlier", 1, TIME == 50),
        ("level shift", 1, TIME >= 50),
        ("level shift", 10, np.clip((TIME - 49) / 10, 0, 1)),
    ],
)
def test_a_break_statistic_is_that_of_the_break_as_a_regressor(kind, length, column):
    def fit(regressors):
        parts = [Level(0.3), DummySeason(4, 0), Regression(regressors), Irregular(ar=1)]
        values = {"irregular.variance": 1.0, "irregular.ar1": 0.4}
        return UnobservedComponents(GAPPY, parts).fix(values)

    table = break_statistics(fit(X), [1, 10]).set_index(["kind", "length", "time"])
    expected = fit(X.assign(added=column)).coefficients("regression").loc["added"]
    close(table.loc[kind, length, 50], expected[["estimate", "t_stat"]])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: [Level(), Regression(X.assign(one=1.0))], "cannot tell 'one'"),
        (lambda: [Level(), Regression(X[:100])], "no value at 100"),
        (lambda: [Level(-1)], "zero or more"),
        (lambda: [Level(0)], "Add an Irregular"),
        (lambda: [Level(), Level()], "repeat a name"),
        (lambda: [Cycle(damping=1.5)], "from 0 to 1"),
        (lambda: [TrigonometricSeason(7, [4])], "half the length"),
        (lambda: [Irregular(seasonal_ma=1)], "season_length"),
        (lambda: [Lags([{60: 1}]), Irregular()], "60 observations in a row"),
        (lambda: [Level(), DummySeason(116, 0)], "only 115 observations"),
        (lambda: [Level(), spline_regression(X["x"], [0, 99])], "must rise strictly"),
    ],
)
def test_an_impossible_model_is_refused_with_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        UnobservedComponents(GAPPY, build()).fit()


def test_a_misspelled_component_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'trend'"):
        UnobservedComponents(GAPPY, [Level(1)]).fit().component("trent")


def test_a_planted_cycle_is_found_without_a_starting_period():
    wave = 3 * np.sin(2 * np.pi * TIME / 17) + 0.5 * NOISE[0]
    fit = UnobservedComponents(pd.Series(wave), [Level(0), Cycle(), Irregular()]).fit()
    assert fit.parameters["cycle.period"] == pytest.approx(17, rel=0.01)
