"""Run two simulated studies and export them in every format, in the product's environment.

Beside each study goes `stored.csv`, the warehouse's own rows, which the readers must give back.
"""

import sys
from pathlib import Path

from pipeline.cli import app
from tests.studies import scenarios
from tests.weatheryears.export.inputs import write_pras_system, write_study
from weatheryears.export import Format

REGIONS = ["North Zone", "NA", '=Île "x", ../y']
STUDIES = {"north": ("America/New_York", "-05:00"), "south": ("Australia/Sydney", "+11:00")}


def weatheryears(*arguments: object) -> None:
    app([str(argument) for argument in arguments], standalone_mode=False)


def prepare(folder: Path, zone: str, new_year_offset: str) -> None:
    study = write_study(folder, REGIONS, zone)
    weatheryears("run", study)
    scenarios(study).to_csv(folder / "stored.csv", index=False)
    for year, hours in {2023: 8760, 2024: 8784}.items():
        start = f"{year}-01-01T00:00:00{new_year_offset}"
        write_pras_system(folder / f"system_{year}.pras", REGIONS[::-1], start, hours)
    for name in Format:
        more = ["--pras-file", folder / "system_{year}.pras"] if name == Format.PRAS else []
        weatheryears("export", study, "--format", name, "--to", folder / name, *more)


if __name__ == "__main__":
    for hemisphere, clock in STUDIES.items():
        prepare(Path(sys.argv[1]) / hemisphere, *clock)
