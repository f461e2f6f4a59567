"""A forecast in brief, with the inputs that made it.

It is stored with the scenarios, because the other tables may be rebuilt before the next refresh.
"""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from resources.study import BASE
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
_CASES = f"""
    UNPIVOT (
        SELECT region, case_name, forecast_year, avg(mean_mw) AS mean_mw,
            avg(layers_mwh / hours) AS layers_mw, median(peak_mw) AS median_peak_mw,
            quantile_cont(peak_mw, 0.9) AS peak_90_10_mw, max(peak_mw) AS highest_peak_mw
        FROM (FROM case_summary
            UNION ALL BY NAME SELECT *, '{BASE}' AS case_name FROM scenario_summary)
        GROUP BY ALL
    ) ON COLUMNS(* EXCLUDE (region, case_name, forecast_year)) INTO NAME measure VALUE value"""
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
    record = {"measures": measures, "inputs": inputs, "cases": sorted(warehouse.rows(_CASES))}
    warehouse.set(forecast_record=json.dumps(record))


def recorded_forecast(warehouse: Warehouse) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The base's measures by region, forecast year and name; each file's hash and key's value; and
    the measures of every case.
    """
    record = json.loads(warehouse.get("forecast_record") or "{}")
    # An earlier release recorded the base alone.
    cases = record.get("cases", [[region, BASE, *rest] for region, *rest in record["measures"]])

    def by(rows: list[list[Any]], *key: str) -> pd.Series:
        return pd.DataFrame(rows, columns=[*key, "value"]).set_index(list(key))["value"]

    return (
        by(record["measures"], "region", "forecast_year", "measure"),
        pd.Series(record["inputs"]),
        by(cases, "region", "case_name", "forecast_year", "measure"),
    )
