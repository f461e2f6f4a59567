import re

import pandas as pd
import pytest

from resources.study.file import load_study
from tests.studies import build, command, edit, query, scenarios, write_study
from weatheryears.errors import InputError


def change(old, new):
    return lambda study: edit(study, old, new)


def add(text):
    return lambda study: study.write_text(study.read_text() + text)


def change_load(how):
    def apply(study):
        path = study.parent / "load.csv"
        how(pd.read_csv(path, index_col="time")).to_csv(path)

    return apply


DRIVER = '[[region.driver]]\nname = "jobs"\nvalues = { 2016 = 1, 2017 = 2, 2018 = 3 }\n'
FAULTS = {
    "missing file": (change("load.csv", "lood.csv"), r"lood\.csv does not exist.*load\.csv"),
    "missing column": (change('"mw"', '"demand"'), r"load\.csv.*'demand'.*'mw'"),
    "incomplete year": (change('"2015-"', '"2015-2019"'), r"2019 has 0 days.*Edit `weather_years`"),
    "incomplete normal year": (
        change("weather_years", "normal_years = 2009\nweather_years"),
        r"normal years 2009 lack.*`normal_years`",
    ),
    "driver ends early": (add(DRIVER), r"'jobs' ends in 2018.*2024.*`growth`"),
    "layer ends early": (
        add('[[region.layer]]\nname = "a"\nforecast_mw = { 2023 = 1 }'),
        r"'a': It has no `forecast_mw` for 2024",
    ),
    "negative load": (change_load(lambda load: -load), r"not positive.*2016-01-01 00:00.*Correct"),
    "layer above load": (
        add('[[region.layer]]\nname = "a"\nhistory = 900\nforecast_mw = 0'),
        r"not positive.*less 900\.0 MW of layers",
    ),
    "under a year": (change_load(lambda load: load[-7000:]), r"291 whole days.*at least a year"),
    "no load in fit years": (
        change("holidays", "fit_years = 2012\nholidays"),
        r"`fit_years` has no load, which covers 2016-2018",
    ),
    "temperature by weekday": (
        add('[region.council]\nterms = ["TR", "TR*S1_W"]'),
        r"TR\*S1_W cannot be split",
    ),
    "other study": (change("Small", "Large"), r"holds the study 'Small', not 'Large'.*--out"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_bad_input_is_named_with_its_cure_and_leaves_results_whole(built, fault):
    spoil, message = FAULTS[fault]
    before, fit = scenarios(built), query(built, "FROM daily_coefficients")
    spoil(built)
    with pytest.raises(InputError, match=message):
        build(built)
    assert scenarios(built).equals(before)
    assert query(built, "FROM daily_coefficients").equals(fit)


@pytest.mark.parametrize("fault", ["missing file", "driver ends early"])
def test_the_command_prints_one_message_and_no_traceback(built, fault):
    spoil, message = FAULTS[fault]
    before = scenarios(built)
    spoil(built)
    printed = command("run", built, ok=False)
    assert re.search(message, printed) and str(built) in printed
    assert printed.count("\n") == 1
    assert scenarios(built).equals(before)


@pytest.fixture(scope="module")
def study_text(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("text")).read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("timezone", "timzone", "unknown key 'timzone'. Did you mean 'timezone'?"),
        ('timezone = "America/New_York"', "", "the key 'timezone' is missing"),
        (
            "holidays",
            "holiday",
            "in region 'town': unknown key 'holiday'. Did you mean 'holidays'?",
        ),
        (
            "unit =",
            "units =",
            "station 'airport', daily: unknown key 'units'. Did you mean 'unit'?",
        ),
        ("stamp =", "stmp =", "load 1: unknown key 'stmp'. Did you mean 'stamp'?"),
        ("holidays =", 'model = "council"\nholidays =', "Move it above the first [[region]]"),
        ("New_York", "New York", "Did you mean 'America/New_York'?"),
        (
            "holidays =",
            'events = [{ name = "a b", start = 2017-01-01 }, '
            '{ name = "A-B", start = 2018-01-01 }]\nholidays =',
            "too alike",
        ),
        ('"US"', '"Narnia"', "'Narnia' is not a known holiday calendar"),
        ('"2023-2024"', '"2024-2023"', "in forecast_years: '2024-2023' must run forwards"),
        ('"2023-2024"', '"2023-"', "needs a last year"),
        ('"2023-2024"', "{ after_load = 1, cont = 3 }", "Did you mean 'count'?"),
        ('"start"', '"middle"', "found 'middle'. It should be 'start' or 'end'"),
        ('name = "airport"', 'name = "a"\nweight = [1, 2]', "one number or twelve"),
        ('name = "airport"', 'name = "a"\nweight = 0', "every station has weight 0"),
        ('name = "airport"', 'name = "a"\nweight = nan', "finite number"),
        ("[[region.load]]", "[region.load]", "Write [[region.load]], with double brackets"),
        ('"load.csv"', '"C:\\Users\\load.csv"', "forward slashes"),
        ("daily = {", 'daily = "a.csv"\n# {', "Write a table in braces, with keys such as files"),
        (
            "daily =",
            'daily = { files = "a" }\n[[region.station]]\nname = "Airport"\ndaily =',
            "too alike",
        ),
        (
            "[[region.load]]",
            '[[region.layer]]\nname = "a"\nhistory = { fils = "a" }\n[[region.load]]',
            "Did you mean 'files'?",
        ),
    ],
)
def test_a_faulty_study_file_is_explained(study_text, tmp_path, old, new, message):
    path = tmp_path / "study.toml"
    path.write_text(study_text)
    edit(path, old, new)
    with pytest.raises(InputError) as caught:
        load_study(path)
    assert message in str(caught.value)
    assert str(caught.value).startswith(str(path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_by_windows_opens(study_text, tmp_path, encoding):
    path = tmp_path / "study.toml"
    path.write_text(study_text.replace("Small", "Zürich"), encoding=encoding, newline="\r\n")
    assert load_study(path).name == "Zürich"
