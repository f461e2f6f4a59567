"""Layers: load that is added to a scenario, each with a shape and a size of its own."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import (
    HOUR,
    LEAP_DAY,
    match_days,
    to_grid,
    to_local,
    year_dates,
    year_hours,
)
from weatheryears.errors import InputError
from weatheryears.history import LONGEST_BRIDGED_HOURS, bridge_gaps

Measure = Literal["mean_mw", "energy_mwh", "peak_mw"]


def size_in(year: int, sizes: float | Mapping[int, float]) -> float:
    """On a straight line between the years given, and level beyond them."""
    if not isinstance(sizes, Mapping):
        return sizes
    return float(np.interp(year, sorted(sizes), [sizes[known] for known in sorted(sizes)]))


def table_shape(
    table: Sequence[float] | Sequence[Sequence[float]], local: pd.DatetimeIndex
) -> np.ndarray:
    """The value at each wall-clock time of 12 months, 24 hours, or 12 rows of 24."""
    values = np.array(table, float)
    if values.shape == (12,):
        values = values[:, None]
    return np.broadcast_to(values, (12, 24))[local.month - 1, local.hour]


class Profile:
    """An hourly series, indexed in UTC, to be laid on other years in its own time zone."""

    def __init__(self, hourly: pd.Series, timezone: str) -> None:
        self.timezone, self.years = timezone, dict[int, np.ndarray]()
        for year in to_local(pd.DatetimeIndex(hourly.index), timezone).year.unique():
            hours = hourly.reindex(year_hours(year, timezone)).to_numpy(float)
            hours = bridge_gaps(hours, LONGEST_BRIDGED_HOURS)
            # Tools that make profiles often write 8760 hours in any year.
            if len(hours) == 8784 and np.isnan(hours[LEAP_DAY * 24 + 1 : LEAP_DAY * 24 + 23]).all():
                days = hours.reshape(-1, 24)
                hours = match_days(np.delete(days, LEAP_DAY, axis=0), year).ravel()
            if np.isfinite(hours).all():
                self.years[int(year)] = hours
        if not self.years:
            raise InputError(
                f"Its `profile` has no whole calendar year of hours in {timezone}. Supply one, "
                "or check the profile's `clock` and the layer's `timezone`."
            )

    def by_weekday(self, forecast_year: int, study_timezone: str) -> np.ndarray:
        """The forecast year's own hours if the profile has them, or else its latest year's.

        That year is moved by up to three days so that weekdays meet, and keeps the wall clock.
        """
        if forecast_year in self.years:
            return self._on_study_hours(self.years[forecast_year], forecast_year, study_timezone)
        year = max(self.years)
        grid = to_grid(pd.Series(self.years[year], year_hours(year, self.timezone)), self.timezone)
        local = to_local(year_hours(forecast_year, study_timezone), self.timezone)
        day = np.asarray((local.normalize() - pd.Timestamp(forecast_year, 1, 1)).days)
        day = day + (year_dates(forecast_year)[0].weekday() - grid.index[0].weekday() + 3) % 7 - 3
        day = np.where(day < 0, day + 7, np.where(day >= len(grid), day - 7, day))
        return grid.to_numpy()[day, local.hour]

    def by_date(
        self, forecast_year: int, weather_year: int, study_timezone: str, shift_days: int = 0
    ) -> np.ndarray:
        """A weather year's hours on the same dates. They follow the sun, not the wall clock."""
        days = match_days(self.years[weather_year].reshape(-1, 24), forecast_year, shift_days)
        return self._on_study_hours(days.ravel(), forecast_year, study_timezone)

    def _on_study_hours(self, hours: np.ndarray, year: int, study_timezone: str) -> np.ndarray:
        ahead = year_hours(year, study_timezone)[0] - year_hours(year, self.timezone)[0]
        place = np.arange(len(hours)) + round(ahead / HOUR)
        # Hours beyond the profile's year take the same hour of its first or last day.
        return hours[np.clip(place // 24, 0, len(hours) // 24 - 1) * 24 + place % 24]

    def pooled(self, years: Collection[int]) -> np.ndarray:
        """All hours of those of `years` that it has, or of all its years if it has none of them."""
        return np.concatenate(
            [self.years[y] for y in sorted(set(years) & set(self.years) or self.years)]
        )


def scale_factor(reference: np.ndarray, measure: Measure, size: float, hours: int) -> float:
    """What to multiply a shape by, so that `reference` has that mean, yearly energy or peak.

    The size gives the sign: a shape written in negative numbers is turned over.
    """
    mean, peak = reference.mean(), np.abs(reference).max()
    if peak == 0:
        raise InputError("Its shape is zero in every hour. Check `shape` or `profile`.")
    nets_out = abs(mean) < 0.1 * np.abs(reference).mean()
    if measure == "peak_mw":
        return float(size / peak * (1 if nets_out else np.sign(mean)))
    if nets_out:
        raise InputError(
            "Its shape nets to about zero, as storage does, so a mean or an energy cannot set its "
            "size. Give `forecast_peak_mw`."
        )
    return float(size / mean / (hours if measure == "energy_mwh" else 1))
