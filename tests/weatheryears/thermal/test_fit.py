from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import lsq_linear

from tests.weatheryears.thermal import planted
from tests.weatheryears.thermal.planted import ZONE, quiet_fit, true_load, with_noise
from weatheryears.calendars.clock import year_dates
from weatheryears.errors import InputError, StudyWarning
from weatheryears.thermal import ThermalModel, fit_thermal
from weatheryears.thermal.day_terms import DayTerms
from weatheryears.thermal.ridge import solve_ridge
from weatheryears.thermal.weather.indices import smooth


@pytest.fixture(scope="module")
def employment(record):
    """A boom, a slump and a recovery, then 3% a year."""
    months = (record.index.year - 2012) * 12 + record.index.month
    level = np.interp(months, [0, 12, 20, 36, 60], [100, 106, 98, 105, 111.4])
    return pd.DataFrame({"employment": level}, index=record.index)


@pytest.fixture(scope="module")
def driven_truth(record, employment):
    truth = true_load(record).mul((employment["employment"] / 100) ** 0.6, axis=0)
    truth.loc["2013-04-01":"2013-04-30"] -= 100
    return truth


@pytest.fixture(scope="module")
def driven(record, employment, driven_truth):
    strike = [(date(2013, 4, 1), date(2013, 4, 30)), (date(2016, 4, 4), date(2016, 4, 8))]
    load = with_noise(driven_truth.loc["2012":"2014"])
    settings = {"holidays": "US", "drivers": employment, "events": {"strike": strike}}
    return quiet_fit(load, record, **settings)


def test_an_unseen_year_is_predicted_more_closely_than_the_noise(model, record):
    dates = year_dates(2016)
    error = model.predict(dates, record, True) / true_load(record.loc[dates]) - 1
    assert error.abs().mean(axis=None) < 0.006
    assert error.loc["2016-07-04"].abs().mean() < 0.05  # the holiday takes off about 17%


def test_statistics_show_the_planted_noise_and_the_range_is_the_fitted_days(model, load, record):
    assert model.statistics["mape_pct"] == pytest.approx(np.sqrt(2 / np.pi), rel=0.15)
    assert model.statistics["hours"] == load.size
    fitted = record.loc[load.index]
    assert model.temperature_range_c == (fitted.min(axis=None), fitted.max(axis=None))


def test_a_planted_employment_elasticity_is_recovered(driven):
    assert driven.elasticities["elasticity"].item() == pytest.approx(0.6, abs=0.02)


def test_the_forecast_grows_with_its_driver(driven, driven_truth, record, employment):
    dates = pd.date_range("2016-06-01", "2016-12-31")
    energy = driven.predict(dates, record, True, employment).sum(axis=None)
    assert energy == pytest.approx(driven_truth.loc[dates].sum(axis=None), rel=0.004)


def test_an_event_has_its_fitted_effect_on_its_future_dates(
    driven, driven_truth, record, employment
):
    dates = pd.date_range("2016-04-04", "2016-04-08")
    effect = driven.predict(dates, record, True, employment) - driven_truth.loc[dates]
    assert effect.mean(axis=None) == pytest.approx(-100, abs=15)


def test_a_given_elasticity_is_used_as_it_is(load, record):
    drivers = pd.DataFrame({"people": 5.0}, index=record.index)
    model = quiet_fit(load, record, False, drivers=drivers, elasticities={"people": 0.5})
    one, four = (model.predict(year_dates(2016), record, False, drivers * k) for k in (1, 4))
    np.testing.assert_allclose(four, 2 * one)


def test_without_a_driver_the_forecast_stays_at_the_last_level(record):
    truth = true_load(record)
    years = np.minimum((record.index - pd.Timestamp("2014-12-31")).days / 365.25, 0)
    truth = truth.mul(1.03 ** years.to_numpy(), axis=0)
    model = fit_thermal(with_noise(truth.loc["2011":"2014"]), record, True, timezone=ZONE)
    for year in 2011, 2016:
        energy = model.predict(year_dates(year), record, True).sum(axis=None)
        assert energy == pytest.approx(truth.loc[str(year)].sum(axis=None), rel=0.005)


def test_a_holiday_that_the_fit_never_saw_has_no_effect_and_a_warning(model):
    later = pd.DataFrame(20.0, index=year_dates(2024), columns=range(24))
    wednesdays = pd.date_range("2024-06-12", periods=3, freq="7D")
    with pytest.warns(StudyWarning, match="Juneteenth.* no effect"):
        before, juneteenth, after = model.predict(wednesdays, later, True).mean(axis=1)
    assert juneteenth == pytest.approx((before + after) / 2, abs=0.5)


def test_an_event_that_the_fit_never_saw_has_a_warning(load, record):
    events = {"games": [(date(2016, 8, 1), date(2016, 8, 9))]}
    with pytest.warns(StudyWarning) as caught:
        fit_thermal(load, record, False, timezone=ZONE, events=events)
    assert any("'games' is on no fitted day" in str(warning.message) for warning in caught)


def test_one_year_with_gaps_and_an_outage_is_enough(record):
    load = with_noise(true_load(record.loc["2013-07-01":"2014-06-30"]))
    load.loc["2013-10-01":"2013-10-14"] = np.nan
    load.iloc[::40, 7] = np.nan
    load.loc["2014-05-06":"2014-05-07"] *= 0.5
    gappy = record.drop(pd.date_range("2014-02-03", periods=4))
    dates = year_dates(2016)
    error = quiet_fit(load, gappy).predict(dates, gappy, True) / true_load(record.loc[dates]) - 1
    assert error.abs().mean(axis=None) < 0.015


