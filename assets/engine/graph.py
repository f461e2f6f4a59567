"""A study's stages, by when they are built."""

from collections.abc import Sequence
from dataclasses import dataclass

from assets.engine.check import Check
from assets.engine.stage import Stage
from resources.warehouse.table import Table


@dataclass(frozen=True)
class Graph:
    """Each stage comes after those that it reads."""

    groundwork: Sequence[Stage]  # everything that the scenarios rest on
    scenarios: Sequence[Table]  # written by the one partitioned asset, which is no `Stage`
    answers: Sequence[Stage]  # built by every run, after the scenarios
    backtest: Sequence[Stage]  # this and the next only when asked for
    analyses: Sequence[Stage]
    checks: Sequence[Sequence[Check]]

    @property
    def stages(self) -> list[Stage]:
        return [*self.groundwork, *self.answers, *self.backtest, *self.analyses]

    @property
    def tables(self) -> list[Table]:
        return [*self.scenarios, *(table for stage in self.stages for table in stage.writes)]

    @property
    def forecast_assets(self) -> list[str]:
        """Those that every run builds."""
        return [self.scenarios[0].name, *(s.name for s in (*self.groundwork, *self.answers))]

    def groundwork_for(self, *assets: str) -> list[Stage]:
        """Those assets' stages and all that they rest on, in order."""
        needed = set(assets)
        for stage in reversed(self.groundwork):
            if stage.name in needed:
                needed |= {table.asset for table in stage.reads}
        return [stage for stage in self.groundwork if stage.name in needed]
