import pytest

from resources.study.file import load_study
from tests.weatheryears.reading.command_line import run
from weatheryears.errors import InputError
from weatheryears.reading import read_daily_temperature, read_load

LOAD = "time,zone,Demand (kW)\n2021-01-15 00:00,N,1500\n2021-01-15 01:00,N,1600.5\n"
DAYS = "date,tmin,tmax\n2021-01-15,32,50\n2021-01-16,,41\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "load.csv").write_text(LOAD)
    (tmp_path / "days.csv").write_text(DAYS)


def test_read_prints_tidy_csv_and_tells_what_it_inferred_apart():
    result = run("read", "load", "load.csv", "--timezone", "America/Chicago", "--where", "zone=N")
    assert result.stdout == "time_utc,load_mw\n2021-01-15 06:00,1.5\n2021-01-15 07:00,1.6005\n"
    assert "unit kW" in result.stderr


def test_read_prints_days_without_a_zone_and_leaves_the_unreported_blank():
    result = run("read", "temperature", "days.csv", "--unit", "F")
    assert result.stdout == "date,tmin_c,tmax_c,tmean_c\n2021-01-15,0.0,10.0,\n2021-01-16,,5.0,\n"


def test_read_asks_for_the_zone_of_local_times():
    with pytest.raises(InputError, match="--timezone"):
        run("read", "load", "load.csv")
    assert "2021-01-15 00:00,1.5" in run("read", "load", "load.csv", "--clock", "UTC").stdout


def test_read_is_safe_on_a_console_that_lacks_the_files_letters(tmp_path):
    (tmp_path / "load.csv").write_text(LOAD.replace("Demand", "수요"), encoding="cp949")
    result = run("read", "load", "load.csv", "--timezone", "Asia/Seoul", charset="cp437")
    assert "\\uc218\\uc694" in result.stderr


def draft(*options):
    files = ["--load", "load.csv", "--temperature", "days.csv"]
    return run("init", "plan/study.toml", *files, "--timezone", "America/Toronto", *options)


def test_a_draft_is_a_study_whose_sources_can_be_read_from_its_own_folder():
    draft("--temperature-unit", "F")
    study = load_study("plan/study.toml")
    region = study.region[0]
    assert region.holidays == "CA-ON"
    assert read_load(region.load[0], study.timezone, study.folder).values["load_mw"][0] == 1.5
    days = read_daily_temperature(region.station[0].daily, study.timezone, study.folder).values
    assert days["tmax_c"].tolist() == [10, 5]


def test_an_absolute_path_outside_the_studys_folder_stays_absolute(tmp_path):
    draft("--load", tmp_path / "load.csv")
    files = load_study("plan/study.toml").region[0].load[0].files
    assert files == ["../load.csv", (tmp_path / "load.csv").as_posix()]


def test_what_the_files_leave_open_is_marked_in_the_draft(tmp_path):
    assert "Set `unit`" in draft().stderr
    assert "# TO SETTLE: days.csv" in (tmp_path / "plan" / "study.toml").read_text()
    assert load_study("plan/study.toml").region[0].station[0].daily is not None


def test_text_in_names_and_headings_stays_text(tmp_path):
    (tmp_path / "load.csv").write_text(LOAD.replace("Demand (kW)", '"Demand\nmodel = 3"'))
    name = 'Zürich "A"\\b\n[[region]] \N{ELECTRIC LIGHT BULB}'
    draft("--name", name)
    study = load_study("plan/study.toml")
    assert (study.name, len(study.region)) == (name, 1)


def test_init_does_not_overwrite(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        run("init", "--example", "northwest")
    assert (tmp_path / "study.toml").read_text() == "mine"


def test_the_northwest_example_names_services_and_no_files():
    run("init", "--example", "northwest")
    region = load_study("study.toml").region[0]
    weather = [source for s in region.station for source in (s.daily, s.hourly)]
    services = {source.service for source in [*region.load, *region.driver, *weather]}
    assert services == {"eia", "fred", "ghcn_daily", "ghcnh"}


def test_read_gives_its_advice_as_flags(tmp_path):
    (tmp_path / "load.csv").write_text(
        "time,Load Zone,MW\n" + "2021-01-15 00:00,Far West,1\n2021-01-15 00:00,S,2\n" * 3
    )
    with pytest.raises(InputError, match=r'--where "Load Zone=Far West", or .* --combine sum'):
        run("read", "load", "load.csv", "--clock", "UTC")
