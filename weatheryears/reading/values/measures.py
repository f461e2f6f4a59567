"""Which column holds the values, and in what unit."""

import re
import unicodedata

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.numbers import UNIT_SUFFIX, is_numeric
from weatheryears.reading.table import NotHereError, Table
from weatheryears.reading.words import (
    MEASURES,
    NOT_A_MEASURE,
    SERIES_COLUMN,
    TIME_PARTS,
    plain,
    spaced,
    squeezed,
)
from weatheryears.units import COLDEST_C, HOTTEST_C, to_celsius

MEGAWATTS = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "GW": 1e3, "TW": 1e6, "万kW": 10.0}
POWER_UNITS = {
    **{squeezed(unit + hour): unit + hour for unit in MEGAWATTS for hour in ("", "h")},
    **{
        f"{prefix}watt{ending}": f"{letter}W{'h' if 'hour' in ending else ''}"
        for prefix, letter in (("kilo", "k"), ("mega", "M"), ("giga", "G"))
        for ending in ("", "s", "hour", "hours")
    },
    **{squeezed(f"{unit}h/h"): unit for unit in MEGAWATTS},
    **dict.fromkeys(("amw", "mwa", "mwmed"), "MW"),
}
_SCALES = {"C": ("celsius", "centigrade"), "F": ("fahrenheit",), "K": ("kelvin",)}
TEMPERATURE_UNITS = {
    f"{tenths}{degrees}{name}": f"{'tenths ' if tenths else ''}{scale}"
    for scale, names in _SCALES.items()
    for name in (scale.lower(), *names)
    for degrees in ("", "deg", "degree", "degrees", "o")
    for tenths in ("", "01", "tenth", "tenths", "tenthsof", "tenthsofa")
    if (degrees, name) not in (("o", "f"), ("o", "k"))
} | {"tenths": "tenths C"}
_UNIT_COLUMN = re.compile(r"(value |measure )?units?( of measure)?|uom")


def candidates(table: Table, taken: set[int]) -> list[int]:
    """The columns of numbers that are not times or labels."""
    return [
        column
        for column, name in enumerate(table.names)
        if column not in taken
        and not NOT_A_MEASURE.fullmatch(spaced(name))
        and not any(table.called(column, part) for part in (SERIES_COLUMN, TIME_PARTS["year"]))
        and is_numeric(table.sample(column))
    ]


def named_like(table: Table, columns: list[int], measure: str) -> list[int]:
    return [column for column in columns if table.called(column, MEASURES[measure])]


def value_column(table: Table, name: str | None, taken: set[int], measure: str | None) -> int:
    """The column that `value` names, or the only one that it could name."""
    if name:
        return table.find(name, "value")
    numeric = candidates(table, taken)
    found = (named_like(table, numeric, measure) if measure else []) or numeric
    if not found:
        raise NotHereError(
            f"{table.name} has no column of numbers beside its times. Its columns are "
            f"{table.listed(list(range(len(table.names))))}. Set `value`."
        )
    if len(found) > 1:
        raise InputError(
            f"{table.name} has several columns of numbers: {table.listed(numeric)}. "
            "Set `value` to the one meant."
        )
    # A column that is named as the measure but holds no numbers must not lose to a bystander.
    if measure and not named_like(table, found, measure):
        others = [i for i in range(len(table.names)) if i not in taken]
        rivals = [m for m in MEASURES if m != measure and named_like(table, found, m)]
        if rivals or named_like(table, others, measure):
            raise NotHereError(
                f"{table.name} has numbers only under {table.listed(found)}, which does not look "
                f"like {measure}. Set `value` to the column meant."
            )
    table.notes.append(f"values from {table.listed(found)}")
    return found[0]


def _units_in(text: str, known: dict[str, str]) -> set[str]:
    """The units that a heading names, each by its longest spelling."""
    text = re.sub(r"(?i)(?<=[a-z]{2})(?=(?-i:[kMG]Wh?|[CF])\b)", " ", text.replace("º", "°"))
    words, found = plain(unicodedata.normalize("NFKC", text)).split(), set()
    while words:
        size = next((n for n in range(5, 0, -1) if "".join(words[:n]) in known), 0)
        if size and "".join(words[:size]) != "w":
            found.add(known["".join(words[:size])])
        words = words[max(size, 1) :]
    return found


