from datetime import date

import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.anova import anova_lm

from tests.weatheryears.profiles.test_two_peaks import day, grid_of, random_parameters
from weatheryears.errors import InputError, StudyWarning
from weatheryears.profiles import PARAMETERS, analyze_profiles, charts
from weatheryears.profiles.anova import (
    F2_LIMITS,
    R2_LIMITS,
    bonferroni_pairs,
    calendar_factors,
    sequential_anova,
    size_class,
)
from weatheryears.profiles.trends import deseasonalize, moving_mean

DATES = pd.date_range("2019-03-10", "2021-08-20", name="date")
SCHOOL = [(date(year, 6, 20), date(year, 9, 10)) for year in (2019, 2020, 2021)]
SCHOOL.append((date(2019, 12, 20), date(2020, 1, 5)))


@pytest.fixture(scope="module")
def sample():
    factors = calendar_factors(DATES, "US", SCHOOL)
    noise = np.random.default_rng(0).normal(size=len(DATES))
    y = noise + 0.1 * DATES.month + (DATES.day_of_week > 4) + (factors["holiday"] == "yes")
    return y.to_frame("y"), factors


def test_factors_mark_holidays_and_both_ends_of_a_school_holiday():
    factors = calendar_factors(DATES, "US", SCHOOL)
    assert factors.loc["2019-07-04"].tolist() == ["Jul", "Thu", "yes", "yes"]
    edges = pd.to_datetime(["2019-06-19", "2019-06-20", "2019-09-10", "2019-09-11"])
    assert factors.loc[edges, "school_holiday"].tolist() == ["no", "yes", "yes", "no"]


def test_a_backward_school_holiday_is_refused():
    with pytest.raises(InputError, match="ends before it starts"):
        calendar_factors(DATES, None, [(date(2020, 9, 1), date(2020, 7, 1))])


def test_the_anova_matches_nested_statsmodels_fits_despite_empty_cells(sample):
    values, factors = sample
    table = sequential_anova(values, factors).set_index("term")
    terms, data = table.index[:-3], values.join(factors)
    assert len(terms) == 10
    # anova_lm's own table counts the columns of empty cells as degrees of freedom.
    formula, fits = "y ~ 1", [ols("y ~ 1", data).fit()]
    for i, term in enumerate(terms):
        data[f"cell{i}"] = data[term.split(" x ")].astype(str).sum(axis=1)
        formula += f" + cell{i}"
        design = ols(formula, data).exog
        left, lengths, _ = np.linalg.svd(design, full_matrices=False)
        fits.append(OLS(values["y"], left[:, lengths > 1e-8], hasconst=True).fit())
    expected = anova_lm(*fits).iloc[1:]
    assert table["degrees_of_freedom"][terms].tolist() == expected["df_diff"].tolist()
    assert table["sum_squares"][terms].tolist() == pytest.approx(expected["ss_diff"].tolist())
    assert table["f_stat"][terms].tolist() == pytest.approx(expected["F"].tolist())
    r2 = fits[-1].rsquared
    model = table.loc["model", ["r_squared", "cohens_f2", "f_stat"]].tolist()
    assert model == pytest.approx([r2, r2 / (1 - r2), fits[-1].fvalue])


def test_without_calendars_the_anova_is_statsmodels_table_for_month_and_weekday(sample):
    values, factors = sample[0], calendar_factors(DATES)
    expected = anova_lm(ols("y ~ month * weekday", values.join(factors)).fit(), typ=1)
    table = sequential_anova(values, factors).set_index("term").drop(["model", "total"])
    assert table.index.tolist() == ["month", "weekday", "month x weekday", "error"]
    found = table[["degrees_of_freedom", "sum_squares", "f_stat", "p_value"]]
    np.testing.assert_allclose(found, expected.drop(columns="mean_sq"), rtol=1e-7)


