"""One table as a piece of a series: intervals within the day, days, or a driver's dates."""

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.layout.shapes import Shape, find_shape, lengthen
from weatheryears.reading.numbers import parse_numbers
from weatheryears.reading.publishers.presets import Preset, apply_preset, failed_checks
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.times.intervals import to_intervals
from weatheryears.reading.times.rows import dated_rows
from weatheryears.reading.values import measures
from weatheryears.reading.values.periods import held_over_hours, monthly_or_yearly
from weatheryears.reading.values.repeats import check_one_series, drop_repeats
from weatheryears.reading.zones import zone_in_column

LISTED = 12
_NO_LOAD = (-999, -9999, -99999, -999999, -999.9, -9999.9, -999.99)
_NO_TEMPERATURE = (*_NO_LOAD, -99.9, -99.99, 999, 999.9, 9999, 9999.9, 99999)
_EXTREMES = {"min": "tmin_c", "max": "tmax_c", "mean": "tmean_c"}


class NotHourlyError(InputError):
    """The file has one row a day, or fewer."""


def _prepare(
    table: Table, source: Source, *, daily: bool = False, subdaily: bool = True
) -> tuple[Source, Preset, Shape]:
    if table.cells.empty:
        raise NotHereError(f"{table.name} has no rows. Download or save it again.")
    source, preset = apply_preset(table, source, daily)
    if source.where:
        table.select(source.where)
    shape = find_shape(table, source, subdaily)
    if subdaily and "zone" in shape.roles and not source.clock:
        source = source.model_copy(update={"clock": zone_in_column(table, shape.roles["zone"])})
    return source, preset, shape


def _taken(table: Table, source: Source, shape: Shape) -> set[int]:
    return shape.columns | {table.find(name, "where") for name in source.where or {}}


def _heading(table: Table, shape: Shape) -> str:
    columns = [c for role, c in shape.roles.items() if role not in ("zone", "repeat")]
    return " ".join(table.label(column) for column in columns + shape.across[:1])


def _drop_failed(
    table: Table, preset: Preset, column: int, dated: np.ndarray, rows: pd.DataFrame
) -> pd.Series:
    """The column's text, less what its publisher rejects. That may be a real extreme, so say so."""
    text = table.text(column)[dated]
    if not (preset.quality or preset.suspect):
        return text
    codes = failed_checks(table, preset, column)[dated]
    failed = (codes != "").to_numpy()
    if failed.any():
        found = pd.DataFrame({"date": rows["date"].array, "text": text.array, "code": codes.array})
        found = found[failed].sort_values("code", key=lambda code: code != "flag O", kind="stable")
        shown = max(LISTED, int((found["code"] == "flag O").sum()))
        listed = [f"{d:%Y-%m-%d} {t} ({c})" for d, t, c in found.head(shown).to_numpy()]
        table.doubts.append(
            f"left out {len(found)} of '{table.names[column]}' that failed the publisher's checks: "
            f"{', '.join(listed)}{', ...' if len(found) > shown else ''}. To keep a real one, list "
            "a small file with that value after this file."
        )
    text = text.mask(failed, "")
    return text.str.replace(preset.trailer, "", regex=True) if preset.trailer else text


def _numbers(
    table: Table, text: pd.Series, title: str, source: Source, marks: tuple[float, ...]
) -> np.ndarray:
    values = parse_numbers(table, text, title, source.decimal, small=marks is _NO_TEMPERATURE)
    missing = np.isin(values, marks)
    if missing.any():
        table.notes.append(f"{values[missing][0]:g} is taken as missing")
    return np.where(missing, np.nan, values)


def _celsius(table: Table, text: pd.Series, title: str, source: Source) -> np.ndarray:
    values = _numbers(table, text, title, source, _NO_TEMPERATURE)
    if "tenth" not in f"{source.unit} {title}".lower() and "0.1" not in f"{source.unit} {title}":
        values[values == -99] = np.nan
    return measures.in_celsius(table, source.unit, title, text, values)


def _values(
    table: Table, source: Source, shape: Shape, measure: str | None
) -> tuple[pd.DataFrame, int | None, str]:
    """The cells in long form, the column of values unless the rows are wide, and its title."""
    if shape.across:
        return lengthen(table, shape, None), None, table.label(shape.across[0])
    column = measures.value_column(table, source.value, _taken(table, source, shape), measure)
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


