import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from weatheryears.council.autoregression import LaggedEquation
from weatheryears.council.hourly import allocation_factors, fit_hourly
from weatheryears.council.pooled import fit_pooled
from weatheryears.council.published import given_hourly, published_hourly
from weatheryears.council.terms import Regressors


@pytest.mark.parametrize("missing", [[], [(10, 0), (50, 2), (51, 1)]])
def test_the_blockwise_fit_is_the_dense_textbook_formula(missing):
    rng, days, count = np.random.default_rng(1), 120, 3
    shared, own = rng.standard_normal((days, 2)), rng.standard_normal((count, days, 2))
    shocks = (rng.standard_normal((days, 1)) + rng.standard_normal((days, count))) * [1, 2, 4]
    y = (
        (shared @ [1, -1])[:, None]
        + (own @ [2, 3]).T
        + lfilter([1], [1, -0.5, -0.2], shocks, axis=0)
    )
    for place in missing:
        y[place] = np.nan
    fit = fit_pooled(
        [LaggedEquation(y[:, i], np.hstack([shared, own[i]])) for i in range(count)], 2
    )

    data = np.zeros((count, days, 2 + 2 * count + 1))
    for i in range(count):
        data[i, :, :2], data[i, :, 2 + 2 * i : 4 + 2 * i], data[i, :, -1] = shared, own[i], y[:, i]

    def dense(weights):
        rho = np.zeros((count, 2))
        for _ in range(200):
            star = data[:, 2:] - rho[:, :1, None] * data[:, 1:-1] - rho[:, 1:, None] * data[:, :-2]
            used = np.isfinite(star[:, :, -1])
            x, w = star[used][:, :-1], np.diag(np.repeat(weights, used.sum(axis=1)))
            beta = np.linalg.solve(x.T @ w @ x, x.T @ w @ star[used][:, -1])
            for i, u in enumerate(data @ np.r_[-beta, 1]):
                rho[i] = np.linalg.lstsq(np.c_[u[1:-1], u[:-2]][used[i]], u[2:][used[i]])[0]
        return beta, rho, x, w, star @ np.r_[-beta, 1]

    residuals = dense(np.ones(count))[-1]
    beta, rho, x, w, residuals = dense(1 / np.nanmean(residuals**2, axis=1))
    sigma = np.nanmean(residuals[:, None] * residuals[None], axis=2)
    used = np.isfinite(residuals).ravel()
    omega = np.kron(sigma, np.eye(days - 2))[np.ix_(used, used)]
    bread = np.linalg.inv(x.T @ w @ x)
    covariance = len(x) / (len(x) - len(beta) - rho.size) * bread @ x.T @ w @ omega @ w @ x @ bread

    np.testing.assert_allclose(fit.beta, beta, atol=1e-6)
    np.testing.assert_allclose(fit.rho, rho, atol=1e-6)
    np.testing.assert_allclose(fit.std_error, np.sqrt(np.diag(covariance)), rtol=1e-5)


@pytest.fixture(scope="module")
def planted():
    rng, dates = np.random.default_rng(2), pd.date_range("2001-01-01", "2008-12-31")
    level = 1000 + 300 * np.sin(np.pi * np.arange(24) / 23)
    deviation = pd.DataFrame(rng.normal(0, 5, (len(dates), 24)), dates)
    jobs = np.linspace(9000, 11000, len(dates))
    load = level + deviation * -np.arange(1, 25) + 2 * deviation.shift()
    load = load.add(0.2 * (jobs - 10000) - 150 * (dates.strftime("%m%d") == "0704"), axis=0)
    load += lfilter([10], [1, -0.5, -0.2], rng.standard_normal(load.shape), axis=0)
    regressors = Regressors(
        "US",
        {"a": [("1998-01-01", "2001-03-01")], "b": [("2004-01-01", "2004-03-01")]},
        pd.DataFrame({"employment": jobs}, dates),
    )
    return fit_hourly(load, deviation, regressors), level


def test_planted_hourly_coefficients_are_recovered(planted):
    table = planted[0].coefficients.set_index("term")
    expected = {"REGION_EMP": 0.2, "D_JUL4": -150, "_07--TR_REG_07": -7, "_20--TR_REG_20": -20}
    expected |= {"_03--TR_REG_03(-1)": 2, "_12--AR(1)": 0.5, "_12--AR(2)": 0.2}
    for term, value in expected.items():
        assert abs(table.coefficient[term] - value) < 3.5 * table.std_error[term], term
        assert table.std_error[term] < abs(value) / 5, term
    assert len(planted[0].tests) == 48
    assert (planted[0].tests.p_value < 0.05).sum() <= 7


def test_the_fit_has_the_papers_497_terms(planted):
    ours = planted[0].coefficients.term.replace({"EVENT_A": "@YEAR=1998", "EVENT_B": "@YEAR=2001"})
    assert sorted(ours) == sorted(published_hourly().term)
    assert len(ours) == 497


def test_a_drivers_mean_does_not_distort_the_shape(planted):
    fit, level = planted
    factors = allocation_factors(fit.coefficients).factor.to_numpy().reshape(366, 24)
    np.testing.assert_allclose(factors, np.tile(level / level.sum(), (366, 1)), rtol=0.012)


def test_each_of_366_days_factors_sum_to_one():
    table = allocation_factors(given_hourly(published_hourly()))
    days = table.groupby(["month", "day"]).factor
    assert days.size().tolist() == [24] * 366
    np.testing.assert_allclose(days.sum(), 1, atol=1e-12)
    winter, summer = (table[(table.month == m) & (table.day == 15)] for m in (1, 7))
    assert winter.set_index("hour_ending").factor.idxmax() in (8, 9, 18, 19)
    assert 12 <= summer.set_index("hour_ending").factor.idxmax() <= 18


def test_a_lasting_rise_does_not_sharpen_the_shape():
    rng, dates = np.random.default_rng(3), pd.date_range("2001-01-01", "2003-12-31")
    shape = 1000 + 300 * np.sin(np.pi * np.arange(24) / 23)
    load = np.outer(np.where(dates >= "2002-07-01", 1.3, 1), shape) + rng.normal(
        0, 20, (len(dates), 24)
    )
    deviation = pd.DataFrame(rng.normal(0, 5, load.shape), dates)
    regressors = Regressors(events={"plant": [("2002-07-01", "2200-01-01")]})
    fit = fit_hourly(pd.DataFrame(load, dates), deviation, regressors)
    factors = allocation_factors(fit.coefficients).groupby("hour_ending").factor.mean()
    np.testing.assert_allclose(factors, shape / shape.sum(), rtol=0.008)
