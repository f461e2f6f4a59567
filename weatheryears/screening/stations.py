"""Screening of a region's stations, each by itself and then against the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local
from weatheryears.screening.neighbours import unlike_neighbours
from weatheryears.screening.reasons import Flags, Spans
from weatheryears.screening.temperature import EXTREMES, day_means, flag_days, flag_hours
from weatheryears.temperature.corrections import Correction, added_c


@dataclass(frozen=True)
class ScreenedStations:
    """Frames by station name. A used value is NaN where flagged; `reason` is None where fine.

    `daily` has `date`, `reported_tmin_c`, `reported_tmax_c`, `reported_tmean_c`, `tmin_c`,
    `tmax_c`, `tmean_c` and `reason`. `hourly` has `time_utc`, `reported_c`, `temperature_c` and
    `reason`.
    """

    daily: dict[str, pd.DataFrame]
    hourly: dict[str, pd.DataFrame]


def _daily_frame(read: pd.DataFrame, days: pd.DataFrame, flags: Flags) -> pd.DataFrame:
    reported = {f"reported_{column}": read[column].to_numpy() for column in EXTREMES}
    used = {column: np.where(flags.sound, days[column], np.nan) for column in EXTREMES}
    return pd.DataFrame({"date": flags.dates, **reported, **used, "reason": flags.column()})


def _hourly_frame(read: pd.Series, hours: pd.Series, flags: Flags) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "time_utc": pd.DatetimeIndex(hours.index),
            "reported_c": read.to_numpy(),
            "temperature_c": np.where(flags.sound, hours, np.nan),
            "reason": flags.column(),
        }
    )


def screen_stations(
    daily: Mapping[str, pd.DataFrame],
    hourly: Mapping[str, pd.DataFrame],
    timezone: str,
    keep: Mapping[str, Spans] | None = None,
    drop: Mapping[str, Spans] | None = None,
    corrections: Mapping[str, Sequence[Correction]] | None = None,
) -> ScreenedStations:
    """Screen all of a region's stations. Each mapping is by station name.

    The frames are those that `read_daily_temperature` and `read_hourly_temperature` give. `keep`
    and `drop` are ranges of local dates, ends included. A verdict never depends on a later year.
    `corrections` are added first, so it is the corrected values that are judged and used.
    """
    keep, drop, corrections = keep or {}, drop or {}, corrections or {}
    read_days = {
        name: frame.set_index(pd.DatetimeIndex(frame["date"]))
        .reindex(columns=EXTREMES)
        .astype(float)
        .dropna(how="all")
        .sort_index()
        for name, frame in daily.items()
    }
    read_hours = {
        name: frame.set_index("time_utc")["temperature_c"].astype(float).dropna().sort_index()
        for name, frame in hourly.items()
    }
    days, hours = dict(read_days), dict(read_hours)
    for name, own in corrections.items():
        if own and name in days:
            days[name] = days[name].add(added_c(own, days[name].index), axis=0)
        if own and name in hours:
            hours[name] = hours[name] + added_c(own, to_local(hours[name].index, timezone))
    day_flags = {name: flag_days(days[name], drop.get(name, ())) for name in days}
    hour_flags = {name: flag_hours(hours[name], timezone, drop.get(name, ())) for name in hours}

    records = [(name, f, day_means(days[name])[f.sound].dropna()) for name, f in day_flags.items()]
    records += [
        (name, flags, hours[name][flags.sound].groupby(flags.dates[flags.sound]).mean())
        for name, flags in hour_flags.items()
    ]
    witnesses: dict[str, pd.Series] = {}
    for name, _, means in records:
        witnesses[name] = witnesses[name].combine_first(means) if name in witnesses else means
    for name, flags, means in records:
        others = [other for whose, other in witnesses.items() if whose != name]
        flags.add("unlike_neighbours", flags.dates.isin(unlike_neighbours(means, others)))
        flags.keep(keep.get(name, ()))
    return ScreenedStations(
        {
            name: _daily_frame(read_days[name], days[name], flags)
            for name, flags in day_flags.items()
        },
        {
            name: _hourly_frame(read_hours[name], hours[name], flags)
            for name, flags in hour_flags.items()
        },
    )
