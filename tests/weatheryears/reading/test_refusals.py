"""What cannot be read rightly gets one message with the place and the cure."""

import gzip
import random

import pytest

from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_daily_temperature, read_hourly_temperature, read_temperature

GOOD = "time,load\n2021-01-15 00:00,10\n2021-01-15 01:00,11\n"
LAST = "2021-01-15 03:00,13\n"

# fmt: off
REFUSED = [
    ("", {}, "is empty"),
    (b"\x89PNG" + bytes(range(256)) * 4, {}, "not text"),
    ("<html><body>Sign in</body></html>", {}, "web page"),
    ('{"error": "no such series"}', {}, "no rows of data.*no such series"),
    (gzip.compress(GOOD.encode())[:-12], {}, "damaged, cut short"),
    (b"PAR1 and then nothing", {}, "damaged Parquet"),
    (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "cannot be opened as a workbook"),
    (GOOD, {"value": "lod"}, "no column 'lod'.*Did you mean 'load'"),
    (GOOD, {"unit": "horsepower"}, "not known.*kW"),
    (GOOD, {"clock": "America/Chicgo"}, "Did you mean 'America/Chicago'"),
    (GOOD, {"time_format": "dd/mm/yyyy"}, "% codes"),
    (GOOD, {"where": {"load": 12}}, "no row whose 'load' is '12'"),
    (GOOD + "2021-01-15 01:00,12\n", {}, "line 4.*12 here and 11 at line 3"),
    (GOOD + "2021-01-15 02:00,12 est.\n", {}, "line 4: '12 est.' under 'load' is not a number"),
    (GOOD + "2021-01-15 02:00,1,200\n" + LAST, {}, "line 4: there are 3 cells under 2 headings"),
    (GOOD + '2021-01-15 02:00,"12\n' + LAST + LAST, {}, "line 4: a quotation mark opens"),
    (GOOD + "2021-02-30 02:00,12\n", {}, "line 4: '2021-02-30 02:00' is not a date"),
    (GOOD + "2021-01-15 02:75,12\n", {}, "line 4: .* is not a date"),
    (GOOD + "2021-01-15,12\n" + LAST, {}, "line 4"),
    (GOOD + ",12\n" + LAST, {}, "line 4: the time is blank"),
    (GOOD + "time,price\n" + LAST, {}, "line 4: a second table"),
    (GOOD + "1701-01-15 00:00,1\n", {}, "limit of 300 years"),
    ("time,a,b\n2021-01-15 00:00,1,2\n", {}, "several columns of numbers: 'a', 'b'.*`value`"),
    ("time,temperature\n2021-01-15 00:00,1\n", {}, "does not look like load"),
    ("time;load\n2021-01-15 00:00;1.234\n2021-01-15 01:00;1.250\n", {}, "line 2: '1.234'.*decimal"),
    ("time;load\n2021-01-15 00:00;1,234\n2021-01-15 01:00;1,250\n", {}, "line 2: '1,234'.*decimal"),
    ("time;load\n2021-01-15 00:00;1,5\n2021-01-15 01:00;2,5\n2021-01-15 02:00;2.5\n", {}, "line 4"),
    ("date,load\n2021-01-15,1\n2021-01-16,2\n2021-01-17,2\n", {}, "dates without hours"),
    ("date,hour,load\n2021-01-15,3,1\n2021-01-15,4,2\n", {}, "starts or ends.*stamp"),
    ("time,load\n2021-01-02 00:00,1\n13/02/2021 00:00,2\n", {}, "swapped day and month"),
    ("time,load\n21/01/15 00:00,1\n21/01/16 01:00,1\n21/01/17 00:00,1\n", {}, "year first"),
    ("time,zone,load\n" + "2021-01-15 00:00,N,1\n2021-01-15 00:00,S,2\n" * 3, {},
     'where = { "zone" = "N" }'),
]
# fmt: on


@pytest.mark.parametrize(("content", "keys", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_doubtful_load_is_refused(read, content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, **keys)


def test_the_decimal_key_settles_a_doubtful_mark(read):
    text = "time;load\n2021-01-15 00:00;1.234\n2021-01-15 01:00;1.250\n"
    assert read(text, decimal=".").tolist() == [1.234, 1.25]
    assert read(text, decimal=",").tolist() == [1234, 1250]


def test_a_last_line_that_is_cut_short_is_left_out(read):
    with pytest.warns(StudyWarning, match="line 3, the last, is cut short"):
        found = read("time,load,by\n2021-01-15 00:00,5000,A\n2021-01-15 01:00,50")
    assert found.tolist() == [5000]


def test_totals_notes_and_repeated_headings_are_not_data(read):
    text = f"{GOOD}Subtotal,21\n# meter changed\ntime,load\n{LAST},34\nSource: us, 2022, revised\n"
    assert read(text).tolist() == [10, 11, 13]


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("date,tmin,tmax\n2021-01-15,20,40\n", {}, "does not say in what unit"),
        ("date,tmin,tmax\n2021-07-15,61,85\n", {"unit": "C"}, "cannot be air temperature in C"),
        ("date,tmin,tmax\n2021-07-15,9,3\n", {"unit": "C"}, "Swap `min` and `max`"),
        ("date,tmin,tmax\n1/15/48,1,3\n", {"unit": "C"}, "1948 or 2048"),
    ],
)
def test_doubtful_temperature_is_refused(read, content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, read_temperature, **keys)


