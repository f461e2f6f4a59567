"""Publishers' own files, against readings worked out apart from the product."""

import io
import shlex

import pandas as pd
import pytest

from tests.weatheryears.reading.command_line import run

pytestmark = pytest.mark.real_data


def printed(shared, kind, file, options):
    result = run("read", kind, shared / "data" / "published" / file, *shlex.split(options))
    return pd.read_csv(io.StringIO(result.stdout), index_col=0)


EXPECTED_ROWS = 26


@pytest.mark.parametrize("number", range(EXPECTED_ROWS))
def test_every_expected_reading_is_met(shared, number):
    expected = pd.read_csv(shared / "data" / "published" / "expected.csv").fillna("")
    assert len(expected) == EXPECTED_ROWS
    row = list(expected.itertuples())[number]
    frame = printed(shared, row.kind.split()[-1], row.file, row.options)
    values = (frame["tmax_c"] if "tmax_c" in frame else frame.iloc[:, 0]).dropna()
    found = (len(values), values.index[0], values.idxmax())
    assert found == (row.count, row.first, row.highest_at), row.file
    assert [values.mean(), values.max()] == pytest.approx([row.mean, row.highest], abs=0.006)


EAST = "--timezone America/New_York"


# The first value of each is taken from the raw file and converted apart from the product.
# fmt: off
OTHERS = [
    ("asos_new_york.txt", "temperature", EAST, "2019-11-01 00:00", 19.17, "2020-12-30 23:00"),
    ("noaa_lcd_v1_atlanta.csv", "temperature", EAST, "2020-01-01 05:00", 4.44, "2020-02-22 21:00"),
    ("noaa_lcd_v2_lincoln.csv", "temperature", "--timezone America/Chicago",
     "2023-01-01 06:00", -2.75, "2023-02-26 19:00"),
    ("melbourne_temperature.csv", "temperature", "--unit C --clock UTC+10",
     "1999-12-31 14:00", 13.6, "2015-02-28 13:00"),
    ("gefcom2012_temperature.csv", "temperature", f"{EAST} --unit F --where station_id=1",
     "2004-01-01 05:00", 7.78, "2008-06-30 09:00"),
    ("gefcom2012_load.csv", "load", f"{EAST} --unit kW --where zone_id=1",
     "2004-01-01 05:00", 16.853, "2008-06-30 09:00"),
    ("iso_new_england_2017.xls", "load", f"{EAST} --sheet 'ISO NE CA' --value DEMAND",
     "2017-01-01 05:00", 11719.496, "2017-05-01 03:00"),
    ("new_england_2003_2017.csv", "load", EAST, "2003-03-01 05:00", 12863, "2017-05-01 03:00"),
    ("puget_sound_2020_2024.csv", "load", "--clock UTC --stamp end --value 'cleaned demand'",
     "2019-12-31 23:00", 0, "2024-12-31 22:00"),
    ("fred_payems.csv", "driver", "", "1962-01-01", 54891, "2024-09-01"),
    ("bls_state_employment.xlsx", "driver",
     "--value 'Employment Total' --where 'State and area=Alabama' --where 'State and area=Alaska'",
     "1976-01-01", 1387606 + 149226, "2026-01-01"),
]
# fmt: on


@pytest.mark.parametrize(("file", "kind", "options", "first", "value", "last"), OTHERS)
def test_each_other_file_is_read(shared, file, kind, options, first, value, last):
    values = printed(shared, kind, file, options).iloc[:, 0]
    assert (values.index[0], values.index[-1]) == (first, last)
    assert values.iloc[0] == pytest.approx(value, abs=0.006)


def test_iso_new_englands_real_spring_hour_is_kept(shared):
    options = f"{EAST} --sheet 'ISO NE CA' --value System_Load"
    load = printed(shared, "load", "iso_new_england_2023.xlsx", options)["load_mw"]
    assert load["2023-03-12 06:00"] == 11_176
