"""One table as a piece of a series: intervals within the day, days, or a driver's dates."""

import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.layout.shapes import Shape, lengthen
from weatheryears.reading.publishers.quality import observed_in_morning
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table
from weatheryears.reading.times.daily_cycle import check_crest
from weatheryears.reading.times.intervals import to_intervals
from weatheryears.reading.times.rows import dated_rows
from weatheryears.reading.values import columns, measures, units, weather
from weatheryears.reading.values.climate import check_scale, refuse_typical_year
from weatheryears.reading.values.kinds import measured_rows
from weatheryears.reading.values.parts import split_parts
from weatheryears.reading.values.periods import held_over_hours, monthly_or_yearly
from weatheryears.reading.values.preparation import prepare, taken_columns, time_heading
from weatheryears.reading.values.repeats import check_one_series, drop_repeats

_EXTREMES = {"min": "tmin_c", "max": "tmax_c", "mean": "tmean_c"}


class NotHourlyError(InputError):
    """The file has one row a day, or fewer."""


def _values(
    table: Table, source: Source, shape: Shape, measure: str | None
) -> tuple[pd.DataFrame, int | None, str]:
    """The cells in long form, the column of values unless the rows are wide, and its title."""
    if shape.across:
        return lengthen(table, shape, None), None, table.label(shape.across[0])
    taken = taken_columns(table, source, shape)
    column = measures.value_column(table, source.value, taken, measure)
    return lengthen(table, shape, column), column, table.label(column)


def _is_subdaily(rows: pd.DataFrame) -> bool:
    if "number" in rows:
        return True
    seconds = rows["seconds"].fillna(0)
    if seconds.min() == seconds.max():
        return len(rows) == 1 and bool(rows["seconds"].notna().all())
    # Midnight in one zone, written in UTC, moves by an hour with the seasons.
    return bool(rows["date"].duplicated().any()) or len(rows) < 3


def _not_hourly(table: Table, cure: str) -> NotHourlyError:
    return NotHourlyError(f"{table.name} has dates without hours. {cure}")


def power_piece(table: Table, source: Source, timezone: str, layer: bool) -> pd.DataFrame:
    """Intervals with `start`, `step` and `value` in MW, and their `part` if zones are summed."""
    source, preset, shape = prepare(table, source)
    cells, column, title = _values(table, source, shape, None if layer else "load")
    coarse = layer and "hour" not in cells and "period" not in cells
    rows, dated = dated_rows(table, shape, cells, source, timezone, coarse)
    text = cells["value"][dated]
    factor, energy = units.power_unit(table, source.unit, preset.keys.get("unit"), title, text)
    marks = columns.NO_LAYER if layer else columns.NO_LOAD
    rows = columns.numbered(rows, columns.numbers(table, text, title, source, marks) * factor)
    del cells, text
    taken = taken_columns(table, source, shape, column)

    def intervals(own: pd.DataFrame) -> pd.DataFrame:
        if not layer:  # whose rows may rightly run on from history into a forecast
            own = measured_rows(table, own, taken)
        check_one_series(table, own, is_power=True)
        if not _is_subdaily(own):
            if layer:
                return held_over_hours(table, own, shape, timezone, energy)
            cure = 'Load is needed by the hour: name its columns, as in time = ["Date", "Hour"].'
            raise _not_hourly(table, cure)
        found = to_intervals(table, own, source, time_heading(table, shape), timezone, False)
        found = drop_repeats(table, found, "start", is_power=True)
        if energy:
            found["value"] *= 3600 / found["step"]
        return found

    parts = split_parts(table, rows, source, taken)
    if not parts:
        return intervals(rows)
    found = [intervals(own).assign(part=name) for name, own in parts.items()]
    return pd.concat(found, ignore_index=True)


def hourly_temperature_piece(
    table: Table, source: Source, timezone: str, absent: dict[str, str]
) -> pd.DataFrame:
    """Readings with `start`, `variable`, `value`, and whether their clock is `assumed`.

    `absent` is given the other variables that the table lacks.
    """
    source, preset, shape = prepare(table, source)
    if not (shape.across or {"hour", "period"} & set(shape.roles)):
        # Before the values are looked for, since a daily file has several columns of them.
        times = lengthen(table, shape, None).assign(value="")
        if not _is_subdaily(dated_rows(table, shape, times, source, timezone, False)[0]):
            if emptiness := measures.emptiness(table, taken_columns(table, source, shape)):
                raise NotHourlyError(emptiness)
            raise _not_hourly(table, "Give it as `daily`, or name its column of hours in `time`.")
    cells, column, title = _values(table, source, shape, "temperature")
    rows, dated = dated_rows(table, shape, cells, source, timezone, False)
    if not _is_subdaily(rows):
        raise _not_hourly(table, "Give it as `daily`.")
    refuse_typical_year(table, rows["date"])
    text = cells["value"][dated]
    if column is not None:
        text = columns.drop_failed(table, preset, column, dated, rows)
    celsius, unit = columns.celsius(table, text, title, source, preset)
    chosen = weather.weather_columns(table, source, absent)
    if chosen and shape.across:
        raise InputError(f"{table.name} has a row a day. Other weather needs a row for each time.")
    others = weather.measure(table, source, preset, chosen, dated, rows, unit)
    if others:
        beside = pd.DataFrame({v.name: found[0].array for v, found in others.items()})
        rows = rows.assign(beside=pd.util.hash_pandas_object(beside, index=False).to_numpy())
    rows = columns.numbered(rows, celsius)
    if not preset.reports:
        rows = measured_rows(table, rows, taken_columns(table, source, shape, column))
    check_one_series(table, rows)
    check_scale(table, rows, unit, timezone)
    placed = to_intervals(table, rows, source, time_heading(table, shape), timezone, reading=True)
    if preset.at_end and placed["ends"].any():
        table.notes.append("each temperature is the reading at the end of its hour")
    found = weather.at_readings(preset, placed.dropna(subset="value"))
    if preset.reports:
        found = found.drop_duplicates(["start", "value"])
    else:
        found = drop_repeats(table, found, "start")
    found = found.assign(step=0.0, assumed=found["assumed"] | preset.clock_varies)
    assumed = found[found["assumed"]].set_index("start")["value"]
    if doubt := check_crest(table.name, assumed, timezone):
        table.doubts.append(doubt)
    found["variable"] = "temperature_c"
    if found.empty or not others:
        return found
    return pd.concat([found, *weather.place(table, source, preset, others, placed)])


