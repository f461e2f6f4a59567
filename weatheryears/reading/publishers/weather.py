"""What publishers document of their humidity, wind, sun and cloud, where their files are silent."""

import re

import numpy as np
import pandas as pd

from weatheryears.reading.publishers.presets import Preset
from weatheryears.reading.table import Table

_UNITS = {
    "GHCNh": {"wind_speed": "m/s"},
    "ASOS": {"dwpf": "F", "dwpc": "C", "sknt": "knots", "sped": "mph"},
    "ERA5": {"ssrd": "J/m2", "tcc": "fraction", "si10": "m/s"},
    "Meteostat": {"wspd": "km/h", "cldc": "oktas"},
}
SUN_STAMPS = {"Open-Meteo": "end", "ERA5": "end", "NSRDB": "middle"}
# The middle of each of the ranges that airports report.
_OKTAS = {"CLR|SKC|NSC|NCD": 0, "FEW": 1.5, "SCT": 3.5, "BKN": 6, "OVC|VV": 8}
_SKY = re.compile(rf"({'|'.join(_OKTAS)})(?![A-Z])")


def usual_unit(preset: Preset, name: str) -> str | None:
    if preset.name == "NOAA LCD" and name == "HourlyWindSpeed":
        return {"F": "mph", "C": "m/s"}.get(preset.keys.get("unit", ""))
    return _UNITS.get(preset.name, {}).get(name)


def holds_sky_codes(table: Table, column: int) -> bool:
    return any(map(_SKY.match, table.sample(column)))


def sky_oktas(table: Table, column: int, text: pd.Series) -> np.ndarray:
    """The cover of codes such as 'BKN:07'. A higher layer's code counts the layers below it."""
    name = table.names[column]
    for layer in "234" if name.endswith("1") else "":
        for higher in table.matches(name[:-1] + layer)[:1]:
            text = text + " " + table.text_at(higher, text.index).to_numpy()
    oktas = np.full(len(text), np.nan)
    for codes, cover in _OKTAS.items():
        oktas[text.str.contains(codes).to_numpy()] = cover
    return oktas
