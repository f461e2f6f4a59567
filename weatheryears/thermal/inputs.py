"""Checks on what the thermal model is given, each with the cure in its message."""

from calendar import month_name
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import whole_days, year_dates
from weatheryears.errors import InputError, suggest, warn
from weatheryears.history import daily_mean, require_a_year
from weatheryears.temperature.stand_in import LEAST_DAYS_A_MONTH, unmeasured_months
from weatheryears.variables import REGIONAL

MOST_EXPORTING_DAYS = 0.25
LEAST_SHARE = 0.1  # of the usual load: less than this is no base for a percentage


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
    if (wrong := np.isinf(load_mw)).any(axis=None):
        date, hour = wrong.stack().idxmax()
        raise InputError(
            f"Load is {load_mw.loc[date, hour]:g} MW on {date:%Y-%m-%d} at {hour:02d}:00, but must "
            "be finite. Mend that hour, or mark it as missing."
        )
    load = load_mw[load_mw.notna().any(axis=1) & record[0].reindex(load_mw.index).notna()]
    whole = pd.DatetimeIndex(load.dropna().index)
    require_a_year(whole, "that have a temperature", spare_days=2)
    if (share := (load.loc[whole].mean(axis=1) <= 0).mean()) > MOST_EXPORTING_DAYS:
        raise InputError(
            f"The day's mean load is zero or less on {share:.0%} of the days, so the system's size "
            "cannot be told. Declare the generation in it as a layer with a `history`."
        )
    return load.astype(float)


def log_daily_mean(load: pd.DataFrame) -> np.ndarray:
    """NaN on part days, and where generation leaves too little for a logarithm to mean much."""
    mean = daily_mean(load.asfreq("D"))[load.index]
    return np.log(mean.where(mean > LEAST_SHARE * mean.median()).to_numpy())


def variables_to_try(
    weather: Mapping[str, pd.DataFrame], dates: pd.DatetimeIndex
) -> tuple[dict[str, np.ndarray], list[tuple]]:
    """The fitted days that have each variable, and a verdict on any that lacks a season."""
    tried, verdicts, known = {}, [], [variable.name for variable in REGIONAL]
    for name, grid in weather.items():
        if name not in known:
            raise InputError(f"The thermal model knows no weather '{name}'. {suggest(name, known)}")
        is_whole = np.isfinite(grid.reindex(dates).to_numpy(float)).all(axis=1)
        if months := unmeasured_months(dates[is_whole], year_dates(2001)):
            warn(
                f"The thermal model does not use {name}: under {LEAST_DAYS_A_MONTH} fitted days of "
                f"{month_name[months[0]]} have all its hours. Supply a year of it beside the load."
            )
            verdicts.append((name, False, is_whole.sum(), None, np.nan, np.nan, np.nan))
        else:
            tried[name] = is_whole
    return tried, verdicts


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
