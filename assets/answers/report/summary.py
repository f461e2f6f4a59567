"""The report's answers as an Excel workbook, for the page's button and for the export."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from assets.answers.planning.statements import PEAKS
from assets.answers.report import history
from assets.answers.report.cautions import adjustments, all_warnings, leading_warnings
from assets.answers.report.forecast import KEY, Forecast, definitions, side_by_side
from assets.answers.report.results import Results
from resources.downloads import credits
from resources.study import ALL_REGIONS
from weatheryears.report.document import Columns, Grid, megawatts
from weatheryears.report.workbook import workbook

PERIOD: Columns = {"period": ("Period", None)}


def _tables(results: Results, forecasts: Sequence[Forecast]) -> dict[str, Grid]:
    query, order = results.warehouse.query, "ORDER BY region, case_name, forecast_year, rowid"
    peaks: Columns = {name: (f"{label}, MW", megawatts) for name, label in PEAKS.items()}
    parts: Columns = {
        "one_in": ("1-in-", "d"),
        "part": ("Part", None),
        "layer": ("Layer", None),
        "load_mw": ("MW", megawatts),
        "hour_ending": ("Usual hour ending", "d"),
    }
    growth: Columns = {
        "cause": ("Cause", None),
        "yearly_pct": ("Over the year before, %", "+.2f"),
        "total_pct": ("Since the last fitted day, %", "+.2f"),
    }
    causes = f"SELECT * REPLACE (replace(cause, '`', '') AS cause) FROM assumed_growth {order}"
    return {
        "Forecast": side_by_side(forecasts),
        "Peaks": Grid(
            query(f"FROM planning_peaks {order}"),
            KEY | PERIOD | {"uncertainty": ("Uncertainty", None)} | peaks,
            "Every season's peaks: under weather alone, and under all of weather, model error "
            "and level",
        ),
        "Peak parts": Grid(
            query(f"FROM peak_parts {order}"),
            KEY | PERIOD | parts,
            "What the 1-in-2 and 1-in-10 peaks under weather are made of",
        ),
        "Growth": Grid(query(causes), KEY | growth, "The modelled load's growth, before layers"),
        "Past": history.past(results),
        "Interruptions": history.interruptions(results),
    }


def summary_workbook(
    results: Results,
    forecasts: Sequence[Sequence[Forecast]],
    notices: Sequence[str] = (),
    years: Collection[int] | None = None,
) -> bytes:
    """Of the regions that `forecasts` has, in these forecast years or else all."""
    each = [one for cases in forecasts for one in cases]
    regions, tables = [cases[0].region for cases in forecasts], {}
    for name, grid in _tables(results, each).items():
        rows = grid.frame[grid.frame["region"].isin(regions)]
        if years is not None and "forecast_year" in rows:
            rows = rows[rows["forecast_year"].isin(years)]
        tables[name] = replace(grid, frame=rows)
    about = [("Study", results.study.title), *(("Warning", line) for line in notices)]
    about.append(("The numbers", definitions(results)))
    for one in each:
        is_in = years is None or one.peaks.index[-1] in years
        said = [
            *[one.headline()] * is_in,
            one.growth(),
            *adjustments(results, one.region, one.case),
        ]
        about.append((one.label.removeprefix(", ") or "The forecast", " ".join(said)))
    warnings = all_warnings(results)
    for region in [ALL_REGIONS] if ALL_REGIONS in regions else regions:
        label = f"Warning, {region}" if results.has_total and region != ALL_REGIONS else "Warning"
        about += [(label, line) for line in leading_warnings(results, warnings, region)]
    about += [("Credit", line) for line in credits(results.study)]
    return workbook(about, tables)
