"""Copies of a user's PRAS system with the load replaced. A file of load alone is not valid."""

import io
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR
from weatheryears.errors import InputError, suggest
from weatheryears.export.draft import Draft
from weatheryears.export.fidelity import UNITS_PER_MW, Losses
from weatheryears.export.selection import Selection

LOAD = "regions/load"
_ONE_HOUR = {(1, "h"), (60, "min"), (3600, "sec")}
_FURTHEST_ZONES_HOURS = 26


@dataclass(frozen=True)
class System:
    """What the export needs to know of a PRAS file. `load` is timesteps by regions."""

    path: Path
    regions: list[str]
    start: datetime
    unit: str
    load: np.ndarray


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def read_system(path: Path) -> System:
    if not path.is_file():
        raise InputError(f"There is no PRAS file {path}. Correct --pras-file.")
    try:
        with h5py.File(path, "r") as file:
            given = {key: _text(value) for key, value in file.attrs.items()}
            regions = [_text(name) for name in file["regions/_core"]["name"]]
            start = datetime.fromisoformat(given["start_timestamp"])
            system = System(path, regions, start, given["power_unit"], file[LOAD][()])
            step = int(given["timestep_length"]), given["timestep_unit"]
            shape = int(given["timestep_count"]), len(regions)
            has_supply = "generators" in file or "generatorstorages" in file
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise InputError(
            f"{path} cannot be read as a PRAS system ({error}). Give --pras-file a file written "
            "by PRAS's savemodel."
        ) from None
    faults = {
        "has no generators": not has_supply,
        f"has timesteps of {step[0]} {step[1]}, not of one hour": step not in _ONE_HOUR,
        f"has the unknown power_unit '{system.unit}'": system.unit not in UNITS_PER_MW,
        "has no offset from UTC in its start_timestamp": start.tzinfo is None,
        f"has a load of shape {system.load.shape} for {shape[0]} timesteps and {shape[1]} "
        "regions": system.load.shape != shape or not system.load.size,
    }
    for fault in (fault for fault, is_so in faults.items() if is_so):
        raise InputError(f"{path} {fault}. Correct it, or give --pras-file another system.")
    return system


def _columns(system: System, regions: list[str], draft: Draft) -> list[int]:
    for region in regions:
        if region not in system.regions:
            raise InputError(
                f"{system.path} has no region '{region}'. {suggest(region, system.regions)} Give "
                "it the same name in the study and the file, or leave it out by using --region."
            )
    if others := [repr(name) for name in system.regions if name not in regions]:
        draft.warnings.append(
            f"These regions keep their load from {system.path.name} in every weather year: "
            f"{', '.join(others)}."
        )
    return [system.regions.index(region) for region in regions]


def _align(system: System, hours: pd.DatetimeIndex, year: int) -> tuple[datetime, int]:
    """The system's start moved to the forecast year, and which hour of the scenario that is.

    Its wind and sun belong to its timestamps, so the load must follow those and not the row.
    """
    count = len(system.load)
    if count > len(hours):
        raise InputError(
            f"{system.path} has {count} hours, but {year} has {len(hours)}. Give a system of one "
            "year: use --forecast-years, or {year} in --pras-file for a file per year."
        )
    for start_year in (year, year - 1):  # east of Greenwich, a year starts on 31 December in UTC
        with suppress(ValueError):  # 29 February
            start = system.start.replace(year=start_year)
            first = (pd.Timestamp(start).tz_convert(None) - hours[0]) / HOUR
            beyond = max(-first, first + count - len(hours))
            if first % 1 == 0 and beyond <= _FURTHEST_ZONES_HOURS:
                return start, int(first)
    raise InputError(
        f"{system.path} runs for {count} hours from {system.start.isoformat()}, which does not "
        f"match the hours of {year} in the study; those start at {hours[0]:%Y-%m-%d %H:%M} UTC. "
        "Give a system that starts on one of those hours and stays within a calendar year."
    )


def _tell_alignment(
    system: System, hours: pd.DatetimeIndex, year: int, first: int, draft: Draft
) -> None:
    name, count = system.path.name, len(system.load)
    if count < len(hours):
        draft.warnings.append(
            f"{name} has {count} hours, so {len(hours) - count} hours of {year} are left out."
        )
    if beyond := max(0, -first, first + count - len(hours)):
        draft.warnings.append(
            f"{name} starts at {system.start.isoformat()} and the load follows that clock, so "
            f"{beyond} hours outside the study's year are taken from its other end. If the file "
            "is really in local time, correct the offset in its start_timestamp."
        )


def write_pras(selection: Selection, draft: Draft, *, pras_file: Path) -> None:
    """A file for each scenario. `{year}` in the path stands for the forecast year."""
    losses = Losses(
        "Give --pras-file a system with a smaller power_unit, such as kW.",
        "Give --pras-file a system of the whole year.",
    )
    regions = list(selection.regions)
    for year in selection.forecast_years:
        system = read_system(Path(str(pras_file).replace("{year}", str(year))))
        hours, columns = selection.hours(year), _columns(system, regions, draft)
        start, first = _align(system, hours, year)
        _tell_alignment(system, hours, year, first, draft)
        places = (first + np.arange(len(system.load))) % len(hours)
        draft.notes.append(
            f"{year}: copies of {system.path.name}, from {start.isoformat()}, with the load in "
            f"whole {system.unit}. All else, wind, sun and water too, is as in that file."
        )
        for weather_year, loads in selection.scenarios(year):
            table = system.load.copy()
            for region, column, load in zip(regions, columns, loads, strict=True):
                losses.mind_peak(load, places, region, (year, weather_year))
                whole = losses.to_whole(load[places], system.unit, region)
                scenario = f"Region '{region}' in {year}, in the weather of {weather_year},"
                _require_range(whole, system, scenario)
                table[:, column] = whole
            if len(regions) > 1:
                losses.mind_peak(loads.sum(axis=0), places, None, (year, weather_year))
            title = f"{year} in the weather of {weather_year}: {selection.title}"
            _write_copy(system, draft.path(f"{year}/{weather_year}.pras"), table, start, title)
    losses.tell(draft)


def _require_range(whole: np.ndarray, system: System, scenario: str) -> None:
    """An unsigned integer would turn -1 into four thousand million."""
    if whole.min() < 0:
        raise InputError(
            f"{scenario} falls to {whole.min()} {system.unit}, and PRAS has no negative load. "
            "Take the generation out of the study's layers and give it to PRAS as a generator."
        )
    is_integer = np.issubdtype(system.load.dtype, np.integer)
    if is_integer and whole.max() > np.iinfo(system.load.dtype).max:
        raise InputError(
            f"{scenario} reaches {whole.max()} {system.unit}, more than {system.path} can hold. "
            "Give a system with a larger power_unit."
        )


def _write_copy(system: System, path: Path, load: np.ndarray, start: datetime, title: str) -> None:
    # In memory, because h5py may drop the error of a write that fails as a dataset is closed.
    copy = io.BytesIO(system.path.read_bytes())
    with h5py.File(copy, "r+") as file:
        file[LOAD][...] = load
        if start != system.start:
            _replace_text(file, "start_timestamp", start.isoformat())
        file.attrs["weatheryears"] = title
    path.write_bytes(copy.getbuffer())


def _replace_text(file: h5py.File, name: str, text: str) -> None:
    """Make the attribute anew, since text written into one of fixed length is cut to fit."""
    old = h5py.check_string_dtype(file.attrs.get_id(name).dtype)
    length = None if old.length is None else len(text)
    file.attrs.create(name, text.encode(), dtype=h5py.string_dtype(old.encoding, length))
