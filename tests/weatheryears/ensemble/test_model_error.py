import numpy as np
import pandas as pd
import pytest

from weatheryears.calendars.clock import year_dates
from weatheryears.ensemble.model_error import ModelError
from weatheryears.errors import InputError, StudyWarning

LEVELS = {2013: 0.02, 2014: -0.02, 2015: 0.02}


def residuals(year):
    """A level error, and noise of 4% on summer weekdays and 1% on other days."""
    dates = year_dates(year)
    size = np.where(dates.month.isin([6, 7, 8]) & (dates.day_of_week < 5), 0.04, 0.01)
    noise = np.random.default_rng(year).normal(size=(len(dates), 24)) * size[:, None]
    return pd.DataFrame(LEVELS[year] + noise, index=dates)


@pytest.fixture(scope="module")
def error():
    return ModelError([residuals(year) for year in LEVELS])


@pytest.fixture(scope="module")
def draws(error):
    return np.array([error.draw(7, 2020, 1950, draw) for draw in range(400)])


def test_draws_have_the_planted_level_error_and_move_no_hours_mean(draws):
    assert draws.shape[1:] == (366, 24)
    assert draws.mean(axis=(1, 2)).std() == pytest.approx(0.02, rel=0.1)
    assert np.abs(draws.mean(axis=0) - 1).max() < 0.012


def test_errors_keep_their_season_and_weekday(draws):
    dates = year_dates(2020)
    shapes = draws / draws.mean(axis=(1, 2), keepdims=True)
    july, weekday = dates.month == 7, dates.day_of_week < 5
    assert shapes[:, july & weekday].std() == pytest.approx(0.04, rel=0.1)
    assert shapes[:, july & ~weekday].std() == pytest.approx(0.01, rel=0.1)
    assert shapes[:, dates.month == 1].std() == pytest.approx(0.01, rel=0.1)


def test_a_draw_depends_on_its_four_numbers_and_on_no_other_draw(error, draws):
    fresh = ModelError([residuals(year) for year in LEVELS])
    fresh.draw(7, 2019, 1960)
    np.testing.assert_array_equal(fresh.draw(7, 2020, 1950, 5), draws[5])
    for other in (8, 2020, 1950, 5), (7, 2024, 1950, 5), (7, 2020, 1951, 5), (7, 2020, 1950, 6):
        assert error.draw(*other).mean() != pytest.approx(draws[5].mean(), abs=1e-5)


def test_a_season_that_was_always_missed_one_way_widens_the_draws_without_moving_them():
    grids = [residuals(year) * 0 for year in LEVELS]
    for grid in grids:
        grid[grid.index.month.isin([6, 7, 8])] = 0.03
        grid[grid.index.month.isin([12, 1, 2])] = -0.03
    error = ModelError(grids)
    mid_july = np.array([error.draw(1, 2021, 1950, draw)[195, 12] for draw in range(400)])
    assert mid_july.mean() == pytest.approx(1, abs=0.004)
    assert mid_july.std() == pytest.approx(0.03, rel=0.05)


def test_one_year_with_a_long_gap_gives_whole_draws_and_a_warning():
    grid = residuals(2013)
    grid.loc["2013-02-01":"2013-04-05"] = np.nan
    with pytest.warns(StudyWarning, match="rests on 1 backtest year,"):
        draw = ModelError([grid]).draw(0, 2021, 1950)
    assert draw.shape == (365, 24)
    assert draw.std(axis=1).min() > 0.003


def test_unusable_residuals_are_refused(error):
    cases = {
        "there are none": lambda: ModelError([]),
        "not positive": lambda: ModelError([residuals(2013) - 2]),
        "Neither may be negative": lambda: error.draw(-1, 2020, 1950),
    }
    for message, call in cases.items():
        with pytest.raises(InputError, match=message):
            call()


def test_errors_of_load_that_solar_drives_below_zero_keep_their_size_in_mw():
    rng, sun = np.random.default_rng(1), np.sin(np.pi * (np.arange(24) - 6) / 12).clip(0)
    predicted = np.tile(1000 - 1100 * sun, (365, 1))
    years = [
        (
            pd.DataFrame(predicted + rng.normal(0, 30, predicted.shape), d),
            pd.DataFrame(predicted, d),
        )
        for d in (pd.date_range(f"{year}-01-01", f"{year}-12-31") for year in (2013, 2014, 2015))
    ]
    error = ModelError.of_years(years)
    missed = error.applied(predicted, error.draw(0, 2030, 2000)) - predicted
    np.testing.assert_allclose(missed.std(axis=0), 30, rtol=0.2)
