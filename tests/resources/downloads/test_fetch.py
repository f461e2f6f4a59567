import gzip
import hashlib
import io
import json
import logging
import traceback
from datetime import date
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest

from resources.downloads import fetch, local_source
from weatheryears.errors import InputError, StudyWarning, gathering_warnings
from weatheryears.reading import (
    Source,
    read_daily_temperature,
    read_driver,
    read_hourly_temperature,
    read_load,
)

STATION = "USW00000001"
DAILY = Source(ghcn_daily=STATION)
TODAY = date(2024, 3, 1)


def by_station(days):
    dates = pd.date_range("2020-01-01", periods=days)
    rows = "".join(f"{STATION},{d:%Y%m%d},TMAX,105,,,W,\n" for d in dates)
    return gzip.compress(rows.encode(), mtime=0)  # these bytes name tests, alike in every worker


def ghcnh_year(year, temperature=4.5):
    buffer = io.BytesIO()
    times = [f"{year}-01-01T0{hour}:53:00" for hour in range(3)]
    columns = {"temperature": temperature, "temperature_Quality_Code": "5"}
    pd.DataFrame({"STATION": STATION, "DATE": times, **columns}).to_parquet(buffer)
    return buffer.getvalue()


def eia_page(path, hours=7, page=3):
    query = {key: values[0] for key, values in parse_qs(urlsplit(path).query).items()}
    assert (query["sort[0][column]"], query["facets[type][]"]) == ("period", "D")
    name, offset = query["facets[respondent][]"], int(query["offset"])
    rows = [
        {
            "period": f"2020-01-01T{n + 1:02}",
            "respondent": name,
            "type": "D",
            "value": str(n * len(name)),
        }
        for n in range(hours)
    ]
    reply = {"total": "7", "data": rows[offset : offset + page]}
    return json.dumps({"response": reply, "request": {"api_key": "test-key-123"}}).encode()


def get(source, cache, pauses=None):
    return fetch(source, cache, today=TODAY, sleep=([] if pauses is None else pauses).append)


def values(reader, source, cache):
    return reader(local_source(source, cache), "UTC", cache / "elsewhere").values


def test_a_station_is_cached_with_its_hash_and_date_and_then_read(service, tmp_path):
    body = by_station(3)
    service.answer = lambda path: body
    (first,), (second,) = get(DAILY, tmp_path), get(DAILY, tmp_path)
    assert service.requests[0] == (f"/ghcn_daily/{STATION}.csv.gz", None)
    assert (first.sha256, first.fetched) == (hashlib.sha256(body).hexdigest(), "2024-03-01")
    assert (first.changed, second.changed) == (True, False)
    assert values(read_daily_temperature, DAILY, tmp_path)["tmax_c"].tolist() == [10.5] * 3


def test_a_source_not_yet_fetched_or_since_altered_says_to_fetch(service, tmp_path):
    with pytest.raises(InputError, match="weatheryears fetch"):
        local_source(DAILY, tmp_path)
    assert service.requests == []
    service.answer = lambda path: by_station(3)
    get(DAILY, tmp_path)[0].path.write_bytes(by_station(2))
    with pytest.raises(InputError, match="weatheryears fetch"):
        local_source(DAILY, tmp_path)


def test_passing_failures_are_retried_with_growing_pauses(service, tmp_path):
    cut_off = (200, {"Content-Length": "99"})
    replies = iter([(503, {}), b"", cut_off, (429, {"Retry-After": "45"}), by_station(3)])
    service.answer, pauses = lambda path: next(replies), []
    assert get(DAILY, tmp_path, pauses)[0].rows == 3
    assert pauses == [2, 4, 8, 45]


@pytest.mark.parametrize(
    "bad", [b"", b"<html>Down for repairs</html>", by_station(50)[:-20], by_station(10), (404, {})]
)
def test_a_bad_reply_never_replaces_a_good_file(service, tmp_path, bad):
    service.answer = lambda path: by_station(50)
    get(DAILY, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("*/*")}
    service.answer = lambda path: bad
    with pytest.raises(InputError, match="copy of 2024-03-01 is kept"):
        get(DAILY, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.glob("*/*")} == before


