"""What a study asks of a model. Each has one subclass, listed in `assets/models.py`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from assets.engine.check import Check
from assets.engine.stage import Stage
from assets.engine.work import Work
from resources.study.region import Region
from resources.warehouse import Warehouse
from resources.warehouse.table import Table
from weatheryears.forecaster import FittedModel, Forecaster, History
from weatheryears.report.document import Block


class Model(ABC):
    name: str  # as in the study's `model`
    stages: Sequence[Stage]  # they fit it and store it as tables, in this order
    reads: Sequence[Table]  # all that `rebuild` reads
    checks: Sequence[Sequence[Check]] = ()  # those of each asset that has any
    keys: Sequence[str] = ()  # a region's keys that are this model's alone

    @abstractmethod
    def fit(self, history: History, region: Region) -> Forecaster:
        """In one call and storing nothing, for a backtest."""

    @abstractmethod
    def rebuild(self, work: Work) -> FittedModel:
        """From the tables that its stages stored."""

    @abstractmethod
    def summary(self, warehouse: Warehouse, region: str) -> str:
        """The fit in a line, for the terminal."""

    def report(self, warehouse: Warehouse, region: str) -> Iterable[Block]:
        """The fit, for the report."""
        return ()

    def elasticities(self, warehouse: Warehouse) -> list[tuple[str, str, float]]:
        """The region, the driver and the value of each that the study does not itself set."""
        return []

    def vet(self, region: Region) -> None:  # noqa: B027
        """Raise an `InputError` for whatever is wrong in its own keys, reading no file."""

    def own_settings(self, region: Region) -> str | None:
        """What the region sets that no other model could honour, as in "given weights need"."""
        return None

    def has_given_parts(self, region: Region) -> bool:
        """Whether the study gives some of it, so that it has no out-of-sample errors."""
        return False

    def has_given_response(self, region: Region) -> bool:
        """Whether the study gives its response to weather, so that no range was fitted."""
        return False
