"""Everything that Dagster's UI and daemon load."""

import os
from pathlib import Path

import dagster as dg

from assets.vetting import open_study
from pipeline.asset_jobs import VettingWorkspace, asset_definitions
from pipeline.jobs import annual_refresh, build_study
from pipeline.sensor import define_sensor
from resources.study import Study


def build_definitions(study: Study, scheduler: str | None = None) -> dg.Definitions:
    month, day = map(int, study.refresh_date.split("-"))
    schedule = dg.ScheduleDefinition(
        name="every_year",
        job=annual_refresh,
        cron_schedule=f"0 6 {day} {month} *",
        execution_timezone=study.timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Refreshes the forecast at 06:00 on the study's `refresh_date`.",
    )
    return dg.Definitions.merge(
        asset_definitions(VettingWorkspace.of(study, scheduler)),
        dg.Definitions(
            jobs=[build_study, annual_refresh],
            schedules=[schedule],
            sensors=[define_sensor(study.path, study.out)],
        ),
    )


@dg.definitions
def from_environment() -> dg.Definitions:
    """The study in WEATHERYEARS_STUDY and WEATHERYEARS_OUT, or else the demo."""
    path: Path | str | None = os.environ.get("WEATHERYEARS_STUDY")
    if not path:
        from weatheryears.demo.files import write_demo  # slow to import, and every run comes here

        path = write_demo(Path("demo"))
    study = open_study(path, os.environ.get("WEATHERYEARS_OUT"))
    return build_definitions(study, os.environ.get("WEATHERYEARS_SCHEDULER"))
