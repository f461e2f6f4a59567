"""What the lines above the headings say of the clock and the unit."""

import pytest

from tests.weatheryears.reading.planted import NEW_YORK
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_temperature

pytestmark = pytest.mark.filterwarnings("error")


def titled(title, heading="load"):
    return f"{title}\n\ntime,{heading}\n2021-07-15 00:00,200\n2021-07-15 01:00,210\n"


@pytest.mark.parametrize(
    ("title", "timezone", "midnight_utc"),
    [
        ("Timezone: Central Standard Time", NEW_YORK, 6),
        ("Times are Eastern Standard Time", "Australia/Sydney", 14),
        ("Times are Eastern Standard or Daylight Time", NEW_YORK, 4),
        ("Time zone: Greenwich Mean Time", "Europe/London", 0),
        ("Heures en temps universel", "Europe/Paris", 0),
        ("Zeitzone: MEZ", "Europe/Berlin", 23),
        ("Time zone: US/Central", NEW_YORK, 5),
        ("Time zone: -5 hours", NEW_YORK, 5),
        ("Local time = UTC - 5", NEW_YORK, 5),
        ("Data are not adjusted for daylight saving", NEW_YORK, 5),
        ("Times are local, not UTC", NEW_YORK, 4),
        ("Local time: UTC-5 in winter and UTC-4 in summer", NEW_YORK, 4),
        ("Report generated in UTC on 1 August", NEW_YORK, 4),
    ],
)
def test_a_title_settles_the_clock(read, title, timezone, midnight_utc):
    assert read(titled(title), timezone=timezone).index[0].hour == midnight_utc


@pytest.mark.parametrize(
    ("title", "key"), [("Time zone: Plant", "clock"), ("Units: 10 MW", "unit")]
)
def test_a_title_that_is_not_understood_is_not_passed_over(read, title, key):
    with pytest.warns(StudyWarning, match=f"its title gives .* Set {key} = "):
        read(titled(title), timezone=NEW_YORK)
    read(None, timezone=NEW_YORK, clock="local", unit="MW")


@pytest.mark.parametrize(("title", "mw"), [("In thousands of kW", 200), ("Million kWh", 200_000)])
def test_a_title_may_count_in_thousands(read, title, mw):
    assert read(titled(title)).iloc[0] == mw


@pytest.mark.parametrize("unit", ["1/10 °C", "°C*10", "degrees Celsius x 10"])
def test_tenths_have_many_spellings(read, unit):
    assert read(titled("", f"temp ({unit})"), read_temperature).iloc[0] == 20
    assert read(titled(f"Temperature in {unit}", "temp"), read_temperature).iloc[0] == 20


def test_noaas_capitals_without_its_station_do_not_settle_the_unit(read):
    with pytest.raises(InputError, match="does not say in what unit"):
        read("DATE,STATION,TMIN,TMAX\n2021-01-15,Home,30.5,41.2\n", read_temperature)


def test_pjm_writes_the_month_first(read):
    header = "datetime_beginning_utc,datetime_beginning_ept,mw"
    found = read(f"{header}\n1/2/2025 12:00:00 AM,1/1/2025 7:00:00 PM,900\n", timezone=NEW_YORK)
    assert f"{found.index[0]}" == "2025-01-02 00:00:00"
