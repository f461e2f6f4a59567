import pandas as pd
import pytest

from tests.weatheryears.reading.planted import NEW_YORK, as_dict, assert_same, lines, planted
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_hourly_temperature

pytestmark = pytest.mark.filterwarnings("error")


def day_of_24(date):
    return "date,hour_ending,load\n" + "".join(f"{date},{n},{n}\n" for n in range(1, 25))


def test_a_24_row_clock_drops_springs_skipped_hour(read):
    found = read(day_of_24("2021-03-14"), timezone=NEW_YORK, clock="local")
    assert found.tolist() == [1, 2, *range(4, 25)]
    assert found.index.equals(pd.date_range("2021-03-14 05:00", periods=23, freq="h"))


def test_a_24_row_clock_gives_autumns_one_value_to_both_hours(read):
    found = read(day_of_24("2021-11-07"), timezone=NEW_YORK, clock="local")
    assert found.tolist() == [1, 2, 2, *range(3, 25)]
    assert found.index.equals(pd.date_range("2021-11-07 04:00", periods=25, freq="h"))


def test_24_rows_on_a_day_of_change_are_doubted_until_the_clock_is_named(read):
    with pytest.warns(StudyWarning, match='clock = "standard"'):
        read(day_of_24("2021-11-07"), timezone=NEW_YORK)
    found = read(None, timezone=NEW_YORK, clock="standard")
    assert found.index.equals(pd.date_range("2021-11-07 05:00", periods=24, freq="h"))


def test_a_blank_second_autumn_hour_is_missing_and_not_copied(read):
    text = "time,load\n" + "".join(
        f"2021-11-07 0{hour}:00,{value}\n" for hour, value in ((0, 5), (1, 6), (1, ""), (2, 8))
    )
    assert as_dict(read(text, timezone=NEW_YORK)) == {
        "2021-11-07 04:00": 5,
        "2021-11-07 05:00": 6,
        "2021-11-07 07:00": 8,
    }


def test_a_wall_clock_read_as_utc_is_a_conflict_that_points_to_the_clock(read):
    text = lines("time,load", planted(), lambda t, v: f"{t:%Y-%m-%d %H:%M},{v}")
    with pytest.raises(InputError, match=r"line \d+: 2021-11-07 01:00.*`clock`"):
        read(text, timezone=NEW_YORK, clock="UTC")


@pytest.mark.parametrize("skips", [False, True])
def test_a_row_a_day_may_have_25_columns(read, skips):
    truth = planted()
    rows = ["Date," + ",".join(f"H{n}" for n in range(1, 26))]
    for date, day in truth.groupby(truth.index.date):
        cells = [str(value) for value in day]
        if len(cells) == 23 and skips:
            cells.insert(2, "")
        rows.append(",".join([str(date), *cells, *[""] * (25 - len(cells))]))
    assert_same(read("\n".join(rows), timezone=NEW_YORK), truth)


def test_a_25th_column_that_fits_the_night_is_the_repeated_hour(read):
    truth = planted()["2021-11-07"]
    truth[:] = [50, 40, 35, 30, *range(35, 140, 5)]
    values = truth.tolist()
    cells = ["2021-11-07", *values[:2], *values[3:], values[2]]
    text = f"Date,{','.join(map(str, range(1, 26)))}\n{','.join(map(str, cells))}\n"
    with pytest.warns(StudyWarning, match="hour 25 of 2021-11-07"):
        assert_same(read(text, timezone=NEW_YORK), truth)


def test_hour_25_on_an_ordinary_day_is_refused(read):
    with pytest.raises(InputError, match="line 26: 2021-06-15 has no hour or period 25"):
        read(day_of_24("2021-06-15") + "2021-06-15,25,7\n", timezone=NEW_YORK)


def test_a_spreadsheets_drift_is_rounded_away(read):
    text = "Hour_End,MW\n2021-01-15 00:59:59.997,1\n2021-01-15 02:00:00.003,2\n"
    assert as_dict(read(text)) == {"2021-01-15 00:00": 1, "2021-01-15 01:00": 2}


def test_stamps_from_one_oclock_to_midnight_are_taken_as_ends_with_a_warning(read):
    times = pd.date_range("2021-01-15 01:00", periods=24, freq="h")
    with pytest.warns(StudyWarning, match="taken to end"):
        found = read("time,load\n" + "".join(f"{time},5\n" for time in times))
    assert found.index[0] == pd.Timestamp("2021-01-15")


