"""Every released format must open whole, for ever.

Each archive holds a simulated study, its inputs and the warehouse that the release of that format
built from them. Never rebuild one: a new format adds an archive, and a migration for the old ones.
"""

import json
import tarfile
from pathlib import Path

import pandas as pd
import pytest

from assets.forecast.scenarios.stored_scenarios import survey_stored
from assets.graph import GRAPH
from resources.study.file import load_study
from resources.warehouse import FORMAT_VERSION, open_warehouse
from tests.studies import command, scenarios

TABLES = {table.name: table for table in GRAPH.tables}


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def released(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"format-{request.param}.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return load_study(tmp_path / "study.toml")


def test_a_released_warehouse_opens_whole_and_its_columns_live_on(released):
    expected = json.loads((released.folder / "contents.json").read_text())
    with open_warehouse(released.out, released.name, write=True) as warehouse:
        assert {name: warehouse.count(name) for name in expected["rows"]} == expected["rows"]
        (energy,) = warehouse.rows("SELECT sum(load_mw) FROM scenario_hourly_load")[0]
        assert energy == pytest.approx(expected["energy_mwh"], rel=1e-12)
        assert all(survey_stored(warehouse).values())
    for name, columns in expected["columns"].items():
        assert columns.items() <= {c.name: c.type for c in TABLES[name].columns}.items(), name


def test_a_released_study_exports_and_refreshes_with_its_forecast_kept(released, tmp_path):
    stored = scenarios(released.out)
    command("export", released.path, "--format", "parquet", "--to", tmp_path / "files")
    exported = pd.concat(map(pd.read_parquet, (tmp_path / "files").rglob("*.parquet")))
    assert sorted(exported.load_mw) == sorted(stored.load_mw)
    command("refresh", released.path)
    (vintage,) = (released.out / "vintages").iterdir()
    assert scenarios(vintage).equals(stored)
    assert len(scenarios(released.out)) == len(stored)
