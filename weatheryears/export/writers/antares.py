"""Load series for Antares Simulator."""

import calendar

import numpy as np

from weatheryears.calendars.clock import to_local
from weatheryears.calendars.seasons import WEEKDAYS
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.export.draft import Draft, write_rows
from weatheryears.export.fidelity import Losses, spell_offset
from weatheryears.export.selection import Selection

ROWS = 8760
_IN_AREA_IDS = " (),&"


def write_antares(selection: Selection, draft: Draft, *, kilowatts: bool = False) -> None:
    """For each forecast year, the part of a study's folder that holds the load."""
    unit = "kW" if kilowatts else "MW"
    losses = Losses(
        "Use another --format."
        if kilowatts
        else "Add --kilowatts, and enter every power of the Antares study in kW."
    )
    areas = draft.name_regions(selection, _IN_AREA_IDS, is_identifier=True)
    draft.notes.append(
        f"Load is in whole {unit}. Copy a year's folder `input` over that of the Antares study. "
        "columns.csv gives the weather year of each column. Set intra-modal = load, or use the "
        "scenario builder, so that all areas draw the same column."
    )
    for year in selection.forecast_years:
        draft.notes.append(_calendar(selection, year))
        for region, area in areas.items():
            loads = zip(selection.weather_years, selection.ensemble(region, year), strict=True)
            kept = [losses.take(load, np.arange(ROWS), region, (year, wy)) for wy, load in loads]
            with draft.open(f"{year}/input/load/series/load_{area.lower()}.txt") as file:
                write_rows(file, [losses.to_whole(load, unit, region) for load in kept], "\t")
    numbered = enumerate(selection.weather_years, start=1)
    draft.write_small_csv("columns.csv", ["column", "weather_year"], numbered)
    if leap := [year for year in selection.forecast_years if calendar.isleap(year)]:
        draft.warnings.append(
            f"Antares takes {ROWS} hours, so 31 December is left out of {spell_years(leap)}."
        )
    losses.tell(draft)


def _calendar(selection: Selection, year: int) -> str:
    hours = selection.hours(year)
    if len(hours) < ROWS:
        raise InputError(
            f"{year} has only {len(hours)} hours in {selection.timezone}, and Antares needs "
            f"{ROWS}. Leave it out with --forecast-years."
        )
    offset = to_local(hours[:1], selection.timezone)[0] - hours[0]
    return (
        f"{year}: set january.1st = {WEEKDAYS[calendar.weekday(year, 1, 1)]}, leapyear = "
        f"{str(calendar.isleap(year)).lower()} and first-month-in-year = january. The rows are "
        f"consecutive hours from 1 January 00:00 at {spell_offset(offset)}."
    )