def test_springs_missing_three_oclock_shows_that_stamps_are_ends(read):
    text = "time,load\n" + "".join(f"2021-03-14 0{hour}:00,{hour}\n" for hour in (0, 1, 2, 4, 5))
    assert as_dict(read(text, timezone=NEW_YORK))["2021-03-14 07:00"] == 4


def test_power_is_averaged_and_energy_summed_even_in_a_part_filled_hour(read):
    rows = "".join(
        f"2021-01-15 {time},{value}\n"
        for time, value in zip(
            ["00:00", "00:15", "00:30", "00:45", "01:00", "01:15"], [1, 2, 3, 4, 5, 7], strict=True
        )
    )
    assert read(f"time,MW\n{rows}").tolist() == [2.5, 6]
    assert read(f"time,MWh\n{rows}").tolist() == [10, 24]


def test_energy_follows_a_change_of_interval_within_a_file(read):
    halves = pd.date_range("2021-01-15 00:30", "2021-01-15 06:00", freq="30min")
    fives = pd.date_range("2021-01-15 06:05", "2021-01-15 09:00", freq="5min")
    text = "time,MWh\n" + "".join([*(f"{t},60\n" for t in halves), *(f"{t},10\n" for t in fives)])
    assert read(text, stamp="end").tolist() == pytest.approx([120] * 9)


def test_utc_hours_are_shared_between_indias_hours(read):
    text = "time,load\n2021-01-15T00:00Z,10\n2021-01-15T01:00Z,20\n2021-01-15T02:00Z,40\n"
    with pytest.warns(StudyWarning, match="half hour"):
        found = as_dict(read(text, timezone="Asia/Kolkata"))
    assert (found["2021-01-15 00:30"], found["2021-01-15 01:30"]) == (15, 30)


def test_a_temperature_belongs_to_its_stamp_even_at_24_00(read):
    text = "time,temp (C)\n2021-01-15 23:00,1\n2021-01-15 24:00,2\n"
    found = read(text, read_hourly_temperature)
    assert as_dict(found) == {"2021-01-15 23:00": 1, "2021-01-16 00:00": 2}


def test_an_ambiguous_order_of_day_and_month_is_asked_and_then_obeyed(read):
    text = "time,load\n01/02/2021 00:00,1\n01/02/2021 01:00,2\n"
    with pytest.raises(InputError, match=r"data.csv, line 2.*'01/02/2021'.*time_format"):
        read(text)
    assert read(text, time_format="%d/%m/%Y").index[0] == pd.Timestamp("2021-02-01")
    assert read(text, time_format="%m/%d/%Y %H:%M").index[0] == pd.Timestamp("2021-01-02")


def test_one_file_settles_the_order_of_dates_for_the_others(read, tmp_path):
    (tmp_path / "a.csv").write_text("time,load\n12/02/2021 00:00,1\n12/02/2021 01:00,2\n")
    (tmp_path / "b.csv").write_text("time,load\n13/02/2021 00:00,1\n13/02/2021 01:00,2\n")
    assert read(None, files="?.csv").index[0] == pd.Timestamp("2021-02-12")


@pytest.mark.parametrize(
    ("second", "third", "real"),
    [(1051, 1001, 1001), (0, 1001, 1001), (1100, 1001, 1001), (1020, 1005, 1020), (1020, 0, 1020)],
)
def test_the_hour_invented_to_fill_springs_day_is_the_one_dropped(read, second, third, real):
    rows = enumerate([1100, second, third, *[990] * 21], 1)
    text = "date,hour_ending,load\n" + "".join(f"2021-03-14,{n},{value}\n" for n, value in rows)
    assert read(text, timezone=NEW_YORK, clock="local").tolist() == [1100, real, *[990] * 21]


def test_irregular_stamps_are_weighted_by_time(read):
    held = {f"00:{minute:02}:00": 100 for minute in range(0, 60, 5)}
    held |= {"00:07:30": 340, "00:09:40": 280}
    text = "time,load\n" + "".join(f"2021-01-15 {t},{held[t]}\n" for t in sorted(held))
    assert read(text).item() == pytest.approx(100 + (240 * 130 + 180 * 20) / 3600)


def test_a_reading_that_is_held_past_the_hour_counts_in_both(read):
    held = {"00:00": 60, "00:10": 120, "00:35": 60, "00:50": 180, "01:10": 60, "01:35": 60}
    text = "time,load\n" + "".join(f"2021-01-15 {time},{mw}\n" for time, mw in held.items())
    assert read(text).tolist() == pytest.approx([105, 80])