def test_eia_is_paged_summed_and_its_key_is_kept_out_of_sight(service, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    service.answer = eia_page
    source = Source(eia=["AVA", "bpat"])
    get(source, tmp_path)
    load = values(read_load, source, tmp_path)
    assert load["load_mw"].tolist() == [0, 7, 14, 21, 28, 35, 42]
    assert load["time_utc"][0] == pd.Timestamp("2020-01-01")
    assert [key for _, key in service.requests] == ["test-key-123"] * 6
    written = "".join(path.read_text() for path in tmp_path.glob("*/*"))
    assert "test-key" not in written + caplog.text
    assert "api_key=***" in caplog.text


@pytest.mark.parametrize("key", ["test-key-123", "test-key/+&="])
@pytest.mark.parametrize("status", [200, 302, 400, 403, 404, 503])
def test_no_failure_shows_the_key(service, tmp_path, monkeypatch, caplog, key, status):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("EIA_API_KEY", key)
    service.answer = lambda path: path.encode() if status == 200 else (status, {"Location": path})
    with pytest.raises(InputError) as failed:
        get(Source(eia="AVA"), tmp_path)
    assert service.requests[0][1] == key
    assert "test-key" not in "".join(traceback.format_exception(failed.value)) + caplog.text


def test_years_before_eias_api_begins_are_named_with_where_to_get_them(service, tmp_path):
    service.answer = eia_page
    with pytest.warns(StudyWarning, match="January 2019.*no load for 2016-2018.*six-month files"):
        get(Source(eia="AVA", since=2016), tmp_path)
    with gathering_warnings() as warnings:
        get(Source(eia="AVA", since=2019), tmp_path)
    assert warnings == []


def test_pages_that_stop_early_are_not_cached(service, tmp_path):
    service.answer = lambda path: eia_page(path, hours=5)
    with pytest.raises(InputError, match="stopped at 5 of 7"):
        get(Source(eia="AVA"), tmp_path)
    assert list(tmp_path.glob("*/*")) == []


def test_a_refused_or_absent_key_is_named_at_once(service, tmp_path, monkeypatch):
    service.answer = lambda path: (403, {})
    with pytest.raises(InputError, match=r"403\. Check EIA_API_KEY") as refused:
        get(Source(eia="AVA"), tmp_path)
    monkeypatch.delenv("EIA_API_KEY")
    with pytest.raises(InputError, match="environment variable EIA_API_KEY"):
        get(Source(eia="AVA"), tmp_path)
    assert len(service.requests) == 1
    assert "test-key" not in str(refused.value)


def test_the_key_does_not_follow_a_redirect(service, tmp_path):
    service.answer = lambda path: (302, {"Location": "/moved"})
    with pytest.raises(InputError, match="302"):
        get(Source(eia="AVA"), tmp_path)
    assert len(service.requests) == 1


def test_ghcnh_skips_absent_years_and_does_not_fetch_settled_ones_again(service, tmp_path):
    years = {"2020": ghcnh_year(2020), "2022": ghcnh_year(2022, None), "2023": ghcnh_year(2023)}
    service.answer = lambda path: years.get(path.split("/")[2], (404, {}))
    source = Source(ghcnh=STATION, since=2020)
    for _ in range(2):
        service.requests.clear()
        with pytest.warns(StudyWarning, match="for 2021-2022"):
            get(source, tmp_path)
    assert [path.split("/")[2] for path, _ in service.requests] == ["2024", "2023", "2022", "2021"]
    hours = values(read_hourly_temperature, source, tmp_path)
    assert hours["time_utc"].dt.year.tolist() == [2020] * 3 + [2023] * 3


def test_a_year_that_was_absent_is_fetched_when_it_appears(service, tmp_path):
    source = Source(ghcnh=STATION, since=2021)
    service.answer = lambda path: (404, {}) if "2021" in path else ghcnh_year(path.split("/")[2])
    with pytest.warns(StudyWarning, match="for 2021"):
        get(source, tmp_path)
    service.answer = lambda path: ghcnh_year(path.split("/")[2])
    assert [download.changed for download in get(source, tmp_path)] == [True, False, False, False]
    assert values(read_hourly_temperature, source, tmp_path)["time_utc"][0].year == 2021


def test_an_interrupted_fetch_does_not_pass_for_a_whole_record(service, tmp_path):
    service.answer = lambda path: (503, {}) if "2022" in path else ghcnh_year(path.split("/")[2])
    source = Source(ghcnh=STATION, since=2022)
    with pytest.raises(InputError, match="503"):
        get(source, tmp_path)
    with pytest.raises(InputError, match="weatheryears fetch"):
        local_source(source, tmp_path)


def test_fred_series_are_summed_where_all_have_a_value(service, tmp_path):
    def answer(path):
        name = path.rpartition("=")[2]
        last = "." if name == "ORNA" else "3"
        return f"observation_date,{name}\n2020-01-01,1\n2020-02-01,2\n2020-03-01,{last}\n".encode()

    service.answer = answer
    source = Source(fred=["WANA", "ORNA"])
    get(source, tmp_path)
    with pytest.warns(StudyWarning, match="covers 2 of 3"):
        assert values(read_driver, source, tmp_path)["value"].tolist() == [2, 4]


def test_a_name_of_the_wrong_form_is_refused_before_any_request(service, tmp_path):
    with pytest.raises(InputError, match="such as 'USW00024233'"):
        get(Source(ghcn_daily="Seattle/Tacoma"), tmp_path)
    assert service.requests == []


def test_a_source_of_files_is_left_alone(service, tmp_path):
    source = Source(files="load.csv")
    assert (get(source, tmp_path), local_source(source, tmp_path)) == ([], source)
    with pytest.raises(ValueError, match="keep one"):
        Source(files="load.csv", eia="AVA")
