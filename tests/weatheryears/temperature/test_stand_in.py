import numpy as np
import pandas as pd
import pytest

from tests.weatheryears.thermal.planted import weather
from weatheryears.calendars.clock import to_grid
from weatheryears.errors import InputError
from weatheryears.temperature.stand_in import DEW_POINT, SUN, WIND, stand_in

RECORD = weather("2008-01-01", "2015-12-31")


def dew_point():
    """Whole days are dry or sultry, and summer is drier than winter."""
    dryness = np.random.default_rng(0).gamma(3, 1 + RECORD.index.month.isin([6, 7, 8]))
    return RECORD.sub(dryness, axis=0)


def test_borrowed_days_have_the_true_mean_and_extremes_and_measured_hours_are_kept():
    truth = dew_point()
    measured = truth.loc["2012":].copy()
    measured.iloc[100, 5:9] = np.nan
    found = stand_in({DEW_POINT: measured}, RECORD)[DEW_POINT]
    assert (found <= RECORD).all(axis=None)
    pd.testing.assert_frame_equal(found.loc["2012":].where(measured.notna()), measured)
    for share in 0.02, 0.5, 0.98:
        ours, true = (np.quantile(grid.loc[:"2011"], share) for grid in (found, truth))
        assert ours == pytest.approx(true, abs=0.6)


def test_newer_years_change_no_borrowed_day():
    measured, until = dew_point().loc["2012":], pd.Timestamp("2013-12-31")
    short, long = (
        stand_in({DEW_POINT: measured}, record, until=until)[DEW_POINT]
        for record in (RECORD.loc[:"2013"], RECORD)
    )
    np.testing.assert_array_equal(short, long.loc[:"2013"])


def test_borrowed_sun_keeps_its_solar_time_in_a_year_without_summer_time():
    zone, times = "America/Mexico_City", pd.date_range("2020-12-30", "2024-01-03", freq="h")
    sun = to_grid(pd.Series(np.maximum(0, 6 - np.abs(times.hour - 18)), times), zone)
    found = stand_in({SUN: sun.loc["2021"]}, weather("2021-01-01", "2023-12-31"), zone)[SUN]
    np.testing.assert_array_equal(found.loc["2023"], sun.loc["2023"])


def test_a_season_that_was_never_measured_is_refused():
    with pytest.raises(InputError, match="month 7 has under 10 measured days"):
        stand_in({WIND: RECORD.loc["2015-01":"2015-06"].abs()}, RECORD)
