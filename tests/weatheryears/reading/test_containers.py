import datetime as dt
import gzip
import io
import json
import zipfile

import pytest
import xlsxwriter

from tests.weatheryears.reading.planted import NEW_YORK, as_dict, assert_same, planted
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import Source, find_files, limits, read_load

TWO_HOURS = {"2021-01-15 00:00": 1.234, "2021-01-15 01:00": 1200}
TEXT = "time,load\n2021-01-15 00:00,1.234\n2021-01-15 01:00,1200\n"


def workbook(sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 1, row)
    return buffer.getvalue()


def hours(year, first, second):
    day = dt.datetime(year, 1, 15)
    return [["time", "load"], [day, first], [day.replace(hour=1), second]]


def test_a_workbooks_notes_and_titles_are_passed_over(read):
    data = workbook(
        {"Notes": [["Made by hand"]], "Data": [["Load"], [], *hours(2021, 1.234, 1200)]}
    )
    assert as_dict(read(data)) == TWO_HOURS


def test_sheets_that_follow_one_another_are_one_series(read):
    assert read(workbook({"a": hours(2020, 1, 2), "b": hours(2021, 3, 4)})).tolist() == [1, 2, 3, 4]


def test_sheets_for_the_same_hours_must_be_chosen(read):
    data = workbook({"North": hours(2021, 1, 2), "South": hours(2021, 3, 4)})
    with pytest.raises(InputError, match=r"North.*South.*`sheet`"):
        read(data)
    assert read(data, sheet="south").tolist() == read(data, sheet=2).tolist() == [3, 4]


def test_a_workbooks_times_of_day_may_end_with_24_00(read):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "Time", "MW"])
        for hour in range(1, 25):
            sheet.write(hour, 0, 44211, book.add_format({"num_format": "yyyy-mm-dd"}))
            sheet.write(hour, 1, hour / 24, book.add_format({"num_format": "hh:mm"}))
            sheet.write(hour, 2, hour)
    found = as_dict(read(buffer.getvalue()))
    assert (found["2021-01-15 00:00"], found["2021-01-15 23:00"], len(found)) == (1, 24, 24)


def test_headings_of_two_rows_are_named_together(read):
    text = ",North,,South,\ntime,Plan,Actual,Plan,Actual\n,kW,kW,kW,kW\n"
    text += "2021-01-15 00:00,1,2,3,4000\n2021-01-15 01:00,1,2,3,5000\n"
    assert read(text, value="South Actual").tolist() == [4, 5]


def test_a_unit_in_the_title_is_obeyed(read):
    assert read("System load\nUnit: kW\n\n" + TEXT).iloc[1] == 1.2


def test_parquet_keeps_its_zone(read):
    buffer = io.BytesIO()
    planted().rename_axis("time").to_frame("load").to_parquet(buffer)
    assert_same(read(buffer.getvalue(), timezone=NEW_YORK), planted())


def test_json_may_be_records_columns_or_lines(read):
    records = [{"time": time, "load": value} for time, value in TWO_HOURS.items()]
    columns = {"time": list(TWO_HOURS), "load": list(TWO_HOURS.values())}
    for text in (
        json.dumps({"a": records}),
        json.dumps(columns),
        "\n".join(map(json.dumps, records)),
    ):
        assert as_dict(read(text)) == TWO_HOURS


def test_a_web_table_saved_as_xls_is_read(read):
    rows = "".join(f"<tr><td>{time}</td><td>{value}</td></tr>" for time, value in TWO_HOURS.items())
    text = f"<html><table><tr><th>time</th><th>load</th></tr>{rows}</table></html>"
    assert as_dict(read(text, name="load.xls")) == TWO_HOURS


def test_a_member_without_a_table_is_passed_over_with_a_warning(read):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("about.txt", "Thank you for your order")
        archive.writestr("load.csv", TEXT)
    with pytest.warns(StudyWarning, match=r"Passed over.*about.txt"):
        assert as_dict(read(buffer.getvalue())) == TWO_HOURS


def test_the_later_file_wins_and_a_difference_is_told(read, tmp_path):
    (tmp_path / "a.csv").write_text("time,load\n2021-01-15 00:00,1\n2021-01-15 01:00,2\n")
    (tmp_path / "b.csv").write_text("time,load\n2021-01-15 01:00,7\n2021-01-15 02:00,8\n")
    with pytest.warns(StudyWarning, match="b.csv replaces 1 different values of a.csv"):
        assert read(None, files="*.csv", stamp="start").tolist() == [1, 7, 8]


def test_an_hour_split_between_two_files_is_whole(read, tmp_path):
    (tmp_path / "a.csv").write_text("time,load\n2021-01-15 00:00,1\n2021-01-15 00:15,1\n")
    (tmp_path / "b.csv").write_text("time,load\n2021-01-15 00:30,3\n2021-01-15 00:45,3\n")
    assert read(None, files="*.csv", stamp="start").tolist() == [2]


def test_a_sum_lacks_the_hours_that_a_part_lacks(tmp_path):
    (tmp_path / "a.csv").write_text("time,load\n2021-01-15 00:00,1\n2021-01-15 01:00,2\n")
    (tmp_path / "b.csv").write_text("time,load\n2021-01-15 00:00,10\n2021-01-15 01:00,NA\n")
    with pytest.warns(StudyWarning, match="covers 1 of 2"):
        found = read_load(Source(files="*.csv", combine="sum"), "UTC", tmp_path)
    assert found.values["load_mw"].tolist() == [11]
    assert found.parts["a.csv"]["load_mw"].tolist() == [1, 2]


def test_paths_may_have_brackets_and_backslashes_and_excels_lock_is_ignored(tmp_path):
    (tmp_path / "my [data]").mkdir()
    wanted = tmp_path / "my [data]" / "load [1].csv"
    wanted.touch()
    wanted.with_name("~$load.csv").touch()
    for entry in ("my [data]\\load [1].csv", "my [data]\\*.csv", [str(wanted), str(wanted)]):
        assert find_files(Source(files=entry), tmp_path) == [wanted]
    with pytest.raises(InputError, match=r"Did you mean 'load \[1\].csv'"):
        find_files(Source(files="my [data]/load 1.csv"), tmp_path)


def test_a_file_over_the_limit_is_refused_unread(read, tmp_path):
    with (tmp_path / "data.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="holds more than the limit of 1,000 MB"):
        read(None)


def test_archives_that_unpack_past_the_limit_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("load.csv", TEXT * 1000)
    for data in (buffer.getvalue(), gzip.compress(TEXT.encode() * 1000)):
        with pytest.raises(InputError, match="unpacks to more than"):
            read(data)


def test_a_sheet_with_a_far_off_cell_is_refused(read):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "time")
        sheet.write(1_000_000, 60, 1)
    with pytest.raises(InputError, match="reaches cell BI1000001"):
        read(buffer.getvalue())
