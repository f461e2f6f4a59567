"""One step that builds whichever of a run's assets are stale, and logs those alone.

What is stale is known only as the run goes: a table may be rebuilt and come out the same. With a
step for each asset, one that had nothing to do would have to log a materialization all the same,
or else Dagster would skip every step after it.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import dagster as dg

from assets.answers.report.asset import materialize_report
from assets.engine.stage import Stage
from assets.engine.to_dagster import check_results, check_spec, is_logged, materialization
from assets.forecast.scenarios.scenario_hourly_load import NAME as SCENARIOS
from assets.forecast.scenarios.scenario_hourly_load import build_scenarios
from assets.graph import GRAPH
from resources.runs.workspace import Workspace

STEP = "build_what_is_stale"
Results = Iterator[dg.MaterializeResult | dg.AssetCheckResult]


def _checked(asset: str, workspace: Workspace) -> Results:
    checks = [check for check in chain(*GRAPH.checks) if check.asset == asset]
    results = list(check_results(checks, workspace))
    yield from results
    for check, result in zip(checks, results, strict=True):
        if check.is_blocking and not result.passed:
            raise dg.Failure(result.description, allow_retries=False)


def _stages(
    stages: Sequence[Stage], context: dg.AssetExecutionContext, workspace: Workspace
) -> Results:
    for stage in (s for s in stages if dg.AssetKey(s.name) in context.selected_asset_keys):
        with workspace.open() as (study, warehouse):
            rebuilt = stage.update(warehouse, study, workspace.cluster())
            # An earlier run may not have lived to log it, or the history may have been deleted.
            is_news = rebuilt or not is_logged(context.instance, warehouse, stage.name)
            results = [materialization(stage, warehouse, study, rebuilt)] if is_news else []
        yield from results
        yield from _checked(stage.name, workspace)


def define_stale_assets(assets: Sequence[dg.AssetsDefinition]) -> dg.AssetsDefinition:
    """The same assets, with the same dependencies and checks, and so the same history."""
    specs = [spec for asset in assets for spec in asset.specs]

    @dg.multi_asset(
        name=STEP,
        # Such a run names no partitions: the scenarios log their own.
        specs=[s.replace_attributes(skippable=True, partitions_def=None) for s in specs],
        check_specs=list(map(check_spec, chain(*GRAPH.checks))),
        can_subset=True,
    )
    def build(context: dg.AssetExecutionContext, workspace: Workspace) -> Any:
        yield from _stages(GRAPH.groundwork, context, workspace)
        if dg.AssetKey(SCENARIOS) in context.selected_asset_keys:
            result, is_news = build_scenarios(context, workspace)
            if is_news:
                yield result
            yield from _checked(SCENARIOS, workspace)
        yield from _stages([*GRAPH.answers, *GRAPH.backtest, *GRAPH.analyses], context, workspace)
        yield materialize_report(workspace, GRAPH)

    return build