def _stated_unit(table: Table, title: str, text: pd.Series, known: dict[str, str]) -> str | None:
    """The unit in the cells, a column of units, the heading or the titles above it."""
    marked = pd.Series(text[text.str.slice(-1).str.isalpha()].unique(), dtype="str")
    marked = marked[marked.str.contains(r"\d")]
    places = [" , ".join(marked.str.extract(UNIT_SUFFIX)[0].dropna().unique())]
    for column in range(len(table.names)):
        if table.called(column, _UNIT_COLUMN):
            places.append(" , ".join(table.text(column).unique()[:20]))
    for place in places:
        found = _units_in(place, known)
        if len(found) > 1:
            raise InputError(
                f"{table.name} mixes the units {' and '.join(sorted(found))}. Keep one, "
                "with `where` or by editing the file."
            )
        if found:
            return found.pop()
    above = re.findall(
        r"(?i)(?:\bunits?\b\W+|\bin |[(\[]|단위\W+|単位\W+)([^,()\n]+)", table.preamble
    )
    spelt = [unit for unit in above if squeezed(unit) in known and len(unit.strip()) > 1]
    spelt += re.findall(r"(?im)\bunits?\b\W+([CFK])$", table.preamble)
    for place in (title, " , ".join(spelt)):
        found = _units_in(place, known)
        if len(found) > 1 and place == title:
            return None if known is TEMPERATURE_UNITS else _ask_unit(table, title, found)
        if len(found) == 1:
            return found.pop()
    return None


def _ask_unit(table: Table, title: str, found: set[str]) -> str:
    raise InputError(f"{table.name}: '{title}' names {' and '.join(sorted(found))}. Set `unit`.")


def _unit(
    table: Table, given: str | None, title: str, text: pd.Series, known: dict[str, str]
) -> str | None:
    if given is None:
        stated = _stated_unit(table, title, text, known)
        if stated:
            table.notes.append(f"unit {stated}, as the file says")
        return stated
    if squeezed(given) not in known:
        is_power = known is POWER_UNITS
        choices = "kW, MW, GW, kWh, MWh, GWh" if is_power else "C, F, K, tenths C, tenths F"
        raise InputError(f"{table.name}: unit = '{given}' is not known. Choose from {choices}.")
    unit, headed = known[squeezed(given)], _units_in(title, known)
    if headed and unit not in headed and unit.removeprefix("tenths ") not in headed:
        table.doubts.append(f"'{title}' is read in {unit}, as `unit` says, against its heading.")
    return unit


def power_unit(table: Table, given: str | None, title: str, text: pd.Series) -> tuple[float, bool]:
    """The factor to MW or MWh, and whether the values are energy."""
    unit = _unit(table, given, title, text, POWER_UNITS)
    if unit is None:
        if re.search(r"(?i)\b(thousands?|millions?|000s?|MU)\b", title):
            raise InputError(f"{table.name}: '{title}' is in a unit that is not known. Set `unit`.")
        table.notes.append("unit MW assumed; set `unit` if it is another")
        unit = "MW"
    scale = 1000.0 if given is None and re.search(r"(?i)\b(thousands?|1?,?000s?)\b", title) else 1.0
    return MEGAWATTS[unit.removesuffix("h")] * scale, unit.endswith("h")


def in_celsius(
    table: Table, given: str | None, title: str, text: pd.Series, values: np.ndarray
) -> np.ndarray:
    seen = values[np.isfinite(values)]
    if not seen.size:
        return values
    unit = _unit(table, given, title, text, TEMPERATURE_UNITS)
    span = f"{table.name}: '{title}' runs from {seen.min():g} to {seen.max():g}"
    cure = 'Set `unit` to "C", "F", "K" or "tenths C".'
    if unit is None:
        raise InputError(f"{span}, and the file does not say in what unit. {cure}")
    degrees = values / 10 if unit.startswith("tenths") else values
    celsius = {"C": degrees, "F": to_celsius(degrees), "K": degrees - 273.15}[unit[-1]]
    impossible = int(((celsius > HOTTEST_C) | (celsius < COLDEST_C)).sum())
    if impossible > max(2, seen.size / 10) or impossible == seen.size:
        raise InputError(f"{span}, which cannot be air temperature in {unit}. {cure}")
    return celsius
