"""The planning tables in words and in brief, for the terminal and the report alike."""

from itertools import chain

import pandas as pd

from assets.history.regional_temperature import periods_of
from resources.study import ALL_REGIONS, Study
from resources.warehouse import Warehouse
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.peaks import Seasons

PEAKS = {"one_in_2_mw": "1-in-2", "one_in_10_mw": "1-in-10", "one_in_20_mw": "1-in-20"}
UNCERTAINTY = (
    "Peaks hold the uncertainty of weather alone, with every weather year on each weekday. The "
    "column 'All' is the year's 1-in-10 with model error and the uncertainty of the level too."
)
_GROWTH = """SELECT cause, min(yearly_pct), max(yearly_pct), avg(yearly_pct),
        arg_max(total_pct, forecast_year), list(forecast_year), any_value(since)
    FROM assumed_growth WHERE region = ? AND case_name = ? GROUP BY cause ORDER BY cause"""
_PAST = """SELECT DISTINCT past_growth_pct FROM energy_bands
    WHERE region = ? AND case_name = ? AND abs(past_growth_pct) >= ?"""
NOTABLE_PCT = 0.5
OUTSIDE = 1.05  # the year's 1-in-2 stands a little above that of its highest season


def growth_statement(warehouse: Warehouse, study: Study, name: str, case: str) -> str:
    """The growth that a region's forecast assumes, and where it comes from."""
    if name == ALL_REGIONS:
        return "Growth assumed: that of each region."
    region, causes = study.cases[case].region_named(name), []
    for cause, low, high, mean, total, years, since in warehouse.rows(_GROWTH, name, case):
        rate = f"{mean:+.2f}% a year"
        span = (pd.Timestamp(max(years), 7, 2) - pd.Timestamp(since)).days / 365.25
        overall = 100 * ((1 + total / 100) ** (1 / span) - 1) if span > 1 else mean
        if high - low > 0.1 or abs(overall - mean) > 0.1:
            rate = f"{overall:+.2f}% a year on average"
        causes.append(
            f"{rate} from {cause}, and so {total:+.1f}% from {since:%Y-%m-%d} to {max(years)}"
        )
    held = "none. The modelled load stays at its last fitted level; `growth` would change that"
    lines = [f"Growth assumed: {'; '.join(causes) or held}."]
    for (past,) in warehouse.rows(_PAST, name, case, NOTABLE_PCT) if region.growth is None else ():
        lines.append(
            f"In the fitted years, load at normal weather moved by {past:+.1f}% a year"
            f"{' beyond that' if causes else ''}, which the forecast does not carry on."
        )
    if region.growth is not None and region.driver:
        lines.append("It takes the place of the drivers' growth.")
    if layers := [layer.name for layer in region.layer if layer.enabled]:
        lines.append(f"Layers come on top: {', '.join(layers)}.")
    if region.reconcile.years:
        lines.append(f"[region.reconcile] sets the level of {spell_years(region.reconcile.years)}.")
    return " ".join(lines)


def peaks_of(warehouse: Warehouse, region: str, case: str) -> pd.DataFrame:
    """By forecast year: a column for each peak, uncertainty and period."""
    sql = "FROM planning_peaks WHERE region = ? AND case_name = ?"
    rows = warehouse.query(sql, region, case).drop(columns=["region", "case_name"])
    return rows.pivot(index="forecast_year", columns=["uncertainty", "period"]).sort_index(axis=1)


def _peak_seasons(peaks: pd.DataFrame, column: str) -> pd.Series:
    return peaks[column, "weather"].drop(columns="year").idxmax(axis=1)


def main_seasons(warehouse: Warehouse, study: Study, region: str) -> list[str]:
    """Midwinter's and midsummer's, and any other that holds the year's peak in some case."""
    seasons = periods_of(warehouse, study)
    main = {name for name, months in seasons.items() if {1, 7} & set(months) or len(seasons) < 3}
    for case in study.cases:
        main.update(_peak_seasons(peaks_of(warehouse, region, case), "one_in_2_mw"))
    return [name for name in seasons if name in main]


def season_statement(peaks: pd.DataFrame, given: Seasons | None) -> str | None:
    """In which year, if any, the peak moves to another season. `peaks` is from `peaks_of`.

    Seasons that the study has `given` may overlap, or leave out the months of the peak.
    """
    usual, months = peaks["one_in_2_mw", "weather"], [*chain(*(given or {}).values())]
    outside = usual["year"] > OUTSIDE * usual.drop(columns="year").max(axis=1)
    if given and len(set(months)) < 12 and outside.any():
        year = outside.idxmax()
        return f"The 1-in-2 peak of {year}, {usual['year'][year]:,.0f} MW, is in no named season."
    if usual.shape[1] < 3 or len(peaks) < 2 or len(set(months)) < len(months):
        return None
    lines = []
    for column, label in ("one_in_2_mw", "1-in-2"), ("one_in_10_mw", "1-in-10"):
        seasons = _peak_seasons(peaks, column)
        first, last = seasons.iloc[0], seasons.iloc[-1]
        if first != last:
            year = seasons.index[seasons.index > seasons.index[seasons != last].max()][0]
            when = "in" if year - 1 in seasons.index else "by"
            lines.append(f"The {label} peak moves from {first} to {last} {when} {year}.")
    seasons = _peak_seasons(peaks, "one_in_2_mw")
    if lines or seasons.nunique() == 1:
        return " ".join(lines) or f"The peak stays in {seasons.iloc[0]}."
    return f"The peak changes between {' and '.join(seasons.unique())}, with no lasting move."
