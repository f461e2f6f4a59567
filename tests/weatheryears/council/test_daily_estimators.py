import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.univariate import GARCH, LS, ZeroMean
from arch.univariate.distribution import Normal
from scipy.signal import lfilter
from statsmodels.stats.diagnostic import acorr_breusch_godfrey, het_arch

from weatheryears.council.autoregression import LaggedEquation, fit_ar2, inverted_roots
from weatheryears.council.daily import fit_daily
from weatheryears.council.diagnostics import arch_lm, breusch_godfrey, fit_statistics
from weatheryears.council.garch import fit_garch
from weatheryears.council.specification import DailySpecification
from weatheryears.council.terms import Regressors
from weatheryears.errors import InputError, StudyWarning

PLANTED = {
    "C": 3.0,
    "LOG(REGION_EMP)": 0.45,
    "C1": 0.09,
    "S1_W": 0.02,
    "D_XMAS": -0.06,
    "TR": -0.002,
    "TR*C1": -0.006,
    "TR(-1)": -0.001,
    "TR^2": 0.0001,
}
RHO = [0.45, 0.3]


def garch_shocks(count, seed):
    model = ZeroMean(volatility=GARCH(2, 0, 1), distribution=Normal(seed=seed))
    return model.simulate([0.15, 0.15, 0.1, 0.6], count)["data"].to_numpy()


def simulate(years, seed, garch=False):
    """The planted equation, with its variables written out apart from the product's."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range("1981-01-01", f"{1980 + years}-12-31")
    tr = pd.Series(lfilter([4], [1, -0.6], rng.standard_normal(len(dates))), dates)
    jobs = pd.Series(np.linspace(4000, 6500, len(dates)), dates)
    c1 = np.cos(2 * np.pi * dates.day_of_year / np.where(dates.is_leap_year, 366, 365))
    s1_w = np.sin(2 * np.pi * dates.isocalendar().day.to_numpy(float) / 7)
    christmas = dates.strftime("%m-%d") == "12-25"
    x = np.column_stack(
        [np.ones(len(dates)), np.log(jobs), c1, s1_w, christmas, tr, tr * c1, tr.shift(), tr**2]
    )
    shocks = garch_shocks(len(dates), seed) if garch else rng.standard_normal(len(dates))
    y = x @ list(PLANTED.values()) + lfilter([0.02], [1, -RHO[0], -RHO[1]], shocks)
    return pd.Series(np.exp(y), dates), tr, Regressors("US", drivers=jobs.to_frame("employment")), x


def rows(fit, estimator):
    return fit.coefficients.query("estimator == @estimator").set_index("term")


def test_selection_keeps_the_planted_terms_and_recovers_them():
    load, tr, regressors, _ = simulate(20, seed=1)
    fit = fit_daily(load, tr, regressors, DailySpecification())
    table = rows(fit, "ar2")
    for term, value in (PLANTED | {"AR(1)": RHO[0], "AR(2)": RHO[1]}).items():
        assert abs(table.coefficient[term] - value) < 3.5 * table.std_error[term], term
        assert table.std_error[term] < abs(value) / 5, term
    assert (table.p_value < 0.1).all()
    assert (fit.terms.query("status == 'dropped'").p_value >= 0.1).all()
    assert len(fit.terms) == 1 + 1 + 12 + 20 + 15 + 6
    assert len(table) < 25
    assert set(fit.coefficients.estimator) == {"ar2"}  # no ARCH was planted


def test_selection_never_drops_the_driver_or_the_plain_deviation():
    load, tr, regressors, _ = simulate(3, seed=2)
    noise = pd.Series(np.random.default_rng(0).lognormal(5, 0.02, len(load)), load.index)
    table = rows(fit_daily(noise, tr, regressors, DailySpecification()), "ar2")
    assert table.p_value[["TR", "LOG(REGION_EMP)"]].min() > 0.1


def test_planted_garch_errors_are_found_fitted_and_used():
    load, tr, regressors, _ = simulate(40, seed=3, garch=True)
    fit = fit_daily(load, tr, regressors, DailySpecification(terms=list(PLANTED)))
    table, tests = rows(fit, "garch"), fit.tests.set_index(["estimator", "test"]).p_value
    variance = {"C": 0.15 * 0.02**2, "RESID(-1)^2": 0.15, "RESID(-2)^2": 0.1, "GARCH(-1)": 0.6}
    for term, value in (PLANTED | {f"VARIANCE:{k}": v for k, v in variance.items()}).items():
        assert abs(table.coefficient[term] - value) < 3.5 * table.std_error[term], term
        assert table.std_error[term] < abs(value) / 4, term
    assert tests["ols", "breusch_godfrey"] < 1e-9
    assert tests["ar2", "arch_lm"] < 1e-9
    assert tests["garch"].min() > 0.01
    assert fit.equation.equals(table.coefficient[list(PLANTED)])


def test_garch_on_rotated_columns_is_archs_own_fit_with_robust_errors():
    rng = np.random.default_rng(4)
    x = np.column_stack([np.ones(3000), 2 + rng.standard_normal((3000, 2))])
    y = x @ [1, 0.5, -2] + garch_shocks(3000, 4)
    ours = fit_garch(y, x)
    theirs = LS(y, x, constant=False, volatility=GARCH(2, 0, 1)).fit(disp="off", cov_type="robust")
    np.testing.assert_allclose(ours.parameters, theirs.params, atol=2e-3)
    np.testing.assert_allclose(ours.std_error, theirs.std_err, rtol=0.02)
    assert ours.log_likelihood == pytest.approx(theirs.loglikelihood, abs=0.01)


def test_the_last_bit_of_the_data_does_not_move_the_garch_fit():
    """Another machine's BLAS rounds differently, and must give the same forecast."""
    x = np.column_stack([np.ones(3000), np.random.default_rng(3).standard_normal((3000, 30))])
    y = 10 + 0.02 * garch_shocks(3000, 3)
    fits = [fit_garch(y * (1 + bits * 2.0**-52), x, inference=False) for bits in range(4)]
    log_load = np.array([x @ fit.parameters[:31] for fit in fits])
    assert all(fit.converged for fit in fits)
    assert np.ptp(log_load, axis=0).max() < 3e-6


