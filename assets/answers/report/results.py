"""The report's view of the warehouse: only results that are up to date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from assets.engine.graph import Graph
from assets.forecast.scenarios.stored_scenarios import why_scenarios_are_stale
from assets.history.regional_temperature import periods_of
from resources.study import ALL_REGIONS, Study
from resources.warehouse import Warehouse, lineage
from weatheryears.ensemble.peaks import Seasons
from weatheryears.report.document import Heading, Text

MOST_CHARTED = 3  # regions; with more, the file would grow past what is easily mailed


@dataclass(frozen=True)
class Results:
    """`charted` are the regions that get the folded detail. Every region is in the answer."""

    warehouse: Warehouse
    study: Study
    graph: Graph
    charted: list[str]

    @property
    def has_total(self) -> bool:
        return len(self.study.region) > 1

    @property
    def with_total(self) -> list[str]:
        return [ALL_REGIONS, *self.charted] if self.has_total else self.charted

    @property
    def regions(self) -> list[str]:
        """All that the reader can choose, the total first."""
        names = [region.name for region in self.study.region]
        return [ALL_REGIONS, *names] if self.has_total else names

    @cached_property
    def seasons(self) -> Seasons:
        return periods_of(self.warehouse, self.study)

    def label(self, region: str, case: str) -> str:
        """As in ", north, case high", naming only what the study has several of."""
        return (f", {region}" if self.has_total else "") + (
            f", case {case}" if self.study.case else ""
        )

    def stale(self, asset: str) -> str | None:
        return lineage.why_stale(self.warehouse, self.study, [asset])

    def why_no_answers(self) -> str | None:
        reasons = (self.stale(stage.name) for stage in self.graph.answers)
        stale = why_scenarios_are_stale(self.warehouse, self.study)
        return stale or next(filter(None, reasons), None)

    def was_built(self, asset: str) -> bool:
        return asset in lineage.builds(self.warehouse)

    def table(
        self, name: str, region: str, where: str = "true", *parameters: object
    ) -> pd.DataFrame:
        return self.warehouse.query(
            f"FROM {name} WHERE region = ? AND {where}", region, *parameters
        )

    def which_regions(self) -> Iterator[Text]:
        if len(self.charted) < len(self.study.region):
            yield Text(
                f"This section shows {len(self.charted)} of the {len(self.study.region)} regions. "
                "`weatheryears report --region` chooses others."
            )

    def heading(self, region: str) -> Iterator[Heading]:
        if self.has_total:
            yield Heading("All regions together" if region == ALL_REGIONS else region, 3)


def choose_regions(warehouse: Warehouse, study: Study, asked: Sequence[str]) -> list[str]:
    """Those asked for, or else the largest."""
    names = [region.name for region in study.region]
    if asked or len(names) <= MOST_CHARTED:
        return list(dict.fromkeys(asked or names))
    sizes = dict(warehouse.rows("SELECT region, avg(load_mw) FROM net_load GROUP BY region"))
    return sorted(names, key=lambda name: -(sizes.get(name) or 0))[:MOST_CHARTED]
