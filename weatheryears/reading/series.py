"""A source as a tidy series.

Each function takes the source, the zone whose hours are wanted, and the folder that its paths are
relative to. Times are in UTC without a zone, at the start of an hour of that zone's clock. They are
sorted and unique, and a missing value has no row. Values are as reported, before screening.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from weatheryears.errors import InputError, first_and_more, warn
from weatheryears.reading.files import Piece, Rule, read_pieces
from weatheryears.reading.source import Reading, Source
from weatheryears.reading.times.daily_cycle import check_crest
from weatheryears.reading.values import pieces
from weatheryears.reading.values.joining import add_up, by_part, join_dates, join_hours
from weatheryears.reading.weather import join_weather, of_variable
from weatheryears.variables import VARIABLES

_WEATHER = tuple(variable.key for variable in VARIABLES)


def _tidy(values: pd.DataFrame, time: str, name: str) -> pd.DataFrame:
    values = values.set_axis(pd.DatetimeIndex(values.index, name=time).as_unit("us"))
    return values.dropna(how="all").rename(columns={"value": name}).reset_index()


def _read(
    source: Source,
    timezone: str,
    folder: Path,
    rule: Rule,
    join: Callable[[list[Piece]], pd.DataFrame],
    columns: tuple[str, str],
) -> Reading:
    found, notes = read_pieces(source, timezone, folder, rule)
    if source.combine != "sum" and not any("part" in piece.values for piece in found):
        return Reading(_tidy(join(found), *columns), notes)
    parts = {name: join(own) for name, own in by_part(found).items()}
    tidy_parts = {name: _tidy(part, *columns) for name, part in parts.items()}
    return Reading(_tidy(add_up(parts), *columns), notes, tidy_parts)


def _refuse(source: Source, what: str, *keys: str) -> None:
    for key in keys:
        if getattr(source, key) is not None:
            raise InputError(f"{source.files}: `{key}` does not apply to {what}. Remove it.")


def _read_power(source: Source, timezone: str, folder: Path, layer: bool) -> Reading:
    _refuse(source, "load", "min", "max", "mean", *_WEATHER)
    rule = partial(pieces.power_piece, source=source, timezone=timezone, layer=layer)
    join = partial(join_hours, timezone=timezone)
    return _read(source, timezone, folder, rule, join, ("time_utc", "load_mw"))


def read_load(source: Source, timezone: str, folder: Path) -> Reading:
    """The columns `time_utc` and `load_mw`. Power is averaged over the hour and energy summed."""
    return _read_power(source, timezone, folder, layer=False)


def read_layer(source: Source, timezone: str, folder: Path) -> Reading:
    """As `read_load`, and a mean for a day, month or year is held over its hours."""
    return _read_power(source, timezone, folder, layer=True)


def read_hourly_temperature(source: Source, timezone: str, folder: Path) -> Reading:
    """The columns `time_utc` and `temperature_c`: the mean of the readings within each hour.

    The other variables that the source names come back as the reading's `weather`.
    """
    _refuse(source, "hourly temperature", "combine", "min", "max", "mean")
    absent: dict[str, str] = {}
    rule = partial(pieces.hourly_temperature_piece, source=source, timezone=timezone, absent=absent)
    every, notes = read_pieces(source, timezone, folder, rule)
    found = of_variable(every, "temperature_c")
    if len(found) > 1 and not any(piece.doubts for piece in found):
        # Files of a day or two show their clock only together.
        rows = pd.concat([piece.values for piece in found])
        name = first_and_more([piece.name for piece in found])
        if doubt := check_crest(name, rows[rows["assumed"]].set_index("start")["value"], timezone):
            warn(f"{name}: {doubt}")
    hours = _tidy(join_hours(found, timezone), "time_utc", "temperature_c")
    weather = _tidy(join_weather(every, source, absent, timezone), "time_utc", "")
    return Reading(hours, notes, weather=weather)


def read_daily_temperature(source: Source, timezone: str, folder: Path) -> Reading:
    """The columns `date`, `tmin_c`, `tmax_c` and `tmean_c`, NaN where not reported."""
    _refuse(source, "daily temperature", "combine", *_WEATHER)
    rule = partial(pieces.daily_temperature_piece, source=source, timezone=timezone)
    found, notes = read_pieces(source, timezone, folder, rule, daily=True)
    days = join_dates(found).reindex(columns=["tmin_c", "tmax_c", "tmean_c"])
    return Reading(_tidy(days, "date", ""), notes)


def read_temperature(source: Source, timezone: str, folder: Path) -> Reading:
    """Hourly temperature if the files have hours, and otherwise daily."""
    if not (source.min or source.max or source.mean):
        try:
            return read_hourly_temperature(source, timezone, folder)
        except pieces.NotHourlyError:
            pass
    return read_daily_temperature(source, timezone, folder)


def read_driver(source: Source, timezone: str, folder: Path) -> Reading:
    """The columns `date`, the first day of a month or year, and `value`.

    The rows of one date are summed. A date on which one of them is blank or absent is missing.
    """
    _refuse(source, "a driver", "min", "max", "mean", *_WEATHER)
    rule = partial(pieces.driver_piece, source=source, timezone=timezone)
    return _read(source, timezone, folder, rule, join_dates, ("date", "value"))
