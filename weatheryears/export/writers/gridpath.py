"""Load levels for GridPath's database, and the two tables that tie them to a scenario."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from weatheryears.calendars.clock import to_local
from weatheryears.export.draft import Draft, to_seconds, write_header, write_rows
from weatheryears.export.selection import Selection

COLUMNS = ["load_zone", "weather_iteration", "stage_id", "timepoint", "load_component", "load_mw"]
STAGE, COMPONENT = 1, "all"
# Each folder's subscenario and table.
FOLDERS = {
    "system_load": ("load_scenario_id", "system_load"),
    "load_components": ("load_components_scenario_id", "system_load_components"),
    "load_levels": ("load_levels_scenario_id", "system_load_levels"),
}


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
                if load.min() < 0:
                    draft.warnings.append(
                        f"Region '{region}' falls to {load.min():.4g} MW in {year}, and GridPath "
                        "refuses negative load. Take the generation out of the study's layers and "
                        "give it to GridPath as a project."
                    )
                columns = [
                    pa.repeat(zone, load.size),
                    np.repeat(selection.weather_years, len(hours)),
                    np.full(load.size, STAGE),
                    np.tile(timepoints, len(load)),
                    pa.repeat(COMPONENT, load.size),
                    load.ravel(),
                ]
                write_rows(file, columns)
        _write_links(draft, year, zones.values())
        with draft.open(f"timepoints/{year}.csv") as file:
            write_header(file, ["timepoint", "time_utc", "time_local"])
            local = to_local(hours, selection.timezone)
            write_rows(file, [timepoints, to_seconds(hours), to_seconds(local)])
    _write_structure(draft)
    draft.notes += [
        "Give this folder to gridpath_load_csvs as --csv_location. It fills "
        "inputs_system_load_levels, and the two tables without which a scenario finds no load: "
        "inputs_system_load and inputs_system_load_components. Then set the scenario's "
        "load_scenario_id to the forecast year.",
        "The load_levels_scenario_id and load_components_scenario_id are the forecast year too, "
        f"and weather_iteration is the weather year. stage_id is {STAGE} and load_component is "
        f"'{COMPONENT}'. Timepoints count real hours from 1; the folder timepoints gives the start "
        "of each. The scenario's own load zones, timepoints and weather iterations must match.",
    ]


def _write_links(draft: Draft, year: int, zones: Iterable[str]) -> None:
    draft.write_small_csv(
        f"system_load/{year}_weatheryears.csv",
        ["load_components_scenario_id", "load_levels_scenario_id"],
        [(year, year)],
    )
    # GridPath refuses a default beside levels, and a blank factor adds no losses.
    blank = ["load_level_default", "load_component_distribution_loss_adjustment_factor"]
    draft.write_small_csv(
        f"load_components/{year}_weatheryears.csv",
        ["load_zone", "load_component", *blank],
        [(zone, COMPONENT, None, None) for zone in zones],
    )


def _write_structure(draft: Draft) -> None:
    """The list from which GridPath's loader learns what each folder holds."""
    blank = ["sub_input_column", "filename", "cols_to_exclude_str", "custom_method"]
    draft.write_small_csv(
        "csv_structure.csv",
        ["path", "subscenario", "table", "subscenario_type", "sub_input_flag", *blank],
        [(path, *names, "simple", 0, *[None] * len(blank)) for path, names in FOLDERS.items()],
    )