def _extreme_columns(table: Table, source: Source, shape: Shape) -> dict[str, int]:
    named = {"min": source.min, "max": source.max, "mean": source.mean or source.value}
    if any(named.values()):
        return {key: table.find(name, key) for key, name in named.items() if name}
    taken = taken_columns(table, source, shape)
    chosen = {}
    for key in _EXTREMES:
        found = measures.named_like(table, measures.candidates(table, taken), key)
        if len(found) > 1:
            raise InputError(
                f"{table.name} has several columns that may be the day's {key}: "
                f"{table.listed(found)}. Set `{key}` to the one meant."
            )
        if found:
            chosen[key] = found[0]
            table.notes.append(f"{key} from {table.listed(found)}")
    return chosen or {"mean": measures.value_column(table, None, taken, "temperature")}


def daily_temperature_piece(table: Table, source: Source, timezone: str) -> pd.DataFrame:
    """Days in Celsius, indexed by date, with a column for each of min, max and mean it has."""
    source, preset, shape = prepare(table, source, daily=True, subdaily=False)
    hourly = InputError(f"{table.name} has several temperatures a day. Give it as `hourly`.")
    if shape.across:
        raise hourly
    days = {}
    extremes = _extreme_columns(table, source, shape)
    for key, column in extremes.items():
        cells = lengthen(table, shape, column)
        rows, dated = dated_rows(table, shape, cells, source, timezone, False)
        text = columns.drop_failed(table, preset, column, dated, rows)
        celsius, unit = columns.celsius(table, text, table.label(column), source, preset)
        rows = columns.numbered(rows, celsius)
        rows["early"] = observed_in_morning(table, column)[dated] if key == "max" else False
        rows = rows.dropna(subset="value")
        if not (preset.reports or preset.quality):
            taken = taken_columns(table, source, shape, *extremes.values())
            rows = measured_rows(table, rows, taken)
        if key != "min":
            check_scale(table, rows, unit, timezone)
        check_one_series(table, rows)
        if rows["date"].duplicated().mean() > 0.5 and rows["seconds"].nunique() > 2:
            raise hourly
        rows["date"] = _local_dates(rows, timezone)
        days[_EXTREMES[key]] = _on_own_day(table, drop_repeats(table, rows, "date"))
    found = pd.concat(days, axis=1, sort=True)
    if len(found) > 2 and (found.index.day == 1).all():
        raise InputError(f"{table.name} has a row a month. Temperatures are needed by the day.")
    if {"tmin_c", "tmax_c"} <= set(found) and (found["tmin_c"] > found["tmax_c"]).mean() > 0.5:
        raise InputError(f"{table.name}: most minima are above their maxima. Swap `min` and `max`.")
    return found


def _on_own_day(table: Table, rows: pd.DataFrame) -> pd.Series:
    """The values by date. A maximum that is read `early` in the day is the afternoon's before."""
    if not rows["early"].any():
        return rows.set_index("date")["value"]
    table.notes.append("maxima observed in the morning are moved to the day before")
    rows = rows.assign(date=rows["date"] - pd.to_timedelta(rows["early"].astype(int), unit="D"))
    # Where the hour of observation changes, one day has two: its own reading saw its afternoon.
    return rows.sort_values("early").groupby("date")["value"].first()


def _local_dates(rows: pd.DataFrame, timezone: str) -> pd.Series:
    """The date as written, unless every stamp is the zone's midnight told on another clock."""
    moments = rows["date"] + pd.to_timedelta(rows["seconds"] - rows["offset"] * 60, unit="s")
    local = moments.dt.tz_localize("UTC").dt.tz_convert(timezone).dt.tz_localize(None)
    if (local == local.dt.normalize()).all():
        return local
    drifted = (rows["seconds"] > 86_399) & (rows["seconds"] < 86_400)
    return rows["date"] + pd.to_timedelta(drifted.astype(int), unit="D")


def driver_piece(table: Table, source: Source, timezone: str) -> pd.DataFrame:
    """A `value` for the first day of each month or year, which is the index."""
    source, _, shape = prepare(table, source, subdaily=False)
    table.keep(~table.cells.duplicated())
    cells, _, title = _values(table, source, shape, None)
    rows, dated = dated_rows(table, shape, cells, source, timezone, True)
    values = columns.numbers(table, cells["value"][dated], title, source, columns.NO_LOAD)
    rows = columns.numbered(rows, values)
    rows["date"] = _local_dates(rows, timezone)
    return monthly_or_yearly(table, rows, source).to_frame("value")
