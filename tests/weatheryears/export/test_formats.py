"""Each format's layout, from planted values that say which region, years and hour they are."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from tests.weatheryears.export.inputs import planted
from weatheryears.errors import InputError
from weatheryears.export import selection
from weatheryears.export.formats import export_scenarios


def readme(folder):
    return " ".join((folder / "export-readme.txt").read_text(encoding="utf-8").split())


def test_csv_has_each_real_hour_once_through_the_clock_changes(tmp_path):
    export_scenarios(planted(), "csv", tmp_path)
    lines = (tmp_path / "load_north_2024.csv").read_text().splitlines()
    assert len(lines) == 1 + 2 * 8784
    assert lines[:2] == [
        "region,forecast_year,weather_year,time_utc,time_local,load_mw",
        '"north",2024,2001,2024-01-01 05:00:00,2024-01-01 00:00:00,1410000.25',
    ]
    assert lines[-1] == '"north",2024,2002,2025-01-01 04:00:00,2024-12-31 23:00:00,1428783.25'
    local = pd.read_csv(tmp_path / "load_north_2024.csv")["time_local"][:8784].value_counts()
    assert "2024-03-10 02:00:00" not in local
    assert local["2024-11-03 01:00:00"] == 2


@pytest.mark.parametrize(("count", "warnings"), [(119, 0), (120, 1)])
def test_a_csv_file_that_excel_would_cut_short_is_warned_of(tmp_path, count, warnings):
    many = planted(years=[2023], weather=range(1900, 1900 + count))
    done = export_scenarios(many, "csv", tmp_path)
    assert sum("1,048,576" in warning for warning in done.warnings) == warnings


def test_a_workbook_has_a_column_for_each_weather_year_and_their_totals(tmp_path):
    export_scenarios(planted(years=[2024]), "xlsx", tmp_path)
    book = CalamineWorkbook.from_path(tmp_path / "load_north_2024.xlsx")
    about, hourly, summary = (book.get_sheet_by_index(i).to_python() for i in range(3))
    assert about[0] == ["Study", "Planted (simulated data)"]
    assert hourly[0] == ["time_utc", "time_local", 2001, 2002]
    assert hourly[2] == [datetime(2024, 1, 1, 6), datetime(2024, 1, 1, 1), 1410001.25, 1420001.25]
    assert len(hourly) == 1 + 8784
    mean = 1420000.25 + 8783 / 2
    assert summary[2] == [2002, 8784, 8784 * mean, mean, 1428783.25, datetime(2024, 12, 31, 23)]


def test_a_year_before_excels_calendar_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"1899.*--format csv"):
        export_scenarios(planted(years=[1899]), "xlsx", tmp_path)


def test_antares_keeps_29_february_and_says_what_31_december_takes_with_it(tmp_path):
    done = export_scenarios(planted(["New England"]), "antares", tmp_path)
    lines = (tmp_path / "2024/input/load/series/load_new england.txt").read_text().splitlines()
    assert lines == [f"{1410000 + hour}\t{1420000 + hour}" for hour in range(8760)]
    assert (tmp_path / "columns.csv").read_text() == "column,weather_year\n1,2001\n2,2002\n"
    assert "2023: set january.1st = Sunday, leapyear = false" in readme(tmp_path)
    assert "2024: set january.1st = Monday, leapyear = true" in readme(tmp_path)
    left_out, common, peak = done.warnings  # the planted load is highest in the year's last hour
    assert common.startswith("The peak of 2023")
    assert "31 December is left out of 2024." in left_out
    assert peak.startswith("The peak of 2024")
    assert "too low for 'New England' in the weather of 2001-2002" in peak


@pytest.mark.parametrize("year", [2023, 2024])
@pytest.mark.parametrize(("peak_hour", "is_lost"), [(52 * 168 - 1, False), (52 * 168, True)])
def test_a_peak_after_antares_52_weeks_is_warned_of(tmp_path, year, peak_hour, is_lost):
    spike = planted(years=[year], load=lambda *scenario: 1000.0 + (scenario[-1] == peak_hour))
    warnings = export_scenarios(spike, "antares", tmp_path).warnings
    assert any("too low for 'north'" in warning for warning in warnings) == is_lost
    assert "simulates 52 weeks, 8736 hours" in readme(tmp_path)


def test_a_lost_peak_of_the_regions_sum_is_warned_of_though_each_keeps_its_own(tmp_path):
    def load(region, year, weather_year, hour):
        return 1000.0 + 300 * (hour == region) + 200 * (hour == 8750)

    (warning,) = export_scenarios(planted("ab", [2023], load=load), "antares", tmp_path).warnings
    assert "too low for the regions' sum in the weather of 2001-2002." in warning


def flat(mw):
    return planted(years=[2023], load=lambda region, year, weather, hour: np.full(len(hour), mw))


def test_rounding_to_whole_mw_is_silent_for_a_large_system_and_told_for_a_smaller(tmp_path):
    assert export_scenarios(flat(1000.4), "antares", tmp_path).warnings == []
    (warning,) = export_scenarios(flat(99.6), "antares", tmp_path).warnings
    assert "'north' by up to 0.40%" in warning
    assert (tmp_path / "2023/input/load/series/load_north.txt").read_text()[:8] == "100\t100\n"


def test_a_system_that_whole_mw_would_ruin_is_refused_and_can_go_in_kilowatts(tmp_path):
    with pytest.raises(InputError, match=r"'north' peaks at 2.5 MW.*20.0%.*--kilowatts"):
        export_scenarios(flat(2.5), "antares", tmp_path)
    assert export_scenarios(flat(2.5), "antares", tmp_path, kilowatts=True).warnings == []
    assert (tmp_path / "2023/input/load/series/load_north.txt").read_text()[:10] == "2500\t2500\n"
    assert "whole kW" in readme(tmp_path)


def test_pypsa_scenarios_stay_apart_when_read_in_several_slices(tmp_path, monkeypatch):
    monkeypatch.setattr(selection, "VALUES_AT_A_TIME", 2 * 2 * 8784)
    export_scenarios(planted(["a", "b"], [2024], [2001, 2002, 2005]), "pypsa", tmp_path)
    for weather_year, digit in {2001: 1, 2002: 2, 2005: 5}.items():
        folder = tmp_path / "2024" / str(weather_year)
        lines = (folder / "loads-p_set.csv").read_text().splitlines()
        assert lines[:2] == [",a,b", f"0,14{digit}0000.25,24{digit}0000.25"]
        snapshots = (folder / "snapshots.csv").read_text().splitlines()
        assert snapshots[:2] == [",snapshot", "0,2024-01-01 05:00:00"]
        assert len(snapshots) == len(lines) == 1 + 8784


def test_gridpath_timepoints_start_at_one_and_leave_no_hole_in_a_leap_year(tmp_path):
    export_scenarios(planted(["a", "b"]), "gridpath", tmp_path)
    lines = (tmp_path / "load_levels/2024_weatheryears.csv").read_text().splitlines()
    assert lines[0] == "load_zone,weather_iteration,stage_id,timepoint,load_component,load_mw"
    assert lines[-8784:] == [f"b,2002,1,{n + 1},all,{2420000.25 + n}" for n in range(8784)]
    assert len(lines) == 1 + 4 * 8784


def test_gridpath_gets_the_tables_that_tie_the_levels_to_a_scenario(tmp_path):
    export_scenarios(planted(["a", "b"], [2023]), "gridpath", tmp_path)
    link, components = (
        (tmp_path / folder / "2023_weatheryears.csv").read_text().splitlines()
        for folder in ("system_load", "load_components")
    )
    assert link == ["load_components_scenario_id,load_levels_scenario_id", "2023,2023"]
    assert components[1:] == ["a,all,,", "b,all,,"]
    assert "inputs_system_load and inputs_system_load_components" in readme(tmp_path)


def test_negative_load_which_gridpath_refuses_is_warned_of(tmp_path):
    (warning,) = export_scenarios(flat(-5.0), "gridpath", tmp_path).warnings
    assert "'north' falls to -5 MW in 2023" in warning


@pytest.mark.parametrize(
    ("zone", "offset", "noon_in_july_utc"),
    [
        ("America/New_York", "UTC-05:00", "17:00"),
        ("Australia/Sydney", "UTC+10:00", "02:00"),
        ("Australia/Adelaide", "UTC+09:30", "02:30"),
        ("Europe/Dublin", "UTC+00:00", "12:00"),
        ("Asia/Kolkata", "UTC+05:30", "06:30"),
    ],
)
def test_plexos_has_24_periods_a_day_in_standard_time(tmp_path, zone, offset, noon_in_july_utc):
    export_scenarios(planted(zone=zone), "plexos", tmp_path)
    table = pd.read_csv(tmp_path / "load_north.csv", index_col=[0, 1, 2, 3])
    assert [*table.index.names, *table] == ["Year", "Month", "Day", "Period", "1", "2"]
    assert table.groupby(["Year", "Month", "Day"]).size().tolist() == [24] * (365 + 366)
    since = pd.Timestamp(f"2024-07-01 {noon_in_july_utc}Z") - pd.Timestamp("2024-01-01", tz=zone)
    assert table.loc[(2024, 7, 1, 13), "2"] == 1420000.25 + since / pd.Timedelta(hours=1)
    assert sorted(table.loc[2024, "2"]) == [1420000.25 + hour for hour in range(8784)]
    assert offset in readme(tmp_path)


def test_plexos_refuses_a_clock_that_changes_by_half_an_hour(tmp_path):
    with pytest.raises(InputError, match="Australia/Lord_Howe do not make 24 periods"):
        export_scenarios(planted(zone="Australia/Lord_Howe"), "plexos", tmp_path)


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("pras", {}, "Add --pras-file"),
        ("csv", {"pras_file": "x.pras"}, "only for --format pras"),
        ("plexos", {"kilowatts": True}, "only for --format antares"),
    ],
)
def test_an_option_is_never_ignored(tmp_path, format, options, message):
    with pytest.raises(InputError, match=message):
        export_scenarios(planted(), format, tmp_path, **options)
