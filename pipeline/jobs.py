"""The two jobs that need no partitions chosen: they find the study's years themselves."""

import dagster as dg

from assets.engine.display import show_table
from pipeline.runner import bring_up_to_date, refresh_study
from resources.runs.workspace import Workspace


@dg.op(description="Starts a run of the job forecast, unless nothing has changed.")
def build_what_changed(context: dg.OpExecutionContext, workspace: Workspace) -> None:
    with workspace.step() as study:
        outcome = bring_up_to_date(study, context.instance, workspace.scheduler)
    context.log.info(f"{outcome.rebuilt} partitions rebuilt, {outcome.dropped} dropped.")


@dg.op(description="Keeps the forecast as a vintage, rebuilds it, and tabulates the changes.")
def refresh_forecast(context: dg.OpExecutionContext, workspace: Workspace) -> None:
    with workspace.step() as study:
        done = refresh_study(study, context.instance, workspace.scheduler)
    if done.forecast_changes is not None:
        context.add_output_metadata(
            {
                "vintage": done.vintage,
                "forecast_changes": show_table(done.forecast_changes),
                "case_changes": show_table(done.case_changes),
                "input_changes": show_table(done.input_changes),
            }
        )


@dg.job(description="Builds the whole study, as `weatheryears run` does.")
def build_study() -> None:
    build_what_changed()


@dg.job(description="The yearly refresh, as `weatheryears refresh` does it.")
def annual_refresh() -> None:
    refresh_forecast()
