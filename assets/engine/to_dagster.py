"""Stages and checks as Dagster's definitions."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

from assets.engine.check import Check
from assets.engine.display import column_schema
from assets.engine.stage import Metadata, Stage
from resources.runs.progress import progress
from resources.runs.workspace import Workspace
from resources.study import Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.notices import stored_notices
from resources.warehouse.table import Table


def asset_arguments(group: str, writes: Sequence[Table], reads: Sequence[Table]) -> dict[str, Any]:
    table, *others = writes
    beside = "".join(f"\n\n`{other.name}`: {other.description}" for other in others)
    return {
        "name": table.name,
        "description": table.description + beside,
        "group_name": group,
        "deps": sorted({read.asset for read in reads}),
        "kinds": {"duckdb"},
        "metadata": {
            "dagster/table_name": table.name,
            "dagster/column_schema": column_schema(table),
        },
    }


def build_metadata(warehouse: Warehouse, study: Study, asset: str) -> Metadata:
    metadata: Metadata = {"study": study.title, "dagster/row_count": warehouse.count(asset)}
    for level in ("warning", "note"):
        if notices := stored_notices(warehouse, level, [asset]):
            metadata[f"{level}s"] = "\n".join(f"{n.region}: {n.message}" for n in notices)
    return metadata


def define_asset(stage: Stage) -> dg.AssetsDefinition:
    @dg.asset(**asset_arguments(stage.group, stage.writes, stage.reads))
    def materialize(workspace: Workspace) -> dg.MaterializeResult:
        with workspace.open() as (study, warehouse):
            progress.debug("%s", stage.name)
            rebuilt = stage.update(warehouse, study, workspace.cluster())
            metadata = build_metadata(warehouse, study, stage.name) | {"rebuilt": rebuilt}
            if stage.describe and metadata["dagster/row_count"]:
                metadata |= stage.describe(warehouse, study)
            version = lineage.builds(warehouse)[stage.name].content_hash
        return dg.MaterializeResult(metadata=metadata, data_version=dg.DataVersion(version))

    return materialize


def define_checks(checks: Sequence[Check]) -> dg.AssetChecksDefinition:
    """One asset's checks, in one step. Only an ERROR stops the steps downstream."""
    asset = checks[0].asset
    specs = [
        dg.AssetCheckSpec(c.name, asset=asset, description=c.find.__doc__, blocking=c.is_blocking)
        for c in checks
    ]

    @dg.multi_asset_check(name=f"{asset}_checks", specs=specs, can_subset=True)
    def evaluate(context: dg.AssetCheckExecutionContext, workspace: Workspace) -> Any:
        selected = {key.name for key in context.selected_asset_check_keys}
        with workspace.open() as (study, warehouse):
            results = [(c, c.run(warehouse, study)) for c in checks if c.name in selected]
        for check, found in results:
            yield dg.AssetCheckResult(
                check_name=check.name,
                asset_key=asset,
                passed=not found,
                severity=dg.AssetCheckSeverity["ERROR" if check.is_blocking else "WARN"],
                description="\n".join(f"Region '{n.region}': {n.message}" for n in found) or None,
            )

    return evaluate
