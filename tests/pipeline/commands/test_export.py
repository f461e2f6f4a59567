"""`weatheryears export` on a real warehouse: what it writes, and what it refuses."""

import hashlib
import json
import shutil

import duckdb
import pandas as pd
import pytest

from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.graph import GRAPH
from pipeline.cli import app
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import build, command, edit, scenarios
from tests.weatheryears.export.inputs import write_study
from weatheryears.errors import InputError

ODD = "=x'); DROP TABLE scenario_summary; -- <b>\"../"
ONE = "forecast_year = 2024 AND weather_year = 2016 AND region = 'town'"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("export"), [ODD, "town"])
    build(study)
    return study


@pytest.fixture
def study(built, tmp_path):
    """A copy in another place, which by itself makes nothing stale."""
    return shutil.copytree(built.parent, tmp_path / "study") / "study.toml"


def export(study, *options):
    to = study.parent / "to"
    arguments = ["export", study, "--format", "parquet", "--to", to, *options]
    app([str(argument) for argument in arguments], standalone_mode=False)
    return pd.read_parquet(to / "scenario_hourly_load.parquet")


def refusal(study, *options):
    with pytest.raises(InputError) as error:
        export(study, *options)
    assert not (study.parent / "to").exists()
    return str(error.value)


def execute(study, sql):
    with duckdb.connect(study.parent / "output" / "study.duckdb") as connection:
        connection.execute(sql)


def test_parquet_is_the_stored_table_and_the_warehouse_is_untouched(study):
    before = (study.parent / "output" / "study.duckdb").read_bytes()
    pd.testing.assert_frame_equal(export(study), scenarios(study), check_exact=True)
    assert (study.parent / "output" / "study.duckdb").read_bytes() == before


def test_the_command_line_filters_keeps_every_digit_and_says_simulated(built, tmp_path):
    options = ["--forecast-years", "2024-", "--weather-years", "2015,2017", "--region", ODD]
    said = command("export", built, "--format", "csv", "--to", tmp_path, *options)
    assert "Exports (simulated data): 2 scenarios exported" in said
    (path,) = tmp_path.glob("*.csv")
    found = pd.read_csv(path, converters={"load_mw": float})
    stored = scenarios(built).query("region == @ODD & forecast_year == 2024 & weather_year != 2016")
    assert found["load_mw"].tolist() == stored["load_mw"].tolist()
    assert set(found["region"]) == {"'" + ODD}
    assert "Exports (simulated data)" in (tmp_path / "export-readme.txt").read_text()
    assert json.loads((tmp_path / "export-manifest.json").read_text())["simulated"] is True


def test_the_order_in_which_rows_are_stored_does_not_matter(study):
    stored = scenarios(study)
    table = "scenario_hourly_load"
    execute(study, f"CREATE OR REPLACE TABLE {table} AS FROM {table} ORDER BY load_mw")
    pd.testing.assert_frame_equal(export(study), stored, check_exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--region", "twon"], "Did you mean 'town'?"),
        (["--forecast-years", "2024-2026"], "are 2023-2024, without 2025-2026"),
        (["--weather-years", "2020-"], "are 2015-2017, without any that late"),
        (["--weather-years", "recent"], "--weather-years: 'recent' is not a year"),
    ],
)
def test_a_filter_outside_the_study_is_refused(built, options, message):
    assert message in refusal(built, *options)


def test_a_study_that_was_never_run_is_refused_and_no_folder_is_made(study):
    shutil.rmtree(study.parent / "output")
    assert "weatheryears run" in refusal(study)
    assert not (study.parent / "output").exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("study.toml", "2024 = 2100", "2024 = 2200", "study.toml has changed"),
        ("study.toml", "2015-2017", "2014-2017", "weather years have changed"),
        ("study.toml", "2015-2017", "2016-2017", "weather years have changed"),
        ("daily.csv", "6.066012", "6.166012", "daily.csv has been changed"),
        ("weather/late.csv", "2016-01-01", "2015-12-31", "weather/late.csv has been changed"),
    ],
)
def test_an_edit_since_the_build_is_refused_with_the_cure(study, file, old, new, message):
    edit(study.parent / file, old, new)
    said = refusal(study)
    assert message in said
    assert f'weatheryears run "{study}"' in said


def test_a_comment_in_the_study_changes_nothing(study):
    edit(study, "[[region]]", "# reviewed\n[[region]]")
    assert len(export(study)) == 2 * 3 * (8760 + 8784)


