"""The example study from end to end, with a local server in the place of every service."""

import gzip
import io
import json
import re
from functools import cache
from urllib.parse import parse_qs, urlsplit

import dagster as dg
import numpy as np
import pandas as pd

from pipeline.sensor import define_sensor
from tests.studies import command, daily_weather, hourly_load, query
from weatheryears.temperature.hours import cosine_hours

WEATHER = daily_weather()["2016":]
LOAD = hourly_load(WEATHER, 2018, 2018, "America/Los_Angeles")
ENDS = (LOAD.index + pd.Timedelta(hours=1)).strftime("%Y-%m-%dT%H").tolist()


def services(last_year):
    def ghcn_daily(station):
        tenths = (10 * WEATHER[: str(last_year)]).round().astype(int)
        days = zip(tenths.index.strftime("%Y%m%d"), tenths.low, tenths.high, strict=True)
        rows = (
            f"{station},{day},TMIN,{low},,,W,\n{station},{day},TMAX,{high},,,W,\n"
            for day, low, high in days
        )
        return gzip.compress("".join(rows).encode(), mtime=0)

    def ghcnh(station):
        hours, buffer = (
            cosine_hours(WEATHER.low, WEATHER.high).loc["2018"].to_numpy().ravel(),
            io.BytesIO(),
        )
        times = pd.date_range("2018-01-01 08:00", periods=len(hours), freq="h").strftime("%FT%T")
        columns = {"temperature": hours.round(1), "temperature_Quality_Code": "5"}
        pd.DataFrame({"STATION": station, "DATE": times, **columns}).to_parquet(buffer)
        return buffer.getvalue()

    def eia(asked):
        name, page = (
            asked["facets[respondent][]"],
            slice(int(asked["offset"]), int(asked["offset"]) + 5000),
        )
        values = (LOAD + sum(name.encode()))[page]
        rows = [
            {"period": end, "respondent": name, "type": "D", "value": f"{mw:.0f}"}
            for end, mw in zip(ENDS[page], values, strict=True)
        ]
        return json.dumps({"response": {"total": str(len(LOAD)), "data": rows}}).encode()

    def fred(name):
        months = pd.date_range("2015-01-01", "2019-06-01", freq="MS", name="observation_date")
        return (
            pd.DataFrame({name: np.arange(len(months)) + sum(name.encode()) * 9}, months)
            .to_csv()
            .encode()
        )

    @cache
    def answer(path):
        asked = {key: values[0] for key, values in parse_qs(urlsplit(path).query).items()}
        if path.startswith("/eia"):
            return eia(asked)
        if path.startswith("/fred"):
            return fred(asked["id"])
        station = re.search(r"USW\d+", path)[0]
        if path.startswith("/ghcn_daily"):
            return ghcn_daily(station)
        return ghcnh(station) if "_2018." in path else (404, {})

    return answer


def test_the_example_builds_from_the_services_and_the_sensor_fetches_a_new_year(service, tmp_path):
    service.answer, study = services(last_year=2018), tmp_path / "study.toml"
    command("init", study, "--example", "northwest")
    assert "weatheryears fetch" in command("run", study, ok=False)
    assert service.requests == []
    printed = command("refresh", study)
    assert "21 of 21 scenarios built" in printed  # 2019-2025 by 2016-2018
    assert query(study, "SELECT DISTINCT part FROM raw_load").size == 12
    assert "test-key-123" not in printed
    for path in (tmp_path / "output").rglob("*.*"):
        assert b"test-key-123" not in path.read_bytes(), path
    report = (tmp_path / "output" / "report.html").read_text("utf-8")
    assert all(f"{name}.</p>" in report for name in ("GHCN-Daily", "Form EIA-930", "St. Louis"))
    assert "0 of 23 files are new or changed" in command("fetch", study)
    command("export", study, "--format", "parquet", "--to", tmp_path / "files")

    service.answer = services(last_year=2019)
    service.requests.clear()
    with dg.DagsterInstance.from_config(str(tmp_path / "output" / "dagster")) as instance:
        sensor = define_sensor(study, tmp_path / "output")
        request = sensor(dg.build_sensor_context(instance))
    assert request.tags["dagster/asset_partition_range_start"] == "2019|2019"
    assert request.tags["dagster/asset_partition_range_end"] == "2025|2019"
    assert not any(path.startswith("/eia") for path, _ in service.requests)
