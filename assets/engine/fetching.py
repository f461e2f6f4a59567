"""Downloading the sources that name a public service."""

from collections.abc import Iterable

from assets.engine.stage import Stage
from assets.engine.work import blame
from resources.downloads import Download, fetch
from resources.runs.progress import progress
from resources.study import Study
from resources.warehouse.notices import Notice, collect_warnings
from weatheryears.reading.source import SERVICES

_EXTENT = ("since", "latitude", "longitude")


def fetch_sources(study: Study, stages: Iterable[Stage]) -> list[Download]:
    """Each series once, however many regions use it."""
    done: dict[str, list[Download]] = {}
    notices: list[Notice] = []
    for stage in stages:
        for region in stage.regions(study):
            for source in filter(None, stage.sources(region)):
                key = source.model_dump_json(include={*SERVICES, *_EXTENT})
                if key not in done:
                    with (
                        blame(f"{study.path}, region '{region.name}':"),
                        collect_warnings(region.name, notices),
                    ):
                        done[key] = fetch(
                            source,
                            study.downloads,
                            progress=lambda message: progress.info("%s", message),
                        )
    for notice in notices:
        progress.warning("%s", notice.message)
    return [download for downloads in done.values() for download in downloads]
