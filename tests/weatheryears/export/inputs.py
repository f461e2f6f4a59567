"""What the export's tests and the checks in interop/ start from."""

import json

import h5py
import numpy as np
import pandas as pd

from tests.studies import ROOT, ZONE, daily_weather
from weatheryears.export.selection import Selection

REGION = """
[[region]]
name = {name}
holidays = "US"
council = {{ deviation = "log", daily_coefficients = "daily.csv", hourly_coefficients = "hourly.csv" }}
driver = [{{ name = "employment", values = {{ 2023 = {jobs}, 2024 = {later} }} }}]

[[region.station]]
name = "airport"
daily = {{ files = "weather/*.csv", time = "date", min = "low", max = "high", unit = "C" }}
"""  # noqa: E501


def write_study(folder, regions, zone="America/New_York"):
    """2023 and the leap year 2024 in the weather of 2015 to 2017, each region at its own level."""
    (folder / "weather").mkdir(parents=True)
    weather = daily_weather(south=zone.startswith("Australia"))
    weather["2013":"2015"].to_csv(folder / "weather" / "early.csv")
    weather["2016":"2017"].to_csv(folder / "weather" / "late.csv")
    for table in ("daily", "hourly"):
        published = ROOT / "weatheryears" / "council" / "tables" / f"council-{table}.csv"
        (folder / f"{table}.csv").write_bytes(published.read_bytes())
    text = (
        f'name = "Exports"\nsimulated = true\ntimezone = "{zone}"\n'
        'forecast_years = "2023-2024"\nweather_years = "2015-2017"\n'
    )
    for number, name in enumerate(regions, start=1):
        text += REGION.format(name=json.dumps(name), jobs=2000 * number, later=2100 * number)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def write_pras_system(path, regions, start="2023-01-01T00:00:00-05:00", hours=8760, **attributes):
    """A system of one generator, laid out as PRAS's SystemModel_HDF5_spec.md says."""
    with h5py.File(path, "w") as file:
        file.attrs.update(
            pras_dataversion="v0.7.0",
            start_timestamp=start,
            timestep_count=hours,
            timestep_length=1,
            timestep_unit="h",
            power_unit="MW",
            energy_unit="MWh",
        )
        file.attrs.update(attributes)
        names = [name.encode() for name in regions]
        file["regions/_core"] = np.array([(name,) for name in names], [("name", "S128")])
        load = np.full((hours, len(regions)), 7, np.uint32)
        file.create_dataset("regions/load", data=load, compression="gzip")
        fields = [(field, "S128") for field in ("name", "category", "region")]
        file["generators/_core"] = np.array([(b"unit", b"gas", names[0])], fields)
        file["generators/capacity"] = np.arange(hours, dtype=np.uint32)[:, None]
        file["generators/failureprobability"] = np.full((hours, 1), 0.01)
        file["generators/repairprobability"] = np.full((hours, 1), 0.1)
    return path


def planted(regions=("north",), years=(2023, 2024), weather=(2001, 2002), zone=ZONE, load=None):
    """A selection whose every value says where it belongs; see `planted_mw`."""

    def read(region, year, weather_years):
        start, end = (pd.Timestamp(f"{y}-01-01", tz=zone) for y in (year, year + 1))
        hour = np.arange((end - start) // pd.Timedelta(hours=1))
        place = regions.index(region)
        return np.stack([(load or planted_mw)(place, year, wy, hour) for wy in weather_years])

    return Selection("Planted", "Planted (simulated data)", zone, regions, years, weather, read)


def planted_mw(region_number, year, weather_year, hour):
    """For example 1,320,005.25 in hour 5 of the first region's 2023 in the weather of 2002."""
    return 1e6 * (region_number + 1) + 1e5 * (year % 10) + 1e4 * (weather_year % 10) + hour + 0.25


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
