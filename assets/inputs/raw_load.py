"""Load as its files report it."""

import pandas as pd

from assets.engine.columns import LOAD_MW, TIME_UTC
from assets.engine.horizon import LOAD_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, stack
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_local
from weatheryears.errors import InputError
from weatheryears.reading import read_load

RAW_LOAD = Table(
    "raw_load",
    "Hourly load as read from the study's files.",
    Column("part", "VARCHAR", "The [[region.load]] entry, and the file or zone if it is a sum"),
    TIME_UTC,
    LOAD_MW,
)


def build(work: Work) -> Frames:
    parts = []
    for entry, source in enumerate(work.region.load, start=1):
        reading = work.read_source(read_load, source, f"load {entry}")
        for name, values in (reading.parts or {"": reading.values}).items():
            parts.append(values.assign(part=f"load {entry}: {name}" if name else f"load {entry}"))
    if not parts:
        return {}
    load = stack(parts)
    counts = load.groupby("time_utc").size()
    whole = pd.DatetimeIndex(counts.index[counts == len(parts)])
    if whole.empty:
        raise InputError(
            "The [[region.load]] entries are summed, but have no hour in common. List "
            "consecutive files under one entry's `files`."
        )
    hours = to_local(whole, work.timezone).year.value_counts().sort_index()
    # A file cut in UTC spills a few hours into a year that it does not really cover.
    years = hours[hours >= 24].rename_axis("year").reset_index(name="hours")
    return {RAW_LOAD: load, LOAD_YEARS: years}


STAGE = RegionalStage(
    "inputs",
    [RAW_LOAD, LOAD_YEARS],
    [],
    build,
    keys=["load"],
    sources=lambda region: region.load,
    is_heavy=True,
)
