import shutil

import numpy as np
import pandas as pd
import pytest
from pvlib.location import Location

from assets.forecast.scenarios import scenario_store
from assets.graph import GRAPH
from assets.vetting import open_study
from resources.warehouse import open_warehouse
from tests.studies import ZONE, build, command, edit, query, scenarios, write_weather
from weatheryears.calendars.clock import to_local
from weatheryears.errors import InputError

HIGH = """growth = 0.02
warming_c_per_decade = 0.5
[[{0}region.layer]]
name = "heat pumps"
kind = "heat_pump"
count = {{ 2020 = 0, 2030 = 400_000 }}
"""
CASES = f"""
[[case]]
name = "high"
[[case.region]]
name = "town"
{HIGH.format("case.")}
[[case]]
name = "it's low"
[[case.region]]
name = "town"
[[case.region.layer]]
name = "savings"
forecast_mw = {{ 2020 = 0, 2030 = -100 }}
"""


def add(study, text):
    study.write_text(study.read_text() + text)
    return study


@pytest.fixture(scope="module")
def with_cases(built_once, tmp_path_factory):
    study = shutil.copytree(built_once, tmp_path_factory.mktemp("cases") / "small") / "study.toml"
    assert build(add(study, CASES)).cases == ["high", "it's low"]
    return study


@pytest.fixture
def own(with_cases, tmp_path):
    return shutil.copytree(with_cases.parent, tmp_path / "own") / "study.toml"


def of_case(study, table, case):
    sql = f"SELECT * EXCLUDE case_name FROM {table} WHERE case_name = ? ORDER BY ALL"
    return query(study, sql, case)


def test_a_case_is_the_study_written_out_alone(with_cases, built):
    edit(built, "[[region.load]]", HIGH.format("") + "[[region.load]]")
    build(built)
    for table in ("case_hourly_load", "planning_peaks", "energy_bands", "peak_parts"):
        assert of_case(with_cases, table, "high").equals(of_case(built, table, "base")), table


def test_cases_leave_every_table_without_a_case_as_it_was(with_cases, built_once):
    for stage in (*GRAPH.groundwork, *GRAPH.answers):
        for table in (*stage.writes, *GRAPH.scenarios[:2] * (stage is GRAPH.answers[0])):
            if "case_name" not in table.definition:
                sql = f"SELECT count(*), sum(hash(t)::HUGEINT)::VARCHAR FROM {table} t"
                assert query(with_cases, sql).equals(query(built_once / "output", sql)), table


def test_sizes_are_interpolated_between_their_years(with_cases):
    low, base = of_case(with_cases, "case_hourly_load", "it's low"), scenarios(with_cases)
    np.testing.assert_allclose(low.load_mw - base.load_mw, -10 * (base.forecast_year - 2020))


def test_the_peaks_parts_add_up_and_heat_pumps_are_a_winters(with_cases):
    parts = of_case(with_cases, "peak_parts", "high").query(
        "forecast_year == 2024 and one_in == 10"
    )
    peaks = of_case(with_cases, "planning_peaks", "high").query("forecast_year == 2024")
    peaks = peaks[peaks.uncertainty == "weather"].set_index("period").one_in_10_mw
    np.testing.assert_allclose(parts.groupby("period").load_mw.sum(), peaks.sort_index())
    pumps = parts[parts.layer == "heat pumps"].set_index("period").load_mw
    assert pumps["summer"] == 0 and 160_000 * 2 < 1000 * pumps["winter"] < 160_000 * 8
    assert parts[parts.period == "summer"].hour_ending.unique().tolist() == [19]


def test_editing_or_removing_a_case_rebuilds_no_other(own):
    builds = "SELECT asset, built_at_utc FROM meta.builds"
    before = query(own, builds)
    edit(own, "2030 = -100", "2030 = -200")
    assert build(own).cases == ["it's low"]
    rebuilt = pd.concat([before, query(own, builds)]).drop_duplicates(keep=False).asset
    assert set(rebuilt) == {"case_drivers", "scenario_hourly_load", "planning_peaks"}
    own.write_text(own.read_text().partition('[[case]]\nname = "it')[0])
    assert build(own).cases == []
    for table in ("case_hourly_load", "case_summary", "planning_peaks"):
        names = set(query(own, f"SELECT DISTINCT case_name FROM {table}").case_name)
        assert names == ({"high"} if table == "case_summary" else {"base", "high"})


