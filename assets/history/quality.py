"""What the inputs cover and what was flagged in them, for `check` and the report."""

import pandas as pd

from resources.study import Study
from resources.warehouse import Warehouse
from weatheryears.calendars.clock import to_local
from weatheryears.screening import KEPT
from weatheryears.variables import VARIABLES

OWN_REASONS = (KEPT, "dropped")  # the study's own doing, so no news to its author
# Each screened series as: region, series, time, step, whether it is used, and the reason if not.
_SERIES = {
    "screened_load": "'load', time_utc, 'hour', load_mw IS NOT NULL, reason, part",
    "screened_daily_temperature": """station || ', daily', date::TIMESTAMP, 'day',
        coalesce(tmin_c + tmax_c, tmean_c) IS NOT NULL, reason, NULL::VARCHAR""",
    "screened_hourly_temperature": """station || ', hourly', time_utc, 'hour',
        temperature_c IS NOT NULL, reason, NULL::VARCHAR""",
}


def _values(warehouse: Warehouse) -> str | None:
    present = [
        f"SELECT region, {sql} FROM {name}" for name, sql in _SERIES.items() if warehouse.has(name)
    ]
    if warehouse.has("screened_hourly_weather"):
        present += [
            f"""SELECT region, station || ', {v.label}', time_utc, 'hour', {v.name} IS NOT NULL,
                {v.key}_reason, NULL FROM screened_hourly_weather
                WHERE reported_{v.name} IS NOT NULL"""
            for v in VARIABLES
        ]
    if not present:
        return None
    return f"({' UNION ALL '.join(present)}) v(region, series, time, step, is_used, reason, part)"


def _on_the_wall_clock(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    for region in study.region:
        hourly = (table["region"] == region.name) & (table["step"] == "hour")
        for end in ("first", "last"):
            table.loc[hourly, end] = to_local(
                pd.DatetimeIndex(table[end][hourly]), study.zone_of(region)
            )
    return table


def coverage(warehouse: Warehouse, study: Study) -> pd.DataFrame:
    """By series: `first`, `last`, `step`, and counts of `used`, `flagged` and `missing` values."""
    if (values := _values(warehouse)) is None:
        return pd.DataFrame()
    sql = f"""SELECT region, series, step, min(time) AS first, max(time) AS last,
            count(*) FILTER (is_used) AS used,
            count(*) FILTER (NOT is_used AND reason IS NOT NULL) AS flagged,
            date_diff('hour', first, last) // if(step = 'day', 24, 1)
                + 1 - used - flagged AS missing
        FROM {values} GROUP BY region, series, step ORDER BY region, series <> 'load', series"""
    return _on_the_wall_clock(warehouse.query(sql), study)


def flagged_stretches(warehouse: Warehouse, study: Study) -> pd.DataFrame:
    """Runs of one reason, with no more than a day between their values; the longest first."""
    if (values := _values(warehouse)) is None:
        return pd.DataFrame()
    sql = f"""WITH marked AS (
            SELECT *, coalesce(time - lag(time) OVER run > INTERVAL 1 DAY, true) AS starts
            FROM {values} WHERE reason IS NOT NULL
            WINDOW run AS (PARTITION BY region, series, reason, part ORDER BY time)
        ), numbered AS (
            SELECT *, sum(starts::INTEGER) OVER (
                PARTITION BY region, series, reason, part ORDER BY time) AS stretch FROM marked)
        SELECT region, coalesce(part, series) AS series, step, reason,
            min(time) AS first, max(time) AS last, count(*) AS count
        FROM numbered GROUP BY region, numbered.series, part, step, reason, stretch
        ORDER BY region, count * if(step = 'day', 24, 1) DESC, first, 2"""
    return _on_the_wall_clock(warehouse.query(sql), study)


def count_flags(reasons: pd.Series, unit: str) -> str | None:
    """For example "12 hours (10 zero, 2 spike)"; None if the screening set nothing aside."""
    counts = reasons[~reasons.isin(OWN_REASONS)].value_counts()
    if counts.empty:
        return None
    kinds = ", ".join(f"{count:,} {reason}" for reason, count in counts.items())
    return f"{counts.sum():,} {unit}{'s' * int(counts.sum() > 1)} ({kinds})"
