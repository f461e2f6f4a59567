"""First drafts of a study file, for a person to read and finish."""

import json
import os
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from resources.study.draft_weather import offered_weather
from resources.study.local_holidays import suggest_calendar
from weatheryears.calendars.special_days import subdivisions, warn_of_gaps
from weatheryears.errors import InputError, gathering_warnings, quietly
from weatheryears.reading import (
    Reading,
    Source,
    find_files,
    read_hourly_temperature,
    read_load,
    read_temperature,
)
from weatheryears.reading.values.pieces import NotHourlyError
from weatheryears.reading.zones import zone

_THERMAL = 'model = "thermal"  # the more accurate; left out, it is "council"\n'
_FORECAST_YEARS = """\
# The seven years after the last year of load. Or name them, as "2030-2035".
forecast_years = { after_load = 1, count = 7 }
# Left out, this is every complete year of the temperature record.
# weather_years = "1980-"
"""
_OPTIONAL = """\
# Growth may also follow a driver, such as employment.
# [[region.driver]]
# name = "employment"
# files = "employment.csv"
# growth = 0.01  # a year, past the file's end
"""
_REANALYSIS = """\
# ERA5's temperature, dew point, wind and sun, which `weatheryears fetch` downloads. Open-Meteo is
# free for non-commercial use only, with credit (CC BY 4.0). For commercial use, get a free key from
# Copernicus and set reanalysis = "cds".
hourly = { reanalysis = "open-meteo", since = 1940 }
"""
_AUTHORITIES = "AVA BPAT CHPD DOPD GCPD IPCO NWMT PACW PGE PSEI SCL TPWR"
_AIRPORTS = {
    "seattle": ("USW00024233", 0.492),
    "portland": ("USW00024229", 0.258),
    "spokane": ("USW00024157", 0.219),
    "boise": ("USW00024131", 0.062),
}


@dataclass(frozen=True)
class Draft:
    """The study's text, and what its files left open."""

    text: str
    questions: list[str]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str) -> str:
    """Whatever a file's headings hold, a comment stays a comment."""
    printable = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    return "".join(f"# {line}\n" for line in textwrap.wrap(printable, 98))


def _relative(entry: str, folder: Path) -> str:
    """From the study's folder, unless the entry is an absolute path to somewhere else."""
    given = Path(entry.replace("\\", "/")).expanduser()
    path = given.absolute()
    if given.is_absolute() and not path.is_relative_to(folder.resolve()):
        return path.as_posix()
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _holidays(given: str | None, timezone: str) -> tuple[str, list[str]]:
    """The key under a comment on where it came from, and what is wrong with its calendar."""
    calendar = given or suggest_calendar(timezone)
    about = 'A country, or a state such as "AU-VIC".'
    if calendar is None:
        question = f"The zone {timezone} points to no holiday calendar. Set `holidays`."
        comments = _comment(about) + _comment(f"TO SETTLE: {question}")
        return f'{comments}# holidays = "US"\n', [question]
    with gathering_warnings() as gaps:
        warn_of_gaps(calendar, [date.today().year])
    if not given and "-" in calendar:
        others = ", ".join(part for part in subdivisions(calendar) if part != calendar)
        about = f"Those of the time zone's city. For a region elsewhere, choose from {others}."
    comments = "".join(map(_comment, [about, *(f"TO SETTLE: {gap}" for gap in gaps)]))
    return f"{comments}holidays = {_toml(calendar)}\n", gaps


def _try_reading(
    read: Callable[[Source, str, Path], Reading], source: Source, timezone: str, folder: Path
) -> tuple[str, list[str], Reading | None]:
    """The source's keys under comments on how it was read, and what is still open."""
    entries = [source.files] if isinstance(source.files, str) else source.files or []
    find_files(source, Path())
    paths = [_relative(entry, folder) for entry in entries]
    keys = source.model_dump(exclude_none=True) | {"files": paths[0] if len(paths) == 1 else paths}
    found, lines = None, []
    try:
        with gathering_warnings() as questions:
            found = read(source, timezone, Path())
    except InputError as error:
        questions = [str(error)]
    if found:
        times = found.values.iloc[:, 0]
        span = f"{times.iloc[0]:%Y-%m-%d} to {times.iloc[-1]:%Y-%m-%d}"
        lines = [f"{len(times):,} values, {span}{' (UTC)' * (times.name == 'time_utc')}."]
        lines += found.notes
    comments = "".join(map(_comment, [*lines, *(f"TO SETTLE: {q}" for q in questions)]))
    return comments + "".join(f"{k} = {_toml(v)}\n" for k, v in keys.items()), questions, found


