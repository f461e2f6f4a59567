"""One station's daily and hourly records, side by side on the region's dates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weatheryears.errors import InputError, warn
from weatheryears.history import bridge_gaps
from weatheryears.temperature.corrections import Correction
from weatheryears.units import COLDEST_C, HOTTEST_C

LONGEST_BRIDGED_HOURS = 3


@dataclass(frozen=True)
class Station:
    """`daily` has `tmin_c`, `tmax_c` and `tmean_c` by date; `hourly` is a grid in Celsius.

    Either may be empty. `weights` are the twelve months'. `corrections` are already in the values.
    """

    name: str
    weights: Sequence[float]
    daily: pd.DataFrame
    hourly: pd.DataFrame
    corrections: Sequence[Correction] = ()

    def dates(self) -> pd.DatetimeIndex:
        """The dates that have any value."""
        parts = [table.dropna(how="all").index for table in (self.daily, self.hourly)]
        return pd.DatetimeIndex(parts[0].union(parts[1]))


def continued(station: Station, projected: pd.DataFrame | None, last_observed: int) -> Station:
    """The station with projected days after the region's last observed year."""
    if projected is None:
        return station
    later = projected[projected.index.year > last_observed]
    if later.empty:
        raise InputError(
            f"The `projected` days of station '{station.name}' end by {last_observed}, which is "
            "observed. Date them in the future years that they stand for."
        )
    if len(later) < len(projected):
        warn(f"Station '{station.name}' uses its `projected` days only after {last_observed}.")
    if (wrong := (later < COLDEST_C) | (later > HOTTEST_C + 10)).any(axis=None):
        raise InputError(
            f"The `projected` temperature of station '{station.name}' is impossible on "
            f"{wrong.any(axis=1).idxmax():%Y-%m-%d}. Check its `unit`."
        )
    return replace(station, daily=pd.concat([station.daily, later]))


@dataclass(frozen=True)
class Observed:
    """What a station measured. `hours` is NaN on every day that lacks some of them."""

    tmin: pd.Series
    tmax: pd.Series
    mean: pd.Series
    hours: pd.DataFrame

    @property
    def midpoint(self) -> pd.Series:
        return (self.tmin + self.tmax) / 2


def observe(station: Station, dates: pd.DatetimeIndex) -> Observed:
    """Reported extremes come before the hours' own; the hours' mean before a reported one."""
    daily = station.daily.reindex(dates)
    valid = daily["tmin_c"] <= daily["tmax_c"]
    flat = station.hourly.reindex(dates).to_numpy(float).ravel()
    flat = bridge_gaps(flat, LONGEST_BRIDGED_HOURS)
    # A record kept by hour ending, or in UTC, starts an hour or so into its first day.
    first = int(np.isfinite(flat).argmax())
    if first % 24 <= LONGEST_BRIDGED_HOURS:
        flat[first - first % 24 : first] = flat[first]
    grid = flat.reshape(-1, 24)
    grid[~np.isfinite(grid).all(axis=1)] = np.nan
    return Observed(
        tmin=daily["tmin_c"].where(valid, grid.min(axis=1)),
        tmax=daily["tmax_c"].where(valid, grid.max(axis=1)),
        mean=pd.Series(grid.mean(axis=1), index=dates).fillna(daily["tmean_c"]),
        hours=pd.DataFrame(grid, index=dates),
    )
