"""A stage reads tables, calls the methods, and replaces its own tables in one transaction."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from assets.engine.batch import Batch, gathered
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS, forecast_years, weather_years
from assets.engine.work import Frames, Work, blame
from resources.downloads import local_source
from resources.runs.cluster import HERE, Cluster
from resources.runs.progress import counted, progress
from resources.study import Study
from resources.study.region import Region
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import BUILD, Notice, store_notices
from resources.warehouse.table import Table
from weatheryears.errors import InputError
from weatheryears.reading import Source, find_files

Metadata = dict[str, Any]
Build = Callable[[Work], Frames | Iterator[Frames]]
_KEYS = frozenset({*Study.model_fields, *Region.model_fields} - {"name", "timezone", "region"})
WITH_CASES = _KEYS


class _Inputs(NamedTuple):
    upstream: dict[str, str]
    files: list[lineage.InputFile]
    fingerprint: str


def _no_sources(region: Region) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Stage(ABC):
    """The first of `writes` gives the asset its name; `sources` are the files that it reads.

    `keys` are those of the study or a region that it reads, beside names and time zones; by default
    all but `case`. An edit to another key does not rebuild it, and it cannot read one: that would
    be an error, never a stale result. `options` gives what it takes from the command line.
    """

    group: str
    writes: Sequence[Table]
    reads: Sequence[Table]
    _: KW_ONLY
    keys: Collection[str] = _KEYS - {"case"}
    sources: Callable[[Region], Iterable[Source | None]] = _no_sources
    options: Callable[[Study], object] | None = None
    describe: Callable[[Warehouse, Study], Metadata] | None = None

    @property
    def name(self) -> str:
        return self.writes[0].name

    @abstractmethod
    def batches(self, warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
        """The rows to store, a slice at a time. The old ones go once the first is asked for."""

    def regions(self, study: Study) -> list[Region]:
        """Those whose `sources` it reads: each case's, if it reads that key."""
        studies = study.cases.values() if "case" in self.keys else [study]
        return [region for own in studies for region in own.region]

    def input_files(self, study: Study) -> list[lineage.InputFile]:
        paths: dict[Path, None] = {}
        for region in self.regions(study):
            with blame(f"{study.path}, region '{region.name}':"):
                for source in filter(None, self.sources(region)):
                    files = find_files(local_source(source, study.downloads), study.folder)
                    paths |= dict.fromkeys(files)
        return [lineage.describe_file(path, study) for path in paths]

    def _unread_keys(self) -> set[str]:
        return {*_KEYS} - {*self.keys}

    def _inputs(self, warehouse: Warehouse, study: Study) -> _Inputs:
        upstream = lineage.require_current(warehouse, study, (t.asset for t in self.reads))
        files, settings = self.input_files(study), study.settings(*self._unread_keys())
        parts = lineage.code_hash(), settings, upstream, files, self.options and self.options(study)
        return _Inputs(upstream, files, lineage.hash_of(*parts))

    def _stands(self, warehouse: Warehouse, study: Study, inputs: _Inputs) -> bool:
        last = lineage.builds(warehouse).get(self.name)
        if last is None or last.fingerprint != inputs.fingerprint:
            return False
        if not lineage.is_as_built(warehouse, self.writes, last):
            return False
        if last.settings_hash != study.model_settings_hash():
            lineage.confirm_build(warehouse, study, self.name)
        return True

    def confirm(self, warehouse: Warehouse, study: Study) -> None:
        """Keep the tables current, if the study's edits do not bear on them. Builds nothing."""
        last = lineage.builds(warehouse).get(self.name)
        if last and last.settings_hash != study.model_settings_hash():
            with suppress(InputError):  # what it reads is stale, and so it stays stale
                self._stands(warehouse, study, self._inputs(warehouse, study))

    def update(self, warehouse: Warehouse, study: Study, cluster: Cluster = HERE) -> bool:
        """Rebuild the tables, unless nothing that goes into them has changed. True if rebuilt."""
        upstream, files, fingerprint = inputs = self._inputs(warehouse, study)
        if self._stands(warehouse, study, inputs):
            return False
        seen = study.without(*self._unread_keys())
        with warehouse.transaction():
            where = HERE if files and not cluster.sees_files else cluster
            batches = self.batches(warehouse, seen, where)
            for table in self.writes:
                warehouse.create(table)
            notices: list[Notice] = []
            for batch in batches:
                notices += batch.notices
                for table in self.writes:
                    if batch.rows.get(table.name):
                        warehouse.append(table, batch.rows[table.name])
            store_notices(warehouse, self.name, BUILD, notices)
            lineage.record_build(
                warehouse,
                study,
                self.writes,
                fingerprint=fingerprint,
                content_hash=warehouse.digest(self.writes),
                upstream=upstream,
                files=files,
            )
        return True


@dataclass(frozen=True)
class RegionalStage(Stage):
    """Built for each region apart. With a `model`, its tables are empty under the other model."""

    build: Build
    _: KW_ONLY
    model: str | None = None
    is_heavy: bool = False  # worth sending to a cluster

    def _unread_keys(self) -> set[str]:
        return super()._unread_keys() - ({"model"} if self.model else set())

    def batches(self, warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
        if self.model is None or self.model == study.model:
            progress.info("%s", self.name)
            names = [region.name for region in study.region]
            works = counted(self.name, names, regional_work(warehouse, study, self.reads))
            where = cluster if self.is_heavy else HERE
            yield from gathered(where.chain(partial(_build, self.build), works))


@dataclass(frozen=True)
class StudyStage(Stage):
    """Built from all regions together, reading the warehouse as it goes."""

    build: Callable[[Warehouse, Study, Cluster], Iterator[Batch]]

    def batches(self, warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
        progress.info("%s", self.name)
        return self.build(warehouse, study, cluster)


def regional_work(warehouse: Warehouse, study: Study, reads: Sequence[Table]) -> Iterator[Work]:
    """Each region's inputs in turn, so that memory holds one region and not the study."""
    years = {}  # a stage that does not read those keys is not told the years either
    if LOAD_YEARS in reads and hasattr(study, "forecast_years"):
        years["forecast"] = forecast_years(warehouse, study)
    if TEMPERATURE_YEARS in reads and hasattr(study, "weather_years"):
        has_weather = all(region.station for region in study.region)
        years["weather"] = weather_years(warehouse, study) if has_weather else []
    each = warehouse.by_region(reads, [region.name for region in study.region])
    for region, tables in zip(study.region, each, strict=True):
        yield Work(study, region, tables, years)


def _build(build: Build, work: Work) -> Iterator[Batch]:
    with work.speaking():
        built = build(work)
        for frames in [built] if isinstance(built, Mapping) else built:
            yield Batch.of(work.region.name, frames)
    yield Batch({}, work.notices)
