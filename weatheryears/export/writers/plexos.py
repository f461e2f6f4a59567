"""Data files for PLEXOS, with a band for each weather year."""

import calendar

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR, to_local, year_hours
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.export.draft import Draft, write_header, write_rows
from weatheryears.export.fidelity import spell_offset
from weatheryears.export.selection import Selection


def standard_time(year: int, timezone: str) -> tuple[pd.Timedelta, int]:
    """Standard time's offset from UTC, and how many hours the clock is ahead of it at New Year.

    It is the year's lowest offset, since the zone database calls Ireland's summer standard.
    """
    hours = year_hours(year, timezone)
    offsets = to_local(hours, timezone) - hours
    ahead = (offsets[0] - offsets.min()) / HOUR
    if ahead % 1 or len(hours) != 24 * (365 + calendar.isleap(year)):
        raise InputError(
            f"The hours of {year} in {timezone} do not make 24 periods a day of one standard "
            "time, as PLEXOS needs. Give the study a `timezone` without clock changes, and keep "
            "this one as each region's `timezone`."
        )
    return offsets.min(), int(ahead)


def write_plexos(selection: Selection, draft: Draft) -> None:
    """A file for each region, with all forecast years."""
    clocks = {year: standard_time(year, selection.timezone) for year in selection.forecast_years}
    bands = dict(enumerate(selection.weather_years, start=1))
    for region, name in draft.name_regions(selection).items():
        with draft.open(f"load_{name}.csv") as file:
            write_header(file, ["Year", "Month", "Day", "Period", *map(str, bands)])
            for year, (_, ahead) in clocks.items():
                load = np.roll(selection.ensemble(region, year), -ahead, axis=1)
                times = pd.date_range(f"{year}-01-01", periods=load.shape[1], freq="h")
                stamps = times.year, times.month, times.day, times.hour + 1
                write_rows(file, [*map(np.asarray, stamps), *load])
    draft.write_small_csv("bands.csv", ["band", "weather_year"], bands.items())
    draft.notes.append("Load is in MW. bands.csv gives the weather year of each band.")
    for offset, ahead in dict.fromkeys(clocks.values()):
        years = spell_years(year for year, clock in clocks.items() if clock == (offset, ahead))
        note = f"{years}: period 1 is 00:00 to 01:00 standard time, {spell_offset(offset)}."
        if ahead:
            note += (
                " The year begins in summer time, so its first hour on the clock stands in for "
                "the last period of 31 December, which is that hour a year later."
            )
        draft.notes.append(note)