def test_without_gaps_the_fit_agrees_with_glsar():
    load, tr, regressors, x = simulate(10, seed=5)
    table = rows(fit_daily(load, tr, regressors, DailySpecification(terms=list(PLANTED))), "ar2")
    model = sm.GLSAR(np.log(load.to_numpy())[1:], x[1:], rho=2)
    theirs = model.iterative_fit(maxiter=100, rtol=1e-10)
    ours = table.loc[list(PLANTED)]
    # GLSAR takes the AR terms from the Yule-Walker equations, which differ at the sample's ends.
    assert (np.abs(ours.coefficient - theirs.params) < 0.01 * theirs.bse).all()
    np.testing.assert_allclose(ours.std_error, theirs.bse, rtol=0.005)
    np.testing.assert_allclose(table.coefficient[["AR(1)", "AR(2)"]], model.rho, atol=1e-3)


def test_a_missing_day_breaks_the_chain():
    errors = lfilter([1], [1, -0.2, -0.7], np.random.default_rng(6).standard_normal(40000))
    errors[::4] = np.nan  # joined across these gaps, the two lags would be confused
    equation = LaggedEquation(errors, np.ones((40000, 1)))
    assert len(equation.days) == 10000
    np.testing.assert_allclose(fit_ar2(equation).rho, [0.2, 0.7], atol=0.02)


def test_both_residual_tests_agree_with_statsmodels():
    rng = np.random.default_rng(7)
    x = sm.add_constant(rng.standard_normal((800, 3)))
    ols = sm.OLS(lfilter([1], [1, -0.1], garch_shocks(800, 7)), x).fit()
    days = np.arange(800)
    expected = acorr_breusch_godfrey(ols, nlags=2, result_object=False)[0]
    assert breusch_godfrey(ols.resid, x, days) == pytest.approx(expected)
    assert arch_lm(ols.resid, days) == pytest.approx(het_arch(ols.resid, 2, result_object=False)[0])


def test_statistics_reproduce_the_papers_from_its_sums_of_squares():
    n, rng = 6938, np.random.default_rng(8)
    y, residuals = rng.standard_normal((2, n))
    y *= 0.106320 / y.std(ddof=1)
    residuals *= np.sqrt(2.833531 / (residuals @ residuals))
    ours = fit_statistics(y, residuals, np.arange(n), 35)
    printed = {
        "r_squared": 0.963865,
        "adjusted_r_squared": 0.963687,
        "standard_error": 0.020260,
        "log_likelihood": 17224.86,
        "akaike": -4.955279,
        "schwarz": -4.920749,
        "hannan_quinn": -4.943375,
        "f_statistic": 5415.673,
    }
    assert {name: ours[name] for name in printed} == pytest.approx(printed, rel=2e-5)
    assert ours["durbin_watson"] == pytest.approx(sm.stats.durbin_watson(residuals))
    assert inverted_roots(np.array([0.451210, 0.320528])).real.round(2).tolist() == [0.84, -0.38]


def test_a_driver_that_never_varies_is_refused():
    load, tr, regressors, _ = simulate(3, seed=9)
    flat = Regressors(drivers=regressors.drivers * 0 + 5)
    with pytest.raises(InputError, match=r"LOG\(REGION_EMP\) does not vary"):
        fit_daily(load, tr, flat, DailySpecification())


def test_one_year_of_load_fits_no_trend_and_says_so():
    load, tr, _, _ = simulate(2, seed=10)
    with pytest.warns(StudyWarning, match="forecast is flat"):
        fit = fit_daily(load["1982"], tr, Regressors(), DailySpecification())
    assert "TREND" not in fit.equation
