"""Load as reported and as used, side by side."""

import pandas as pd

from assets.engine.columns import FIRST_DATE, LAST_DATE, REASON, TIME_UTC
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from assets.history.drivers import REGRESSOR_KEYS
from assets.history.fleet_history import FLEET_HISTORY
from assets.history.quality import count_flags
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    hourly_temperature_of,
)
from assets.inputs.raw_layers import RAW_LAYERS
from assets.inputs.raw_load import RAW_LOAD
from resources.study.local_holidays import suggest_calendar
from resources.warehouse.table import Column, Table, measures
from weatheryears.calendars.clock import to_local
from weatheryears.demand.served import dates_line, set_interruptions_aside, spell_dates
from weatheryears.errors import InputError, warn
from weatheryears.forecaster import History
from weatheryears.screening import screen_parts
from weatheryears.screening.reasons import INTERRUPTED

MOST_NAMED = 6

SCREENED_LOAD = Table(
    "screened_load",
    "The region's summed load, with the hours that cannot be real, or were cut off, set aside.",
    TIME_UTC,
    Column("reported_mw", "DOUBLE", "The sum of the load entries"),
    Column("load_mw", "DOUBLE", "The value used; NULL where flagged"),
    REASON,
    Column("part", "VARCHAR", "The entry or file that caused the flag, where one did"),
)
INTERRUPTIONS = Table(
    "interruptions",
    "Each shed, storm or blackout, with its days of recovery. No model learns from them.",
    FIRST_DATE,
    LAST_DATE,
    *measures(
        served_mwh="The energy that the meter showed",
        expected_mwh="What weather and calendar would have demanded in the same hours",
        served_peak_mw="The highest hour that the meter showed",
        expected_peak_mw="The highest hour that would have been demanded",
    ),
    asset=SCREENED_LOAD.name,
)
LAYER_READS = [RAW_LAYERS, FLEET_HISTORY]


def layer_history_of(work: Work) -> pd.Series | None:
    """The sum of the layers' histories, in the hours that all of them cover."""
    rows = stack(map(work.read, LAYER_READS))
    if rows.empty:
        return None
    return rows.pivot(index="time_utc", columns="layer", values="load_mw").sum(axis=1, skipna=False)


def surroundings_of(work: Work) -> History:
    """The weather and calendar by which load is judged before any model is fitted.

    A holiday is real demand, so a study that names none is judged by those of its time zone.
    """
    region = work.region
    holidays = region.holidays or suggest_calendar(work.timezone)
    temperature = hourly_temperature_of(work)
    return History(
        pd.DataFrame(),
        temperature,
        False,
        work.timezone,
        holidays,
        region.event_spans,
        weekend=region.weekend_numbers,
    )


def _refuse_a_wrong_sign(table: pd.DataFrame, timezone: str) -> None:
    wrong = table[(table["reported_mw"] <= 0) & table["load_mw"].isna()]
    if len(wrong) > len(table) / 2:
        when = to_local(pd.DatetimeIndex(wrong["time_utc"]), timezone)[0]
        raise InputError(
            f"Load is not positive in {len(wrong):,} of {len(table):,} hours, first "
            f"{wrong['reported_mw'].iloc[0]:,.1f} MW at {when:%Y-%m-%d %H:%M} local. Correct its "
            "sign, or name another column in `value`."
        )


def _warn_of(interruptions: pd.DataFrame) -> None:
    lost = interruptions["expected_mwh"] - interruptions["served_mwh"]
    for one in interruptions.loc[lost.astype(float).nlargest(MOST_NAMED).index].itertuples():
        warn(
            f"Load was interrupted on {spell_dates(one.first_date, one.last_date)}, and is not "
            f"fitted: {1 - one.served_mwh / one.expected_mwh:.0%} of the energy was not served, "
            f"and demand would have peaked at {one.expected_peak_mw:,.0f} MW. If it was real "
            f"demand, add {dates_line('keep', one.first_date, one.last_date)} to the region."
        )
    if (more := len(interruptions) - MOST_NAMED) > 0:
        warn(f"Load was interrupted {more} more times. `weatheryears check` lists them all.")


def build(work: Work) -> Frames:
    region, raw = work.region, work.read(RAW_LOAD)
    if not region.load:
        return {}
    parts = {name: rows.set_index("time_utc")["load_mw"] for name, rows in raw.groupby("part")}
    temperature = daily_temperature_of(work)["temperature_c"] if region.station else None
    layers = layer_history_of(work)
    # With a station, `net_load` seeks the steps.
    table = screen_parts(
        parts, work.timezone, temperature, region.kept, region.dropped, layers, not region.station
    )
    _refuse_a_wrong_sign(table, work.timezone)
    frames = {SCREENED_LOAD: table}
    if region.station:
        table, found = set_interruptions_aside(table, surroundings_of(work), region.kept, layers)
        frames = {SCREENED_LOAD: table, INTERRUPTIONS: found}
        _warn_of(found)
    if flagged := count_flags(table["reason"][table["reason"] != INTERRUPTED], "hour"):
        warn(
            f"Load is flagged, and not fitted, in {flagged}. `weatheryears check` lists them; "
            "`keep` overrules a flag."
        )
    return frames


STAGE = RegionalStage(
    "history",
    [SCREENED_LOAD, INTERRUPTIONS],
    [RAW_LOAD, *LAYER_READS, REGIONAL_TEMPERATURE, REGIONAL_HOURLY_TEMPERATURE],
    build,
    keys=["load", "station", "keep", "drop", *REGRESSOR_KEYS],
    is_heavy=True,
)
