"""Stages and checks as Dagster's definitions."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import dagster as dg

from assets.engine.check import Check
from assets.engine.stage import Metadata, Stage
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import stored_notices
from resources.warehouse.table import Table


def asset_arguments(group: str, writes: Sequence[Table], reads: Sequence[Table]) -> dict[str, Any]:
    table, *others = writes
    beside = "".join(f"\n\n`{other.name}`: {other.description}" for other in others)
    columns = [dg.TableColumn(c.name, c.type, c.description) for c in table.columns]
    return {
        "name": table.name,
        "description": table.description + beside,
        "group_name": group,
        "deps": sorted({read.asset for read in reads}),
        "kinds": {"duckdb"},
        "metadata": {
            "dagster/table_name": table.name,
            "dagster/column_schema": dg.TableSchema(columns),
        },
    }


def build_metadata(warehouse: Warehouse, study: Study, asset: str) -> Metadata:
    metadata: Metadata = {"study": study.title, "dagster/row_count": warehouse.count(asset)}
    for level in ("warning", "note"):
        if notices := stored_notices(warehouse, level, [asset]):
            metadata[f"{level}s"] = "\n".join(f"{n.region}: {n.message}" for n in notices)
    return metadata


def materialization(
    stage: Stage, warehouse: Warehouse, study: Study, rebuilt: bool
) -> dg.MaterializeResult:
    build = lineage.builds(warehouse)[stage.name]
    metadata = build_metadata(warehouse, study, stage.name)
    metadata |= {"rebuilt": rebuilt, "fingerprint": build.fingerprint}
    if stage.describe and metadata["dagster/row_count"]:
        metadata |= stage.describe(warehouse, study)
    version = dg.DataVersion(build.content_hash)
    return dg.MaterializeResult(asset_key=stage.name, metadata=metadata, data_version=version)


def is_logged(instance: dg.DagsterInstance, warehouse: Warehouse, asset: str) -> bool:
    """Whether Dagster's last record of the asset is of the build that is stored."""
    event = instance.get_latest_materialization_event(dg.AssetKey(asset))
    last = event.asset_materialization if event else None
    logged = last.metadata.get("fingerprint") if last else None
    return logged is not None and logged.value == lineage.builds(warehouse)[asset].fingerprint


def define_asset(stage: Stage) -> dg.AssetsDefinition:
    @dg.asset(**asset_arguments(stage.group, stage.writes, stage.reads))
    def materialize(workspace: Workspace) -> dg.MaterializeResult:
        with workspace.open() as (study, warehouse):
            rebuilt = stage.update(warehouse, study, workspace.cluster())
            return materialization(stage, warehouse, study, rebuilt)

    return materialize


def check_spec(check: Check) -> dg.AssetCheckSpec:
    return dg.AssetCheckSpec(
        check.name, asset=check.asset, description=check.find.__doc__, blocking=check.is_blocking
    )


def check_results(checks: Iterable[Check], workspace: Workspace) -> Iterator[dg.AssetCheckResult]:
    with workspace.open() as (study, warehouse):
        results = [(check, check.run(warehouse, study)) for check in checks]
    for check, found in results:
        yield dg.AssetCheckResult(
            check_name=check.name,
            asset_key=check.asset,
            passed=not found,
            severity=dg.AssetCheckSeverity["ERROR" if check.is_blocking else "WARN"],
            description="\n".join(f"Region '{n.region}': {n.message}" for n in found) or None,
        )


def define_checks(checks: Sequence[Check]) -> dg.AssetChecksDefinition:
    """One asset's checks, in one step. Only an ERROR stops the steps downstream."""
    specs = list(map(check_spec, checks))

    @dg.multi_asset_check(name=f"{checks[0].asset}_checks", specs=specs, can_subset=True)
    def evaluate(context: dg.AssetCheckExecutionContext, workspace: Workspace) -> Any:
        selected = {key.name for key in context.selected_asset_check_keys}
        yield from check_results((c for c in checks if c.name in selected), workspace)

    return evaluate
