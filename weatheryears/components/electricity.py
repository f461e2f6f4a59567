"""The paper's two models of daily electricity load, and the regressors that they share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from weatheryears.calendars.seasons import seasonal_basis
from weatheryears.calendars.special_days import public_holidays
from weatheryears.components.model import UnobservedComponents
from weatheryears.components.state_space.parts import DummySeason, Irregular, Lags, Level
from weatheryears.components.state_space.regressors import Regression, spline_regression

WEEK = 7
AIRLINE_LAGS = Lags([{1: 1}, {WEEK: 1}])
ANNUAL_HARMONICS = 3
# Industry's year-end break is too sharp for harmonics, and would be listed as a shift every year.
YEAR_END_KNOTS = (-14, -7, -2, 0, 3, 7, 10, 14, 21)  # days from 25 December
# The paper chose five knots by eye for one Midwestern utility; quantiles suit any climate.
KNOT_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)


def basic_structural(
    load: pd.Series, regressions: Sequence[Regression], hold_back: int = 0
) -> UnobservedComponents:
    """A random-walk level, a fixed weekly season and an ARMA(1,1) irregular."""
    parts = Level(), DummySeason(WEEK, 0, "weekday"), Irregular(ar=1, ma=1)
    return UnobservedComponents(load, [*parts, *regressions], hold_back)


def airline(
    load: pd.Series, regressions: Sequence[Regression], hold_back: int = 0
) -> UnobservedComponents:
    """ARIMA(0,1,1)(0,1,1) with a weekly season.

    The paper's program differences the load but not the temperature, so that a warm spell raises
    load ever further. That is the form with `before_lags=False`; `load_regressions` sets it true.
    """
    irregular = Irregular(ma=1, seasonal_ma=1, season_length=WEEK)
    return UnobservedComponents(load, [AIRLINE_LAGS, irregular, *regressions], hold_back)


def load_regressions(
    load: pd.Series, temperature: pd.Series | None, holidays: str | None, hold_back: int = 0
) -> list[Regression]:
    """The effects that daily `load` can support, less its last `hold_back` days.

    Beside the paper's "temperature" they are "yesterday" (that day's temperature), "holiday" and,
    given two years, "annual". Without these, every holiday would be an outlier and every autumn a
    level shift.
    """
    dates = pd.DatetimeIndex(load.index)
    fitted = load.iloc[: len(load) - hold_back].dropna().index
    regressions = [Regression(_holiday_columns(dates, holidays), name="holiday")]
    if covers_two_years(fitted):
        regressions.append(Regression(_annual_columns(dates), name="annual"))
    if temperature is not None:
        today = temperature.reindex(dates).dropna()
        yesterday = temperature.shift(freq="D").reindex(today.index).fillna(today)
        for name, series, quantiles, degree in (
            ("temperature", today, KNOT_QUANTILES, 3),
            ("yesterday", yesterday, KNOT_QUANTILES[1:-1], 1),
        ):
            knots = np.unique(series.loc[fitted].quantile(quantiles))
            knots = knots[(knots > series.min()) & (knots < series.max())]
            regressions.append(spline_regression(series, knots.tolist(), degree, name=name))
    regressions = [replace(one, before_lags=True, elsewhere=0) for one in regressions]
    return _estimable(load, regressions, hold_back)


def covers_two_years(dates: pd.Index) -> bool:
    """Whether every month comes round twice, without which a season cannot be told from a trend."""
    months = pd.DatetimeIndex(dates).to_period("M").unique().month
    return bool(np.bincount(months, minlength=13)[1:].min() >= 2)


def _holiday_columns(dates: pd.DatetimeIndex, calendar: str | None) -> pd.DataFrame:
    named = public_holidays(calendar, dates)
    off = named.any(axis=1).astype(bool)
    near = {
        "holiday on a weekend": off & (dates.day_of_week >= 5),
        "day before a holiday": off.shift(-1, fill_value=False) & ~off,
        "day after a holiday": off.shift(1, fill_value=False) & ~off,
    }
    columns = named.assign(**near)
    return columns.loc[:, columns.any()].astype(float)


def _annual_columns(dates: pd.DatetimeIndex) -> pd.DataFrame:
    waves = seasonal_basis(dates, ANNUAL_HARMONICS)[:, 1:]
    days = np.where(dates.month == 12, dates.day - 25, dates.day_of_year + 6)
    tents = [np.interp(days, YEAR_END_KNOTS, peak) for peak in np.eye(len(YEAR_END_KNOTS))[1:-1]]
    return pd.DataFrame(np.column_stack([waves, *tents]), index=dates).add_prefix("annual")


def _estimable(load: pd.Series, regressions: list[Regression], hold_back: int) -> list[Regression]:
    """Drop what the days with load cannot estimate, such as a holiday that falls only in a gap."""
    while True:
        regressions = [one for one in regressions if len(one.regressors.columns)]
        # Its differences remove all that the other model's level and season do, and a slope too.
        model = airline(load, regressions, hold_back)
        redundant = model.redundant_coefficients()
        if not redundant:
            return regressions
        name, column = redundant[0]
        regressions = [
            replace(one, regressors=one.regressors.drop(columns=column))
            if one.name == name
            else one
            for one in regressions
        ]
