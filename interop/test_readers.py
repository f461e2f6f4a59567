"""Each export, opened by its target's own reader, gives back the warehouse's energy and peak.

These run in the readers' environment, which does not have weatheryears.
"""

import json
import os
import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import h5py
import loss_of_load
import numpy as np
import openpyxl
import pandas as pd
import pypsa
import pytest
from antares.craft import create_study_local, read_study_local
from antares.craft.tools.contents_tool import transform_name_to_id
from db import create_database
from db.utilities import port_csvs_to_db
from gridpath.system.load_balance.static_load_requirement import get_inputs_from_database
from r2x_plexos.datafile_handler import extract_file_data
from scipy.stats import binom

WEATHER_YEARS = [2015, 2016, 2017]


@dataclass(frozen=True)
class Case:
    """`stored` has each region's load in one forecast year, as hours by weather years."""

    folder: Path
    year: int
    stored: dict[str, pd.DataFrame]

    def names(self, format: str) -> dict[str, str]:
        text = (self.folder / format / "export-manifest.json").read_text(encoding="utf-8")
        names = json.loads(text)["regions"]
        assert set(names) == set(self.stored)
        return names


@pytest.fixture(
    scope="module",
    params=[("north", 2023), ("north", 2024), ("south", 2024)],
    ids="{0[0]}-{0[1]}".format,
)
def case(request: pytest.FixtureRequest) -> Case:
    place, year = request.param
    folder = Path(os.environ["WEATHERYEARS_EXPORTS"]).resolve() / place
    rows = pd.read_csv(folder / "stored.csv", keep_default_na=False, parse_dates=["time_utc"])
    stored = {
        region: own.pivot(index="time_utc", columns="weather_year", values="load_mw")
        for region, own in rows[rows["forecast_year"] == year].groupby("region")
    }
    assert [load.shape for load in stored.values()] == [(8760 + 24 * (year == 2024), 3)] * 3
    return Case(folder, year, stored)


def assert_same(found: object, stored: object, *, whole: bool = False) -> None:
    """Energy, peak and every hour: to the last digits, or as near as whole MW can be."""
    found, stored = np.asarray(found, float), np.asarray(stored, float)
    assert found.shape == stored.shape
    hourly = {"rtol": 0, "atol": 0.5 if whole else 1e-9}
    np.testing.assert_allclose(found.sum(axis=0), stored.sum(axis=0), rtol=1e-6 if whole else 1e-12)
    np.testing.assert_allclose(found.max(axis=0), stored.max(axis=0), **hourly)
    np.testing.assert_allclose(found, stored, **hourly)


def test_antares_craft_reads_the_first_8760_hours(case: Case, tmp_path: Path) -> None:
    study, names = create_study_local("study", "8.8", tmp_path), case.names("antares")
    ids = {region: study.create_area(name).id for region, name in names.items()}
    assert ids == {region: transform_name_to_id(region) for region in names}
    export = case.folder / "antares" / str(case.year)
    shutil.copytree(export, tmp_path / "study", dirs_exist_ok=True)
    areas = read_study_local(tmp_path / "study").get_areas()
    for region, stored in case.stored.items():
        assert_same(areas[ids[region]].get_load_matrix(), stored[:8760], whole=True)


def test_pypsa_reads_each_scenario_as_a_network(case: Case) -> None:
    for weather_year in WEATHER_YEARS:
        network = pypsa.Network(case.folder / "pypsa" / str(case.year) / str(weather_year))
        network.consistency_check(strict=["unknown_buses", "time_series"])
        assert "simulated" in network.name
        for region, name in case.names("pypsa").items():
            assert list(network.snapshots) == list(case.stored[region].index)
            assert network.loads.loc[name, "bus"] == name
            assert_same(network.loads_t.p_set[name], case.stored[region][weather_year])
        assert (network.snapshot_weightings == 1).all(axis=None)


