"""A year's hourly load from earlier years' load alone."""

import numpy as np
import pandas as pd

from weatheryears.basis.decomposition import decompose
from weatheryears.basis.network import extrapolate
from weatheryears.basis.surfaces import (
    FULL_YEAR_DAYS,
    USABLE_YEAR_DAYS,
    days_by_year,
    fill_gaps,
    full_years,
    to_dates,
    to_surfaces,
)
from weatheryears.calendars.clock import year_dates
from weatheryears.errors import InputError

# With two years, a trend cannot be told from the weather.
MIN_YEARS = 3
MAX_YEARS = 8


def history_years(load: pd.DataFrame, year: int) -> range:
    """The years from which `year` is forecast; none if the grid `load` has too few.

    They are the latest eight before it, of which three must have 300 whole days.
    """
    days = days_by_year(load)
    usable = days.index[(days >= USABLE_YEAR_DAYS) & (days.index < year)]
    usable = usable[usable > usable.max() - MAX_YEARS]
    if (days[usable] >= FULL_YEAR_DAYS).sum() < MIN_YEARS:
        return range(0)
    return range(usable[0], usable[-1] + 1)


def forecast_basis(
    load: pd.DataFrame, year: int, seed: int = 0, *, continued: bool = True
) -> pd.DataFrame:
    """A grid for every date of `year`, in MW. Load from `year` onward is not looked at.

    With `continued=False`, the changes in the network's weights are not carried past the last year.
    """
    surfaces, years = _history(load, year)
    reference = next(i for i, known in enumerate(years) if known in full_years(load))
    parts = [decompose(surfaces[:, weekday], reference) for weekday in range(7)]
    coefficients = np.stack([part.coefficients for part in parts], axis=1)
    series = coefficients.reshape(len(years), -1).T
    ahead = extrapolate(
        series, _noise(coefficients).ravel(), year - years[-1], seed, continued=continued
    )
    ahead = ahead.reshape(coefficients.shape[1:])
    weekdays = [part.recombine(ahead[weekday]) for weekday, part in enumerate(parts)]
    return to_dates(np.stack(weekdays), year_dates(year))


def forecast_last_year(load: pd.DataFrame, year: int) -> pd.DataFrame:
    """The latest of the same years, weekday on weekday: the first yardstick."""
    return to_dates(_history(load, year)[0][-1], year_dates(year))


def forecast_mean(load: pd.DataFrame, year: int) -> pd.DataFrame:
    """The mean of the same years, weekday on weekday: the second yardstick."""
    return to_dates(_history(load, year)[0].mean(axis=0), year_dates(year))


def _history(load: pd.DataFrame, year: int) -> tuple[np.ndarray, range]:
    years = history_years(load, year)
    if not years:
        found = [known for known in full_years(load) if known < year]
        raise InputError(
            f"Basis extrapolation to {year} needs {MIN_YEARS} years with {FULL_YEAR_DAYS} whole "
            f"days of load among the latest {MAX_YEARS}, and found {found or 'none'}. Supply "
            "more years of load."
        )
    return fill_gaps(to_surfaces(load, years)), years


def _noise(coefficients: np.ndarray) -> np.ndarray:
    """Each coefficient's year-to-year noise, from second differences, which a line does not have.

    So few differences can be small by luck, so none is taken to be quieter than its path's mean.
    """
    variance = (np.diff(coefficients, 2, axis=0) ** 2).mean(axis=0) / 6
    return np.sqrt(np.maximum(variance, variance.mean(axis=-1, keepdims=True)))
