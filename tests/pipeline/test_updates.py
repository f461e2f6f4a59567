import hashlib
import json
import re
from dataclasses import replace
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from zoneinfo import ZoneInfo

import dagster as dg
import duckdb
import pytest

from assets.answers.report.asset import define_report
from assets.forecast.scenarios.scenario_store import update_scenarios
from assets.graph import GRAPH
from assets.inputs.raw_load import STAGE as RAW_LOAD_STAGE
from assets.inputs.raw_temperature import DAILY_STAGE
from pipeline.definitions import build_definitions
from pipeline.sensor import define_sensor, register_years
from resources.runs.workspace import Workspace
from resources.study.file import load_study
from resources.warehouse import lineage, open_warehouse
from tests.studies import (
    ZONE,
    build,
    command,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    tables,
    write_weather,
)
from weatheryears.errors import InputError


def instance_of(study):
    return dg.DagsterInstance.from_config(str(study.parent / "output" / "dagster"))


def tamper(study, sql):
    with duckdb.connect(study.parent / "output" / "study.duckdb") as connection:
        connection.execute(sql)


def grow_load(study, factor=1.1, last=2018):
    (hourly_load(daily_weather(), 2016, last) * factor).to_csv(study.parent / "load.csv")


def test_with_nothing_changed_no_run_starts(built):
    (built.parent / "load.csv").touch()
    assert "nothing changed" in command("run", built)
    assert len(instance_of(built).get_run_records()) == 1


def test_run_rebuilds_exactly_the_changed_partitions_and_drops_those_that_left(built):
    layer = '[[region.layer]]\nname = "a"\nforecast_mw = { 2023 = 0, 2024 = 9 }'
    built.write_text(built.read_text().replace('"2015-"', '"2016-"') + layer)
    assert "3 of 6 scenarios built, 2 dropped" in command("run", built)
    instance = instance_of(built)
    newest = instance.get_run_records(limit=1)[0].dagster_run.run_id
    events = instance.fetch_materializations(dg.AssetKey("scenario_hourly_load"), limit=100).records
    logged = {event.partition_key for event in events if event.run_id == newest} - {None}
    assert logged == {"2024|2016", "2024|2017", "2024|2018"}
    assert instance.get_dynamic_partitions("weather_year") == ["2016", "2017", "2018"]
    assert set(scenarios(built).weather_year) == {2016, 2017, 2018}


def test_a_corrected_day_outside_the_normal_years_rebuilds_only_its_year(built):
    write_weather(built.parent, until="2020-12-31")
    assert build(built).rebuilt == {(f, w) for f in (2023, 2024) for w in (2019, 2020)}
    weather = daily_weather()[:"2020"]
    weather.loc["2019-07-01"] += 3
    weather.to_csv(built.parent / "weather.csv")
    assert build(built).rebuilt == {(2023, 2019), (2024, 2019)}


def built_at(study):
    return query(study, "FROM meta.builds").set_index("asset").built_at_utc


def test_an_edit_rebuilds_only_what_reads_its_key_and_gives_what_a_fresh_run_does(built, tmp_path):
    before = built_at(built)
    edit(built, "timezone", "extreme_days = 5\ntimezone")
    edit(built, "holidays", "warming_c_per_decade = 0.3\nholidays")
    built.write_text(built.read_text() + '[[region.layer]]\nname = "a"\nforecast_mw = 9')
    build(built)
    kept = set(before.index[built_at(built)[before.index] == before])
    assert {"raw_load", "screened_load", "daily_coefficients", "model_residuals"} <= kept
    build(built, tmp_path / "fresh")
    names = [table.name for stage in (*GRAPH.groundwork, *GRAPH.answers) for table in stage.writes]
    fresh = tables(tmp_path / "fresh", names)
    for name, rows in tables(built.parent / "output", names).items():
        assert rows.equals(fresh[name]), name


def test_other_calendars_count_as_other_code(monkeypatch):
    """A fit names its holidays, so it cannot be combined with a calendar that renames one."""
    before = lineage.code_hash()
    monkeypatch.setattr(
        lineage, "version", lambda name: "0" if name == "holidays" else version(name)
    )
    assert lineage.code_hash.__wrapped__() != before


def test_a_stage_cannot_read_a_key_that_would_not_rebuild_it(built):
    study, forgetful = load_study(built), replace(RAW_LOAD_STAGE, keys=[])
    with (
        open_warehouse(study.out, study.name, write=True) as warehouse,
        pytest.raises(AttributeError, match="load"),
    ):
        forgetful.update(warehouse, study)
    assert study.region[0].load  # the study itself keeps the key


def test_backfilling_one_partition_after_a_refit_renews_all_the_others(built, tmp_path):
    grow_load(built)
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in GRAPH.groundwork:
            stage.update(warehouse, study)
        update_scenarios(warehouse, study, [(2023, 2015)])
    build(built, tmp_path / "fresh")
    assert scenarios(built).equals(scenarios(tmp_path / "fresh"))


