"""ERA5 from the Copernicus Climate Data Store, through ecmwf-datastores-client."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from ecmwf.datastores import Client, Remote

from resources.downloads.feeds.catalogue import CDS, Ask
from resources.downloads.feeds.era5 import by_start_of_hour
from resources.downloads.feeds.series import DAY, blank_hours
from resources.downloads.feeds.session import GuardedSession
from resources.downloads.keys import kept_out_of_logs
from resources.downloads.records import write
from resources.downloads.web import (
    BadReplyError,
    DownloadError,
    NotFoundError,
    Reply,
    Web,
    base_address,
    require_key,
)
from weatheryears.reading import limits

T = TypeVar("T")

DATASET = "reanalysis-era5-single-levels-timeseries"
SITE = "https://cds.climate.copernicus.eu/"
VARIABLES = [
    "2m_temperature",
    "2m_dewpoint_temperature",
    "10m_u_component_of_wind",
    "10m_v_component_of_wind",
    "surface_solar_radiation_downwards",
]
KELVIN = 273.15
POLL_SECONDS = (2, 5, *[9] * 6, *[60] * 120)


def _tables(body: bytes) -> list[bytes]:
    """A result is a CSV file, or an archive of them with some variables in each."""
    if not body.startswith(b"PK"):
        return [body]
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".csv")]
        limits.check_size(CDS.title, sum(member.file_size for member in members), unpacked=True)
        return [archive.read(member) for member in members]


def _parse(body: bytes, size: int) -> pd.DataFrame:
    if len(body) != size:
        raise BadReplyError(f"the result had {len(body):,} of {size:,} bytes")
    try:
        tables = [pd.read_csv(io.BytesIO(one), index_col="valid_time") for one in _tables(body)]
        raw = pd.concat(tables, axis=1)[["t2m", "d2m", "u10", "v10", "ssrd"]].astype(float)
        raw.index = pd.to_datetime(raw.index, format="ISO8601", utc=True).tz_localize(None)
    except (ValueError, KeyError, zipfile.BadZipFile, zlib.error, pd.errors.InvalidIndexError):
        raise BadReplyError("the result was not hourly weather") from None
    return pd.DataFrame(
        {
            "temperature_c": raw["t2m"] - KELVIN,
            "dew_point_c": raw["d2m"] - KELVIN,
            "wind_m_s": np.hypot(raw["u10"], raw["v10"]),
            "ghi_w_m2": raw["ssrd"] / 3600,
        }
    )


def _judge(reply: Reply) -> None:
    if reply.status == 403 and "licence" in reply.reason.lower():
        raise DownloadError(
            f"Copernicus asks you to accept ERA5's licence, once. Sign in at {SITE}datasets/"
            f"{DATASET}, and accept it on the Download tab."
        )
    if reply.status == 400 and reply.place.endswith("/results"):
        raise DownloadError(f"Copernicus could not make the result ({reply.reason}). Try later.")
    reply.content()


@dataclass(frozen=True)
class _Store:
    client: Client
    web: Web
    folder: Path

    def call(self, step: Callable[[], T]) -> T:
        def attempt() -> T:
            try:
                return step()
            except (DownloadError, BadReplyError):
                raise
            except Exception:
                pass  # the client takes a reply's shape on trust, and its errors are not public
            raise BadReplyError("the reply was not the data store's")

        return self.web.repeat(str(self.client.url), attempt)

    def hours(self, location: dict[str, float], first: date, last: date) -> pd.DataFrame:
        newest = self.call(lambda: self.client.get_collection(DATASET).end_datetime)
        end = min(last + DAY, newest.date()) if newest else last + DAY
        if end < first:
            return blank_hours(CDS, first, last)
        request = {"variable": VARIABLES, "location": location, "data_format": "csv"}
        # The job's name is kept, so that a fetch that was stopped keeps its place in the queue.
        ticket = self.folder / f"{first}_{end}.job"
        for other in set(self.folder.glob("*.job")) - {ticket}:
            other.unlink()
        job = self._queue(request | {"date": [f"{first}/{end}"]}, ticket)
        try:
            results = self.call(job.get_results)
            url, size = self.call(lambda: (results.location, results.content_length))
            return self.web.get(url, lambda body: by_start_of_hour(_parse(body, size), first, last))
        finally:
            ticket.unlink()

    def _queue(self, request: dict[str, Any], ticket: Path) -> Remote:
        """The job, once it has ended."""
        job = None
        if ticket.exists():
            with suppress(NotFoundError):  # jobs expire
                job = self.call(lambda: self.client.get_remote(ticket.read_text("ascii")))
        remote = job or self.call(lambda: self.client.submit(DATASET, request))
        write(ticket, remote.request_id.encode())
        # The client's own wait has no end, and shows nothing.
        for seconds in POLL_SECONDS:
            status = self.call(lambda: remote.status)
            if status in ("successful", "failed", "rejected"):
                return remote  # asking for its result then brings the reason for a failure
            if status not in ("accepted", "running"):
                ticket.unlink()
                raise DownloadError("Copernicus dropped the request. Fetch again.")
            self.web.pause(seconds, f"for Copernicus, where the request is {status}")
        raise DownloadError("Copernicus has had the request for two hours. Fetch again later.")


def connect(latitude: float, longitude: float, folder: Path, web: Web) -> Ask:
    key = require_key("CDS_API_KEY", CDS.title, SITE)
    base = base_address(CDS.name, CDS.default_url)

    def ask(first: date, last: date) -> pd.DataFrame:
        with kept_out_of_logs(key), GuardedSession(key, _judge) as session:
            # A new client asks for the store's announcements, and warns if it cannot have them.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                client = Client(base, key.value, maximum_tries=1, session=session)
            location = {"latitude": latitude, "longitude": longitude}
            return _Store(client, web, folder).hours(location, first, last)

    return ask
