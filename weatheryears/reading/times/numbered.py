"""Hours and periods that are numbered within their day, as 1 to 25 or 1 to 50."""

import numpy as np
import pandas as pd

from weatheryears.reading.table import Table
from weatheryears.reading.times.stamps import DAY, REPEATED
from weatheryears.reading.zones import midnights, to_utc

PERIODS = (24, 48, 96, 144, 288)


def periods_in_day(table: Table, rows: pd.DataFrame, hours: bool) -> int:
    """How many periods make an ordinary day. `hours` says that the heading calls them hours."""
    highest = rows.groupby("date")["number"].max()
    usual = float(highest.quantile(0.75, interpolation="higher"))
    if hours and usual <= 25:
        return 24
    for count in PERIODS:
        if abs(usual - count) <= count // 24:
            return count
    raise table.error(
        int(rows["line"][rows["number"] == usual].iloc[0]),
        f"the day's periods run to {usual:g}, which does not tell their length. "
        "Give whole days of 24, 48, 96, 144 or 288 periods, or write the times.",
    )


def _roughness(values: np.ndarray) -> float:
    return float(np.nansum(np.diff(values, 2) ** 2))


def _extra_hour_is_repeat(table: Table, day: pd.DataFrame, twice: int) -> bool:
    """Some publishers count the long day 1 to 25. Others call its repeated hour 25."""
    places = day["place"].tolist()
    beside = places[max(places.index(24) - 1, 0) : places.index(24) + 2]
    if twice in beside and 23 not in beside:
        return True
    values = day.groupby("place")["value"].first().reindex(range(25)).to_numpy()
    moved = np.insert(values[:24], twice + 1, values[24])
    if _roughness(moved) >= _roughness(values) / 2:
        return False
    table.doubts.append(
        f"hour 25 of {day['date'].iloc[0]:%Y-%m-%d} is taken for the repeated hour of the night, "
        "because its value fits there and not at the day's end."
    )
    return True


def place_numbered(
    table: Table, rows: pd.DataFrame, count: int, first: int, timezone: str | None
) -> tuple[pd.DataFrame, bool]:
    """Set `seconds` to each period's start, and say whether days of clock change were counted.

    Numbers follow the wall clock, except on a day that has as many as it has real periods. Those
    count from midnight, and get their `offset` here. `timezone` is None on a fixed clock.
    """
    step = DAY // count
    rows = rows.assign(place=rows["number"] - first)
    rows = rows[(rows["place"] < count) | rows["value"].notna()]
    rows["seconds"] = rows["place"] * step
    beyond, counted = rows["place"] >= count, False
    if timezone:
        dates = pd.DatetimeIndex(rows["date"].unique())
        starts = midnights(dates, timezone)
        real = (midnights(dates + pd.Timedelta(days=1), timezone) - starts).total_seconds() // step
        for date, start, length in zip(
            *(a[real != count] for a in (dates, starts, real)), strict=True
        ):
            day = rows[rows["date"] == date]
            filled = day[day["value"].notna() & ((day["value"] != 0) | (day["place"] < length))]
            if length < count:
                # A skipped number shows the wall clock, even where the day's last hour is missing.
                unbroken = filled["place"].nunique() == filled["place"].max() + 1
                counts = filled["place"].max() == length - 1 or (unbroken and len(filled) < length)
            else:
                counts = count <= filled["place"].max() < length
            if not counts:
                continue
            counted = True
            beyond[day.index] = False
            if length == 25:
                wall = pd.Series(pd.date_range(date, periods=24, freq="h"))
                twice = int((to_utc(wall, timezone) != to_utc(wall, timezone, later=True)).argmax())
                if _extra_hour_is_repeat(table, day, twice):
                    extra = day.index[day["place"] == 24]
                    rows.loc[extra, ["seconds", "mark"]] = twice * 3600, REPEATED
                    continue
            rows.loc[day.index, "offset"] = (date - start).total_seconds() / 60
            rows = rows.drop(day.index[day["place"] >= length])
    beyond = beyond[rows.index]
    wrong = rows[(beyond & (rows["value"] != 0)) | (rows["place"] < 0)]
    if len(wrong):
        raise table.error(
            int(wrong["line"].iloc[0]),
            f"{wrong['date'].iloc[0]:%Y-%m-%d} has no hour or period {wrong['number'].iloc[0]:g} "
            f"on {f'the clock of {timezone}' if timezone else 'a fixed clock'}. "
            "Check `clock` and `timezone`, or correct the row.",
        )
    return rows[~beyond], counted