def test_the_split_finds_the_planted_heating_and_cooling(model, record):
    dates = year_dates(2016)
    truth = true_load(record.loc[dates]) - true_load(record.loc[dates], heating=0, cooling=0)
    split = model.split(dates, record, True)
    assert np.abs(split["weather_mw"] - truth.to_numpy().ravel()).mean() < 0.2 * truth.mean(
        axis=None
    )
    whole = model.predict(dates, record, True).to_numpy().ravel()
    np.testing.assert_allclose(split["base_mw"] + split["weather_mw"], whole)


@pytest.mark.parametrize(
    ("month", "span", "slope"),
    [(1, (0, 10), -planted.HEATING_MW_PER_C), (7, (22, 30), planted.COOLING_MW_PER_C)],
)
def test_response_curves_have_the_planted_slopes(model, month, span, slope):
    curve = model.response_curves().query(f"month == {month} and hour_ending == 16")
    part = curve[curve["temperature_c"].between(*span)]
    found = np.polyfit(part["temperature_c"], part["weather_mw"], 1)[0]
    assert found == pytest.approx(slope, rel=0.1)
    assert part["is_fitted"].all() and not curve["is_fitted"].iloc[[0, -1]].any()


@pytest.mark.parametrize("which", ["model", "driven"])
def test_a_model_read_back_from_shuffled_tables_predicts_identically(
    which, request, record, employment
):
    model = request.getfixturevalue(which)
    stored = {
        name: table.sample(frac=1, random_state=0).assign(region="x")
        for name, table in model.to_tables().items()
    }
    rebuilt = ThermalModel.from_tables(stored)
    dates = pd.date_range("2013-01-01", "2016-12-31")
    measured = pd.Series(record.index.day < 15, index=record.index)
    first, second = (m.predict(dates, record, measured, employment) for m in (model, rebuilt))
    np.testing.assert_array_equal(first, second)
    assert rebuilt.normal_years == tuple(range(2008, 2015))
    assert rebuilt.statistics == model.statistics


def test_bad_input_names_its_cause(model, driven, load, record, employment):
    endless = load.copy()
    endless.loc["2013-03-05", 4] = np.inf
    flat = pd.DataFrame({"people": 5.0}, index=record.index)
    cases = {
        "inf MW on 2013-03-05 at 04:00": lambda: quiet_fit(endless, record),
        "zero or less on 100% of the days": lambda: quiet_fit(-load, record),
        "Did you mean 'wind_m_s'": lambda: quiet_fit(load, record, weather={"wind_ms": record}),
        "at least a year": lambda: quiet_fit(load.iloc[:300], record),
        "184 whole days of load that have a": lambda: quiet_fit(load, record.loc[:"2012"]),
        "'people' is constant": lambda: quiet_fit(load, record, drivers=flat),
        "Did you mean 'people'": lambda: quiet_fit(
            load, record, drivers=flat, elasticities={"peple": 1}
        ),
        "'employment' has no positive value for 2016-01-01": lambda: driven.predict(
            year_dates(2016), record, True, employment.loc[:"2015"]
        ),
        "no temperature .* 2017-01-01": lambda: model.predict(year_dates(2017), record, True),
        "needs the table thermal_fit": lambda: ThermalModel.from_tables({}),
    }
    for message, call in cases.items():
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize(
    ("zone", "changes"),
    [
        ("America/New_York", ["03-13", "11-06"]),
        ("Australia/Melbourne", ["04-03", "10-02"]),
        ("Europe/Dublin", ["03-27", "10-30"]),
        ("Asia/Seoul", []),
    ],
)
def test_summer_time_follows_the_zones_clock_changes(zone, changes):
    dates = year_dates(2016)
    on, _ = DayTerms(zone, None, (), {}, dates[0], dates[-1]).calendar(dates)["summer time"]
    assert dates[1:][np.diff(on)].strftime("%m-%d").to_list() == changes
    assert on[0] == zone.startswith("Australia")


def test_smoothing_agrees_with_pandas_and_starts_again_after_a_gap(record):
    hours = record.to_numpy()[:40].copy()
    expected = pd.Series(hours.ravel()).ewm(halflife=4, adjust=False).mean().to_numpy()
    hours[10] = np.nan
    found = smooth(hours, 4)
    np.testing.assert_allclose(found[20:].ravel(), expected[480:])
    assert np.isfinite(found[11]).all()


def test_the_signed_ridge_agrees_with_scipys_bounded_least_squares():
    random = np.random.default_rng(3)
    design, target, weights = random.normal(size=(8, 50)), random.normal(size=50), random.random(50)
    signed = np.arange(8) % 2 == 0
    rows = np.vstack([(design * np.sqrt(weights)).T, np.sqrt(2) * np.eye(8)])
    right = np.concatenate([target * np.sqrt(weights), np.zeros(8)])
    expected = lsq_linear(rows, right, (np.where(signed, 0, -np.inf), np.inf), method="bvls").x
    assert (expected == 0).any()
    found = solve_ridge(design, target, weights, 2 * np.eye(8), signed)
    np.testing.assert_allclose(found, expected, atol=1e-10)
