"""A scenario: weather-normal day x weather effect x 24 x allocation factor."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOURS, complete_years, match_days


def share_out(day_mw: pd.Series, factors: pd.DataFrame) -> pd.DataFrame:
    """A grid from each date's mean load and the allocation factors."""
    dates = pd.DatetimeIndex(day_mw.index)
    shares = factors.pivot(index=["month", "day"], columns="hour_ending", values="factor")
    of_dates = shares.loc[list(zip(dates.month, dates.day, strict=True))].to_numpy()
    return pd.DataFrame(day_mw.to_numpy()[:, None] * 24 * of_dates, index=dates, columns=HOURS)


class CouncilReplay:
    """Replays weather years on forecast years, from the model's three result tables.

    `normal_load_mw` and `effect` are indexed by date; `factors` has the 366 days in order.
    """

    def __init__(self, normal_load_mw: pd.Series, effect: pd.Series, factors: pd.DataFrame) -> None:
        shares = factors["factor"].to_numpy().reshape(366, 24)
        self._normal_hours = {
            year: days.to_numpy()[:, None] * 24 * match_days(shares, year)
            for year, days in normal_load_mw.groupby(normal_load_mw.index.year)
        }
        values, years = effect.to_numpy(), effect.index.year
        self._effects = {year: values[years == year] for year in complete_years(effect)}

    def __call__(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        """MW on the wall clock, without layers: a row of 24 for each day of the forecast year."""
        effect = match_days(self._effects[weather_year], forecast_year, shift_days)
        return self._normal_hours[forecast_year] * effect[:, None]