def test_bonferroni_pairs_match_statsmodels(sample):
    values, factors = sample
    fit = ols("y ~ weekday", values.join(factors)).fit()
    expected = fit.t_test_pairwise("weekday", method="bonferroni").result_frame
    error = {"sum_squares": fit.ssr, "degrees_of_freedom": fit.df_resid}
    anova = pd.DataFrame([{"parameter": "y", "term": "error", **error}])
    pairs = bonferroni_pairs(values, factors[["weekday"]], anova)
    assert (pairs["second"] + "-" + pairs["first"]).tolist() == expected.index.tolist()
    np.testing.assert_allclose(pairs["difference"], -expected["coef"])
    np.testing.assert_allclose(pairs["p_value"], expected["pvalue-bonferroni"])
    assert pairs["significant"].tolist() == expected["reject-bonferroni"].tolist()


def test_size_classes_are_those_the_thesis_gives_its_results():
    f2 = size_class(pd.Series([0.01, 0.1, 0.161, 5.513]), F2_LIMITS)
    assert f2.tolist() == ["negligible", "small", "medium", "large"]
    assert size_class(pd.Series([0.139, 0.846]), R2_LIMITS).tolist() == ["medium", "large"]


def test_deseasonalizing_leaves_a_planted_trend_and_nothing_else():
    trend = np.linspace(100, 160, len(DATES))
    calendar = np.asarray(7.0 * (DATES.month == 1) - 5 * (DATES.day_of_week == 6))
    values = pd.DataFrame({"y": trend + calendar}, index=DATES)
    found = deseasonalize(values, calendar_factors(DATES))["y"]
    np.testing.assert_allclose(found, trend + calendar.mean())


def test_a_step_within_a_single_year_is_not_taken_for_a_month_effect():
    dates = DATES[:364]
    values = pd.DataFrame({"y": 10.0 * (np.arange(364) >= 182)}, index=dates)
    np.testing.assert_allclose(deseasonalize(values, calendar_factors(dates)), values, atol=0.2)


def test_the_moving_mean_spreads_one_day_over_the_hundred_around_it():
    mean = moving_mean(pd.DataFrame({"y": 100.0 * (np.arange(400) == 200)}))["y"]
    assert mean[mean > 0].to_dict() == dict.fromkeys(range(151, 251), 1.0)


def test_the_analysis_finds_a_planted_late_weekend_morning_across_gaps():
    planted = random_parameters(800)
    weekend = pd.date_range("2021-01-01", periods=800).day_of_week > 4
    planted[:, 2] = 8 + 0.05 * planted[:, 2] + 2 * weekend
    load = grid_of([day(*p) for p in planted])
    load.iloc[100:130] = np.nan
    tables = analyze_profiles(load, "US")

    profiles = tables["daily_profiles"]
    assert list(profiles)[:9] == ["date", "day_start_hour", *PARAMETERS]
    assert profiles["date"].tolist() == load.index.tolist()
    anova = tables["profile_anova"].set_index(["parameter", "term"])["cohens_f2_size"]
    assert anova["morning_hour", "weekday"] == "large"
    assert anova["evening_hour", "weekday"] == "negligible"
    pairs = tables["profile_pairs"].set_index(["parameter", "first", "second"])["difference"]
    assert pairs["morning_hour", "Fri", "Sat"] == pytest.approx(-2, abs=0.05)
    morning = tables["profile_trends"].query("parameter == 'morning_hour'")
    assert morning["deseasonalized"].std() < 0.1 < morning["value"].std()

    dots = charts.peak_times_chart(profiles).axes[0].lines[1].get_ydata()
    np.testing.assert_array_equal(dots, profiles["morning_hour"])
    assert [len(a.lines) for a in charts.trends_chart(tables["profile_trends"]).axes] == [
        1,
        2,
        2,
        2,
    ]
    assert len(charts.effect_sizes_chart(tables["profile_anova"]).axes[0].texts) == 4 * 7


def test_a_few_weeks_give_profiles_but_no_anova():
    with pytest.warns(StudyWarning, match="need 120 days with two peaks"):
        tables = analyze_profiles(grid_of([day(*p) for p in random_parameters(30)]))
    assert set(tables) == {"daily_profiles", "profile_day_starts"}


@pytest.mark.parametrize("days", [0, 10])
def test_a_few_days_are_skipped_with_a_notice(days):
    with pytest.warns(StudyWarning, match="need 14 days"):
        assert analyze_profiles(grid_of([day(*p) for p in random_parameters(20)])[:days]) == {}
