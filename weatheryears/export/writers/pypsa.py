"""Networks of buses and loads, in PyPSA's CSV folders."""

import numpy as np

from weatheryears.export.draft import Draft, to_seconds, write_header, write_rows
from weatheryears.export.selection import Selection


def write_pypsa(selection: Selection, draft: Draft) -> None:
    """A folder for each scenario. Each region is a bus with a load of the same name."""
    names = list(draft.name_regions(selection, " ().&", is_identifier=True).values())
    for year in selection.forecast_years:
        hours = to_seconds(selection.hours(year))
        positions = np.arange(len(hours))
        for weather_year, load in selection.scenarios(year):
            folder = f"{year}/{weather_year}"
            title = f"{year} in the weather of {weather_year}: {selection.title}"
            draft.write_small_csv(f"{folder}/network.csv", ["name"], [[title]])
            draft.write_small_csv(f"{folder}/buses.csv", ["name"], zip(names))
            pairs = zip(names, names, strict=True)
            draft.write_small_csv(f"{folder}/loads.csv", ["name", "bus"], pairs)
            with draft.open(f"{folder}/snapshots.csv") as file:
                write_header(file, ["", "snapshot"])
                write_rows(file, [positions, hours])
            with draft.open(f"{folder}/loads-p_set.csv") as file:
                write_header(file, ["", *names])
                write_rows(file, [positions, *load])
    draft.notes.append(
        "Each folder FORECAST_YEAR/WEATHER_YEAR opens with pypsa.Network(folder). Load is in MW. "
        "Snapshots are the hour's start in UTC, because PyPSA takes no time zone."
    )
