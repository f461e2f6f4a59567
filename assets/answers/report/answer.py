"""The report's opening: energy and peaks, and what bears on them."""

from collections.abc import Iterator

import pandas as pd

from assets.answers.report.results import Results
from resources.warehouse.notices import grouped_warnings
from weatheryears.report.document import Block, Columns, Grid, Heading, Items, Text, megawatts

MOST_ROWS = 250
PEAKS = """
    SELECT region, forecast_year, period, p.weather_years, p.energy_mwh / 1000 AS energy_gwh,
        p.mean_mw, p.weather_normal_peak_mw, p.peak_50_50_mw, p.peak_90_10_mw, p.peak_1_in_20_mw,
        p.highest_peak_mw, p.highest_weather_year,
        e.peak_50_50_mw AS error_50_50_mw, e.peak_1_in_20_mw AS error_1_in_20_mw
    FROM (FROM peak_statistics WHERE NOT has_model_error) p
    LEFT JOIN (FROM peak_statistics WHERE has_model_error) e
        USING (region, forecast_year, period_type, period)
    WHERE period_type = ? ORDER BY region, forecast_year, p.peak_50_50_mw DESC"""
COLUMNS: Columns = {
    "energy_gwh": ("Energy, GWh", megawatts),
    "mean_mw": ("Mean", megawatts),
    "weather_normal_peak_mw": ("Normal-weather peak", megawatts),
    "peak_50_50_mw": ("50/50 peak", megawatts),
    "peak_90_10_mw": ("90/10 peak", megawatts),
    "peak_1_in_20_mw": ("1-in-20 peak", megawatts),
    "highest_peak_mw": ("Highest peak", megawatts),
    "highest_weather_year": ("Its weather", "d"),
}
WITH_ERROR: Columns = {
    "error_50_50_mw": ("50/50 with error", megawatts),
    "error_1_in_20_mw": ("1-in-20 with error", megawatts),
}
YEAR: Columns = {"forecast_year": ("Year", None)}
REGION: Columns = {"region": ("Region", None)}


def _grid(rows: pd.DataFrame, keys: Columns, caption: str) -> Grid:
    has_error = rows["error_50_50_mw"].notna().any()
    return Grid(rows, keys | COLUMNS | (WITH_ERROR if has_error else {}), caption)


def _adjustments(results: Results) -> list[str]:
    """Whatever makes the scenarios more than the model under recorded weather."""
    warehouse, settings, lines = results.warehouse, results.study.model_error, []
    for region, trend in warehouse.rows("SELECT region, c_per_decade FROM warming_trend"):
        lines.append(f"{region}: weather is restated by {trend:+.2f} \N{DEGREE SIGN}C a decade.")
    for region in results.study.region:
        if any(station.projected for station in region.station):
            lines.append(f"{region.name}: weather years after the record's end are projected.")
        if region.reconcile.years:
            lines.append(f"{region.name}: scenarios are scaled to an official forecast.")
    if settings.draws:
        lines.append("The stored scenarios, and so the charts, include draws of model error.")
    if settings.shift_days:
        lines.append(f"Each scenario's weather is shifted by up to {settings.shift_days} days.")
    return lines


def answer(results: Results) -> Iterator[Block]:
    yield Heading("Energy and peaks")
    annual, seasonal = (results.warehouse.query(PEAKS, kind) for kind in ("year", "season"))
    whole = results.with_total[0]
    own = annual[annual["region"] == whole]
    last = own.iloc[-1]
    yield Text(
        f"In {last['forecast_year']}, over {last['weather_years']} weather years, "
        f"{'the load of all regions together' if results.has_total else 'load'} averages "
        f"{megawatts(last['mean_mw'])} MW. Its peak passes {megawatts(last['peak_50_50_mw'])} MW "
        f"in half of the years, and {megawatts(last['peak_1_in_20_mw'])} MW in one of twenty."
    )
    yield _grid(own, YEAR, "By forecast year, in MW, layers included")
    yield Text(
        "Scenarios give the load expected in each year's weather, so they understate real peaks; "
        '"with error" adds draws of the model\'s past errors. The normal-weather peak is that of '
        "a year with no unusual day, which nearly every real year passes."
    )
    yield Items(_adjustments(results))
    yield Items(
        grouped_warnings(results.warehouse, results.study, results.graph.forecast_assets),
        is_warning=True,
    )
    year = last["forecast_year"]
    yield _grid(
        seasonal[(seasonal["region"] == whole) & (seasonal["forecast_year"] == year)],
        {"period": ("Season", None)},
        f"By season in {year}, in MW. A season that crosses New Year begins in {year - 1}, so a "
        f"peak late in {year} is in no row.",
    )
    if results.has_total:
        others = pd.concat(annual[annual["region"] == one.name] for one in results.study.region)
        if len(others) > MOST_ROWS:
            others = others[others["forecast_year"].isin([own["forecast_year"].iloc[0], year])]
        yield _grid(
            others,
            REGION | YEAR,
            "By region, in MW. Their peaks fall in different hours, so do not add up.",
        )
    sql = """SELECT region, layer, avg(load_mw) AS mean_mw, min(load_mw) AS lowest_mw,
        max(load_mw) AS highest_mw
        FROM layer_load WHERE forecast_year = ? GROUP BY ALL ORDER BY ALL"""
    sizes = {f"{name}_mw": (name.title(), megawatts) for name in ("mean", "lowest", "highest")}
    yield Grid(
        results.warehouse.query(sql, int(year)),
        REGION | {"layer": ("Layer", None)} | sizes,
        f"Layers in {year}, in MW",
    )
