"""Load levels for GridPath's database."""

import numpy as np
import pyarrow as pa

from weatheryears.calendars.clock import to_local
from weatheryears.export.draft import Draft, to_seconds, write_header, write_rows
from weatheryears.export.selection import Selection

COLUMNS = ["load_zone", "weather_iteration", "stage_id", "timepoint", "load_component", "load_mw"]
STAGE, COMPONENT = 1, "all"


def write_gridpath(selection: Selection, draft: Draft) -> None:
    """A file for each forecast year. GridPath takes the subscenario's id from the file's name."""
    zones = draft.name_regions(selection, is_identifier=True)
    for year in selection.forecast_years:
        hours = selection.hours(year)
        timepoints = np.arange(1, len(hours) + 1)
        with draft.open(f"load_levels/{year}_weatheryears.csv") as file:
            write_header(file, COLUMNS)
            for region, zone in zones.items():
                load = selection.ensemble(region, year)
                columns = [
                    pa.repeat(zone, load.size),
                    np.repeat(selection.weather_years, len(hours)),
                    np.full(load.size, STAGE),
                    np.tile(timepoints, len(load)),
                    pa.repeat(COMPONENT, load.size),
                    load.ravel(),
                ]
                write_rows(file, columns)
        with draft.open(f"timepoints/{year}.csv") as file:
            write_header(file, ["timepoint", "time_utc", "time_local"])
            local = to_local(hours, selection.timezone)
            write_rows(file, [timepoints, to_seconds(hours), to_seconds(local)])
    draft.notes.append(
        "The load_levels_scenario_id is the forecast year, and weather_iteration the weather "
        f"year. stage_id is {STAGE} and load_component is '{COMPONENT}'. Timepoints count real "
        "hours from 1; the folder timepoints gives the start of each."
    )
