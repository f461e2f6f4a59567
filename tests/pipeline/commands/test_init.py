"""What `init` drafts, and how its arguments reach it on Windows."""

import os
import sys
from types import SimpleNamespace

import pytest
import typer.core

from pipeline.cli import main
from resources.study.file import load_study
from resources.study.local_holidays import suggest_calendar
from tests.studies import command

FILES = ["--load", "load/*.csv", "--temperature", "days.csv", "--temperature-unit", "F"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "load").mkdir()
    for year in (2020, 2021):
        rows = f"time,Demand (MW)\n{year}-01-15 00:00,1500\n{year}-01-15 01:00,1600\n"
        (tmp_path / "load" / f"{year}.csv").write_text(rows)
    (tmp_path / "days.csv").write_text("date,tmin,tmax\n2021-01-15,32,50\n2021-01-16,30,41\n")


def test_on_windows_a_pattern_reaches_the_study_and_a_tilde_is_home(tmp_path, monkeypatch):
    """There the shell takes off the quotes, and Click would expand what is left."""
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    words = ["init", "~/study.toml", "--timezone", "America/Chicago", *FILES]
    monkeypatch.setattr(sys, "argv", ["weatheryears", *words])
    with pytest.raises(SystemExit) as ended:
        main()
    assert ended.value.code == 0
    assert load_study("study.toml").region[0].load[0].files == "load/*.csv"


@pytest.mark.parametrize(
    ("zone", "calendar"),
    [
        ("America/Toronto", "CA-ON"),
        ("America/Montreal", "CA-QC"),
        ("Canada/Pacific", "CA-BC"),
        ("Europe/London", "GB-ENG"),
        ("Europe/Jersey", "JE"),
        ("Australia/Melbourne", "AU-VIC"),
        ("Europe/Zurich", "CH-ZH"),
        ("Europe/Vaduz", "LI"),
        ("Europe/Berlin", "DE"),
        ("Asia/Calcutta", "IN"),
        ("US/Central", "US"),
        ("Iceland", None),  # the database files it under Abidjan
        ("EET", None),
        ("UTC", None),
    ],
)
def test_a_zone_suggests_the_holidays_of_its_own_place_or_none(zone, calendar):
    assert suggest_calendar(zone) == calendar


def test_a_draft_has_the_thermal_model_and_names_the_other_provinces(tmp_path):
    command("init", "--timezone", "America/Toronto", *FILES)
    assert load_study("study.toml").model == "thermal"
    assert "CA-QC" in (tmp_path / "study.toml").read_text()


def test_a_thin_calendar_that_is_asked_for_is_kept_and_marked(tmp_path):
    command("init", "--timezone", "Europe/London", "--holidays", "GB", *FILES)
    assert load_study("study.toml").region[0].holidays == "GB"
    assert "# TO SETTLE: holidays = 'GB'" in (tmp_path / "study.toml").read_text()


def test_the_northwest_example_keeps_the_councils_method():
    command("init", "--example", "northwest")
    assert load_study("study.toml").model == "council"


def test_a_location_in_the_south_gives_its_zone_and_a_reanalysis(tmp_path):
    printed = command("init", "--location", "-33.87,151.21", "--load", "load/*.csv")
    study = load_study("study.toml")
    (station,) = study.region[0].station
    assert (study.timezone, station.latitude, station.longitude) == (
        "Australia/Sydney",
        -33.87,
        151.21,
    )
    assert (station.hourly.reanalysis, station.hourly.since) == ("open-meteo", 1940)
    assert "weatheryears fetch" in printed
    assert "non-commercial" in (tmp_path / "study.toml").read_text()


def test_a_location_beside_measured_weather_only_fills_its_gaps():
    command("init", "--location", "29.76N 95.37W", "--timezone", "America/Chicago", *FILES)
    stations = load_study("study.toml").region[0].station
    assert [(s.weight, s.longitude) for s in stations] == [(1, None), (0, -95.37)]


@pytest.mark.parametrize(("text", "said"), [("-95.4,29.8", "not a latitude"), ("0,-30", "at sea")])
def test_a_location_that_is_no_place_is_refused(text, said):
    assert said in command("init", "--location", text, "--load", "load/*.csv", ok=False)


def test_a_draft_names_the_weather_that_it_can_read_and_offers_the_rest(tmp_path):
    headings = "time,temp (C),Humidity (%),Wind Dir,Wind Speed,Clearsky GHI,GHI (W/m2),cloud (%)"
    rows = "".join(f"2021-01-15 0{hour}:00,5,80,270,4,0,0,50\n" for hour in range(3))
    (tmp_path / "hours.csv").write_text(f"{headings}\n{rows}")
    command("init", "--timezone", "UTC", *FILES[:2], "--temperature", "hours.csv")
    hourly = load_study("study.toml").region[0].station[0].hourly
    assert list(hourly.variables.values()) == ["Humidity (%)", "GHI (W/m2)"]
    assert '# wind = "Wind Speed"' in (tmp_path / "study.toml").read_text()
