"""Which warnings bear on the forecast's numbers, and what else was done to them."""

import re

from assets.answers.report.results import Results
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD
from resources.study import ALL_REGIONS, BASE
from resources.warehouse.notices import grouped_lines
from weatheryears.demand.served import spell_dates
from weatheryears.errors import first_and_more

TABULATED = "Load was interrupted"  # the report has a table of these
# These tell of a fault that has been dealt with, or that leaves the forecast as it is. A warning
# that is not known here counts as one that matters.
ROUTINE = re.compile(
    r"(Load|Temperature|Weather) is flagged|Load was \d+% \w+ from .* ended"
    r"|\d\d? days of load lack temperature|.* has temperature on only|Driver '.*' lacks \d"
    r"|The weather years leave out|.*standard errors are approximate"
    r"|The holiday '.*' is on no fitted day|These holidays are forecast as ordinary"
    r"|There are no peaks for the season"  # among the stored scenarios; planning_peaks has them
)
EXTRAPOLATED = "weather_is_within_fitted_range"
# The study and the level of its load first, then the tails, then single inputs.
FIRST_ASSETS = ["scenario_peaks", "weather_normal_load", "net_load", SCENARIO_HOURLY_LOAD.name]
Warnings = list[tuple[str, str, str, str]]
_CURE = re.compile(r"`| = ")


def all_warnings(results: Results) -> Warnings:
    """Those of the forecast's assets that are up to date: region, message, asset and origin."""
    sql = """SELECT DISTINCT region, message, asset, origin FROM notices
        WHERE level = 'warning' AND asset IN ? ORDER BY message, region"""
    found = results.warehouse.rows(sql, results.graph.forecast_assets)
    stale = {asset for asset in {row[2] for row in found} if results.stale(asset)}
    return [row for row in found if row[2] not in stale and not row[1].startswith(TABULATED)]


def _finding(message: str) -> str:
    """Without the lines to add to the study, which are for whoever keeps it."""
    sentences = re.split(r"(?<=\.) (?=[A-Z`])", message)
    cures = [place for place, text in enumerate(sentences) if place and _CURE.search(text)]
    return " ".join(sentences[: min(cures, default=None)])


def _extrapolation(results: Results, region: str) -> list[tuple[str, str]]:
    sql = """SELECT region, count(DISTINCT weather_year)
                FILTER (hours_below_fitted + hours_above_fitted > 0) AS years,
            max(degrees_below_fitted_c), max(degrees_above_fitted_c)
        FROM scenario_summary WHERE ? IN (region, ?) GROUP BY ALL HAVING years > 0 ORDER BY ALL"""
    found = []
    for name, years, *degrees in results.warehouse.rows(sql, region, ALL_REGIONS):
        words = zip(degrees, ("colder", "hotter"), strict=True)
        beyond = " or ".join(f"{c:.1f} C {word}" for c, word in words if c)
        which = "1 weather year has" if years == 1 else f"{years} weather years have"
        found.append(
            (name, f"{which} hours up to {beyond} than any fitted. Their load is extrapolated.")
        )
    return found


def _interruptions(results: Results, region: str) -> list[str]:
    sql = """SELECT first_date, last_date FROM interruptions WHERE ? IN (region, ?)
        GROUP BY ALL ORDER BY sum(expected_mwh - served_mwh) DESC"""
    spells = [spell_dates(*span) for span in results.warehouse.rows(sql, region, ALL_REGIONS)]
    if not spells:
        return []
    return [f"The fit leaves out interrupted supply: {first_and_more(spells)}."]


def leading_warnings(results: Results, warnings: Warnings, region: str) -> list[str]:
    """Those that bear on a region's numbers or the total's, in brief and the weightiest first."""
    by_asset: dict[str, list[tuple[str, str]]] = {asset: [] for asset in FIRST_ASSETS}
    for name, message, asset, origin in warnings:
        is_own = region in (name, ALL_REGIONS) or name == ALL_REGIONS
        if is_own and origin != EXTRAPOLATED and not ROUTINE.match(message):
            by_asset.setdefault(asset, []).append((name, _finding(message)))
    by_asset[SCENARIO_HOURLY_LOAD.name] += _extrapolation(results, region)
    lines: list[str] = []
    for found in by_asset.values():
        is_total = region == ALL_REGIONS
        lines += grouped_lines(results.study, found) if is_total else [text for _, text in found]
    lines = [line.removeprefix(f"{ALL_REGIONS}: ") for line in lines]
    return lines + _interruptions(results, region)


def adjustments(results: Results, region: str, case: str) -> list[str]:
    """Whatever else makes the forecast more than the model under recorded weather."""
    own = [r for r in results.study.cases[case].region if region in (r.name, ALL_REGIONS)]
    sql = f"""SELECT DISTINCT c_per_decade FROM (
            SELECT region, '{BASE}' AS case_name, c_per_decade FROM warming_trend
            UNION ALL SELECT region, case_name, c_per_decade FROM case_warming_trend)
        WHERE case_name = ? AND region IN ? ORDER BY ALL"""
    trends = [c for (c,) in results.warehouse.rows(sql, case, [one.name for one in own])]
    lines = []
    if trends:
        span = " to ".join(dict.fromkeys(f"{c:+.2f}" for c in (trends[0], trends[-1])))
        lines.append(f"Weather is restated by {span} \N{DEGREE SIGN}C a decade.")
    if any(station.projected for one in own for station in one.station):
        lines.append("Weather years after the record's end are projected.")
    if region == ALL_REGIONS and (fixed := [one.name for one in own if one.reconcile.years]):
        lines.append(f"Scaled to an official forecast: {first_and_more(fixed)}.")
    return lines
