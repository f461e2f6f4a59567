"""One series, written in many forms at random, is read back the same."""

import csv
import gzip
import io
import random
import zipfile

import pandas as pd
import pytest

from tests.weatheryears.reading.planted import HOUR, assert_same, nth_of_day, planted, wall

ZONES = ["America/New_York", "Europe/London", "Australia/Adelaide", "Asia/Kolkata", "Europe/Paris"]
SERIAL_ZERO = pd.Timestamp("1899-12-30")


def standard(time):
    return wall(time) - time.dst()


# Headings, the cells of a time, the source's keys, and whether the order of rows is needed.
TIMES = [
    (["time"], lambda t: [f"{t:%Y-%m-%d %H:%M}"], {}, True),
    (["time"], lambda t: [t.isoformat()], {}, False),
    (["time"], lambda t: [f"{t:%d/%m/%Y %H:%M:%S %z}"], {}, False),
    (["time"], lambda t: [f"{t:%m/%d/%y %I:%M %p}"], {}, True),
    (["time"], lambda t: [f"{t:%b %d, %Y %I %p}"], {}, True),
    (["time"], lambda t: [f"{t:%Y%m%d%H}"], {}, True),
    (["time"], lambda t: [f"{t.timestamp():.0f}"], {"stamp": "start"}, False),
    (["time"], lambda t: [f"{(wall(t) - SERIAL_ZERO) / (24 * HOUR):.5f}"], {}, True),
    (
        ["time"],
        lambda t: [f"{standard(t):%Y%m%d%H%M}"],
        {"clock": "standard", "stamp": "start"},
        False,
    ),
    (
        ["Interval End (UTC)"],
        lambda t: [f"{(t + HOUR).tz_convert('UTC'):%d-%b-%Y %H:%M}"],
        {},
        False,
    ),
    (["time"], lambda t: [f"{t + HOUR:%Y-%m-%d %H:%M}"], {"stamp": "end"}, True),
    (["time"], lambda t: [f"{wall(t) + HOUR:%d.%m.%Y %H:%M}"], {}, True),
    (["time"], lambda t: [f"{t:%Y/%m/%d} {t.hour + 1}:00"], {}, True),
    (["time"], lambda t: [f"{t:%Y-%m-%d %H}:59:59"], {}, True),
    (["Date", "Time"], lambda t: [f"{t:%Y-%m-%d}", f"{t:%H:%M}"], {}, True),
    (["Date", "Time"], lambda t: [f"{t:%Y%m%d}", f"{t:%H%M}"], {}, True),
    (["Date", "Hour"], lambda t: [f"{t:%Y-%m-%d}", f"{t:%H}:00-{t.hour + 1:02}:00"], {}, True),
    (["Date", "Hour"], lambda t: [f"{t:%Y-%m-%d}", str(nth_of_day(t))], {}, False),
    (["Date", "HE"], lambda t: [f"{t:%m/%d/%Y}", f"HE{t.hour + 1:02}"], {}, True),
    (["Year", "Month", "Day", "Hour"], lambda t: [t.year, t.month, t.day, t.hour], {}, True),
]
NUMBERS = [
    lambda x: f"{x:.4f}",
    lambda x: f"{x:,.4f}",
    lambda x: f"{x:.4f}".replace(".", ","),
    lambda x: f"{x:,.4f}".translate(str.maketrans(",.", ".,")),
    lambda x: f"{x:,.4f}".replace(",", "\N{NO-BREAK SPACE}"),
    lambda x: f"{x:.9e}",
]


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("README.txt", "Revised on 2022-01-31, 1200 rows")
        archive.writestr("inner/data.txt", data)
    return buffer.getvalue()


@pytest.mark.filterwarnings("ignore::weatheryears.errors.StudyWarning")
@pytest.mark.parametrize("seed", range(30))
def test_a_series_written_in_any_form_is_read_back_unchanged(read, seed):
    choose = random.Random(seed)
    timezone = choose.choice(ZONES)
    truth = planted(timezone, seed)
    headings, cells, keys, needs_order = TIMES[seed % len(TIMES)]
    unit, factor = choose.choice([("MW", 1), ("kW", 1000), ("GW", 0.001), ("MWh", 1)])
    number = choose.choice(NUMBERS)
    rows = [[*cells(time), number(value * factor), "ok"] for time, value in truth.items()]
    rows.insert(30, rows[30])
    if not needs_order:
        choose.shuffle(rows)
    elif choose.random() < 0.3:
        rows.reverse()
    rows.insert(50, [])
    case = choose.choice([str, str.upper, str.lower])
    header = [case(name) for name in [*headings, f"Load ({unit})", "Remarque à lire"]]
    above = choose.choice([[], [["System load"], ["Made on", "2022-02-01"], []]])
    below = choose.choice([[], [[], ["Source: control room"]]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=choose.choice(",;\t|"),
        lineterminator=choose.choice(["\n", "\r\n", "\r"]),
        quoting=choose.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows([*above, header, *rows, *below])
    encoding = choose.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    data = choose.choice([bytes, gzip.compress, zipped])(text.getvalue().encode(encoding))
    name = choose.choice(["load.csv", "LOAD.XLS", "load [1].txt"])

    assert_same(read(data, timezone=timezone, name=name, **keys), truth)
