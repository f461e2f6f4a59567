"""A source that names a feed: the series that it means, and their files in the cache."""

from datetime import date
from pathlib import Path

from resources.downloads.feeds import open_meteo
from resources.downloads.feeds.catalogue import CDS, ENTSOE, Ask, Feed
from resources.downloads.feeds.series import TIME, Series
from resources.downloads.records import Download, cached, not_fetched
from resources.downloads.services import checked_names
from resources.downloads.web import DownloadError, Web
from resources.study.station import PlacedSource
from weatheryears.errors import InputError, warn
from weatheryears.reading import Source


def _place(source: Source) -> tuple[float, float]:
    if not isinstance(source, PlacedSource):
        raise InputError("A reanalysis needs its station's `latitude` and `longitude`.")
    return round(source.latitude, 4), round(source.longitude, 4)


def _series(feed: Feed, source: Source, cache: Path) -> list[Series]:
    if source.entsoe is not None:
        names = checked_names("entsoe", source.entsoe, r"[A-Z\d_-]{2,20}", "FR")
    else:
        north, east = _place(source)
        names = [f"{abs(north):.4f}{'NS'[north < 0]}_{abs(east):.4f}{'EW'[east < 0]}"]
    since = max(source.since or 0, feed.first_year)
    return [Series(feed, (cache / feed.name).resolve(), name, since) for name in names]


def _connect(feed: Feed, source: Source, series: list[Series], web: Web) -> list[Ask]:
    try:
        if feed is ENTSOE:
            from resources.downloads.feeds import entsoe

            return entsoe.connect([one.name for one in series], series[0].folder, web)
        if feed is CDS:
            from resources.downloads.feeds import cds

            return [cds.connect(*_place(source), series[0].pieces, web)]
    except ImportError as error:
        package = "entsoe-py" if feed is ENTSOE else "ecmwf-datastores-client"
        raise DownloadError(
            f"{feed.title} needs a client that is not installed ({error}). Install weatheryears "
            f"with its extra `{feed.name}`, or run `pip install {package}`."
        ) from None
    return [open_meteo.connect(*_place(source), series[0].folder, web)]


def fetch_feed(feed: Feed, source: Source, cache: Path, web: Web, today: date) -> list[Download]:
    series = _series(feed, source, cache)
    if series[0].since > today.year:
        raise DownloadError(f"`since = {source.since}` is in the future. Set an earlier year.")
    if source.since and source.since < feed.first_year:
        warn(
            f"{feed.title} begins in {feed.first_year}, so `since = {source.since}` brings "
            f"nothing earlier. Set since = {feed.first_year}."
        )
    asks = _connect(feed, source, series, web)
    return [one.update(ask, today, web.tell) for one, ask in zip(series, asks, strict=True)]


def local_feed(feed: Feed, source: Source, cache: Path) -> Source:
    series = _series(feed, source, cache)
    if absent := [one.name for one in series if not cached(one.path)]:
        raise not_fetched(absent, feed.title, series[0].folder)
    layout = {"time": TIME, "clock": "UTC", "stamp": "start", "unit": feed.unit, **feed.columns}
    files = [str(one.path) for one in series]
    return Source.model_validate(
        {"files": files, "combine": "sum" if len(files) > 1 else None, **layout}
    )
