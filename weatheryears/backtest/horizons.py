"""Errors by horizon: the same test years, predicted from load that ends ever earlier."""

from collections.abc import Collection
from contextlib import suppress
from itertools import product

import pandas as pd

from weatheryears.backtest.rolling import RollingOrigin, testable_years
from weatheryears.backtest.scores import year_scores
from weatheryears.errors import InputError
from weatheryears.forecaster import Fit, History


def horizon_errors(
    history: History, fit: Fit, test_years: Collection[int], years_ahead: int
) -> pd.DataFrame:
    """`year_scores` for each test year and horizon that the load allows, given the real weather."""
    rolling, possible, rows = RollingOrigin(history, fit), testable_years(history), []
    fitted = history.whole_dates().year
    for year, ahead in product(test_years, range(1, min(years_ahead, fitted.nunique()) + 1)):
        if year - ahead >= min(possible) - 1 and year - ahead in fitted:
            with suppress(InputError):  # the first years may be too few to fit
                scores = year_scores(*rolling.year_ahead(year, ahead))
                key = {"last_fitted_year": year - ahead, "test_year": year, "years_ahead": ahead}
                rows.append(key | scores)
    return pd.DataFrame(rows)
