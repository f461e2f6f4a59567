import numpy as np
import pandas as pd
import pytest

from weatheryears.ensemble.growth import log_growth
from weatheryears.ensemble.level import OTHER_SYSTEMS, level_spread, with_level, yearly_changes


def test_yearly_changes_are_growth_and_not_gaps_or_seasons():
    dates = pd.date_range("2015-01-01", "2019-12-31")
    years = np.arange(len(dates)) / 364
    load = pd.Series(1.02**years * (1000 + 300 * np.cos(2 * np.pi * years)), dates)
    load["2017-12-01":"2018-02-20"] = np.nan
    np.testing.assert_allclose(yearly_changes(load), [np.log(1.02)] * 4)


def test_a_record_widens_or_narrows_the_band_the_more_the_longer_it_is():
    steady, growing = ([level_spread(np.full(n, c)).sd(5) for n in (2, 10)] for c in (0, 0.04))
    assert steady[1] < steady[0] < OTHER_SYSTEMS.sd(5) < growing[0] < growing[1]
    assert level_spread(np.empty(0)) == OTHER_SYSTEMS


def test_the_level_moves_the_modelled_part_alone():
    totals = with_level(np.array([1500.0]), np.array([1000.0]), 0.05)
    by_hand = 500 + 1000 * np.exp(0.05 * np.array([-1.2816, 0, 1.2816]))
    np.testing.assert_allclose(
        np.quantile(totals, [0.1, 0.5, 0.9], method="hazen"), by_hand, rtol=1e-3
    )


def test_a_rate_holds_from_its_year_until_the_next():
    ends = pd.DatetimeIndex(["2026-12-31", "2031-12-31", "2033-12-31"])
    level = np.exp(log_growth({2032: 0.005, 2027: 0.02}, pd.Timestamp("2025-12-31"), ends))
    assert level == pytest.approx([1.02, 1.02**6, 1.02**6 * 1.005**2])
