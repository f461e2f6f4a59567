"""Temperatures that are each possible, but that together are no place's weather."""

import pandas as pd

from weatheryears.reading.publishers.epw import typical_year_error
from weatheryears.reading.table import Table
from weatheryears.reading.zones import latitude

FEWEST_DAYS = 14
COLDEST_SUMMER_C = 11.0  # 52 F, and hardly a station has a day of 52 C
HOTTEST_SUMMER_C = 52.0
HOTTEST_WINTER_C = 38.0  # outside the tropics
TROPIC, TEMPERATE = 23.5, 30.0
_MIDYEAR, _TURN_OF_YEAR = (6, 7, 8), (12, 1, 2)


def _warm_end(rows: pd.DataFrame, months: tuple[int, ...] | None = None) -> float:
    """A value that few of those months' days pass, or NaN if they are too few to tell."""
    if months:
        rows = rows[rows["date"].dt.month.isin(months)]
    highs = rows.groupby("date")["value"].max().dropna()
    return float(highs.quantile(0.97)) if len(highs) >= FEWEST_DAYS else float("nan")


def check_scale(table: Table, rows: pd.DataFrame, unit: str | None, timezone: str) -> None:
    """Doubt Celsius read as Fahrenheit, and the reverse. `rows` has `value` in Celsius."""
    if unit not in ("C", "F"):
        return
    north = latitude(timezone)
    seasons = [_warm_end(rows, _MIDYEAR), _warm_end(rows, _TURN_OF_YEAR)]
    summer, winter = seasons if (north or 0) >= 0 else seasons[::-1]
    if unit == "F":
        has_summer = pd.notna(summer) and (north is not None or pd.notna(winter))
        is_tropical = north is not None and abs(north) < TROPIC
        warmest = pd.Series([*seasons, _warm_end(rows)]).max()
        if (has_summer or is_tropical) and warmest < COLDEST_SUMMER_C:
            table.doubts.append(
                f"read as Fahrenheit, even its warm season stays below {COLDEST_SUMMER_C:g} C, so "
                'the values look like Celsius. If they are, set unit = "C".'
            )
    elif _warm_end(rows) > HOTTEST_SUMMER_C or (
        abs(north or 0) > TEMPERATE and winter > HOTTEST_WINTER_C
    ):
        table.doubts.append(
            "read as Celsius, its warm days are hotter than any place's at that time of year, so "
            'the values look like Fahrenheit. If they are, set unit = "F".'
        )


def refuse_typical_year(table: Table, dates: pd.Series) -> None:
    """A typical year has each month once, and takes them from different years."""
    days = pd.DatetimeIndex(dates.unique())
    # A month's last hour may be stamped on the first of the next.
    months = days[days.day > 1].to_period("M").unique()
    if len(months) == months.month.nunique() == 12 and months.year.nunique() > 2:
        raise typical_year_error(
            table.name, f"its months come from {months.year.nunique()} different years"
        )