def test_a_run_that_ends_between_cases_leaves_no_mixture(own, monkeypatch):
    before, replay = query(own, "FROM case_hourly_load ORDER BY ALL"), scenario_store.replay_case

    def until_the_last(warehouse, study, case, *rest):
        if case == "it's low":
            raise KeyboardInterrupt
        return replay(warehouse, study, case, *rest)

    monkeypatch.setattr(scenario_store, "replay_case", until_the_last)
    edit(
        own, "[[region.load]]", '[[region.layer]]\nname = "mill"\nforecast_mw = 9\n[[region.load]]'
    )
    with pytest.raises(KeyboardInterrupt):
        build(own)
    assert query(own, "FROM case_hourly_load ORDER BY ALL").equals(before)


def test_a_backfill_of_a_new_weather_year_builds_it_in_every_case(own):
    write_weather(own.parent, until="2019-12-31")
    study = open_study(own)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in GRAPH.groundwork:
            stage.update(warehouse, study)
        scenario_store.update_scenarios(warehouse, study, [(2023, 2019)])
    sql = """SELECT case_name, count(*) FROM case_hourly_load
        WHERE forecast_year = 2023 AND weather_year = 2019 GROUP BY ALL"""
    assert dict(query(own, sql).values) == dict.fromkeys(["base", "high", "it's low"], 8760)


def test_a_case_reaches_the_export_the_summary_and_the_refresh(own, tmp_path):
    command("export", own, "--format", "parquet", "--to", tmp_path / "x", "--case", "high")
    exported = pd.concat(map(pd.read_parquet, (tmp_path / "x").rglob("*.parquet")))
    stored = of_case(own, "case_hourly_load", "high")
    assert np.array_equal(np.sort(exported.load_mw), np.sort(stored.load_mw))
    refusal = command(
        "export", own, "--format", "csv", "--to", tmp_path / "y", "--case", "hihg", ok=False
    )
    assert "Did you mean 'high'?" in refusal
    edit(own, "2030 = -100", "2030 = -200")
    printed = command("refresh", own)
    assert "Case it's low" in printed and "+2.00% a year from the study's `growth`" in printed
    sql = """SELECT case_name, change FROM case_changes
        WHERE measure = 'mean_mw' AND forecast_year = 2024"""
    assert dict(query(own, sql).values) == pytest.approx({"base": 0, "high": 0, "it's low": -40})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name = "twon"', "in case 'x': there is no region 'twon'. Did you mean 'town'?"),
        (
            'name = "town"\nfit_years = 2017',
            "in case 'x', region 'town': `fit_years` bears on the fit",
        ),
        ('name = "town"\ngrowth = 2', "in case 'x', region 'town', growth: .* write 0.02 for 2%"),
        (
            'name = "town"\n[[case.region.layer]]\nname = "a"\nhistory = 5',
            "the `history` of layer 'a'",
        ),
        (
            'name = "town"\n[[case.region.layer]]\nname = "a"\nenabled = false',
            "there is no layer 'a'",
        ),
        (
            'name = "town"\n[[case.region.layer]]\nname = "a"\nkind = "ev"\ncount = { 2024 = 5 }',
            "layer 'a': It has no `count` for 2023. Add its size in 2023,",
        ),
        (
            'name = "town"\n[[case.region.layer]]\nname = "a"\nkind = "solar"\ncapacity_mw = 5',
            "layer 'a': Solar needs the sun.*reanalysis",
        ),
    ],
)
def test_a_faulty_case_is_refused_by_name(built_once, tmp_path, text, message):
    study = add(
        shutil.copy(built_once / "study.toml", tmp_path / "s.toml"),
        f'[[case]]\nname = "x"\n[[case.region]]\n{text}',
    )
    with pytest.raises(InputError, match=message):
        open_study(study)


