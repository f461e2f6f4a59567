import numpy as np
import pandas as pd
import pytest

from weatheryears.backtest import scores
from weatheryears.calendars.clock import year_dates


@pytest.fixture
def grids():
    """100 MW, but 200 (forecast 190) at 18:00 on 20 July days. A January hour's forecast is 210."""
    actual = pd.DataFrame(100.0, index=year_dates(2015), columns=range(24))
    predicted = actual.copy()
    actual.loc["2015-07-01":"2015-07-20", 18] = 200
    predicted.loc["2015-07-01":"2015-07-20", 18] = 190
    predicted.loc["2015-01-10", 8] = 210
    return actual, predicted


def test_a_years_scores_match_a_hand_calculation(grids):
    assert scores.year_scores(*grids) == pytest.approx(
        {
            "hours": 8760,
            "mape_pct": (20 * 5 + 110) / 8760,
            "rmse_mw": np.sqrt((20 * 10**2 + 110**2) / 8760),
            "energy_error_pct": 100 * (110 - 200) / 878_000,
            "peak_days_mape_pct": 5,
            "annual_peak_error_pct": 5,
        }
    )


def test_errors_fall_in_their_own_season_month_and_hour(grids):
    peaks = scores.seasonal_peaks(*grids, scores.SEASONS).set_index("season")["error_pct"]
    assert peaks.to_list() == pytest.approx([5, 110, 0, -5, 0])
    assert scores.by_month(*grids).query("mape_pct > 0")["month"].to_list() == [1, 7]
    assert scores.by_hour(*grids).query("mape_pct > 0")["hour_ending"].to_list() == [9, 19]


def test_an_hour_without_load_is_not_scored_nor_a_season_that_is_mostly_missing(grids):
    actual, predicted = grids
    actual.loc["2015-01-10", 8] = np.nan
    actual.loc["2015-04"] = np.nan
    assert scores.year_scores(actual, predicted)["annual_peak_error_pct"] == pytest.approx(-5)
    assert "Mar-May" not in set(scores.seasonal_peaks(actual, predicted, scores.SEASONS)["season"])


def test_pinball_loss_and_coverage_match_a_hand_calculation():
    # The deciles are 1 to 9. Against 5 they lose 2 x (0.4 + 0.6 + 0.6 + 0.4), against 10, 16.5.
    ensemble = np.tile(np.arange(11.0)[:, None], 3)
    assert scores.band_scores(np.array([5, 10, np.nan]), ensemble) == pytest.approx(
        {"hours": 2, "pinball_mw": 20.5 / 18, "coverage_10_90_pct": 50, "coverage_30_70_pct": 50}
    )
