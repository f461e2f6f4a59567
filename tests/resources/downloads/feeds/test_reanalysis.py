import logging
from datetime import date

import httpx
import numpy as np
import pandas as pd
import pytest

from resources.downloads import local_source
from resources.downloads.feeds import open_meteo
from resources.downloads.feeds.allowance import Allowance
from resources.downloads.web import Web
from tests.resources.downloads.feeds.servers import KEY, Clock, Copernicus, OpenMeteo, station
from tests.studies import command, daily_weather, edit, hourly_load, query
from weatheryears.errors import InputError, StudyWarning, gathering_warnings, quietly
from weatheryears.reading import read_hourly_temperature

BOTH = pytest.mark.parametrize("name", ["open-meteo", "cds"])


def serve(service, name, start="2024-01-20"):
    clock = Clock(start)
    service.answer = OpenMeteo(clock) if name == "open-meteo" else Copernicus(service, clock)
    return clock, service.answer


def hours(source, cache):
    (path,) = local_source(source, cache).files
    return pd.read_csv(path, index_col="time_utc")


@BOTH
def test_era5_arrives_in_our_units_with_the_sun_at_the_start_of_its_hour(service, tmp_path, name):
    clock, _ = serve(service, name)
    source = station(name, 2024)
    with gathering_warnings() as warnings:
        clock.fetch(source, tmp_path)
    assert warnings == []
    table = hours(source, tmp_path)
    assert list(table) == ["temperature_c", "dew_point_c", "wind_m_s", "ghi_w_m2"]
    assert table.loc["2024-01-03 11:00:00"].tolist() == [3, -2, 5, 120]
    assert table.loc["2023-12-31 23:00:00"].tolist() == [31, -2, 5, 0]
    local = local_source(source, tmp_path)
    assert [local.value, local.dew_point, local.wind, local.sun] == list(table)
    with quietly():
        read = read_hourly_temperature(local, "Pacific/Kiritimati", tmp_path).values
    read = read.set_index("time_utc")["temperature_c"]
    assert read.index[0] == pd.Timestamp("2023-12-31 10:00")  # New Year, where it comes first
    assert read.index[-1] == pd.Timestamp("2024-01-14 23:00")
    assert (read == read.index.day).all()
    with quietly():
        india = read_hourly_temperature(local, "Asia/Kolkata", tmp_path).values
    assert india.set_index("time_utc")["temperature_c"]["2024-01-03 11:30"] == 3


@BOTH
def test_the_record_begins_in_1940_whose_first_hours_have_no_sun(service, tmp_path, name):
    clock, _ = serve(service, name, "1940-01-20")
    with gathering_warnings() as warnings:
        clock.fetch(station(name), tmp_path)
    assert (hours(station(name), tmp_path).index[0], warnings) == ("1940-01-01 00:00:00", [])
    with pytest.warns(StudyWarning, match="begins in 1940"):
        clock.fetch(station(name, 1900), tmp_path)
    with pytest.raises(InputError, match="in the future"):
        clock.fetch(station(name, 1941), tmp_path)


@BOTH
def test_a_later_fetch_asks_only_for_days_that_are_new_or_may_be_revised(service, tmp_path, name):
    clock, server = serve(service, name, "2024-04-20")
    source = station(name, 2024)
    clock.fetch(source, tmp_path)
    clock.time += 10 * 86_400
    server.alter = lambda hours: hours.assign(t=hours["t"] + 1)
    assert clock.fetch(source, tmp_path)[0].changed
    noon = hours(source, tmp_path)["temperature_c"].filter(like=" 12:")
    # 11 January is 100 days before the first fetch.
    days = ["01-10", "01-11", "04-24"]
    assert [noon[f"2024-{day} 12:00:00"] for day in days] == [10, 12, 25]
    assert noon.index[-1] == "2024-04-24 12:00:00"


@BOTH
def test_hours_left_blank_are_told_and_asked_for_again_and_erase_nothing(service, tmp_path, name):
    clock, server = serve(service, name)
    source = station(name, 2024)
    server.alter = lambda hours: hours.assign(w=hours["w"].where(hours.index.day != 4))
    with pytest.warns(StudyWarning, match="24 hours of 29.7600N_95.3700W without a value, in 2024"):
        clock.fetch(source, tmp_path)
    server.alter = lambda hours: hours
    clock.fetch(source, tmp_path)
    assert hours(source, tmp_path)["wind_m_s"].notna().all()
    server.alter = lambda hours: hours * np.nan
    assert not clock.fetch(source, tmp_path)[0].changed


