"""Humidity, wind and sun, and stations whose weights are fitted."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.weatheryears.thermal import planted
from tests.weatheryears.thermal.planted import ZONE, felt_load, quiet_fit, true_load, with_noise
from weatheryears.calendars.clock import year_dates
from weatheryears.errors import InputError, StudyWarning
from weatheryears.forecaster import History
from weatheryears.thermal import ThermalModel, fit_thermal
from weatheryears.thermal.forecaster import ThermalForecaster

UNSEEN = year_dates(2016)


def error(predicted, truth):
    return (predicted / truth.loc[predicted.index] - 1).abs().mean(axis=None)


def read_back(model):
    tables = model.to_tables().items()
    return ThermalModel.from_tables({name: t.sample(frac=1, random_state=0) for name, t in tables})


@pytest.fixture(scope="module")
def history(record):
    more = planted.more_weather(record)
    load = with_noise(felt_load(record, more).loc["2012":"2014"])
    return History(load, record, True, ZONE, weather=more)


@pytest.fixture(scope="module")
def fitted(history):
    return ThermalForecaster.fit(history)


def test_what_moves_load_is_kept_and_noise_is_not(fitted, history):
    verdicts = fitted.model.variables.set_index("variable")
    assert verdicts["is_kept"].to_dict() == {
        "dew_point_c": True,
        "wind_m_s": True,
        "sun_w_m2": False,
    }
    assert set(verdicts["left_out"]) == {"years"}
    assert verdicts.loc["wind_m_s", "error_with_pct"] == pytest.approx(1.05, abs=0.25)  # noise: 0.8
    truth = felt_load(history.temperature_c, history.weather)
    alone = ThermalForecaster.fit(replace(history, weather={}))
    assert error(fitted.predict(UNSEEN), truth) < 0.65 * error(alone.predict(UNSEEN), truth)


def test_variables_that_do_not_help_leave_the_model_as_it_was(model, load, record, history):
    offered = quiet_fit(load, record, holidays="US", weather=history.weather)
    assert not offered.variables["is_kept"].any()
    np.testing.assert_allclose(*(m.predict(UNSEEN, record, True) for m in (offered, model)))


def test_a_variable_of_one_year_is_tried_on_months_and_one_of_less_is_not_tried(history):
    dew, wind = (history.weather[name] for name in ("dew_point_c", "wind_m_s"))
    short = {"dew_point_c": dew.loc["2014":], "wind_m_s": wind.loc["2014-03":]}
    with pytest.warns(StudyWarning, match="does not use wind_m_s.* January"):
        model = fit_thermal(
            history.load_mw, history.temperature_c, True, timezone=ZONE, weather=short
        )
    verdicts = model.variables.set_index("variable").sort_index()
    assert verdicts["is_kept"].tolist() == [True, False]
    assert verdicts["left_out"].fillna("").tolist() == ["months", ""]
    # The two years without it must not dilute its effect.
    dry, damp = (
        model.predict(UNSEEN, history.temperature_c, True, weather={"dew_point_c": dew + change})
        for change in (-1, 1)
    )
    truth = 2 * 2 * (history.temperature_c.loc[UNSEEN] - 18).clip(lower=0)
    assert (damp - dry).mean(axis=None) == pytest.approx(truth.mean(axis=None), rel=0.2)


def test_years_that_lack_the_variables_keep_their_peaks(fitted):
    """Thirty more years are replayed with their own humidity and wind, then with stand-ins."""
    record = planted.weather("1982-01-01", "2014-12-31", seed=5)
    more = planted.more_weather(record, seed=6)

    def peaks(weather):
        replay = replace(fitted, temperature_c=record, weather=weather).replay
        return np.mean([replay(2020, year).max() for year in range(1982, 2012)])

    own = peaks(more)
    usual = {"dew_point_c": record - 7, "wind_m_s": 0 * record + 4}
    assert peaks(usual) < 0.99 * own
    assert peaks({name: grid["2012":] for name, grid in more.items()}) == pytest.approx(
        own, rel=0.01
    )


def test_a_newer_year_changes_no_stand_in(fitted):
    def replay(last):
        weather = {name: grid["2012":last] for name, grid in fitted.weather.items()}
        record = fitted.temperature_c[:last]
        return replace(fitted, temperature_c=record, weather=weather).replay(2020, 2009)

    np.testing.assert_array_equal(replay("2014"), replay("2016"))


def test_warming_raises_the_dew_point_too(fitted):
    record, more = fitted.temperature_c, fitted.weather
    warmer = felt_load(record + 2, more | {"dew_point_c": more["dew_point_c"] + 2})
    july = pd.date_range("2016-07-01", "2016-07-31")
    rise = fitted.warmed(pd.Series(2.0, record.index)).predict(july) - fitted.predict(july)
    truth = (warmer - felt_load(record, more)).loc[july]
    assert rise.mean(axis=None) == pytest.approx(truth.mean(axis=None), rel=0.1)  # else 0.6 of it


def test_the_model_is_read_back_whole_and_asks_for_its_weather(fitted):
    stored = replace(fitted, model=read_back(fitted.model))
    np.testing.assert_array_equal(stored.replay(2020, 2010), fitted.replay(2020, 2010))
    with pytest.raises(InputError, match=r"fitted with 'dew_point_c'\. Give its grid in `weather`"):
        replace(fitted, weather={}).predict(UNSEEN)
    tables = fitted.model.to_tables()
    del tables["thermal_other_weather"]
    with pytest.raises(InputError, match="rows of the table thermal_other_weather"):
        ThermalModel.from_tables(tables)


@pytest.fixture(scope="module")
def weighed(record):
    """The hills have the heaters and the plain the air conditioners. No one lives on the cape."""
    stations = {
        name: (record + planted.weather(seed=seed)) / 2 + offset
        for name, seed, offset in [("hills", 7, -1), ("plain", 8, 1), ("cape", 9, 0)]
    }
    truth = true_load(stations["hills"], cooling=0) + 35 * (stations["plain"] - 18).clip(lower=0)
    regional = 0.2 * stations["hills"] + 0.3 * stations["plain"] + 0.5 * stations["cape"]
    history = History(
        with_noise(truth.loc["2013":"2014"]), regional, True, ZONE, stations_c=stations
    )
    return ThermalForecaster.fit(history), truth


def test_planted_weights_are_found_for_heating_and_cooling_apart(weighed):
    fitted, truth = weighed
    weights = fitted.model.station_weights.loc[["hills", "plain", "cape"]].T
    np.testing.assert_allclose(weights[:2], [[1, 0, 0], [0, 1, 0]], atol=0.15)  # mild days mix
    np.testing.assert_allclose(weights[2:], [[0.2, 0.3, 0.5]] * 2, atol=1e-4)
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert weights.min(axis=None) >= 0
    given = quiet_fit(with_noise(truth.loc["2013":"2014"]), fitted.temperature_c)
    as_given = error(given.predict(UNSEEN, fitted.temperature_c, True), truth)
    assert error(fitted.predict(UNSEEN), truth) < as_given / 2


def test_a_replay_uses_the_stored_weights_and_warms_the_stations(weighed):
    fitted, _ = weighed
    stored = replace(fitted, model=read_back(fitted.model))
    np.testing.assert_allclose(stored.replay(2016, 2016), fitted.predict(UNSEEN))
    warmer = stored.warmed(pd.Series(1.0, fitted.temperature_c.index))
    rise = (warmer.replay(2016, 2016) - stored.replay(2016, 2016))[UNSEEN.month == 1]
    assert rise.mean() == pytest.approx(-planted.HEATING_MW_PER_C, rel=0.15)
