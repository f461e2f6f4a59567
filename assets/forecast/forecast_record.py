"""A forecast in brief, with the inputs that made it.

It is stored with the scenarios, because the other tables may be rebuilt before the next refresh.
"""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from resources.warehouse import Warehouse

_MEASURES = """
    UNPIVOT (
        SELECT region, forecast_year, avg(mean_mw) AS mean_mw,
            any_value(normal) AS weather_normal_mw, avg(layers_mwh / hours) AS layers_mw,
            median(peak_mw) AS median_peak_mw, max(peak_mw) AS highest_peak_mw,
            count(*)::DOUBLE AS weather_years
        FROM scenario_summary LEFT JOIN (
            SELECT region, forecast_year, avg(load_mw) AS normal
            FROM weather_normal_load GROUP BY ALL
        ) USING (region, forecast_year) GROUP BY ALL
    ) ON COLUMNS(* EXCLUDE (region, forecast_year)) INTO NAME measure VALUE value"""
_DRIVERS = """
    SELECT region, year(date) AS forecast_year, 'driver: ' || driver AS measure, avg(value) AS value
    FROM daily_drivers WHERE forecast_year IN (SELECT forecast_year FROM scenario_summary)
    GROUP BY ALL"""


def _flatten(setting: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(setting, dict):
        for name, inner in setting.items():
            yield from _flatten(inner, f"{key}.{name}" if key else name)
    elif isinstance(setting, list) and any(isinstance(item, dict) for item in setting):
        for number, item in enumerate(setting, start=1):
            yield from _flatten(item, f"{key}[{item.get('name', number)}]")
    elif setting is not None:
        yield key, json.dumps(setting, ensure_ascii=False)


def record_forecast(warehouse: Warehouse) -> None:
    inputs = dict(warehouse.rows("SELECT file, sha256 FROM meta.input_files ORDER BY file"))
    inputs.update(_flatten(json.loads(warehouse.get("settings") or "{}")))
    measures = sorted(warehouse.rows(_MEASURES) + warehouse.rows(_DRIVERS))
    warehouse.set(forecast_record=json.dumps({"measures": measures, "inputs": inputs}))


def recorded_forecast(warehouse: Warehouse) -> tuple[pd.Series, pd.Series]:
    """The measures by region, forecast year and name; and each file's hash and key's value."""
    record = json.loads(warehouse.get("forecast_record") or "{}")
    key = ["region", "forecast_year", "measure"]
    measures = pd.DataFrame(record["measures"], columns=[*key, "value"]).set_index(key)["value"]
    return measures, pd.Series(record["inputs"])
