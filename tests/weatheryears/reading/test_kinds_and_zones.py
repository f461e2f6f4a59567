"""Long files, in which a column says what each row is or where it was measured."""

import pytest

from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import Source, read_load, read_temperature

pytestmark = pytest.mark.filterwarnings("error")


def labelled(heading, labels, measure="load"):
    rows = (f"2021-01-{15 + n // 3} 0{n % 3}:00,{n + 1},{cell}\n" for n, cell in enumerate(labels))
    return f"time,{measure},{heading}\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("heading", "real", "other"),
    [
        ("Status", "Actual", "Day-Ahead Forecast"),
        ("Art", "Ist", "Prognose"),
        ("flag", "", "projected"),
        ("is_forecast", "0", "1"),
        ("Type", "A", "F"),
        ("Forecast", "", "x"),
        ("FORECAST_ACTUAL_INDICATOR", "A", "F"),
    ],
)
def test_forecast_rows_are_left_out_unless_asked_for(read, heading, real, other):
    text = labelled(heading, [real] * 3 + [other] * 3)
    with pytest.warns(StudyWarning, match=f"left out the rows whose '{heading}' is {other}"):
        assert read(text).tolist() == [1, 2, 3]
    assert read(text, where={heading: other}).tolist() == [4, 5, 6]


def test_forecast_weather_is_left_out_too(read):
    text = labelled("source", ["obs"] * 3 + ["fcst"] * 3, "temp (C)")
    with pytest.warns(StudyWarning, match="fcst"):
        assert read(text, read_temperature).tolist() == [1, 2, 3]


def test_unknown_kinds_are_asked_about(read):
    text = labelled("Type", ["Gross"] * 3 + ["Net"] * 3)
    with pytest.raises(InputError, match=r"'Type' splits the rows into kinds \(Gross, Net\)"):
        read(text)
    assert len(read(text, where={"Type": ["Gross", "Net"]})) == 6
    with pytest.warns(StudyWarning, match="'Feed' splits the rows"):
        read(text.replace("Type", "Feed"))


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("category", ["OKAY"] * 4 + ["MISSING", "LOCAL_DEM"]),
        ("Status", ["Final"] * 3 + ["Preliminary"] * 3),
        ("is_verified", ["True"] * 3 + ["False"] * 3),
        ("Day type", ["Weekday"] * 3 + ["Weekend"] * 3),
        ("Notes", ["", "above the forecast", "", "", "storm", ""]),
    ],
)
def test_flags_calendars_and_remarks_are_not_kinds(read, heading, labels):
    assert len(read(labelled(heading, labels))) == 6


def zones(day=15, **loads):
    rows = (
        f"2021-01-{day} 0{hour}:00,{name},{mw + hour}\n"
        for hour in range(3)
        for name, mw in loads.items()
    )
    return f"time,zone,load\n{''.join(rows)}"


def test_the_zones_of_a_long_file_are_summed_when_asked(read):
    text = zones(N=10, S=200, W=3000)
    with pytest.raises(InputError, match='combine = "sum"'):
        read(text)
    assert read(text, combine="sum").tolist() == [3210, 3213, 3216]
    assert read(text.replace("zone", "Name"), combine="sum").tolist() == [3210, 3213, 3216]
    assert read(text, where={"zone": ["N", "S"]}).tolist() == [210, 212, 214]


def test_an_hour_that_one_zone_lacks_is_missing(read):
    with pytest.warns(StudyWarning, match="S has the fewest"):
        assert read(zones(N=10, S=200).replace("201", ""), combine="sum").tolist() == [210, 214]


def test_each_zone_runs_on_through_consecutive_files(tmp_path):
    for day in (15, 16):
        (tmp_path / f"{day}.csv").write_text(zones(day, N=day, S=200))
    found = read_load(Source(files="*.csv", combine="sum"), "UTC", tmp_path)
    assert found.values["load_mw"].tolist() == [215, 217, 219, 216, 218, 220]
    assert found.parts["N"]["load_mw"].tolist() == [15, 16, 17, 16, 17, 18]


def test_two_files_that_disagree_on_a_zone_are_refused(read, tmp_path):
    (tmp_path / "more.csv").write_text(zones(N=50, S=70))
    with pytest.raises(InputError, match="give 'N' different values"):
        read(zones(N=10, S=200), files="*.csv", combine="sum")


def test_a_total_among_the_zones_is_not_summed_in_silence(read):
    with pytest.raises(InputError, match="'RTO' under 'zone' looks like a total"):
        read(zones(N=1000, S=2000, RTO=3000), combine="sum")
    with pytest.warns(StudyWarning, match="ISO equals the sum of the other parts"):
        read(zones(N=1000, S=2000, ISO=3000), combine="sum")


def test_kinds_are_not_summed_as_zones(read):
    with pytest.raises(InputError, match="'type' tells several series apart"):
        read(zones(Demand=10, Generation=20).replace("zone", "type"), combine="sum")
