"""The unit of a column's values: as the source says, or else the file, or else its publisher."""

import re
import unicodedata

import numpy as np
import pandas as pd

from weatheryears.errors import InputError
from weatheryears.reading.layout.titles import fields, legend
from weatheryears.reading.numbers import UNIT_SUFFIX
from weatheryears.reading.table import Table
from weatheryears.reading.words import plain, squeezed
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
    for degrees in ("", "deg", "degree", "degrees", "grad", "graden", "o")
    for tenths in ("", "01", "tenth", "tenths", "tenthsof", "tenthsofa")
    if (degrees, name) not in (("o", "f"), ("o", "k"))
} | {"tenths": "tenths C"}
_UNIT_COLUMN = re.compile(r"(value |measure )?units?( of measure)?|uom")
# A unit in running text. In 'base 65 °F' and '$/MWh' it belongs to something else.
_IN_PROSE = re.compile(
    r"(?i)(?<![\d./])(?<!\d[ -])(?<!per )(?<!/ )(?:\b0\.1 ?|\btenths? (?:of )?(?:a )?)?"
    r"(?:(?:[°º]|\bdeg(?:rees?)?[ ._]*|\bgrad(?:en)? )(?:celsius|fahrenheit|[CF])"
    r"|\b(?:celsius|fahrenheit|kelvin|[kMG]Wh?(?:/h)?|(?:kilo|mega|giga)watt(?:[- ]?hour)?s?))\b"
)


def _with_tenths(text: str) -> str:
    """'1/10 °C' and 'C x 10' as '0.1 °C'."""
    text = re.sub(r"\b(1/10|0,1)(?= ?(°|deg|[CF]\b))", "0.1", text.replace("º", "°"))
    scale = r"(?:°|deg(?:rees?)? ?)?(?<![a-z])(celsius|fahrenheit|[CF])"
    return re.sub(rf"(?i){scale}[ _]?[x*\xd7] ?10(?!\d)", r"0.1 °\1", text)


def _multiplied(found: re.Match[str]) -> str:
    """'thousands of kW' as 'MW'."""
    return (
        "kMGTPE"["kMG".index(found[2].replace("K", "k")) + 1 + (found[1].lower() == "million")]
        + "W"
    )


def units_in(text: str, known: dict[str, str]) -> set[str]:
    """The units that a heading names, each by its longest spelling."""
    text = re.sub(r"(?i)(?<=[a-z]{2})(?=(?-i:[kMG]Wh?|[CF])\b)", " ", _with_tenths(text))
    words, found = plain(unicodedata.normalize("NFKC", text)).split(), set()
    while words:
        size = next((n for n in range(5, 0, -1) if "".join(words[:n]) in known), 0)
        if size and "".join(words[:size]) != "w":
            found.add(known["".join(words[:size])])
        words = words[max(size, 1) :]
    return found


def _titled_units(text: str, known: dict[str, str]) -> set[str]:
    text = re.sub(r"(?<!\d )\b((?i:thousand|million))s? (?:of )?([kKMG])W", _multiplied, text)
    text = re.sub(r"(?im)^.*\b(thousand|million).*$", "", _with_tenths(text))
    marked = re.findall(r"(?i)(?:\bunits?\b\W+|\bin |[(\[]|단위\W+|単位\W+)([^,()\]\n]+)", text)
    marked = [unit for unit in marked if not re.match(r"\W*/", unit)]  # a price, as $/MWh
    spelt = [unit for unit in marked if squeezed(unit) in known and len(unit.strip()) > 1]
    spelt += re.findall(r"(?im)\bunits?\b\W+([CFK])$", text)
    spelt += re.findall(r"(?i)temp[^(\[\n]*[(\[]([CFK])[)\]]", text)
    return units_in(" , ".join(spelt or _IN_PROSE.findall(text)), known)


