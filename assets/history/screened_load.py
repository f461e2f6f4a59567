"""Load as reported and as used, side by side."""

import pandas as pd

from assets.engine.columns import REASON, TIME_UTC
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.flags import count_flags
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, daily_temperature_of
from assets.inputs.raw_load import RAW_LOAD
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_local
from weatheryears.errors import InputError, warn
from weatheryears.screening import screen_parts

SCREENED_LOAD = Table(
    "screened_load",
    "The region's summed load, with the hours that cannot be real set aside.",
    TIME_UTC,
    Column("reported_mw", "DOUBLE", "The sum of the load entries"),
    Column("load_mw", "DOUBLE", "The value used; NULL where flagged"),
    REASON,
    Column("part", "VARCHAR", "The entry or file that caused the flag, where one did"),
)


def build(work: Work) -> Frames:
    region, raw = work.region, work.read(RAW_LOAD)
    if not region.load:
        return {}
    parts = {name: rows.set_index("time_utc")["load_mw"] for name, rows in raw.groupby("part")}
    temperature = daily_temperature_of(work)["temperature_c"] if region.station else None
    table = screen_parts(parts, work.timezone, temperature, region.kept, region.dropped)

    wrong = table[(table["reported_mw"] <= 0) & table["load_mw"].isna()]
    if len(wrong) > len(table) / 2:
        when = to_local(pd.DatetimeIndex(wrong["time_utc"]), work.timezone)[0]
        raise InputError(
            f"Load is not positive in {len(wrong):,} of {len(table):,} hours, first "
            f"{wrong['reported_mw'].iloc[0]:,.1f} MW at {when:%Y-%m-%d %H:%M} local. Correct its "
            "sign, or name another column in `value`."
        )
    if flagged := count_flags(table["reason"], "hour"):
        warn(
            f"Load is flagged, and not fitted, in {flagged}. `weatheryears check` lists them; "
            "`keep` overrules a flag."
        )
    return {SCREENED_LOAD: table}


STAGE = RegionalStage(
    "history",
    [SCREENED_LOAD],
    [RAW_LOAD, REGIONAL_TEMPERATURE],
    build,
    keys=["load", "station", "keep", "drop"],
)