def _station_names(stations: list[Source]) -> list[str]:
    stems = [Path(str(station.files).replace("\\", "/")).name.split(".")[0] for station in stations]
    stems = [re.sub(r"[*?]", "", stem).strip("_- ")[:100] or "station" for stem in stems]
    distinct = len({re.sub(r"[^a-z0-9]", "", stem.lower()) for stem in stems}) == len(stems)
    return stems if distinct else [f"{stem} {number}" for number, stem in enumerate(stems, 1)]


def draft_study(
    name: str,
    timezone: str,
    holidays: str | None,
    load: Source,
    stations: list[Source],
    folder: Path,
    location: tuple[float, float] | None = None,
) -> Draft:
    """A study of one region, to be saved in `folder`. Paths given start at the working folder.

    A `location`, in degrees north and east, adds a station whose weather is a reanalysis.
    """
    zone(timezone)
    calendar, questions = _holidays(holidays, timezone)
    text = f"name = {_toml(name)}\ntimezone = {_toml(timezone)}\n{_THERMAL}{_FORECAST_YEARS}"
    text += f"\n[[region]]\nname = {_toml(name)}\n{calendar}"
    text += '# Left out, every year of load is fitted.\n# fit_years = "2015-"\n'
    text += "# A year, from the last day of load. Left out, the forecast stays level.\n"
    text += "# growth = 0.01\n"

    keys, open_points, _ = _try_reading(read_load, load, timezone, folder)
    questions += open_points
    text += f"\n[[region.load]]\n{keys}"
    for title, station in zip(_station_names(stations), stations, strict=True):
        keys, open_points, found = _try_reading(read_temperature, station, timezone, folder)
        questions += open_points
        text += f"\n[[region.station]]\nname = {_toml(title)}\n"
        text += "weight = 1  # its share of the region's temperature; 0 only fills others' gaps\n"
        text += f"[region.station.{_resolution(station, found, timezone)}]\n{keys}"
        if found and "time_utc" in found.values:
            text += _other_weather(station, timezone)
    if location:
        text += '\n[[region.station]]\nname = "reanalysis"\n'
        text += f"latitude = {location[0]}\nlongitude = {location[1]}\n"
        if stations:
            text += (
                "weight = 0  # it fills the gaps of the measured stations, and weather they lack\n"
            )
        text += _REANALYSIS
    return Draft(f"{text}\n{_OPTIONAL}", questions)


def _other_weather(station: Source, timezone: str) -> str:
    """A key for each variable in the station's files. One that needs more is left as a comment."""
    return "".join(
        (f"{_comment(need)}# " if need else "") + f"{key} = {_toml(name)}\n"
        for key, name, need in offered_weather(station, timezone)
    )


def _resolution(station: Source, found: Reading | None, timezone: str) -> str:
    if found:
        return "daily" if "date" in found.values else "hourly"
    # The times are read before the values, so a file that fails for its unit still tells.
    with quietly():
        try:
            read_hourly_temperature(station, timezone, Path())
        except InputError as error:
            return "daily" if isinstance(error, NotHourlyError) else "hourly"
    return "hourly"


def northwest_example() -> Draft:
    """The Pacific Northwest, from public services alone, by the Council's method."""
    stations = "".join(
        f'\n[[region.station]]\nname = "{name}"\nweight = {weight}\n'
        f'daily = {{ ghcn_daily = "{code}" }}\nhourly = {{ ghcnh = "{code}", since = 1990 }}\n'
        for name, (code, weight) in _AIRPORTS.items()
    )
    text = f"""\
# Built from public services. Put a free key from https://www.eia.gov/opendata/ in the environment
# variable EIA_API_KEY, then run `weatheryears fetch` and `weatheryears run` on this file.
name = "Pacific Northwest"
timezone = "America/Los_Angeles"
model = "council"  # this study follows the Council's method; "thermal" is the more accurate
{_FORECAST_YEARS}
[[region]]
name = "northwest"
holidays = "US"
temperature_offset_f = -2.544  # with the weights below, the Council's January-April formula

# The demand of twelve balancing authorities, summed, as they reported it to EIA. Its API begins in
# January 2019, so the fit starts there, and takes in the lockdown of 2020: see `events`.
[[region.load]]
eia = {_toml(_AUTHORITIES.split())}

# Payroll employment in Washington, Oregon and Idaho, summed.
[[region.driver]]
name = "employment"
fred = ["WANA", "ORNA", "IDNA"]
growth = 0.01  # a year, past the last month published: replace it with your own outlook
{stations}"""
    return Draft(text, [])
