"""A source's humidity, wind, sun and cloud by the hour, and the columns that may hold them."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from weatheryears.errors import InputError, quietly, warn
from weatheryears.reading.containers.opening import read_tables
from weatheryears.reading.files import Piece
from weatheryears.reading.publishers.weather import holds_sky_codes
from weatheryears.reading.source import Source, find_files
from weatheryears.reading.table import Table
from weatheryears.reading.times.spacing import as_duration
from weatheryears.reading.values.joining import hour_of, join_hours
from weatheryears.reading.values.measures import candidates
from weatheryears.reading.values.preparation import prepare
from weatheryears.variables import CLOUD, DEW_POINT, HUMIDITY, SUN, VARIABLES, WIND

_NOT = (
    r"(?!.*(daily|monthly|max|min\b|peak|gust|dir|clear ?sky|diffuse|tilt|type|base"
    r"|\b(low|mid|high)\b|specific|absolute|code|flag|source|depression|chill))"
)
_HEADINGS = {
    variable: re.compile(f"{_NOT}({names})")
    for variable, names in {
        DEW_POINT: r".*(dew|taupunkt|rosee|rocio|이슬점|露点).*|td|d2m|dwp[tfc]|t2mdew",
        HUMIDITY: r".*(humid|rel hum|feuchte|humedad|습도|湿度).*|(rh|rh2m|relh|rhum)( .*)?",
        WIND: r".*(wind|\bvent\b|viento|풍속|風速).*|(ws|ws10m|wspd|sknt|sped|si10)( .*)?",
        SUN: r".*(\bghi\b|irradian|(solar|global|short ?wave) rad|globalstrahlung|일사|日射).*"
        r"|ssrd|allsky sfc sw dwn",
        CLOUD: r".*(cloud|sky cover|sky cond|bedeckung|nebulosite|운량|雲量).*|tcc|cldc|skyc1",
    }.items()
}


def _in_quarters(piece: Piece, timezone: str) -> Piece:
    """Means over hours that are not the zone's own, cut so that each hour takes its share."""
    rows = piece.values
    if (hour_of(rows["start"], timezone) == rows["start"])[rows["step"] > 1800].all():
        return piece
    quarter = rows["step"] / 4
    parts = [rows.assign(start=rows["start"] + as_duration(n * quarter)) for n in range(4)]
    return replace(piece, values=pd.concat([part.assign(step=quarter) for part in parts]))


def of_variable(pieces: list[Piece], name: str) -> list[Piece]:
    own = (replace(p, values=p.values[p.values["variable"] == name]) for p in pieces)
    return [piece for piece in own if len(piece.values)]


def join_weather(
    pieces: list[Piece], source: Source, absent: dict[str, str], timezone: str
) -> pd.DataFrame:
    """A column for each variable named, by the hour's start in UTC.

    `absent` tells, by its key, of a file that lacks a variable's column.
    """
    hours = {}
    for variable, name in source.variables.items():
        own = of_variable(pieces, variable.name)
        if variable.key in absent and not own:
            raise InputError(absent[variable.key])
        if variable.key in absent:
            warn(f"Only some files have {variable.label}: {absent[variable.key]}")
        if not own:
            warn(f"{pieces[0].name}: '{name}' has no values, so there is no {variable.label}.")
            continue
        with quietly():  # the temperature has told of any overlap
            joined = join_hours([_in_quarters(piece, timezone) for piece in own], timezone)
        hours[variable.name] = joined["value"]
    found = pd.concat(hours, axis=1, sort=True) if hours else pd.DataFrame()
    return found.reindex(columns=[variable.name for variable in source.variables])


def find_weather(source: Source, folder: Path) -> dict[str, str]:
    """By source key, the first column of the last file that is named like each variable."""
    path = find_files(source, folder)[-1]
    for table in read_tables(path, path.name, source, False):
        if isinstance(table, Table):
            try:
                _, _, shape = prepare(table, source)
            except InputError:
                continue
            skies = [i for i in range(len(table.names)) if holds_sky_codes(table, i)]
            columns = candidates(table, shape.columns) + skies
            found = {v: [i for i in columns if table.called(i, _HEADINGS[v])] for v in VARIABLES}
            return {v.key: table.names[own[0]] for v, own in found.items() if own}
    return {}