def test_a_file_that_joins_or_leaves_a_pattern_makes_the_results_stale(study):
    weather = study.parent / "weather"
    shutil.copy(weather / "late.csv", weather / "newer.csv")
    assert "weather/newer.csv has been added" in refusal(study)
    (weather / "newer.csv").unlink()
    (weather / "early.csv").unlink()
    assert "weather/early.csv has been removed" in refusal(study)


def test_inputs_that_are_not_on_this_machine_are_warned_of_and_the_rest_compared(study, capsys):
    shutil.rmtree(study.parent / "weather")
    assert len(export(study)) == 2 * 3 * (8760 + 8784)
    assert "no longer where the study names them (weather/early.csv" in capsys.readouterr().out
    assert "Warning: Input files" in (study.parent / "to" / "export-readme.txt").read_text()
    shutil.rmtree(study.parent / "to")
    edit(study.parent / "daily.csv", "6.066012", "6.166012")
    assert "daily.csv has been changed" in refusal(study)


def test_a_download_that_is_newer_than_the_results_is_refused(study):
    def download(thousands):
        months = pd.date_range("2023-01-01", "2024-12-01", freq="MS")
        body = "DATE,WANA\n" + "".join(f"{month:%Y-%m-%d},{thousands}\n" for month in months)
        (cache / "WANA.csv").write_bytes(body.encode())
        digest = hashlib.sha256(body.encode()).hexdigest()
        record = {"url": "", "sha256": digest, "fetched": "2025-01-01", "rows": 24}
        (cache / "WANA.csv.json").write_text(json.dumps(record))

    (cache := study.parent / "output" / "downloads" / "fred").mkdir(parents=True)
    edit(study, "values = { 2023 = 2000, 2024 = 2100 }", 'fred = "WANA"')
    download(2000)
    build(study)
    export(study)
    assert "Input files" not in (study.parent / "to" / "export-readme.txt").read_text()
    shutil.rmtree(study.parent / "to")
    download(2100)
    assert "fred/WANA.csv has been changed" in refusal(study)


def test_a_refit_without_new_scenarios_is_refused(study):
    edit(study.parent / "daily.csv", "6.066012", "6.166012")
    loaded = load_study(study)
    with open_warehouse(loaded.out, loaded.name, write=True) as warehouse:
        for stage in GRAPH.groundwork:
            stage.update(warehouse, loaded)
    assert "has changed since scenario_hourly_load was built" in refusal(study)


@pytest.mark.parametrize(
    "damage",
    [
        f"DELETE FROM scenario_hourly_load WHERE {ONE} AND time_utc = '2024-06-01'",
        f"UPDATE scenario_hourly_load SET load_mw = 0 WHERE {ONE} AND time_utc = '2024-06-01'",
    ],
)
def test_a_damaged_scenario_is_refused_until_it_is_rebuilt(study, damage):
    stored = scenarios(study)
    execute(study, damage)
    assert "weather year 2016 of 2024 is damaged in 'town'" in refusal(study)
    build(study)
    pd.testing.assert_frame_equal(export(study), stored, check_exact=True)


def test_hours_that_were_shifted_are_refused(study):
    shift = "time_utc = time_utc + INTERVAL 1 HOUR"
    execute(study, f"UPDATE scenario_hourly_load SET {shift} WHERE {ONE}")
    assert "hours of 2024 in 'town' are not that year's" in refusal(study)


def test_a_missing_partition_is_refused_but_those_built_can_be_exported(study):
    execute(study, "DROP TABLE scenario_hourly_load; DROP TABLE scenario_summary")
    loaded = load_study(study)
    with open_warehouse(loaded.out, loaded.name, write=True) as warehouse:
        update_scenarios(warehouse, loaded, [(2023, 2015), (2023, 2016), (2023, 2017)])
    assert "weather year 2015 of 2024 is missing" in refusal(study)
    assert len(export(study, "--forecast-years", "2023")) == 2 * 3 * 8760


def test_the_studys_warnings_travel_with_the_regions_that_they_concern(study, capsys):
    for asset, text in (("daily_coefficients", "Odd."), ("basis_forecast", "Beside the point.")):
        execute(study, f"INSERT INTO notices VALUES ('town', '{asset}', '', 'warning', '{text}')")
    export(study, "--region", ODD)
    assert "Odd." not in capsys.readouterr().out
    export(study, "--region", "town")
    readme = (study.parent / "to" / "export-readme.txt").read_text()
    assert "Region 'town': Odd." in readme and "Beside the point." not in readme