def _stated_unit(table: Table, title: str, text: pd.Series, known: dict[str, str]) -> str | None:
    """The unit in the cells, a column of units, the heading or the titles above it."""
    marked = pd.Series(text[text.str.slice(-1).str.isalpha()].unique(), dtype="str")
    marked = marked[marked.str.contains(r"\d")]
    places = [" , ".join(marked.str.extract(UNIT_SUFFIX)[0].dropna().unique())]
    for column in range(len(table.names)):
        if table.called(column, _UNIT_COLUMN):
            places.append(" , ".join(table.text(column).unique()[:20]))
    for place in places:
        found = units_in(place, known)
        if len(found) > 1:
            raise InputError(
                f"{table.name} mixes the units {' and '.join(sorted(found))}. Keep one, "
                "with `where` or by editing the file."
            )
        if found:
            return found.pop()
    headed = units_in(title, known)
    if len(headed) > 1:
        raise InputError(
            f"{table.name}: '{title}' names {' and '.join(sorted(headed))}. Set `unit`."
        )
    explained = legend(table, title)
    found = (
        headed
        or units_in(" , ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", explained)), known)
        or _titled_units(explained, known)
        or _titled_units(table.preamble, known)
    )
    return found.pop() if len(found) == 1 else None


def _unit(
    table: Table,
    given: str | None,
    usual: str | None,
    title: str,
    text: pd.Series,
    known: dict[str, str],
) -> str | None:
    """`given` is the source's unit, and `usual` the publisher's."""
    usual = known.get(squeezed(usual or ""))
    if given is None:
        stated = _stated_unit(table, title, text, known)
        if stated or usual:
            why = "the file says" if stated else "is usual for its publisher"
            table.notes.append(f"unit {stated or usual}, as {why}")
        return stated or usual
    if squeezed(given) not in known:
        is_power = known is POWER_UNITS
        choices = "kW, MW, GW, kWh, MWh, GWh" if is_power else "C, F, K, tenths C, tenths F"
        raise InputError(f"{table.name}: unit = '{given}' is not known. Choose from {choices}.")
    unit, headed = known[squeezed(given)], units_in(title, known)
    if not headed and known is TEMPERATURE_UNITS:
        headed = _titled_units(legend(table, title), known) or _titled_units(table.preamble, known)
    if headed and unit not in headed and unit.removeprefix("tenths ") not in headed:
        table.doubts.append(f"'{title}' is read in {unit}, as `unit` says, against its heading.")
    return unit


def power_unit(
    table: Table, given: str | None, usual: str | None, title: str, text: pd.Series
) -> tuple[float, bool]:
    """The factor to MW or MWh, and whether the values are energy."""
    unit = _unit(table, given, usual, title, text, POWER_UNITS)
    if unit is None:
        if re.search(r"(?i)\b(thousands?|millions?|000s?|MU)\b", title):
            raise InputError(f"{table.name}: '{title}' is in a unit that is not known. Set `unit`.")
        if said := fields(table).get("units") or fields(table).get("unit"):
            table.doubts.append(
                f"its title gives the unit as '{said[:40]}', which is not known, so the values are "
                'read as MW. Set unit = "MW" to confirm, or another `unit`.'
            )
        table.notes.append("unit MW assumed; set `unit` if it is another")
        unit = "MW"
    scale = 1000.0 if given is None and re.search(r"(?i)\b(thousands?|1?,?000s?)\b", title) else 1.0
    return MEGAWATTS[unit.removesuffix("h")] * scale, unit.endswith("h")


def temperature_unit(
    table: Table, given: str | None, usual: str | None, title: str, text: pd.Series
) -> str | None:
    return _unit(table, given, usual, title, text, TEMPERATURE_UNITS)


def in_degrees_c(values: np.ndarray, unit: str) -> np.ndarray:
    degrees = values / 10 if unit.startswith("tenths") else values
    return {"C": degrees, "F": to_celsius(degrees), "K": degrees - 273.15}[unit[-1]]


def in_celsius(table: Table, unit: str | None, title: str, values: np.ndarray) -> np.ndarray:
    seen = values[np.isfinite(values)]
    if not seen.size:
        return values
    span = f"{table.name}: '{title}' runs from {seen.min():g} to {seen.max():g}"
    cure = 'Set `unit` to "C", "F", "K" or "tenths C".'
    if unit is None:
        raise InputError(f"{span}, and the file does not say in what unit. {cure}")
    celsius = in_degrees_c(values, unit)
    impossible = int(((celsius > HOTTEST_C) | (celsius < COLDEST_C)).sum())
    if impossible > max(2, seen.size / 10) or impossible == seen.size:
        raise InputError(f"{span}, which cannot be air temperature in {unit}. {cure}")
    return celsius
