import pytest

from assets.vetting import open_study
from tests.studies import HEAD, REGION, ZONE, command, edit
from weatheryears.errors import InputError


def test_every_fault_of_the_study_file_is_told_at_once_before_any_file_is_read(tmp_path):
    text = (
        HEAD.format(zone=ZONE) + "extreme_days = 99\n" + REGION.format(name="town", holidays="US")
    )
    text += """wieght = 2
[[region.layer]]
name = "mill"
forecast_mw = { 2024 = 5, 2030 = 9 }
[[region.layer]]
name = "pumps"
kind = "heat_pump"
count = -1
bakup = "fuel"
[[region.layer]]
name = "cars"
count = 5
[[region.driver]]
name = "jobs"
values = { 2016 = 1.0, 2017 = 1.1 }
"""
    (tmp_path / "study.toml").write_text(text)  # and none of its files
    with pytest.raises(InputError) as refused:
        open_study(tmp_path / "study.toml")
    head, *faults = str(refused.value).splitlines()
    expected = [
        "in extreme_days: found 99",
        "unknown key 'wieght'. Did you mean 'weight'?",
        "layer 'pumps', count: found -1",
        "unknown key 'bakup'. Did you mean 'backup'?",
        "layer 'cars': unknown key 'count'. It is for a layer with a `kind`",
        "layer 'mill': It has no `forecast_mw` for 2023. Add its size in 2023",
        "Driver 'jobs' ends in 2017",
    ]
    assert head.endswith("study.toml has 7 faults:")
    assert [sum(words in fault for fault in faults) for words in expected] == [1] * 7


@pytest.mark.parametrize(
    ("model", "text", "message"),
    [
        (
            "thermal",
            '[[region.driver]]\nname = "jobs"\nvalues = { 2015 = 5.0 }\ngrowth = 0',
            "is constant",
        ),
        ("council", "[region.reconcile]\nenergy_mwh = { 2024 = 9000 }", "no plausible shape"),
    ],
)
def test_check_refuses_what_only_the_fit_or_the_scenarios_would(built, model, text, message):
    edit(built, "[[region]]", f'model = "{model}"\n[[region]]')
    built.write_text(built.read_text() + text)
    assert message in command("check", built, ok=False)