@BOTH
def test_values_in_another_unit_never_enter_the_cache(service, tmp_path, name):
    clock, server = serve(service, name)
    server.alter = lambda hours: hours.assign(t=hours["t"] + 273)
    with pytest.raises(InputError, match="temperature_c = 304"):
        clock.fetch(station(name, 2024), tmp_path)
    assert list(tmp_path.rglob("*.csv")) == []


def test_empty_and_short_replies_of_open_meteo_are_asked_for_again(service, tmp_path):
    clock, server = serve(service, "open-meteo")
    alterations = iter([lambda hours: hours[:-5]])
    server.alter = lambda hours: next(alterations, lambda same: same)(hours)
    bad = [b"", b'{"hourly": {"time": ["2024-01-01T00:00"', (502, {})]
    service.answer = lambda path: bad.pop(0) if bad else server(path)
    clock.fetch(station("open-meteo", 2024), tmp_path)
    assert clock.pauses == [2, 4, 8, 16]


def test_a_fetch_that_the_days_limit_stopped_goes_on_from_there(service, tmp_path):
    clock, server = serve(service, "open-meteo")
    source = station("open-meteo", 2023)
    server.used["Daily", clock.time // 86_400] = 9_990  # by someone else on the network
    with pytest.raises(InputError, match=r"for 2024: .* Fetch again tomorrow"):
        clock.fetch(source, tmp_path)
    assert clock.told[-1] == "Open-Meteo, 29.7600N_95.3700W: 2024 (3 of 3)"
    with pytest.raises(InputError, match="weatheryears fetch"):
        local_source(source, tmp_path)
    clock.time += 86_400
    server.spans.clear()
    clock.fetch(source, tmp_path)
    assert server.spans == [("2023-10-12", "2024-01-01"), ("2024-01-01", "2024-01-20")]
    assert len(hours(source, tmp_path)) == 14 + 8760 + 15 * 24


@pytest.mark.parametrize(("limit", "seconds"), [("Minutely", 60), ("Hourly", 3600)])
def test_a_limit_that_others_used_up_is_waited_out(service, tmp_path, limit, seconds):
    clock, server = serve(service, "open-meteo")
    server.used[limit, clock.time // seconds] = 5_000
    clock.fetch(station("open-meteo", 2024), tmp_path)
    assert server.refusals == 1
    assert any("waiting" in line for line in clock.told)


def test_stations_share_one_allowance_across_restarts(service, tmp_path, monkeypatch):
    # A station takes 1 call for the year's eve, and 20/14 and 19/14 for January, as the first
    # request for it ends too late.
    monkeypatch.setitem(open_meteo.FREE_LIMITS, "a minute", 4)
    clock, _ = serve(service, "open-meteo")
    clock.fetch(station("open-meteo", 2024), tmp_path)
    assert clock.pauses == []
    clock.fetch(station("open-meteo", 2024, latitude=30), tmp_path)
    assert clock.pauses == [65]


def test_records_of_85_years_stay_within_each_limit_until_the_fifth_meets_the_days(tmp_path):
    clock, calls = Clock("2024-01-20 00:00:37"), []
    web = Web(None, clock.sleep, lambda: clock.time)
    with pytest.raises(InputError, match=r"10,000 calls a day is used up\. Fetch again in 2\d"):
        for _ in range(5 * 85):
            Allowance("Open-Meteo", open_meteo.FREE_LIMITS, tmp_path, web).spend(366 / 14)
            calls.append(clock.time)
            clock.time += 0.5
    times = np.array(calls)
    for seconds, limit in [(60, 600), (3_600, 5_000), (86_400, 10_000)]:
        most = (np.searchsorted(times, times + seconds, "right") - np.arange(len(times))).max()
        assert most == limit * 14 // 366
    assert times[84] - times[0] < 4 * 60


def test_a_paying_user_goes_to_the_customers_host_with_no_limit(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("OPEN_METEO_API_KEY", KEY)
    monkeypatch.delenv("WEATHERYEARS_OPEN_METEO_URL")
    monkeypatch.setitem(open_meteo.FREE_LIMITS, "a minute", 1)
    clock, seen = Clock("2024-01-20"), []

    def in_memory(request):
        seen.append((request.url.host, request.url.params["apikey"]))
        return httpx.Response(200, content=OpenMeteo(clock)(str(request.url))[2])

    with httpx.Client(transport=httpx.MockTransport(in_memory), trust_env=False) as client:
        ask = open_meteo.connect(1, 2, tmp_path, Web(client, clock.sleep))
        for _ in range(2):
            ask(date(2020, 1, 1), date(2020, 1, 2))
    assert (seen, clock.pauses) == ([("customer-archive-api.open-meteo.com", KEY)] * 2, [])
    assert "apikey=***" in caplog.text


def test_copernicus_gets_one_job_for_all_years_and_its_queue_is_shown(service, tmp_path):
    clock, server = serve(service, "cds")
    server.is_zipped, server.queue_seconds = False, 200
    clock.fetch(station("cds", 2024), tmp_path)
    (job,) = server.jobs
    assert (job["date"], job["data_format"]) == (["2023-12-31/2024-01-14"], "csv")
    assert job["location"] == {"latitude": 29.76, "longitude": -95.37}
    assert "waiting 60 seconds for Copernicus, where the request is running" in clock.told


@pytest.mark.parametrize(("expired", "jobs"), [(set(), 1), ({0}, 2)])
def test_a_stopped_fetch_keeps_its_place_in_the_queue(service, tmp_path, expired, jobs):
    clock, server = serve(service, "cds")

    def press_ctrl_c(seconds):
        raise KeyboardInterrupt

    clock.sleep = press_ctrl_c
    with pytest.raises(KeyboardInterrupt):
        clock.fetch(station("cds", 2024), tmp_path)
    del clock.sleep
    server.expired = expired
    assert clock.fetch(station("cds", 2024), tmp_path)[0].rows == 14 + 14 * 24
    assert len(server.jobs) == jobs


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"is_licensed": False}, "accept ERA5's licence"),
        ({"outcome": "failed"}, "could not make the result .The job has failed: out of memory"),
        ({"outcome": "dismissed"}, "dropped the request"),
        ({"alter": lambda hours: hours[:0]}, "has nothing for 29.7600N"),
    ],
)
def test_a_job_that_fails_says_why_and_is_not_taken_up_again(service, tmp_path, fault, message):
    clock, server = serve(service, "cds")
    sound = dict(vars(server))
    vars(server).update(fault)
    with pytest.raises(InputError, match=message):
        clock.fetch(station("cds", 2024), tmp_path)
    vars(server).update(sound)
    before = len(server.jobs)
    clock.fetch(station("cds", 2024), tmp_path)
    assert len(server.jobs) == before + 1


