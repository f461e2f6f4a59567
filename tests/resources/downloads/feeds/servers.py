"""Stand-ins that answer as each service's documents say, and a clock that only sleeping moves."""

import io
import json
import zipfile
from collections import Counter
from datetime import UTC, datetime
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd

from resources.downloads import fetch
from resources.study.station import Station

KEY = "test-key-123"


class Clock:
    def __init__(self, start):
        self.time, self.pauses, self.told = pd.Timestamp(start, tz="UTC").timestamp(), [], []

    @property
    def today(self):
        return pd.Timestamp(datetime.fromtimestamp(self.time, UTC).date())

    def sleep(self, seconds):
        self.pauses.append(seconds)
        self.time += seconds

    def fetch(self, source, cache):
        return fetch(
            source, cache, sleep=self.sleep, now=lambda: self.time, progress=self.told.append
        )


def station(service, since=None, latitude=29.76):
    hourly = {"reanalysis": service, "since": since}
    return Station(name="houston", latitude=latitude, longitude=-95.37, hourly=hourly).hourly


def query_of(path):
    return {key: values[0] for key, values in parse_qs(urlsplit(path).query).items()}


def as_json(status, content):
    return status, {"Content-Type": "application/json"}, json.dumps(content).encode()


def era5(first, last):
    """Temperature is the day of the month, wind 5 m/s, and sun ten times its stamp's hour."""
    hours = pd.date_range(first, f"{last} 23:00", freq="h")
    return pd.DataFrame({"t": hours.day, "d": -2, "w": 5, "s": 10 * hours.hour}, hours, dtype=float)


