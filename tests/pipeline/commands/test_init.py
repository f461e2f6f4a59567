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