def test_a_busy_store_and_a_result_cut_short_are_tried_again(service, tmp_path):
    clock, server = serve(service, "cds")
    server.is_zipped = False
    bad = {
        "/execution": lambda path: (429, {}),
        "/results": lambda path: b"<html>Down for repairs</html>",
        "/store/0": lambda path: server(path)[:-500],
    }
    service.answer = lambda path: bad.pop(path[path.rfind("/") :], bad.pop(path, server))(path)
    assert clock.fetch(station("cds", 2024), tmp_path)[0].rows == 14 + 14 * 24
    assert (bad, len(server.jobs)) == ({}, 1)


def test_a_location_and_a_file_of_load_give_a_study_that_runs(service, tmp_path):
    first = date.today().year - 3
    days = daily_weather()[:"2014"]
    days.index += pd.Timestamp(first - 1, 1, 1) - days.index[0]
    _, server = serve(service, "open-meteo", date.today())

    def real_enough(hours):
        solar = hours.index - pd.Timedelta(hours=6)
        celsius = days.mean(axis=1)[solar.normalize()].to_numpy()
        celsius = celsius + 4 * np.cos(np.pi * (solar.hour - 15) / 12)
        noise = np.random.default_rng(len(hours)).uniform(0.3, 1, (3, len(hours)))
        sun = 600 * noise[2] * np.cos(np.pi * (solar.hour.to_numpy() - 13) / 12).clip(0) ** 2
        made = hours.assign(t=celsius, d=celsius - 5 * noise[0], w=6 * noise[1], s=sun)
        return made.where(hours.notna()).round(1)

    server.alter = real_enough
    load, study = hourly_load(days, first, first + 1, "America/Chicago"), tmp_path / "study.toml"
    load.rename_axis("time_utc").to_csv(tmp_path / "load.csv")
    command("init", study, "--location", "29.76,-95.37", "--load", tmp_path / "load.csv")
    edit(study, "since = 1940", f"since = {first}")
    edit(study, "count = 7", "count = 1")
    assert "weatheryears fetch" in command("run", study, ok=False)
    command("fetch", study)
    command("run", study)
    peaks = query(study, "FROM scenario_summary WHERE weather_year < ?", first + 2).peak_mw
    assert peaks.max() == pytest.approx(load.max(), rel=0.1)
    assert "Open-Meteo" in (tmp_path / "output" / "report.html").read_text("utf-8")