def _numbered(rows: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    return rows.assign(value=values).rename_axis("line").reset_index()


def power_piece(table: Table, source: Source, timezone: str, layer: bool) -> pd.DataFrame:
    """Intervals with `start`, `step` and `value` in MW."""
    source, _, shape = _prepare(table, source)
    cells, _, title = _values(table, source, shape, None if layer else "load")
    coarse = layer and "hour" not in cells and "period" not in cells
    rows, dated = dated_rows(table, shape, cells, source, timezone, coarse)
    text = cells["value"][dated]
    factor, energy = measures.power_unit(table, source.unit, title, text)
    marks = _NO_LOAD[1:] if layer else _NO_LOAD
    rows = _numbered(rows, _numbers(table, text, title, source, marks) * factor)
    del cells, text
    check_one_series(table, rows)
    if not _is_subdaily(rows):
        if layer:
            return held_over_hours(table, rows, shape, timezone, energy)
        raise _not_hourly(
            table, 'Load is needed by the hour: name its columns, as in time = ["Date", "Hour"].'
        )
    found = to_intervals(table, rows, source, _heading(table, shape), timezone, reading=False)
    found = drop_repeats(table, found, "start")
    if energy:
        found["value"] *= 3600 / found["step"]
    return found


def hourly_temperature_piece(table: Table, source: Source, timezone: str) -> pd.DataFrame:
    """Readings with `start` and `value` in Celsius."""
    source, preset, shape = _prepare(table, source)
    if not (shape.across or {"hour", "period"} & set(shape.roles)):
        # Before the values are looked for, since a daily file has several columns of them.
        times = lengthen(table, shape, None).assign(value="")
        if not _is_subdaily(dated_rows(table, shape, times, source, timezone, False)[0]):
            raise _not_hourly(table, "Give it as `daily`, or name its column of hours in `time`.")
    cells, column, title = _values(table, source, shape, "temperature")
    rows, dated = dated_rows(table, shape, cells, source, timezone, False)
    if not _is_subdaily(rows):
        raise _not_hourly(table, "Give it as `daily`.")
    text = cells["value"][dated]
    if column is not None:
        text = _drop_failed(table, preset, column, dated, rows)
    rows = _numbered(rows, _celsius(table, text, title, source))
    check_one_series(table, rows)
    found = to_intervals(table, rows, source, _heading(table, shape), timezone, reading=True)
    if preset.reports:
        found = found.drop_duplicates(["start", "value"])
    else:
        found = drop_repeats(table, found, "start")
    return found.assign(step=0.0)


def _extreme_columns(table: Table, source: Source, shape: Shape) -> dict[str, int]:
    named = {"min": source.min, "max": source.max, "mean": source.mean or source.value}
    if any(named.values()):
        return {key: table.find(name, key) for key, name in named.items() if name}
    taken = _taken(table, source, shape)
    columns = {}
    for key in _EXTREMES:
        found = measures.named_like(table, measures.candidates(table, taken), key)
        if len(found) > 1:
            raise InputError(
                f"{table.name} has several columns that may be the day's {key}: "
                f"{table.listed(found)}. Set `{key}` to the one meant."
            )
        if found:
            columns[key] = found[0]
            table.notes.append(f"{key} from {table.listed(found)}")
    return columns or {"mean": measures.value_column(table, None, taken, "temperature")}


def daily_temperature_piece(table: Table, source: Source, timezone: str) -> pd.DataFrame:
    """Days in Celsius, indexed by date, with a column for each of min, max and mean it has."""
    source, preset, shape = _prepare(table, source, daily=True, subdaily=False)
    hourly = InputError(f"{table.name} has several temperatures a day. Give it as `hourly`.")
    if shape.across:
        raise hourly
    days = {}
    for key, column in _extreme_columns(table, source, shape).items():
        cells = lengthen(table, shape, column)
        rows, dated = dated_rows(table, shape, cells, source, timezone, False)
        text = _drop_failed(table, preset, column, dated, rows)
        rows = _numbered(rows, _celsius(table, text, table.label(column), source))
        rows = rows.dropna(subset="value")
        check_one_series(table, rows)
        if rows["date"].duplicated().mean() > 0.5 and rows["seconds"].nunique() > 2:
            raise hourly
        rows["date"] = _local_dates(rows, timezone)
        days[_EXTREMES[key]] = drop_repeats(table, rows, "date").set_index("date")["value"]
    found = pd.concat(days, axis=1, sort=True)
    if len(found) > 2 and (found.index.day == 1).all():
        raise InputError(f"{table.name} has a row a month. Temperatures are needed by the day.")
    if {"tmin_c", "tmax_c"} <= set(found) and (found["tmin_c"] > found["tmax_c"]).mean() > 0.5:
        raise InputError(f"{table.name}: most minima are above their maxima. Swap `min` and `max`.")
    return found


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
    source, _, shape = _prepare(table, source, subdaily=False)
    table.keep(~table.cells.duplicated())
    cells, _, title = _values(table, source, shape, None)
    rows, dated = dated_rows(table, shape, cells, source, timezone, True)
    rows = _numbered(rows, _numbers(table, cells["value"][dated], title, source, _NO_LOAD))
    rows["date"] = _local_dates(rows, timezone)
    return monthly_or_yearly(table, rows, source).to_frame("value")
