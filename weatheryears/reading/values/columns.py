"""A column's text as numbers, less what is marked missing or has failed a check."""

import numpy as np
import pandas as pd

from weatheryears.reading.numbers import parse_numbers
from weatheryears.reading.publishers.presets import Preset
from weatheryears.reading.publishers.quality import failed_checks
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table
from weatheryears.reading.values import units

LISTED = 12
COMPARED_ROWS = 48
NO_LAYER = (-9999, -99999, -999999, -999.9, -9999.9, -999.99)
NO_LOAD = (-999, *NO_LAYER)
NO_TEMPERATURE = (*NO_LOAD, -99.9, -99.99, 999, 999.9, 9999, 9999.9, 99999)
NO_SUN = (*NO_LOAD, -99.9, 9999, 9999.9, 99999)  # 999 W/m2 is a bright noon


def drop_failed(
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


def _check_continues(table: Table, values: pd.Series, title: str, line: int, small: bool) -> None:
    """Where rows gain cells, a column whose values break off there has been pushed aside."""
    before = values[values.index < line].tail(COMPARED_ROWS)
    after = values[values.index >= line].head(COMPARED_ROWS)
    if before.empty and after.empty:
        return
    low, high = sorted([before.median(), after.median()])
    spread = max(before.max() - before.min(), after.max() - after.min())
    is_apart = high - low > (max(2 * spread, 10) if small else max(spread, abs(high) / 3))
    if before.empty or after.empty or is_apart or (not small and 0 < 5 * low < high):
        raise table.error(
            line,
            f"the number of cells changes here, and '{title}' does not carry on as before, so its "
            "column has probably moved. Split the file here, and give each part its own headings.",
        )


def numbers(
    table: Table, text: pd.Series, title: str, source: Source, marks: tuple[float, ...]
) -> np.ndarray:
    """The values, NaN where they are one of `marks`."""
    small = marks is NO_TEMPERATURE
    values = parse_numbers(table, text, title, source.decimal, small=small)
    missing = np.isin(values, marks)
    if missing.any():
        table.notes.append(f"{values[missing][0]:g} is taken as missing")
    values = np.where(missing, np.nan, values)
    if table.widened_at and text.index.min() < table.widened_at <= text.index.max():
        known = pd.Series(values, text.index).dropna()
        _check_continues(table, known, title, table.widened_at, small)
    return values


def celsius(
    table: Table, text: pd.Series, title: str, source: Source, preset: Preset
) -> tuple[np.ndarray, str | None]:
    """The values in Celsius, and the unit that they were read in."""
    values = numbers(table, text, title, source, NO_TEMPERATURE)
    if np.isnan(values).all():
        return values, None
    unit = units.temperature_unit(table, source.unit, preset.keys.get("unit"), title, text)
    if not (unit or "").startswith("tenths"):
        values[values == -99] = np.nan
    return units.in_celsius(table, unit, title, values), unit


def numbered(rows: pd.DataFrame, values: np.ndarray) -> pd.DataFrame:
    """The rows with their `value` and `line`."""
    return rows.assign(value=values).rename_axis("line").reset_index()
