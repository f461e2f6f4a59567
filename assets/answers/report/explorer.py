"""The explorer: each case's stored scenarios, with the layers and temperature that made them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from assets.answers.report.results import Results
from assets.engine.work import Work
from assets.forecast.cases import case_work
from assets.forecast.layer_load import stored_weather
from assets.forecast.layers import LAYERS_READS, Layers, Weather, on_hours
from assets.forecast.scenarios.stored_scenarios import Shelf, stored_load
from assets.history.regional_temperature import hourly_temperature_of, measured_days_of
from assets.history.warming_trend import Warming
from resources.study import ALL_REGIONS
from weatheryears.calendars.clock import match_days, to_local, year_hours
from weatheryears.calendars.solar_time import lay_weather
from weatheryears.errors import quietly
from weatheryears.report.document import Block, Widget
from weatheryears.report.weeks import WEEK, Weeks, wall_clock

ROOM_BYTES = 12_000_000  # for weeks, so that the largest study's report can still be mailed
BYTES_AN_HOUR = 1.1  # of one series, packed and written as text
LEFT_OUT = (
    "To keep this file small, it holds the weeks of only the highest weather years and of those "
    "at the 1-in-2, 1-in-10 and 1-in-20. The command weatheryears report --region NAME gives a "
    "region more, and the table case_hourly_load has them all."
)


class Temperature:
    """A region's temperature as its scenarios feel it: shifted, warmed and on their clock."""

    def __init__(self, work: Work) -> None:
        grid, measured = hourly_temperature_of(work), measured_days_of(work)
        self._work, self._warming = work, Warming(work)
        self._grid, self._years = grid.to_numpy(), np.asarray(grid.index.year)
        self._has_a_clock = (measured.groupby(measured.index.year).mean() > 0.5).to_dict()

    def _laid(self, year: int, weather_year: int, shift_days: int) -> np.ndarray:
        days = self._grid[slice(*np.searchsorted(self._years, [weather_year, weather_year + 1]))]
        if self._has_a_clock[weather_year]:
            return lay_weather(days, weather_year, year, self._work.timezone, shift_days)
        return match_days(days, year, shift_days)

    def __call__(self, year: int, weather: Weather) -> np.ndarray:
        firsts = pd.DatetimeIndex([pd.Timestamp(own, 1, 1) for own, _ in weather])
        grids = np.stack([self._laid(year, *one) for one in weather])
        warmer = self._warming.by_date(firsts, year).to_numpy()[:, None]
        return on_hours(self._work, year, grids) + warmer


def _most_weeks(results: Results, years: int, weather_years: int) -> dict[str, int]:
    """For each region, the weather years that there is room for in each year and season.

    Every region gets a few. Then the total and each charted region in turn take what they can.
    """
    cost = dict.fromkeys(results.regions, 0.0)
    for case in results.study.cases.values():
        layers = {r.name: {one.name for one in r.layer if one.enabled} for r in case.region}
        layers[ALL_REGIONS] = set().union(*layers.values())
        for name in cost:
            weeks = years * max(len(results.seasons), 2)
            cost[name] += weeks * len(WEEK) * (2 + len(layers[name])) * BYTES_AN_HOUR
    most, room = dict.fromkeys(cost, 1), ROOM_BYTES - sum(cost.values())
    everyone = results.regions
    for names, share in (everyone, 0.25), *(([n], 1) for n in results.with_total), (everyone, 1):
        names = [name for name in names if most[name] < weather_years]
        more = int(max(room, 0) * share / (sum(cost[name] for name in names) or 1))
        for name in names:
            given = min(more, weather_years - most[name])
            most[name] += given
            room -= given * cost[name]
    return most


def _add_parts(results: Results, case: str, weeks: dict[str, Weeks], about: pd.DataFrame) -> None:
    """Only the base's layers are stored, so every case's are worked out again."""
    sizes = about.groupby("region")["mean_mw"].mean().abs()
    for work in case_work(results.warehouse, results.study, case, LAYERS_READS):
        name = work.region.name
        takers = {name: 1.0}  # each with the weight that it gives this region's temperature
        if results.has_total:
            takers[ALL_REGIONS] = sizes[name] / sizes.sum()
        with work.speaking(), quietly():
            layers, temperature = Layers(work), Temperature(work)
            for row in about[about["region"] == name].itertuples():
                year = row.forecast_year
                needed = sorted(set().union(*(weeks[t].weather_years_in(year) for t in takers)))
                weather = stored_weather(work.study, year, needed)
                felt = temperature(year, weather)
                loads = {layer: row.scale * mw for layer, mw in layers(year, weather).items()}
                for taker, weight in takers.items():
                    weeks[taker].add(year, needed, weight * felt, loads)


def _case(
    results: Results, case: str, years: list[int], weather_years: list[int]
) -> dict[str, dict[str, Any]]:
    warehouse, study, shelf = results.warehouse, results.study, Shelf.of(case)
    sql = f"""SELECT region, forecast_year, list(weather_year ORDER BY weather_year) AS stored,
            avg(mean_mw) AS mean_mw, any_value(reconciled_scale) AS scale
        FROM {shelf.summary} WHERE {shelf.own} GROUP BY ALL ORDER BY forecast_year, region"""
    about, most = warehouse.query(sql, case), _most_weeks(results, len(years), len(weather_years))
    weeks = {name: Weeks(years, weather_years, results.seasons, most[name]) for name in most}
    for year, rows in about.groupby("forecast_year"):
        local = to_local(year_hours(year, study.timezone), study.timezone)
        stored, total = rows["stored"].iloc[0].tolist(), np.zeros(1)
        for name in rows["region"]:
            load = stored_load(warehouse, study, name, year, stored, case)
            weeks[name].rank(year, stored, load, local)
            total = total + load if results.has_total else total
        if results.has_total:
            weeks[ALL_REGIONS].rank(year, stored, total, local)
    _add_parts(results, case, weeks, about)
    return {name: own.packed() for name, own in weeks.items()}


def explorer(results: Results) -> Iterator[Block]:
    warehouse, cases = results.warehouse, list(results.study.cases)
    sql = """SELECT list(DISTINCT forecast_year ORDER BY forecast_year),
        list(DISTINCT weather_year ORDER BY weather_year) FROM scenario_summary"""
    years, weather_years = warehouse.rows(sql)[0]
    sql = "SELECT region, [floor(10 * lowest_c), ceil(10 * highest_c)] FROM fitted_range"
    fitted = dict(warehouse.rows(sql))
    packed = [_case(results, case, years, weather_years) for case in cases]
    sets = [
        [
            own[name] | {"fittedRange": fitted.get(name), "isTotal": name == ALL_REGIONS}
            for own in packed
        ]
        for name in results.regions
    ]
    data = {
        "regions": results.regions,
        "cases": cases,
        "years": years,
        "periods": ["whole year", *results.seasons],
        "weatherYears": weather_years,
        "clock": wall_clock(years, results.study.timezone),
        "sets": sets,
        "leftOut": LEFT_OUT,
    }
    yield Widget("explorer", data)
