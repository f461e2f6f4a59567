"""The units of humidity, wind, sun and cloud, as headings spell them."""

import re
from typing import NamedTuple

import numpy as np

from weatheryears.errors import InputError
from weatheryears.reading.layout.titles import legend
from weatheryears.reading.table import Table
from weatheryears.reading.values.units import TEMPERATURE_UNITS, in_degrees_c, units_in
from weatheryears.reading.words import spaced
from weatheryears.variables import CLOUD, DEW_POINT, HUMIDITY, SUN, WIND, Variable


class Unit(NamedTuple):
    """`factor` leads to the variable's own unit. An energy is first spread over its interval."""

    spellings: str
    factor: float
    is_energy: bool = False


_AREA = r" ?(per )?(m ?2|sq m|square met\w+)"
_SHARES = {
    "%": Unit(r"pct|per ?cent\w*|procent\w*|prozent", 1),
    "fraction": Unit(r"frac(tion)?|0 1$", 100),
}
_UNITS = {
    HUMIDITY: _SHARES,
    CLOUD: _SHARES
    | {
        "oktas": Unit(r"o[ck]tas?|octants|eighths|achtsten|1 8", 12.5),
        "tenths": Unit("tenths", 10),
    },
    WIND: {
        "tenths m/s": Unit(r"(0 1|1 10|tenths( of)?( a)?) m ?s|m ?s x ?10", 0.1),
        "km/h": Unit(r"km ?(per |p)?h(r|our)?|kph|kilomet\w+ (per )?hour", 1 / 3.6),
        "mph": Unit(r"mp ?h|mi(les)? (per )?h(r|our)?", 0.44704),
        "knots": Unit(r"knots?|kts?|kn", 1852 / 3600),
        "m/s": Unit(r"m ?(per |p)?s(ec)?|met\w+ (per )?sec\w*", 1),
    },
    SUN: {
        "W/m2": Unit(rf"w(atts?)?{_AREA}", 1),
        "kW/m2": Unit(rf"k ?w{_AREA}", 1000),
        "Wh/m2": Unit(rf"wh{_AREA}", 3600, True),
        "kWh/m2": Unit(rf"k ?w ?h(r)?{_AREA}", 3.6e6, True),
        "J/m2": Unit(rf"j{_AREA}", 1, True),
        "kJ/m2": Unit(rf"kj{_AREA}", 1e3, True),
        "MJ/m2": Unit(rf"mj{_AREA}", 1e6, True),
        "J/cm2": Unit(r"j ?(per )?cm ?2", 1e4, True),
    },
}
_AN_HOUR = re.compile(r"2 ?(per |an )?h(r|our)?\b")


def _unit_in(text: str, variable: Variable) -> str | None:
    if variable is DEW_POINT:
        found = units_in(text, TEMPERATURE_UNITS)
        return found.pop() if len(found) == 1 else None
    words = spaced(text.replace("%", " pct "))
    units = _UNITS[variable].items()
    return next(
        (name for name, unit in units if re.search(rf"\b({unit.spellings})\b", words)), None
    )


def _evident(variable: Variable, seen: np.ndarray) -> str | None:
    """A share's unit, where its values leave only one."""
    high = np.quantile(seen, 0.9)
    if variable in (HUMIDITY, CLOUD) and high <= 1.05 and (seen % 1 != 0).any():
        return "fraction"
    return "%" if high > {HUMIDITY: 1.05, CLOUD: 10}.get(variable, np.inf) else None


def _cure(variable: Variable) -> str:
    names = ["C", "F", "K", "tenths C"] if variable is DEW_POINT else _UNITS[variable]
    return f"Set `{variable.key}_unit` to one of {', '.join(names)}."


def weather_unit(
    table: Table,
    variable: Variable,
    title: str,
    values: np.ndarray,
    given: str | None,
    usual: str | None,
) -> str:
    """The unit that the source gives, or else the file states, or else is `usual` for the file."""
    explained = " , ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", legend(table, title)))
    stated = _unit_in(title, variable) or _unit_in(explained, variable)
    if given:
        if not (unit := _unit_in(given, variable)):
            raise InputError(f"{table.name}: the unit '{given}' is not known. {_cure(variable)}")
        if stated and stated != unit:
            table.doubts.append(
                f"'{title}' is read in {unit}, as `{variable.key}_unit` says, against its heading."
            )
        return unit
    evident = _evident(variable, values[np.isfinite(values)])
    for unit, why in ((stated, "the file says"), (usual, "is usual in such a file"), (evident, "")):
        if unit:
            why = why or "its values show"
            table.notes.append(f"{variable.label} from '{title}', in {unit}, as {why}")
            return unit
    raise InputError(
        f"{table.name}: '{title}' runs from {np.nanmin(values):g} to {np.nanmax(values):g}, and "
        f"the file does not say in what unit. {_cure(variable)}"
    )


def converted(
    table: Table, variable: Variable, title: str, values: np.ndarray, unit: str, seconds: np.ndarray
) -> np.ndarray:
    """The values in the variable's own unit. `seconds` is the length of each one's interval."""
    if variable is DEW_POINT:
        found = in_degrees_c(values, unit)
    elif unit == "oktas":
        found = np.where(values == 9, 8, values) * _UNITS[CLOUD][unit].factor  # 9 is a hidden sky
    else:
        _, factor, is_energy = _UNITS[variable][unit]
        lasting = 3600 if _AN_HOUR.search(spaced(title)) else seconds
        found = values * factor / (lasting if is_energy else 1)
    seen = found[np.isfinite(found)]
    impossible = int(((seen < variable.lowest) | (seen > variable.highest)).sum())
    if impossible > max(2, seen.size / 10) or 0 < impossible == seen.size:
        raise InputError(
            f"{table.name}: '{title}' runs from {np.nanmin(values):g} to {np.nanmax(values):g}, "
            f"which cannot be {variable.label} in {unit}. Check `{variable.key}`. {_cure(variable)}"
        )
    return found
