"""Sources that name a public service, and the cache of files that stands in for it.

A reply takes a file's place only after it has been read like any other source, so the cache never
goes from good to bad. The services that are asked for ranges of dates are in `feeds`.
"""

import re
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path

import httpx
import pyarrow as pa
import pyarrow.parquet as pq

from resources.downloads.feeds.catalogue import feed_of
from resources.downloads.feeds.sources import fetch_feed, local_feed
from resources.downloads.records import Download, cached, not_fetched, record_path, save, store
from resources.downloads.services import (
    SERVICES,
    Item,
    eia_pages,
    items,
    series_names,
    warn_of_early_years,
)
from resources.downloads.web import (
    TIMEOUT_SECONDS,
    BadReplyError,
    DownloadError,
    NotFoundError,
    Web,
)
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError, quietly, warn
from weatheryears.reading import Source

# A publisher may withdraw a few values, but a reply much shorter than the last was cut off.
LEAST_SHARE = 0.95


def _count_rows(service: str, path: Path, body: bytes, old: Download | None) -> int:
    # Any warnings come when the study reads the file.
    with tempfile.TemporaryDirectory(dir=path.parent) as folder, quietly():
        (Path(folder) / path.name).write_bytes(body)
        try:
            rows = len(SERVICES[service].read(Source(files=path.name), "UTC", Path(folder)).values)
        except InputError as error:
            raise BadReplyError(f"the reply was not the data ({error})") from None
    if old and rows < LEAST_SHARE * old.rows:
        raise BadReplyError(
            f"the reply had {rows:,} values against {old.rows:,} in the cache (delete {path} if "
            "the series has really been shortened)"
        )
    return rows


def _is_blank_year(body: bytes) -> bool:
    """A station may report only wind or rain for a year, in a file that is otherwise sound."""
    try:
        column = pq.read_table(pa.BufferReader(body), columns=["temperature"])["temperature"]
    except (pa.ArrowException, OSError, KeyError):
        return False
    return bool(column.to_pandas().replace("", None).isna().all())


def _download(web: Web, service: str, item: Item, path: Path, today: date) -> Download:
    old = cached(path)
    # A year fetched over a year after it ended is final. One that was absent may yet appear.
    if old and old.sha256 and item.year and date.fromisoformat(old.fetched).year > item.year + 1:
        return old
    absent = Download(path, item.url, None, today.isoformat(), 0)
    may_lack = item.year is not None and not (old and old.sha256)

    def accept(body: bytes) -> Download:
        if may_lack and _is_blank_year(body):
            return save(absent)
        return store(path, body, item.url, today, _count_rows(service, path, body, old))

    try:
        return accept(eia_pages(web, item.url)) if service == "eia" else web.get(item.url, accept)
    except (DownloadError, BadReplyError) as error:
        if may_lack and isinstance(error, NotFoundError):
            return save(absent)
        kept = f" The copy of {old.fetched} is kept." if old and old.sha256 else ""
        finding = f"{error}. Check the study." if isinstance(error, BadReplyError) else error
        raise DownloadError(f"{item.file} was not fetched: {finding}{kept}") from None


def fetch(
    source: Source,
    cache: Path,
    *,
    progress: Callable[[str], None] = lambda message: None,
    today: date | None = None,
    sleep: Callable[[float], None] = time.sleep,
    now: Callable[[], float] = time.time,
) -> list[Download]:
    """Bring the cache up to date for a source, and list its files. A source of `files` has none.

    Raises `DownloadError`, an `InputError`, at the first file that cannot be had.
    """
    if source.service is None:
        return []
    today = today or datetime.fromtimestamp(now(), UTC).date()
    with httpx.Client(timeout=TIMEOUT_SECONDS) as client:
        web = Web(client, sleep, now, progress)
        if feed := feed_of(source):
            return fetch_feed(feed, source, cache, web, today)
        return _fetch_files(source.service, source, cache, web, today)


def _fetch_files(
    service: str, source: Source, cache: Path, web: Web, today: date
) -> list[Download]:
    wanted = items(source, service, today.year)
    warn_of_early_years(source)
    folder = cache / service
    folder.mkdir(parents=True, exist_ok=True)
    downloads: list[Download] = []
    # Newest first, so that `local_source` can tell an interrupted fetch by its missing start.
    for item in reversed(wanted):
        downloads.insert(0, _download(web, service, item, folder / item.file, today))
        if downloads[0].sha256:
            web.tell(item.file)
    held = [bool(download.sha256) for download in downloads]
    if not any(held):
        for download in downloads:
            record_path(download.path).unlink()
        raise DownloadError(
            f"{service} has no year of '{getattr(source, service)}'. Check the name and `since`."
        )
    lacking = [item.year or 0 for item, has in zip(wanted[:-1], held, strict=False) if not has]
    if lacking:
        warn(f"{service} has no temperatures of {source.ghcnh} for {spell_years(lacking)}.")
    return [download for download in downloads if download.sha256]


def local_source(source: Source, cache: Path) -> Source:
    """The same source with `files` in the cache. A source of `files` comes back as it is."""
    service = source.service
    if service is None:
        return source
    if feed := feed_of(source):
        return local_feed(feed, source, cache)
    folder = (cache / service).resolve()
    names = series_names(source, service)
    records = [path.name for path in folder.glob(f"GHCNh_{names[0]}_*.parquet.json")]
    years = [int(found[1]) for name in records if (found := re.search(r"_(\d{4})\.parquet", name))]
    wanted = items(source, service, max(years, default=0))
    downloads = [cached(folder / item.file) for item in wanted]
    files = [str(download.path) for download in downloads if download and download.sha256]
    if None in downloads or not files:
        raise not_fetched(names, service, folder)
    combine = "sum" if len(names) > 1 else None
    return source.model_copy(
        update={"files": files, service: None, "since": None, "combine": combine}
    )
