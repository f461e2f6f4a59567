"""Series by day, month, quarter or year: drivers, and layers given as a mean."""

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import HOUR
from weatheryears.errors import InputError
from weatheryears.reading.layout.shapes import Shape
from weatheryears.reading.source import Source
from weatheryears.reading.table import Table, cell_key
from weatheryears.reading.values.repeats import drop_repeats
from weatheryears.reading.zones import midnights, require_zone

NAMES = {"D": "day", "W": "week", "M": "month", "Q": "quarter", "Y": "year"}


def _frequency(dates: pd.Series) -> str | None:
    """The period of which each date has its own, judged by the closest two."""
    gaps = np.diff(np.unique(dates.to_numpy())) / np.timedelta64(1, "D")
    if not gaps.size:
        return None
    for code, days in (("Y", 360), ("Q", 88), ("M", 27), ("W", 7)):
        if gaps.min() >= days:
            return code
    return "D"


def held_over_hours(
    table: Table, rows: pd.DataFrame, shape: Shape, timezone: str, energy: bool
) -> pd.DataFrame:
    """Each period's mean MW, or its energy spread evenly, on every real hour of the period."""
    require_zone(table.name, timezone)
    code = _frequency(rows["date"])
    if "stamp" not in shape.roles:
        monthly = "month" in shape.roles or shape.across
        code = "D" if "day" in shape.roles and code in ("D", "W", None) else code
        code = code if "day" in shape.roles else "M" if monthly else "Y"
    if code is None or code == "W":
        raise InputError(
            f"{table.name}: the dates do not show whether a value is for a day, a month or a year. "
            "Give consecutive periods, or columns named year and month."
        )
    table.notes.append(f"each value is held over the hours of its {NAMES[code]}")
    rows = drop_repeats(table, rows.dropna(subset="value"), "date")
    periods = pd.PeriodIndex(rows["date"], freq=code)
    starts, ends = (midnights(p.to_timestamp(), timezone) for p in (periods, periods + 1))
    hours = np.asarray((ends - starts) // HOUR)
    within = np.arange(hours.sum()) - (hours.cumsum() - hours).repeat(hours)
    values = rows["value"].to_numpy() / (hours if energy else 1)
    start = starts.as_unit("ms").repeat(hours) + within.astype("timedelta64[h]")
    return pd.DataFrame({"start": start, "step": 3600.0, "value": values.repeat(hours)})


def _summed(table: Table, rows: pd.DataFrame, source: Source) -> pd.Series:
    """The sum of each date's rows, NaN where one of the series is blank or absent."""
    lists = [name for name, wanted in (source.where or {}).items() if isinstance(wanted, list)]
    series = pd.Series("", index=rows.index)
    for name in lists:
        series += table.text(table.find(name, "where")).map(cell_key)[rows["line"]].to_numpy() + "|"
    groups = rows.groupby(["date", series])["value"]
    sizes, counts = (found.unstack(fill_value=0) for found in (groups.size(), groups.count()))
    full = sizes.max()
    for name in full.index[full > 1]:
        if (sizes[name] == full[name]).sum() * 10 <= max(len(sizes), 10) < 4 * len(sizes):
            date = sizes[name].idxmax()
            raise table.error(
                int(rows["line"][(rows["date"] == date) & (series == name)].iloc[-1]),
                f"{date:%Y-%m-%d} has {full[name]} rows, more than other dates. Remove the wrong "
                "one, or choose the series with `where`.",
            )
    if full.max() > 1:
        table.doubts.append(
            f"the {full.sum()} rows of each date are summed. If one is a total of the others, or "
            "not wanted, choose the series with `where`."
        )
    elif full.sum() > 1:
        table.notes.append(f"the {full.sum()} rows of each date are summed")
    return rows.groupby("date")["value"].sum().where((counts == full).all(axis=1))


def monthly_or_yearly(table: Table, rows: pd.DataFrame, source: Source) -> pd.Series:
    """A driver's values on the first day of each month, or of each year."""
    values = _summed(table, rows, source)
    code = _frequency(rows["date"]) or "M"
    values = values.dropna()
    dates = pd.DatetimeIndex(values.index)
    table.notes.append(f"a value for each {NAMES[code]}")
    if code == "Q":
        months = dates.to_period("Q").asfreq("M", "start")
        held = pd.concat([values.set_axis((months + n).to_timestamp()) for n in range(3)])
        return held.sort_index()
    return values.groupby(dates.to_period("Y" if code == "Y" else "M").to_timestamp()).mean()
