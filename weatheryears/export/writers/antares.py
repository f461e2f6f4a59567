"""Load series for Antares Simulator."""

import calendar

import numpy as np

from weatheryears.calendars.clock import to_local
from weatheryears.calendars.seasons import WEEKDAYS
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.export.draft import Draft, write_rows
from weatheryears.export.fidelity import Losses, spell_offset
from weatheryears.export.names import area_name, area_names
from weatheryears.export.selection import Selection

ROWS = 8760
SIMULATED_HOURS = 52 * 168  # Antares reads every row, but simulates whole weeks


def write_antares(selection: Selection, draft: Draft, *, kilowatts: bool = False) -> None:
    """For each forecast year, the part of a study's folder that holds the load."""
    unit = "kW" if kilowatts else "MW"
    losses = Losses(
        "Use another --format."
        if kilowatts
        else "Add --kilowatts, and enter every power of the Antares study in kW.",
        f"Antares simulates only the first {SIMULATED_HOURS} hours, so judge that day apart.",
    )
    areas = _name_areas(selection, draft)
    draft.notes.append(
        f"Load is in whole {unit}. Copy a year's folder `input` over that of the Antares study. "
        "columns.csv gives the weather year of each column. Set intra-modal = load, or use the "
        "scenario builder, so that all areas draw the same column. Antares simulates 52 weeks, "
        f"{SIMULATED_HOURS} hours, so the last 24 rows are in none of its results."
    )

    def mind_peaks(loads: np.ndarray, region: str | None, year: int) -> None:
        for weather_year, load in zip(selection.weather_years, loads, strict=True):
            losses.mind_peak(load, np.arange(SIMULATED_HOURS), region, (year, weather_year))

    for year in selection.forecast_years:
        draft.notes.append(_calendar(selection, year))
        total = np.zeros((len(selection.weather_years), len(selection.hours(year))))
        for region, area in areas.items():
            loads = selection.ensemble(region, year)
            total += loads
            mind_peaks(loads, region, year)
            columns = [losses.to_whole(load[:ROWS], unit, region) for load in loads]
            with draft.open(f"{year}/input/load/series/load_{area.lower()}.txt") as file:
                write_rows(file, columns, "\t")
        if len(areas) > 1:
            mind_peaks(total, None, year)
    numbered = enumerate(selection.weather_years, start=1)
    draft.write_small_csv("columns.csv", ["column", "weather_year"], numbered)
    if leap := [year for year in selection.forecast_years if calendar.isleap(year)]:
        draft.warnings.append(
            f"Antares takes {ROWS} hours, so 31 December is left out of {spell_years(leap)}. "
            f"It simulates {SIMULATED_HOURS} of them, so 30 December is in no result either."
        )
    losses.tell(draft)


def _name_areas(selection: Selection, draft: Draft) -> dict[str, str]:
    """An area that has a region's name finds that region's file, or else there is a warning."""
    areas = area_names([*selection.regions, *selection.other_regions])
    draft.names = {region: areas[region] for region in selection.regions}
    draft.warn_of_names([name for name, area in draft.names.items() if area != area_name(name)])
    return draft.names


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
