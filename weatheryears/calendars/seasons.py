"""Fourier series of the year and the week: equation 2 of the Council's paper."""

import numpy as np
import pandas as pd

# Spelt out because the standard library's names follow the machine's locale.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
SEASONS = ("S1", "C1", "S2", "C2")  # the waves by which a term may vary over the year


def year_angle(dates: pd.DatetimeIndex) -> np.ndarray:
    """2 pi t / N, with t the day of the year from 1 and N 365 or 366."""
    return 2 * np.pi * np.asarray(dates.day_of_year) / (365 + np.asarray(dates.is_leap_year))


def week_angle(dates: pd.DatetimeIndex) -> np.ndarray:
    """2 pi t / 7, with Monday as 1: the only phase that reproduces the paper's table."""
    return 2 * np.pi * (np.asarray(dates.day_of_week) + 1) / 7


def seasonal_basis(dates: pd.DatetimeIndex, harmonics: int) -> np.ndarray:
    """The columns 1, S1, C1, S2, C2 and so on."""
    angle = year_angle(dates)
    waves = [wave(i * angle) for i in range(1, harmonics + 1) for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones(len(dates)), *waves])


def combine(columns: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    """`columns @ coefficients`, with each row's last bit independent of the other rows.

    BLAS rounds differently as a matrix grows, and a longer weather record must leave the results
    for its earlier days identical.
    """
    total = np.zeros((len(columns), *coefficients.shape[1:]))
    for column, coefficient in zip(columns.T, coefficients, strict=True):
        total += np.multiply.outer(column, coefficient)
    return total
