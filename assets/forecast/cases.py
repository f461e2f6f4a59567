"""Each case's own inputs to the forecast, and the work that puts them in place of the base's."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from assets.engine.batch import Batch
from assets.engine.columns import CASE_NAME
from assets.engine.stage import WITH_CASES, StudyStage, regional_work
from assets.engine.work import Frames, Work
from assets.forecast.fitted_range import FITTED_RANGE
from assets.forecast.layers import LAYERS_READS, Layers
from assets.history import drivers, fleet_history, warming_trend
from assets.history.drivers import DAILY_DRIVERS
from assets.history.fleet_history import FLEET_HISTORY
from assets.history.warming_trend import WARMING_TREND
from assets.inputs import raw_drivers, raw_layers
from assets.inputs.raw_layers import LAYER_PROFILES, RAW_LAYERS
from resources.runs.cluster import Cluster
from resources.study import BASE, Study
from resources.study.cases import SHARED_FIT
from resources.warehouse import Warehouse, lineage
from resources.warehouse.table import Table
from weatheryears.errors import InputError, quietly, warn

NAME = "case_drivers"
OWN_TABLES = {
    base: base.with_column(name, f"As `{base.name}`, for each case but the base.", CASE_NAME, NAME)
    for base, name in (
        (DAILY_DRIVERS, NAME),
        (LAYER_PROFILES, "case_layer_profiles"),
        (WARMING_TREND, "case_warming_trend"),
    )
}
CASE_READS = list(OWN_TABLES.values())
_STAGES = [
    raw_drivers.STAGE,
    drivers.STAGE,
    raw_layers.STAGE,
    fleet_history.STAGE,
    warming_trend.STAGE,
]


def case_work(
    warehouse: Warehouse, study: Study, case: str, reads: Sequence[Table]
) -> Iterator[Work]:
    """Each region's inputs in turn, as they would be if the case were the study."""
    for work in regional_work(warehouse, study.cases[case], reads):
        for base, own in OWN_TABLES.items() if case != BASE else ():
            sql = f"""SELECT * EXCLUDE (region, case_name) FROM {own}
                WHERE region = ? AND case_name = ?"""
            work.tables[base.name] = warehouse.arrow(sql, work.region.name, case)
        yield work if case == BASE else replace(work, case=case)


def case_marks(warehouse: Warehouse, study: Study, reads: Sequence[Table]) -> dict[str, str]:
    """For each case, a hash of all that goes into it and of nothing that is another's alone."""
    builds = lineage.builds(warehouse)
    shared = {table.asset: builds[table.asset].content_hash for table in reads}
    each = (
        f"(SELECT sum(hash(t)::HUGEINT)::VARCHAR FROM {t} t WHERE case_name = $1)"
        for t in CASE_READS
    )
    sql = f"SELECT {', '.join(each)}"
    return {
        name: lineage.hash_of(
            lineage.code_hash(), case.settings("case"), shared, warehouse.rows(sql, name)
        )
        for name, case in study.cases.items()
    }


def unchanged_cases(warehouse: Warehouse, asset: str, marks: dict[str, str]) -> list[str]:
    """Those that the asset last built from the same marks. Call it in the asset's transaction."""
    before = json.loads(warehouse.get(f"{asset}_cases") or "{}")
    warehouse.set(**{f"{asset}_cases": json.dumps(marks)})
    return [name for name, mark in marks.items() if before.get(name) == mark]


def _require_the_same_past(base: Work, case: Work) -> None:
    last = base.read(FITTED_RANGE)["last_date"].max()
    for table, kind in (RAW_LAYERS, "layer"), (FLEET_HISTORY, "layer"), (DAILY_DRIVERS, "driver"):
        if base.tables[table.name].equals(case.tables[table.name]):
            continue
        rows = pd.concat([base.read(table), case.read(table)]).drop_duplicates(keep=False)
        for name in rows[rows["date"] <= last][kind][:1] if kind == "driver" else rows[kind][:1]:
            raise InputError(
                f"It changes the past of {kind} '{name}', and so the fit, {SHARED_FIT}. For the "
                "future alone, keep the base's values up to the last year of load, or add a layer."
            )


def _inputs(base: Work, case: Work) -> Frames:
    for stage in _STAGES:
        keys = set(stage.keys) & {*type(base.region).model_fields}
        if any(getattr(base.region, key) != getattr(case.region, key) for key in keys):
            with quietly():
                frames = stage.build(case)
            assert isinstance(frames, Mapping)
            case = case.having({table: frames.get(table, pd.DataFrame()) for table in stage.writes})
    _require_the_same_past(base, case)
    Layers(case)  # refuses sizes that fall short of the forecast
    targets = case.region.reconcile
    if targets.years and targets == base.region.reconcile and case.region != base.region:
        warn(
            f"Case '{case.case}' is reconciled to the base's targets, which undoes most of its "
            "differences. Give it targets of its own, or reconcile = {} for none."
        )
    return {own: case.read(table).assign(case_name=case.case) for table, own in OWN_TABLES.items()}


def build(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    for base in regional_work(warehouse, study, READS) if study.case else ():
        for name, alone in list(study.cases.items())[1:]:
            region = alone.region_named(base.region.name)
            case = replace(base, study=alone, region=region, case=name, notices=[])
            with case.speaking():
                frames = _inputs(base, case)
            yield Batch(Batch.of(region.name, frames).rows, case.notices)


_TABLES = (table for stage in _STAGES for table in (*stage.reads, *stage.writes))
READS = list(dict.fromkeys([*_TABLES, *LAYERS_READS, FITTED_RANGE]))
STAGE = StudyStage(
    "forecast",
    CASE_READS,
    READS,
    build,
    keys=WITH_CASES,
    sources=lambda region: [source for stage in _STAGES for source in stage.sources(region)],
)
