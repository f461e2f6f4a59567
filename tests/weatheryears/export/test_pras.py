"""The load goes into a copy of the user's PRAS system, on that system's clock and in its unit."""

import h5py
import numpy as np
import pytest

from tests.weatheryears.export.inputs import planted, write_pras_system
from weatheryears.errors import InputError
from weatheryears.export.formats import export_scenarios


def export(folder, selection, regions=("north",), **system):
    path = write_pras_system(folder / "system.pras", regions, **system)
    before = path.read_bytes()
    done = export_scenarios(selection, "pras", folder / "to", pras_file=path)
    assert path.read_bytes() == before
    return done.warnings


def read(folder, year):
    with h5py.File(folder / "to" / str(year) / "2002.pras") as file:
        assert file["regions/load"].dtype == np.uint32
        assert file["generators/capacity"][:3, 0].tolist() == [0, 1, 2]
        return file["regions/load"][()], dict(file.attrs)


def test_regions_are_matched_by_name_and_the_others_are_named(tmp_path):
    (warning,) = export(tmp_path, planted(["a", "b"], [2023]), ["b", "abroad", "a"])
    load, attributes = read(tmp_path, 2023)
    assert load.tolist() == [[2320000 + hour, 7, 1320000 + hour] for hour in range(8760)]
    assert "'abroad'" in warning
    assert "simulated" in attributes["weatheryears"]


@pytest.mark.parametrize("stored_as", [str, np.bytes_])
def test_a_common_year_system_in_a_leap_year_is_redated_and_loses_a_day(tmp_path, stored_as):
    short, peak = export(
        tmp_path, planted(years=[2024]), start=stored_as("2012-01-01T00:00:00-05:00")
    )
    load, attributes = read(tmp_path, 2024)
    assert attributes["start_timestamp"] == stored_as("2024-01-01T00:00:00-05:00")
    assert load[[0, -1], 0].tolist() == [1420000, 1428759]
    assert "24 hours of 2024 are left out" in short
    assert "exported peak is too low" in peak


@pytest.mark.parametrize("stamp", [b"2012-01-01T05:00:00+00:00", b"2012-01-01T05:00:00Z"])
@pytest.mark.parametrize("padding", [h5py.h5t.STR_NULLTERM, h5py.h5t.STR_NULLPAD])
def test_a_start_of_fixed_length_is_redated_whole(tmp_path, stamp, padding):
    """PRAS's own files give the stamp 25 bytes, which leaves none for a terminator."""
    path = write_pras_system(tmp_path / "system.pras", ["north"])
    with h5py.File(path, "r+") as file:
        del file.attrs["start_timestamp"]
        text = h5py.h5t.C_S1.copy()
        text.set_size(len(stamp))
        text.set_strpad(padding)
        text.set_cset(h5py.h5t.CSET_UTF8)
        attribute = h5py.h5a.create(
            file.id, b"start_timestamp", text, h5py.h5s.create(h5py.h5s.SCALAR)
        )
        attribute.write(np.array(stamp), mtype=text)
        attribute.close()
    export_scenarios(planted(years=[2023]), "pras", tmp_path / "to", pras_file=path)
    assert read(tmp_path, 2023)[1]["start_timestamp"] == b"2023-01-01T05:00:00+00:00"


@pytest.mark.parametrize(
    ("zone", "start", "row_of_new_year", "warnings"),
    [
        ("America/New_York", "2023-01-01T00:00:00+00:00", 5, 1),
        ("Australia/Sydney", "2023-01-01T00:00:00+10:00", 8759, 1),
        ("Australia/Sydney", "2011-12-31T13:00:00+00:00", 0, 0),
    ],
)
def test_the_load_follows_the_systems_clock(tmp_path, zone, start, row_of_new_year, warnings):
    assert len(export(tmp_path, planted(years=[2023], zone=zone), start=start)) == warnings
    load = read(tmp_path, 2023)[0][:, 0]
    assert load[row_of_new_year] == 1320000
    assert sorted(load) == list(range(1320000, 1328760))


def test_a_system_of_one_summer_week_gets_that_week(tmp_path):
    export(tmp_path, planted(years=[2024]), start="2019-07-01T00:00:00-05:00", hours=168)
    assert read(tmp_path, 2024)[0][0, 0] == 1420000 + 24 * (31 + 29 + 31 + 30 + 31 + 30)


def level(mw):
    return planted(years=[2023], load=lambda region, year, weather, hour: np.full(len(hour), mw))


def test_a_system_in_kilowatts_gets_kilowatts(tmp_path):
    assert export(tmp_path, level(2.3456), power_unit="kW") == []
    assert set(read(tmp_path, 2023)[0].ravel()) == {2346}


@pytest.mark.parametrize(
    ("mw", "system", "message"),
    [
        (-900.0, {}, "falls to -900 MW"),
        (5e6, {"power_unit": "kW"}, "larger power_unit"),
        (2.5, {}, "smaller power_unit"),
        (2500.0, {"power_unit": "GW"}, "rounding to whole GW"),
        (900.0, {"power_unit": "hp"}, "unknown power_unit"),
        (900.0, {"regions": ["North"]}, "no region 'north'. Did you mean 'North'"),
        (900.0, {"hours": 8784}, "has 8784 hours, but 2023 has 8760"),
        (900.0, {"timestep_length": 5, "timestep_unit": "min"}, "timesteps of 5 min"),
        (900.0, {"timestep_count": 100}, "100 timesteps"),
        (900.0, {"start": "2023-07-01T00:00:00-05:00"}, "within a calendar year"),
        (900.0, {"start": "2023-01-01T00:00:00-03:30"}, "starts on one of those hours"),
        (900.0, {"start": "2023-01-01T00:00:00"}, "no offset from UTC"),
        (900.0, {"start": "soon"}, "cannot be read as a PRAS system"),
    ],
)
def test_what_pras_cannot_hold_is_refused_and_nothing_is_left(tmp_path, mw, system, message):
    with pytest.raises(InputError, match=message):
        export(tmp_path, level(mw), **system)
    assert not (tmp_path / "to").exists()


def test_a_file_that_is_no_system_is_refused(tmp_path):
    (tmp_path / "2023.pras").write_text("load")
    for year, message in {2023: "cannot be read as a PRAS", 2024: "no PRAS file .*2024"}.items():
        with pytest.raises(InputError, match=message):
            export_scenarios(
                planted(years=[year]), "pras", tmp_path / "to", pras_file=tmp_path / "{year}.pras"
            )
