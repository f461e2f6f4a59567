"""Checks on what the thermal model is given, each with the cure in its message."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import whole_days
from weatheryears.errors import InputError, suggest
from weatheryears.history import require_a_year


def temperature_record(
    temperature_c: pd.DataFrame, measured: pd.Series | bool
) -> tuple[pd.DataFrame, pd.Series]:
    """The record on consecutive dates, and for each date whether its hours were measured."""
    record = whole_days(temperature_c)
    if record.empty:
        raise InputError("No day has all 24 hours of temperature. Check the stations' sources.")
    if isinstance(measured, pd.Series):
        flags = measured.eq(True).reindex(record.index, fill_value=False)
    else:
        flags = pd.Series(measured, index=record.index)
    return record, flags & record[0].notna()


def places_in(record: pd.DataFrame, dates: pd.DatetimeIndex) -> np.ndarray:
    """The row of each date in the record."""
    places = record.index.get_indexer(dates)
    lacking = dates[(places < 0) | np.isnan(record[0].to_numpy()[places])]
    if len(lacking):
        raise InputError(
            f"There is no temperature for {len(lacking)} of the days asked for, the first being "
            f"{lacking[0]:%Y-%m-%d}. Leave them out, or add a station that covers them."
        )
    return places


def usable_load(load_mw: pd.DataFrame, record: pd.DataFrame) -> pd.DataFrame:
    """The days that have a temperature and at least one hour of load."""
    wrong = (load_mw <= 0) | np.isinf(load_mw)
    if wrong.any(axis=None):
        date, hour = wrong.stack().idxmax()
        raise InputError(
            f"Load is {load_mw.loc[date, hour]:g} MW on {date:%Y-%m-%d} at {hour:02d}:00, but must "
            "be positive and finite. Mend that hour, or mark it as missing."
        )
    load = load_mw[load_mw.notna().any(axis=1) & record[0].reindex(load_mw.index).notna()]
    whole = pd.DatetimeIndex(load.dropna().index)
    require_a_year(whole, "that have a temperature", spare_days=2)
    return load.astype(float)


def log_drivers(
    drivers: pd.DataFrame, names: Collection[str], dates: pd.DatetimeIndex
) -> pd.DataFrame:
    """The logarithm of each named driver on each date."""
    levels = drivers.reindex(index=dates, columns=list(names)).astype(float)
    for name, level in levels.items():
        if len(lacking := dates[~(np.isfinite(level) & (level > 0))]):
            raise InputError(
                f"Driver '{name}' has no positive value for {lacking[0]:%Y-%m-%d}. It must cover "
                "the fitted and forecast years: extend it, or set its `growth`."
            )
    return np.log(levels)


def check_elasticities(given: Mapping[str, float], drivers: pd.DataFrame) -> None:
    for name, elasticity in given.items():
        if name not in drivers:
            cure = suggest(name, drivers.columns) if len(drivers.columns) else "Add that driver."
            raise InputError(f"An elasticity is given for '{name}', which is not a driver. {cure}")
        if not np.isfinite(elasticity):
            raise InputError(f"The elasticity of '{name}' is {elasticity}. Give a number.")
