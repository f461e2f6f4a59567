"""The first screen: the past running on into the forecast, and what bears on those numbers."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from assets.answers.planning.statements import PEAKS
from assets.answers.report.cautions import adjustments, all_warnings, leading_warnings
from assets.answers.report.forecast import Forecast, definitions, side_by_side, title_of
from assets.answers.report.history import past
from assets.answers.report.results import Results
from weatheryears.ensemble.peaks import period_months
from weatheryears.report.charts import numbers
from weatheryears.report.document import Block, Grid, Heading, Items, Panel, Text, Widget

MOST_WARNINGS = 4
Forecasts = list[list[Forecast]]


def _demanded(results: Results, region: str) -> dict[tuple[str, int], float]:
    """By period and year, the highest demand in an interruption that lies wholly within it."""
    highest: dict[tuple[str, int], float] = {}
    for row in results.table("interruptions", region).dropna().itertuples():
        for (_, period), months in period_months(results.seasons).items():
            for year in (row.first_date.year, row.first_date.year + 1):
                ends = {
                    12 * (d.year - year + 1) + d.month - 1 for d in (row.first_date, row.last_date)
                }
                if ends <= set(months):
                    highest[period, year] = max(
                        highest.get((period, year), 0), row.expected_peak_mw
                    )
    return highest


def _past(years: pd.Index, actual: pd.Series, normal: pd.Series, demanded: Any) -> dict[str, list]:
    """A year that is missing between two others breaks the line."""
    span = list(range(years.min(), years.max() + 1)) if len(years) else []
    demanded = pd.Series(demanded, dtype=float).reindex(span)
    return {
        "years": span,
        "actual": numbers(actual.reindex(span)),
        "normal": numbers(normal.reindex(span)),
        "demanded": numbers(demanded.where(demanded > actual.reindex(span))),
    }


def _outlook(results: Results, cases: list[Forecast]) -> dict[str, Any]:
    """Each period and the energy: the past, and each case's three lines."""
    region, main = cases[0].region, cases[0].main_seasons
    years = results.table("past_peaks", region).set_index("year")
    demanded, periods = _demanded(results, region), []
    for period in ("year", *results.seasons):
        own = years[years["period"] == period]
        lost = {year: mw for (name, year), mw in demanded.items() if name == period}
        periods.append(
            {
                "title": title_of(period),
                "isMain": period in main or (period == "year" and len(main) < 2),
                "past": _past(own.index, own["actual_peak_mw"], own["normal_peak_mw"], lost),
            }
            | {
                kind: [[numbers(one.peaks[p, kind, period]) for p in PEAKS] for one in cases]
                for kind in ("weather", "all")
            }
        )
    own, bands = years[years["period"] == "year"], ("p50_mwh", "p90_mwh", "p10_mwh")
    energy = {
        "past": _past(own.index, own["actual_mwh"] / 1000, own["normal_mwh"] / 1000, {}),
        "all": [[numbers(one.energy_gwh[band]) for band in bands] for one in cases],
    }
    return {"periods": periods, "energy": energy}


def _warnings(lines: list[str]) -> Iterator[Block]:
    if lines:
        yield Heading("What bears on these numbers", 3)
        more = len(lines) - MOST_WARNINGS
        yield Items(lines[:MOST_WARNINGS], is_warning=True)
        rest = f"{more} more, and details," if more > 0 else "Details"
        yield Text(f"{rest} are under Data quality.")


def first_screen(results: Results, forecasts: Forecasts) -> Iterator[Block]:
    each = [(r, c, one) for r, cases in enumerate(forecasts) for c, one in enumerate(cases)]
    for region, case, one in each:
        yield Panel([Text(one.headline())], region, case, "lead")
    data = {
        "regions": results.regions,
        "cases": list(results.study.cases),
        "years": forecasts[0][0].peaks.index.tolist(),
        "answers": [_outlook(results, cases) for cases in forecasts],
    }
    yield Widget("outlook", data)
    notes = []
    for region, case, one in each:
        growth = one.growth().removeprefix("Growth assumed: ")
        said = [growth[:1].upper() + growth[1:], *adjustments(results, one.region, one.case)]
        blocks: list[Block] = [Heading(f"Growth assumed{one.label}", 3), Text(" ".join(said))]
        notes.append(Panel(blocks, region, case, "growth"))
    warnings = all_warnings(results)
    for region, name in enumerate(results.regions):
        notes.append(Panel(list(_warnings(leading_warnings(results, warnings, name))), region))
    yield Panel(notes, style="notes")
    tables = [Panel([one.filing()], region, case, "filing") for region, case, one in each]
    yield Panel([*tables, Text(definitions(results))], style="filings")


def peaks_in_detail(results: Results, forecasts: Forecasts) -> Iterator[Block]:
    if len(each := [one for cases in forecasts for one in cases]) > 1:
        grid, year = side_by_side(each), each[0].peaks.index[-1]
        caption = f"{year} side by side" + (
            ". The regions' peaks fall in different hours, so do not add up" * results.has_total
        )
        yield Grid(grid.frame[grid.frame["forecast_year"] == year], grid.columns, caption)
    yield Text(
        "Below, each peak is split into the modelled load and the layers, at the hours in which "
        "such peaks come. The region and case are those chosen above."
    )
    for region, cases in enumerate(forecasts):
        for case, one in enumerate(cases):
            parts = [one.made_of(name, n) for name in one.main_seasons or ["year"] for n in (2, 10)]
            seasons = [one.every_season(uncertainty) for uncertainty in ("weather", "all")]
            yield Panel([Panel(parts, style="abreast"), *seasons], region, case)
        yield Panel([past(results, cases[0].region)], region)
