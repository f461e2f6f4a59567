"""Keeping the previous forecast, and tabulating how the new one differs."""

import json
import shutil
from datetime import datetime
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from assets.engine.columns import CASE_NAME, FORECAST_YEAR
from assets.forecast.scenarios.forecast_record import recorded_forecast
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD
from resources.files import replacing
from resources.study import Study
from resources.warehouse import FILE_NAME, lineage, open_warehouse
from resources.warehouse.table import Column, Table

VINTAGE = Column("vintage", "VARCHAR", "The replaced forecast: its folder under vintages/")
FORECAST_CHANGES = Table(
    "forecast_changes",
    "How each refresh changed the forecast. A year on one side only is NULL on the other.",
    VINTAGE,
    FORECAST_YEAR,
    Column("measure", "VARCHAR", "mean_mw, median_peak_mw, a driver's mean and so on"),
    Column("previous", "DOUBLE", "In the vintage"),
    Column("current", "DOUBLE", "In the forecast that replaced it"),
    Column("change", "DOUBLE", "Current less previous"),
    Column("change_pct", "DOUBLE", "As a percentage of previous"),
)
CASE_CHANGES = FORECAST_CHANGES.with_column(
    "case_changes", "The same for every case, the base too.", CASE_NAME, FORECAST_CHANGES.name
)
INPUT_CHANGES = Table(
    "input_changes",
    "Which files and settings each refresh found changed. `region` is NULL.",
    VINTAGE,
    Column("input", "VARCHAR", "A file, or a key of the study"),
    Column("previous", "VARCHAR", "The file's SHA-256 or the key's value; NULL if new"),
    Column("current", "VARCHAR", "The same now; NULL if gone"),
    asset=FORECAST_CHANGES.name,
)


def keep_vintage(study: Study) -> Path | None:
    """Copy the warehouse to a dated folder and return that; None if there is no forecast yet."""
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        build = lineage.builds(warehouse).get(SCENARIO_HOURLY_LOAD.name)
        if build is None:
            return None
        # After a refresh that failed, the forecast is still the one kept then.
        pending = json.loads(warehouse.get("pending_vintage") or "{}").get(build.content_hash)
        if pending and (study.out / "vintages" / pending / FILE_NAME).exists():
            return study.out / "vintages" / pending
        warehouse.execute("CHECKPOINT")
    today = datetime.now(ZoneInfo(study.timezone)).date().isoformat()
    folders = (study.out / "vintages" / (today if n == 1 else f"{today}-{n}") for n in count(1))
    folder = next(folder for folder in folders if not (folder / FILE_NAME).exists())
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(folder / FILE_NAME) as draft:
        shutil.copyfile(study.out / FILE_NAME, draft)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        warehouse.set(pending_vintage=json.dumps({build.content_hash: folder.name}))
    return folder


def record_changes(study: Study, vintage: Path) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Add this refresh to the three tables of changes, and return its rows of each."""
    with open_warehouse(vintage, study.name) as warehouse:
        previous = recorded_forecast(warehouse)
    with open_warehouse(study.out, study.name, write=True) as warehouse, warehouse.transaction():
        forecast, inputs, cases = (
            pd.concat({"previous": old, "current": new}, axis=1)
            .sort_index()
            .assign(vintage=vintage.name)
            for old, new in zip(previous, recorded_forecast(warehouse), strict=True)
        )
        forecast, cases = _with_changes(forecast), _with_changes(cases)
        inputs = inputs[inputs["previous"] != inputs["current"]].reset_index(names="input")
        for table, changes in (FORECAST_CHANGES, forecast), (CASE_CHANGES, cases):
            warehouse.create(table, keep=True)
            for region, rows in changes.groupby("region"):
                warehouse.append(table, table.to_arrow(region, rows))
        warehouse.create(INPUT_CHANGES, keep=True)
        warehouse.append(INPUT_CHANGES, INPUT_CHANGES.to_arrow(None, inputs))
        warehouse.set(pending_vintage="{}")
    return forecast, inputs, cases


def _with_changes(sides: pd.DataFrame) -> pd.DataFrame:
    change = sides["current"] - sides["previous"]
    change_pct = 100 * change / sides["previous"].replace(0, float("nan"))
    return sides.assign(change=change, change_pct=change_pct).reset_index()