def test_hours_are_not_taken_for_days_nor_days_for_hours(read):
    hours = "time,temp_c\n" + "".join(f"2021-01-15 {hour}:00,{hour}\n" for hour in range(9))
    with pytest.raises(InputError, match="as `hourly`"):
        read(hours, read_daily_temperature)
    with pytest.raises(InputError, match="as `daily`"):
        read("date,temp_c\n2021-01-15,1\n2021-01-16,2\n", read_hourly_temperature)


def test_two_stations_that_report_at_different_minutes_are_not_averaged(read):
    rows = "".join(f"A,2021-01-15 0{n}:51,30\nB,2021-01-15 0{n}:53,60\n" for n in range(5))
    with pytest.raises(InputError, match="more than one series"):
        read(f"station,valid,tmpf\n{rows}", read_temperature)


@pytest.mark.filterwarnings("ignore::weatheryears.errors.StudyWarning")
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    choose = random.Random(0)
    whole = (GOOD + "2021-01-15 02:00,12\n" + LAST).encode()
    refused = 0
    for _ in range(40):
        data = bytearray(whole)
        for _ in range(3):
            data[choose.randrange(len(data))] = choose.choice(b'\x00\xff",;\n -:9e')
        try:
            assert read(bytes(data)).index.is_unique
        except InputError as error:
            refused += 1
            assert "data.csv" in str(error)
    assert refused > 10


@pytest.mark.parametrize("endings", [["\n"], ["\r\n"], ["\r"], ["\n", "\r"], ["\n"] * 9 + ["\r"]])
@pytest.mark.parametrize("is_ended", [True, False])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_stray_quote_cannot_swallow_a_row_whatever_ends_the_lines(read, endings, is_ended, place):
    rows = [["time", "load"], *([f"2021-01-15 {h:02}:00", f"{100 + h}"] for h in range(24))]
    notes = {0: "note", 5: '"6 inch', 6: 'pipe"'}
    lines = [",".join([*r[:place], notes.get(n, ""), *r[place:]]) for n, r in enumerate(rows)]
    text = "".join(line + endings[n % len(endings)] for n, line in enumerate(lines))
    with pytest.raises(InputError, match="quotation mark"):
        read(text if is_ended else text.rstrip())


def test_a_remark_in_quotes_may_run_over_lines(read):
    remark = '"Revised in 2021, twice,\nsee the memo"'
    text = f"time,note,load\n2021-01-15 00:00,{remark},100\n2021-01-15 01:00,,101\n"
    assert read(text).tolist() == [100, 101]


@pytest.mark.parametrize("reader", [read_daily_temperature, read_hourly_temperature])
@pytest.mark.parametrize(
    "content",
    [
        "",
        "\ufeff \r\n\t\r\n",
        ",,\n,,\n",
        "date,tmin,tmax",
        "Station 12\n\ndate,tmin,tmax\n,,\n",
        "time,station,temp\n2021-01-15 00:00,A,\n2021-01-15 01:00,A,NA\n",
        "date,tmin,tmax\n2021-01-15,,\n2021-01-16,,\n",
    ],
)
def test_an_empty_station_file_is_called_empty(read, reader, content):
    with pytest.raises(InputError, match=r"^data.csv is empty"):
        read(content, reader)


def widened(late_row):
    return "time,load\n" + "".join(
        f"2021-01-15 {h:02}:00,{late_row.format(h) if h > 5 else 990 + h}\n" for h in range(24)
    )


def test_columns_added_part_way_are_left_out(read):
    with pytest.warns(StudyWarning, match="from line 8 have up to 4 cells under 2 headings"):
        assert read(widened("9{:02},7,x")).tolist() == [*range(990, 996), *range(906, 924)]


@pytest.mark.parametrize(
    ("late_row", "message"), [("1,0{:02}", "Put quotes"), ("35.5,9{:02}", "has probably moved")]
)
def test_wider_rows_that_displace_the_values_are_refused(read, late_row, message):
    with pytest.raises(InputError, match=f"line 8: .*{message}"):
        read(widened(late_row))


def test_rows_above_a_longer_set_of_headings_are_not_lost(read):
    text = widened("9{:02},7").replace("2021-01-15 06", "time,load,price\n2021-01-15 06")
    with pytest.warns(StudyWarning, match="extra cells"):
        assert len(read(text)) == 24
