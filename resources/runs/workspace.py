"""The Dagster resource through which assets reach the study and its warehouse."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

import dagster as dg
from pydantic import PrivateAttr

from resources.runs.cluster import Cluster, connect
from resources.runs.dagster_internals import tag_run
from resources.runs.dead_runs import this_process
from resources.runs.event_log import quick_event_log
from resources.runs.turns import take_turn
from resources.study import Study
from resources.study.file import load_study
from resources.study.top_level import YEARS_AHEAD
from resources.warehouse import Warehouse, minding_the_disk, open_warehouse
from weatheryears.errors import InputError, no_permission


class Workspace(dg.ConfigurableResource):
    """A study file and the folder of its results. A run has them to itself while it lasts."""

    study_file: str
    out: str
    scheduler: str | None = None
    years_ahead: int = YEARS_AHEAD

    _study: Study | None = PrivateAttr(default=None)
    _failure: str | None = PrivateAttr(default=None)
    _warehouse: Warehouse | None = PrivateAttr(default=None)
    _cluster: Cluster | None = PrivateAttr(default=None)
    _until_the_end: ExitStack = PrivateAttr(default_factory=ExitStack)

    @classmethod
    def of(cls, study: Study, scheduler: str | None = None) -> Self:
        return cls(
            study_file=str(study.path),
            out=str(study.out),
            scheduler=scheduler,
            years_ahead=study.years_ahead,
        )

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        if context.instance is not None and context.run is not None:
            tag_run(context.instance, context.run, this_process())
        with quick_event_log(context.instance), take_turn(Path(self.out)), self._until_the_end:
            self._study = self._failure = self._warehouse = self._cluster = None
            yield self

    def load(self) -> Study:
        return load_study(self.study_file, self.out)

    @contextmanager
    def step(self) -> Iterator[Study]:
        """One step of a run, on the study as the run first saw it.

        Bad input fails the step with its plain message, and every later step with it, so that a
        faulty study replaces as little as possible.
        """
        try:
            if self._failure is not None:
                raise InputError(self._failure)
            if self._study is None:
                self._study = self.load().backtesting(self.years_ahead)
            yield self._study
        except (InputError, PermissionError) as error:
            self._failure = no_permission(error) if isinstance(error, OSError) else str(error)
            raise dg.Failure(self._failure, allow_retries=False) from None

    @contextmanager
    def open(self) -> Iterator[tuple[Study, Warehouse]]:
        """A `step` with the warehouse open for writing.

        It stays open until the run ends, so that no other program can take it between two steps.
        """
        with self.step() as study, minding_the_disk(study.out):
            if self._warehouse is None:
                opening = open_warehouse(study.out, study.name, write=True)
                self._warehouse = self._until_the_end.enter_context(opening)
            yield study, self._warehouse

    def cluster(self) -> Cluster:
        if self._cluster is None:
            self._cluster = self._until_the_end.enter_context(connect(self.scheduler))
        return self._cluster
