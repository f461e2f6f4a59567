"""One life of a study under the real web server and daemon, in order."""

import pytest

from tests.pipeline.server import REPOSITORY, serve, wait_for
from tests.studies import build, command, edit, query, scenarios, write_study, write_weather

LAUNCH_BACKFILL = """mutation($how: LaunchBackfillParams!) {
    launchPartitionBackfill(backfillParams: $how) { __typename } }"""
LAUNCH_RUN = (
    """mutation($how: ExecutionParams!) { launchRun(executionParams: $how) { __typename } }"""
)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("daemon"), load_years=(2018, 2018))
    (study.parent / "assets").mkdir()
    (study.parent / "assets" / "__init__.py").write_text("raise SystemExit('a user package')")
    return study


@pytest.fixture(scope="module")
def server(study):
    with serve(study) as server:
        yield server


def launch(server, job):
    reply = server.ask(LAUNCH_RUN, how={"selector": REPOSITORY | {"jobName": job}})
    assert reply == {"__typename": "LaunchRunSuccess"}
    assert [run["status"] for run in server.wait_for_job(job)] == ["SUCCESS"]


def stored(study):
    table = query(study, "SELECT DISTINCT forecast_year, weather_year FROM scenario_hourly_load")
    return {f"{f}|{w}" for f, w in table.to_numpy()}


def test_one_click_builds_a_fresh_study_and_run_shares_its_history(server, study):
    launch(server, "build_study")
    logged = server.materialized()
    assert (
        set(logged)
        == stored(study)
        == {f"{f}|{w}" for f in (2023, 2024) for w in range(2015, 2019)}
    )
    one = scenarios(study).query("forecast_year == 2024 and weather_year == 2016").load_mw
    assert logged["2024|2016"]["peak_mw"] == pytest.approx(one.max(), abs=0.1)
    assert logged["2024|2016"]["energy_mwh"] == pytest.approx(one.sum(), abs=0.1)
    assert "nothing changed" in command("run", study)


def test_the_sensor_builds_a_completed_year_in_one_run_and_touches_nothing_else(
    server, study, tmp_path
):
    before = scenarios(study)
    write_weather(study.parent, until="2020-06-30")
    (run,) = server.wait_for_job("add_weather_years")
    tags = {tag["key"]: tag["value"] for tag in run["tags"]}
    assert run["status"] == "SUCCESS"
    assert tags["dagster/asset_partition_range_start"] == "2023|2019"
    assert tags["dagster/asset_partition_range_end"] == "2024|2019"
    assert "2023|2020" not in server.partitions()  # half a year is no scenario

    after = scenarios(study)
    assert after[after.weather_year != 2019].reset_index(drop=True).equals(before)
    build(study, tmp_path)
    assert after.equals(scenarios(tmp_path))


def test_backfills_from_both_pages_fill_years_out_of_order_and_with_holes(server, study):
    # 2010 to 2014 come after 2019 in Dagster's order, and a closed range is left to the user.
    edit(study, '"2015-"', '"2010-2019"')
    wait_for(lambda: "2023|2010" in server.partitions(), "the sensor to register the years")
    before = stored(study)
    from_asset = ["2023|2019", "2023|2010", "2023|2011", "2023|2013"]
    from_job = ["2024|2019", "2024|2010", "2024|2012", "2024|2013", "2024|2014"]
    job = {"partitionSetName": "add_weather_years_partition_set", "repositorySelector": REPOSITORY}
    for how in (
        {"partitionNames": from_asset, "assetSelection": [{"path": ["scenario_hourly_load"]}]},
        {"partitionNames": from_job, "selector": job},
    ):
        assert server.ask(LAUNCH_BACKFILL, how=how) == {"__typename": "LaunchBackfillSuccess"}
    server.wait_for_backfills(2)
    assert stored(study) == set(server.materialized()) == before | {*from_asset, *from_job}


def test_the_yearly_schedule_is_on_and_its_job_keeps_a_vintage(server, study):
    ask = """query($repository: RepositorySelector!) {
        schedulesOrError(repositorySelector: $repository) {
        ... on Schedules { results { cronSchedule pipelineName scheduleState { status } } } } }"""
    (schedule,) = server.ask(ask, repository=REPOSITORY)["results"]
    assert schedule["cronSchedule"] == "0 6 1 3 *"
    assert schedule["scheduleState"]["status"] == "RUNNING"
    before = scenarios(study)
    launch(server, schedule["pipelineName"])
    (vintage,) = (study.parent / "output" / "vintages").iterdir()
    assert scenarios(vintage).equals(before)
    assert len(stored(study)) == 20


def test_ctrl_c_leaves_no_process_behind(server):
    assert server.interrupt() == []
