"""What was found in the past: interruptions, steps, stations that moved, and the reanalysis."""

import calendar
from collections.abc import Iterator
from itertools import product

import pandas as pd

from assets.answers.report.forecast import title_of
from assets.answers.report.results import Results
from assets.history.station_tables import REANALYSIS_ERRORS
from weatheryears.calendars.years import spell_years
from weatheryears.demand.served import dates_line
from weatheryears.report.document import Block, Columns, Grid, Text, megawatts

DATE = "%Y-%m-%d"
KINDS = {"actual": "Actual", "normal": "Normal"}
REGION: Columns = {"region": ("Region", None)}
SPAN: Columns = {"first_date": ("From", DATE), "last_date": ("To", DATE)}


def past(results: Results, region: str | None = None) -> Grid:
    """The numbers behind the first screen's charts, for one region or for all."""
    sql = "FROM past_peaks WHERE region = coalesce(?, region) ORDER BY region, year"
    columns: Columns = ({} if region else REGION) | {"year": ("Year", None)}
    for kind, label in KINDS.items():
        columns[kind] = f"Energy, GWh\n{label}", megawatts
    for period, (kind, label) in product([*results.seasons, "year"], KINDS.items()):
        columns[f"{kind} {period}"] = f"{title_of(period)} peak, MW\n{label}", megawatts
    years: dict[tuple[str, int], dict] = {}
    for row in results.warehouse.query(sql, region).to_dict("records"):
        own = years.setdefault((row["region"], row["year"]), row)
        for kind in KINDS:
            own[f"{kind} {row['period']}"] = row[f"{kind}_peak_mw"]
            if row["period"] == "year":
                own[kind] = row[f"{kind}_mwh"] / 1000
    of = f", {region}" if region and results.has_total else ""
    caption = f"The past, as metered and at normal weather{of}"
    return Grid(pd.DataFrame(years.values(), columns=list(columns)), columns, caption)


def interruptions(results: Results) -> Grid:
    sql = """SELECT *, 100 * (1 - served_mwh / expected_mwh) AS lost_pct
        FROM interruptions ORDER BY region, first_date"""
    rows = results.warehouse.query(sql)
    rows["keep"] = [dates_line("keep", r.first_date, r.last_date) for r in rows.itertuples()]
    columns: Columns = {
        "lost_pct": ("Energy not served, %", ".0f"),
        "served_peak_mw": ("Peak served, MW", megawatts),
        "expected_peak_mw": ("Peak demand, MW", megawatts),
        "keep": ("If it was real demand, add to the region", None),
    }
    return Grid(rows, REGION | SPAN | columns, "Interruptions, which no model learns from")


def steps(results: Results) -> Grid:
    sql = """SELECT *, coalesce(event, 'found in the load') AS source
        FROM load_steps ORDER BY region, first_date"""
    columns: Columns = {
        "change_pct": ("Change, %", "+.1f"),
        "change_mw": ("Or change, MW", megawatts),
        "source": ("Event", None),
    }
    caption = "Steps and dips in the load. The fit sees the past restated to the system after them"
    return Grid(results.warehouse.query(sql), REGION | SPAN | columns, caption)


def station_moves(results: Results) -> Grid:
    columns: Columns = {
        "station": ("Station", None),
        "first_date": ("From", DATE),
        "size_c": ("Reads higher by, \N{DEGREE SIGN}C", "+.1f"),
        "regional_c": ("Shifts the region by, \N{DEGREE SIGN}C", ".1f"),
        "or_station": ("Or else this one moved", None),
        "corrections": ("To mend it, give the station", None),
    }
    rows = results.warehouse.query("FROM station_moves ORDER BY region, station, first_date")
    return Grid(rows, REGION | columns, "Stations that seem to have moved, and are not corrected")


def reanalysis(results: Results, region: str) -> Iterator[Block]:
    if not results.warehouse.has(REANALYSIS_ERRORS.name):
        return
    errors = results.table(REANALYSIS_ERRORS.name, region)
    if errors.empty:
        return
    years = results.table("reanalysis_years", region, "reanalysis_share > 0.5")["year"].tolist()
    yield Text(
        "A reanalysis, corrected to the stations by season and hour, supplies what they lack"
        + (f", and most of the temperature of {spell_years(years)}." if years else ".")
        + " The coldest and hottest days are one in a hundred, compared by rank."
    )
    yield Grid(
        errors,
        {
            "station": ("Station", None),
            "measure": ("Measure", None),
            "raw_bias_c": ("Bias, uncorrected", "+.1f"),
            "bias_c": ("Bias", "+.1f"),
            "raw_rmse_c": ("Error, uncorrected", ".1f"),
            "rmse_c": ("Error", ".1f"),
            "left_out": ("Left out", None),
        },
        "Reanalysis less station on days left out of the correction, in \N{DEGREE SIGN}C. "
        "The error is the root mean square",
    )
    sql = """SELECT station, month, avg(add_c) FILTER (hour_ending = 6) AS dawn,
            avg(add_c) FILTER (hour_ending = 16) AS afternoon,
            avg(coldest_add_c) AS coldest, avg(hottest_add_c) AS hottest
        FROM reanalysis_corrections WHERE region = ? AND month IN (1, 4, 7, 10)
        GROUP BY ALL ORDER BY ALL"""
    yield Grid(
        results.warehouse.query(sql, region),
        {
            "station": ("Station", None),
            "month": ("Month", calendar.month_abbr.__getitem__),
            "dawn": ("At 05:00", "+.1f"),
            "afternoon": ("At 15:00", "+.1f"),
            "coldest": ("Its coldest hours", "+.1f"),
            "hottest": ("Its hottest hours", "+.1f"),
        },
        "What is added to the reanalysis, in \N{DEGREE SIGN}C",
    )
