"""One station's humidity, wind, sun and cloud, with what cannot be real set aside.

No test of a value looks past the end of its own year, so a newer year never changes a verdict.
"""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local
from weatheryears.reading.zones import latitude
from weatheryears.screening.reasons import Flags, Spans, run_lengths
from weatheryears.variables import CLOUD, DEW_POINT, HUMIDITY, SUN, VARIABLES, WIND, Variable
from weatheryears.weather.humidity import dew_point_c
from weatheryears.weather.sun import TWILIGHT_W_M2, Place, brightest_w_m2, usually_dark

STUCK_HOURS = {DEW_POINT: 72, HUMIDITY: 72, WIND: 72, SUN: 30}  # a sky may be clear for weeks
SPIKES = {DEW_POINT: 15.0, HUMIDITY: 15.0, WIND: 20.0}  # humidity is judged as dew point
OVER_SATURATION_C = 1.5  # both may be rounded to whole degrees
DARK_WINTERS_FROM = 59.0  # Oslo's latitude, whose zone reaches into the polar night


def _leaps(values: pd.Series, years: pd.Index, size: float) -> pd.Series:
    by_year = values.groupby(years)
    over_last, over_next = by_year.diff(), by_year.diff(-1)
    return (over_last * over_next > 0) & (np.minimum(over_last.abs(), over_next.abs()) > size)


def _flags(
    variable: Variable,
    values: pd.Series,
    air_c: pd.Series,
    timezone: str,
    place: Place | None,
    drop: Spans,
) -> Flags:
    times = pd.DatetimeIndex(values.index)
    dates = to_local(times, timezone).normalize()
    flags = Flags(dates)
    flags.add("dropped", flags.within(drop))
    flags.add("out_of_range", ~values.between(variable.lowest, variable.highest))
    if variable is DEW_POINT:
        flags.add("above_temperature", values > air_c + OVER_SATURATION_C)
    if variable is SUN and place:
        flags.add("sun_too_low", values > brightest_w_m2(times, place))
    if variable is not CLOUD:
        same = np.r_[False, (np.diff(values) == 0) & (np.diff(dates.year) == 0)]
        stuck = same & (run_lengths(same) >= STUCK_HOURS[variable])
        north = place.latitude if place else latitude(timezone) or 0
        if variable is SUN and north >= DARK_WINTERS_FROM:
            stuck &= ~((values <= 0) & dates.month.isin([10, 11, 12, 1, 2]))
        flags.add("stuck", stuck)
    if variable is SUN and not place:
        flags.add("sun_too_low", (values > TWILIGHT_W_M2) & usually_dark(values.where(flags.sound)))
    if variable in SPIKES:
        judged = dew_point_c(air_c, values) if variable is HUMIDITY else values
        flags.add("spike", _leaps(judged.where(flags.sound), dates.year, SPIKES[variable]))
    return flags


def screen_weather(
    reported: pd.DataFrame,
    temperature_c: pd.Series,
    timezone: str,
    place: Place | None = None,
    keep: Spans = (),
    drop: Spans = (),
) -> pd.DataFrame:
    """For each variable, `reported_<name>`, the `<name>` that is used, and `<key>_reason`.

    Both inputs are indexed by the hour's start in UTC, and `reported` has the variables' names.
    """
    screened = {}
    for variable in VARIABLES:
        values = reported[variable.name].dropna()
        used, reasons = values, pd.Series(index=values.index, dtype="str")
        if len(values):
            air_c = temperature_c.reindex(values.index)
            flags = _flags(variable, values, air_c, timezone, place, drop)
            flags.keep(keep)
            used = values.where(flags.sound)
            used = used if variable is DEW_POINT else used.clip(lower=0)
            reasons = pd.Series(flags.reasons, values.index, dtype="str")
        screened[f"reported_{variable.name}"] = values
        screened[variable.name] = used
        screened[f"{variable.key}_reason"] = reasons
    return pd.DataFrame(screened, index=reported.index)