class OpenMeteo:
    LIMITS = (("Daily", 86_400, 10_000), ("Hourly", 3_600, 5_000), ("Minutely", 60, 600))

    def __init__(self, clock):
        self.clock, self.used, self.refusals, self.spans = clock, Counter(), 0, []
        self.alter = lambda hours: hours

    def __call__(self, path):
        asked, time = query_of(path), self.clock.time
        first, last = asked["start_date"], asked["end_date"]
        if asked.get("apikey", KEY) != KEY:
            return as_json(400, {"reason": f"The supplied API key is invalid: {asked['apikey']}"})
        if last > (newest := f"{self.clock.today - pd.Timedelta(days=1):%F}"):
            reason = f"Parameter 'end_date' is out of allowed range from 1940-01-01 to {newest}"
            return as_json(400, {"error": True, "reason": reason})
        hours = era5(first, last)
        for name, seconds, limit in () if "apikey" in asked else self.LIMITS:
            if self.used[name, time // seconds] >= limit:
                self.refusals += 1
                return as_json(429, {"reason": f"{name} API request limit exceeded."})
        self.used.update({(n, time // s): max(1, len(hours) / 336) for n, s, _ in self.LIMITS})
        self.spans.append((first, last))
        hours.loc[self.clock.today - pd.Timedelta(days=5) :] = np.nan
        hours.loc[:"1940-01-01 06:00", "s"] = np.nan
        if asked.get("models") != "era5":
            hours["t"] += 0.5
        wind = "m/s" if asked.get("wind_speed_unit") == "ms" else "km/h"
        hours = self.alter(hours if wind == "m/s" else hours.assign(w=18))
        known = {
            "temperature_2m": ("t", "°C"),
            "dew_point_2m": ("d", "°C"),
            "wind_speed_10m": ("w", wind),
            "shortwave_radiation": ("s", "W/m²"),
        }
        names = asked["hourly"].split(",")
        hourly = {n: [None if v != v else v for v in hours[known[n][0]].tolist()] for n in names}
        reply = {
            "utc_offset_seconds": 0 if asked.get("timezone", "GMT") == "GMT" else -21_600,
            "hourly_units": {name: known[name][1] for name in names},
            "hourly": {"time": np.datetime_as_string(hours.index, "m").tolist(), **hourly},
        }
        return as_json(200, reply)


class Copernicus:
    """Each job is accepted, then runs, and then has `outcome`."""

    DATASET = "reanalysis-era5-single-levels-timeseries"

    def __init__(self, service, clock):
        self.service, self.clock, self.jobs = service, clock, []
        self.is_licensed, self.is_zipped, self.outcome, self.queue_seconds = True, True, None, 30
        self.alter, self.expired = lambda hours: hours, set()

    def __call__(self, path):
        path, headers = urlsplit(path).path, self.service.headers
        if path.startswith("/store/"):
            return self.file(int(path.split("/")[2]))
        if path == "/cds/catalogue/v1/messages":
            return as_json(200, {"messages": []})
        if path == f"/cds/catalogue/v1/collections/{self.DATASET}":
            interval = ["1940-01-01T00:00:00Z", f"{self.newest}T00:00:00Z"]
            return as_json(200, {"extent": {"temporal": {"interval": [interval]}}})
        if headers["PRIVATE-TOKEN"] != KEY:
            detail = f"token {headers['PRIVATE-TOKEN']} is unknown"
            return as_json(401, {"title": "Authentication failed", "detail": detail})
        if path == f"/cds/retrieve/v1/processes/{self.DATASET}":
            return as_json(200, {"id": self.DATASET})
        jobs = f"http://{headers['Host']}/cds/retrieve/v1/jobs"
        if path == f"/cds/retrieve/v1/processes/{self.DATASET}/execution":
            if not self.is_licensed:
                return as_json(403, {"title": "required licences not accepted"})
            self.jobs.append(json.loads(self.service.posted)["inputs"] | {"at": self.clock.time})
            link = {"rel": "monitor", "href": f"{jobs}/{len(self.jobs) - 1}"}
            return as_json(201, {"status": "accepted", "links": [link]})
        number = int(path.split("/")[5])
        if number in self.expired:
            return as_json(404, {"title": "job not found"})
        if not path.endswith("/results"):
            done = (self.clock.time - self.jobs[number]["at"]) / self.queue_seconds
            status = ["accepted", "running", self.outcome or "successful"][min(int(2 * done), 2)]
            links = [{"rel": "self", "href": f"{jobs}/{number}"}]
            return as_json(200, {"status": status, "links": links})
        if self.outcome:
            return as_json(400, {"title": "The job has failed", "detail": "out of memory"})
        file = {"href": f"/store/{number}", "file:size": len(self.file(number))}
        return as_json(200, {"asset": {"value": file}})

    @property
    def newest(self):
        return f"{self.clock.today - pd.Timedelta(days=6):%F}"

    def file(self, number):
        job = self.jobs[number]
        hours = self.alter(era5(*job["date"][0].split("/")).loc[: self.newest])
        known = {
            "2m_temperature": ("t2m", hours["t"] + 273.15),
            "2m_dewpoint_temperature": ("d2m", hours["d"] + 273.15),
            "10m_u_component_of_wind": ("u10", hours["w"] * -0.6),
            "10m_v_component_of_wind": ("v10", hours["w"] * 0.8),
            "surface_solar_radiation_downwards": ("ssrd", hours["s"] * 3600),
        }
        table = pd.DataFrame(dict(known[name] for name in job["variable"]) | job["location"])
        text, buffer = table.to_csv(index_label="valid_time"), io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr("era5.csv", text)
        return buffer.getvalue() if self.is_zipped else text.encode()


def period(start, end, minutes, points):
    span = "<start>{:%FT%H:%MZ}</start><end>{:%FT%H:%MZ}</end>".format(
        *map(pd.Timestamp, (start, end))
    )
    rows = "".join(
        f"<Point><position>{position}</position><quantity>{mw}</quantity></Point>"
        for position, mw in points.items()
    )
    step = f"<resolution>PT{minutes}M</resolution>"
    return f"<Period><timeInterval>{span}</timeInterval>{step}{rows}</Period>"


def load_document(curve, *periods):
    head = f"<quantity_Measure_Unit.name>MAW</quantity_Measure_Unit.name><curveType>{curve}"
    series = "".join(f"<TimeSeries>{head}</curveType>{one}</TimeSeries>" for one in periods)
    space = "urn:iec62325.351:tc57wg16:451-6:generationloaddocument:3:0"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<GL_MarketDocument xmlns="{space}">{series}</GL_MarketDocument>'
    ).encode()


def acknowledgement(status, text, kind="text/xml"):
    body = f"<Reason><code>999</code><text>{text}</text></Reason>"
    root = "Acknowledgement_MarketDocument"
    return status, {"Content-Type": kind}, f"<{root}>{body}</{root}>".encode()


class Entsoe:
    """An area's load is its size plus the day of the month, from `begins`, as an A03 curve."""

    def __init__(self, begins="2015"):
        self.begins, self.spans = pd.Timestamp(begins), []
        self.sizes = {"10YFR-RTE------C": 50_000, "10YBE----------2": 9_000}

    def __call__(self, path):
        asked = query_of(path)
        start, end = (pd.Timestamp(asked[key]) for key in ("periodStart", "periodEnd"))
        if asked["securityToken"] != KEY:
            return acknowledgement(401, f"Unauthorized: {asked['securityToken']}")
        if (asked["documentType"], asked["processType"]) != ("A65", "A16"):
            return acknowledgement(400, "The combination is not valid")
        if end - start > pd.Timedelta(days=28):
            return acknowledgement(400, "The time interval is larger than allowed")
        self.spans.append((f"{start:%F}", f"{end:%F}"))
        size, start = self.sizes.get(asked["outBiddingZone_Domain"]), max(start, self.begins)
        if size is None or start >= end:
            return acknowledgement(200, "No matching data found", "text/xml;charset=UTF-8")
        days = pd.date_range(start, end, inclusive="left")
        points = {24 * n + 1: size + day.day for n, day in enumerate(days)}
        return load_document("A03", period(start, end, 60, points))