def test_a_gridpath_scenario_finds_its_load_in_the_database(case: Case, tmp_path: Path) -> None:
    database, package = tmp_path / "io.db", Path(create_database.__file__).parent
    schema = ["--db_schema", str(package / "db_schema.sql"), "--omit_data"]
    create_database.main(["--database", str(database), *schema])
    export = case.folder / "gridpath"
    port_csvs_to_db.main(["--database", str(database), "--csv_location", str(export)])
    zones, hours = case.names("gridpath"), len(next(iter(case.stored.values())))
    ids = SimpleNamespace(
        LOAD_SCENARIO_ID=case.year, TEMPORAL_SCENARIO_ID=1, LOAD_ZONE_SCENARIO_ID=1
    )
    with closing(sqlite3.connect(database)) as connection:
        # In the place of the user's own timepoints and zones; temporary tables are looked up first.
        connection.executescript(
            """CREATE TEMP TABLE inputs_temporal (temporal_scenario_id INTEGER,
                subproblem_id INTEGER, stage_id INTEGER, timepoint INTEGER);
            CREATE TEMP TABLE inputs_geography_load_zones (load_zone_scenario_id, load_zone)"""
        )
        connection.executemany(
            "INSERT INTO inputs_temporal VALUES (1, 1, 1, ?)", zip(range(1, hours + 1))
        )
        connection.executemany(
            "INSERT INTO inputs_geography_load_zones VALUES (1, ?)", zip(zones.values())
        )
        for weather_year in WEATHER_YEARS:
            loads, components = get_inputs_from_database(
                1, ids, weather_year, 0, 0, 1, 1, connection
            )
            assert set(components) == {(zone, "all", None, None) for zone in zones.values()}
            rows = pd.DataFrame(loads, columns=["zone", "timepoint", "component", "mw"])
            found = rows.pivot(index="timepoint", columns="zone", values="mw")
            for region, zone in zones.items():
                assert_same(found[zone], case.stored[region][weather_year])


def test_r2x_reads_a_plexos_band_for_each_weather_year(case: Case) -> None:
    standard_offset = pd.Timedelta(hours={"north": -5, "south": 10}[case.folder.name])
    for region, name in case.names("plexos").items():
        path = case.folder / "plexos" / f"load_{name}.csv"
        bands = extract_file_data(str(path), year=case.year)
        assert list(bands) == ["1", "2", "3"]
        stored = case.stored[region]
        standard = (stored.index + standard_offset).map(lambda t: t.replace(year=case.year))
        found = np.column_stack([band.data for band in bands.values()])
        assert_same(found, stored.set_axis(standard).sort_index())


def test_a_pras_file_keeps_its_structure_and_has_the_load(case: Case) -> None:
    for weather_year in WEATHER_YEARS:
        with (
            h5py.File(case.folder / f"system_{case.year}.pras") as given,
            h5py.File(case.folder / "pras" / str(case.year) / f"{weather_year}.pras") as file,
        ):
            assert dict(given.attrs).items() <= dict(file.attrs).items()
            assert re.fullmatch(r"[\d-]{10}T[\d:]{8}[+-]\d\d:\d\d", file.attrs["start_timestamp"])
            assert file["regions/load"].dtype == np.uint32
            for name, dataset in given["generators"].items():
                np.testing.assert_array_equal(file["generators"][name], dataset)
            for column, name in enumerate(file["regions/_core"]["name"]):
                stored = case.stored[name.decode()][weather_year]
                assert_same(file["regions/load"][:, column], stored, whole=True)


def test_openpyxl_reads_numbers_and_no_formula(case: Case) -> None:
    for region, name in case.names("xlsx").items():
        book = openpyxl.load_workbook(case.folder / "xlsx" / f"load_{name}_{case.year}.xlsx")
        assert (book["About"]["B2"].value, book["About"]["B2"].data_type) == (region, "s")
        header, *rows = book["Load MW"].values
        assert list(header[2:]) == WEATHER_YEARS
        assert [row[0] for row in rows] == list(case.stored[region].index)
        assert_same([row[2:] for row in rows], case.stored[region])


def test_assetra_finds_the_loss_of_load_that_the_binomial_law_gives(case: Case) -> None:
    found, unit_mw = loss_of_load.by_weather_year(case.folder / "parquet", case.year)
    load = sum(case.stored.values())
    too_few = np.ceil(load / unit_mw) - 1
    risk = binom.cdf(too_few, loss_of_load.UNITS, 1 - loss_of_load.OUTAGE_RATE)
    expected = risk.sum(axis=0)
    standard_error = np.sqrt((risk * (1 - risk)).sum(axis=0) / loss_of_load.TRIALS)
    assert (expected > 10 * standard_error).all()
    assert (np.abs(found - expected) < 4 * standard_error).all()