def test_scenarios_are_not_built_from_two_fits(built):
    grow_load(built)
    study, before = load_study(built), scenarios(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in GRAPH.groundwork:
            if stage.name not in ("weather_effects", "weather_normal_load"):
                stage.update(warehouse, study)
        with pytest.raises(InputError, match=r"has changed since weather_(effects|normal_load)"):
            update_scenarios(warehouse, study)
    assert scenarios(built).equals(before)


@pytest.mark.parametrize(
    ("partition", "key"), [((2030, 2015), "forecast_years"), ((2023, 2011), "weather_years")]
)
def test_a_partition_outside_the_study_names_the_key_to_edit(built, partition, key):
    study = load_study(built)
    with (
        open_warehouse(study.out, study.name, write=True) as warehouse,
        pytest.raises(InputError, match=f"Edit `{key}`"),
    ):
        update_scenarios(warehouse, study, [partition])


def test_run_heals_rows_that_were_edited_by_hand(built):
    before = scenarios(built)
    tamper(
        built,
        """UPDATE scenario_hourly_load SET load_mw = 0
        WHERE weather_year = 2016 AND time_utc = '2023-05-01'""",
    )
    assert "1 of 8 scenarios built" in command("run", built)
    assert scenarios(built).equals(before)


def test_a_refresh_rolls_the_horizon_keeps_a_vintage_and_tabulates_the_change(built):
    edit(built, '"2023-2024"', "{ after_load = 1, count = 2 }")
    build(built)
    before = scenarios(built)
    write_weather(built.parent, until="2019-12-31")
    (built.parent / "load.csv").write_text("time,mw\n")
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        DAILY_STAGE.update(
            warehouse, study
        )  # as `analyze` would: an input moves on, the forecast not
    command("refresh", built, ok=False)  # and the second try must not keep a second vintage
    grow_load(built, last=2019)
    printed = command("refresh", built)

    (vintage,) = (built.parent / "output" / "vintages").iterdir()
    assert (
        abs(
            datetime.now(ZoneInfo(ZONE)).replace(tzinfo=None) - datetime.fromisoformat(vintage.name)
        ).days
        <= 1
    )
    assert scenarios(vintage).equals(before)
    after = scenarios(built)
    assert (set(before.forecast_year), set(after.forecast_year)) == ({2019, 2020}, {2020, 2021})
    changes = query(built, "FROM forecast_changes WHERE measure = 'mean_mw'").set_index(
        "forecast_year"
    )
    assert changes.previous[2020] == pytest.approx(
        before.query("forecast_year == 2020").load_mw.mean()
    )
    assert changes.current[2020] == pytest.approx(
        after.query("forecast_year == 2020").load_mw.mean()
    )
    assert changes.change_pct[2020] == pytest.approx(10, abs=1)
    assert changes.change.isna().to_dict() == {2019: True, 2020: False, 2021: True}
    assert "Changed inputs: load.csv, weather.csv" in printed


def test_an_edited_horizon_is_registered_from_the_stored_load(built):
    edit(built, '"2023-2024"', "{ after_load = 2, count = 3 }")
    write_weather(built.parent, until="2019-12-31")
    grow_load(built, last=2019)  # not read until the refresh
    instance = instance_of(built)
    register_years(load_study(built), instance)
    assert instance.get_dynamic_partitions("forecast_year") == ["2020", "2021", "2022"]


def test_a_report_that_cannot_be_replaced_is_one_plain_message(built, monkeypatch):
    def held_open(self, target):
        raise PermissionError(13, "in use", str(self), None, str(target))

    study = load_study(built)
    monkeypatch.setattr(Path, "replace", held_open)
    workspace = Workspace(study_file=str(built), out=str(study.out))
    with pytest.raises(dg.Failure, match=r"report\.html\. Close it"):
        dg.materialize([define_report(GRAPH)], resources={"workspace": workspace})


def test_the_schedule_takes_its_date_from_the_study(built):
    edit(built, "timezone", 'refresh_date = "10-15"\ntimezone')
    definitions = build_definitions(load_study(built))
    dg.Definitions.validate_loadable(definitions)
    schedule = definitions.resolve_schedule_def("every_year")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 15 10 *", ZONE)


def test_the_sensors_interval_is_a_setting(tmp_path, monkeypatch):
    monkeypatch.setenv("WEATHERYEARS_SENSOR_SECONDS", "600")
    assert define_sensor(tmp_path, tmp_path).minimum_interval_seconds == 600
    monkeypatch.setenv("WEATHERYEARS_SENSOR_SECONDS", "10m")
    with pytest.raises(InputError, match="WEATHERYEARS_SENSOR_SECONDS is '10m'"):
        define_sensor(tmp_path, tmp_path)


def test_the_warehouse_records_its_format_version_settings_and_inputs(built):
    about = query(built, "FROM meta.warehouse").set_index("key").value
    assert (about.format_version, about.package_version) == ("1", version("weatheryears"))
    assert json.loads(about.settings)["region"][0]["holidays"] == "US"
    files = query(built, "FROM meta.input_files").set_index("file").sha256.to_dict()
    names = ("load.csv", "weather.csv")
    assert files == {n: hashlib.sha256((built.parent / n).read_bytes()).hexdigest() for n in names}


def test_a_newer_format_is_refused_untouched(built):
    tamper(built, "UPDATE meta.warehouse SET value = '99' WHERE key = 'format_version'")
    path = built.parent / "output" / "study.duckdb"
    before = path.read_bytes()
    assert re.search(r"study\.duckdb has format 99.*Upgrade", command("run", built, ok=False))
    assert path.read_bytes() == before