def test_a_fleet_that_grew_in_the_history_is_not_counted_twice(built, built_once):
    counts = {2016: 0, 2017: 20_000, 2018: 40_000}
    load = pd.read_csv(built.parent / "load.csv", index_col=0, parse_dates=True)["mw"]
    local = to_local(load.index, ZONE)
    celsius = (
        query(
            built,
            "SELECT date + to_hours(hour_ending - 1) AS t, * FROM regional_hourly_temperature",
        )
        .set_index("t")
        .temperature_c
    )
    kw = np.interp(celsius[local], [-20, 15], [5, 0])
    (load + kw * local.year.map(counts) / 1000).rename("mw").to_csv(built.parent / "load.csv")
    fleet = """[[region.layer]]
name = "heaters"
kind = "curve"
count = { 2016 = 0, 2018 = 40_000, 2030 = 40_000 }
kw_by_temperature_c = [[-20, 5.0], [15, 0.0]]
"""
    build(add(built, fleet))
    now, without = (
        scenarios(study).query("forecast_year == 2023 and weather_year == 2015")
        for study in (built, built_once / "output")
    )
    felt = celsius[now.time_local - pd.DateOffset(years=8)]
    np.testing.assert_allclose(
        now.load_mw - without.load_mw, 40 * np.interp(felt, [-20, 15], [5, 0]), atol=0.01
    )

    add(
        built,
        '[[case]]\nname = "x"\n[[case.region]]\nname = "town"\n'
        '[[case.region.layer]]\nname = "heaters"\ncount = { 2016 = 0, 2030 = 9 }',
    )
    with pytest.raises(
        InputError, match="case 'x', region 'town': It changes the past of layer 'heaters'"
    ):
        build(built)


def test_solar_takes_load_off_under_each_weather_years_own_sun(built, built_once):
    times = pd.date_range("2015-01-01 05:00", "2019-01-01 04:00", freq="h", name="time_utc")
    sky = Location(40.7, -74).get_clearsky(times.tz_localize("UTC").shift(30, "min"), "haurwitz")
    is_dull = (times.year == 2016) & (times.month == 6)
    hours = pd.DataFrame({"ghi_w_m2": sky.ghi.to_numpy() * np.where(is_dull, 0.2, 0.8)}, times)
    hours["temperature_c"] = 12 + np.sin(np.arange(len(times)) / 7)
    hours.round(1).to_csv(built.parent / "sun.csv")
    build(
        add(
            built,
            """[[region.station]]
name = "roof"
weight = 0
latitude = 40.7
longitude = -74
hourly = { files = "sun.csv", value = "temperature_c", sun = "ghi_w_m2" }
[[region.layer]]
name = "roofs"
kind = "solar"
capacity_mw = { 2022 = 0, 2024 = 100 }
""",
        )
    )
    now, without = (
        scenarios(s).query("forecast_year == 2024") for s in (built, built_once / "output")
    )
    made = (without.load_mw - now.load_mw)[now.time_local.dt.month == 6]
    by_hour = made.groupby([now.weather_year, now.time_local.dt.hour]).mean().unstack()
    np.testing.assert_allclose(by_hour[[0, 1, 2, 3, 22, 23]], 0, atol=1e-6)
    assert by_hour.loc[2017].idxmax() in (12, 13) and 50 < by_hour.loc[2017].max() < 80
    assert by_hour.loc[2016].sum() == pytest.approx(by_hour.loc[2017].sum() / 4, rel=0.2)


def test_a_case_that_changes_nothing_is_warned_of_in_its_own_export_alone(own, tmp_path):
    add(own, '[[case]]\nname = "same"\n[[case.region]]\nname = "town"\n')
    printed = command("refresh", own)
    assert "Case same is new." in printed and printed.count("gives the same load") == 1
    for case in "same", "high":
        command("export", own, "--format", "parquet", "--to", tmp_path / case, "--case", case)
        readme = (tmp_path / case / "export-readme.txt").read_text("utf-8")
        assert ("Case 'same' gives" in readme) == (case == "same")
