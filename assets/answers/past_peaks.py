"""The past that a forecast's peaks and energy run on from."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing

import numpy as np
import pandas as pd

from assets.engine.batch import Batch
from assets.engine.columns import YEAR
from assets.engine.horizon import TEMPERATURE_YEARS, weather_years
from assets.engine.stage import StudyStage, regional_work
from assets.engine.work import Work
from assets.forecast.cases import unchanged_cases
from assets.forecast.future import Future, future_reads
from assets.forecast.layers import FleetLayer, on_hours
from assets.history.drivers import DAILY_DRIVERS, drivers_of
from assets.history.fleet_history import FLEET_HISTORY
from assets.history.net_load import NET_LOAD
from assets.history.regional_temperature import periods_of
from assets.history.screened_load import SCREENED_LOAD
from resources.runs.cluster import Cluster
from resources.runs.sums import Sums
from resources.study import ALL_REGIONS, BASE, Study
from resources.warehouse import Warehouse, lineage
from resources.warehouse.table import Column, Table, measures
from weatheryears.calendars.clock import to_local, year_dates, year_hours
from weatheryears.ensemble.past import PastMonths, PastYear, past_peaks, peak_levels, pooled_weather
from weatheryears.errors import quietly
from weatheryears.screening.reasons import INTERRUPTED

PAST_PEAKS = Table(
    "past_peaks",
    "Each past year's and season's peak, layers included, as metered and at normal weather.",
    YEAR,
    Column("period", "VARCHAR", "year, or a season's name"),
    *measures(
        actual_peak_mw="The highest metered hour that screening did not refuse",
        normal_peak_mw="That year's median peak over the weather years, like a forecast's 1-in-2",
        metered_pct="The share of the period's hours that have load; under 90 there is no row",
        actual_mwh="The year's energy, with hours that lack load filled in; NULL for a season",
        normal_mwh="Its median over the weather years",
    ),
)
READS = [*future_reads(), SCREENED_LOAD, NET_LOAD, FLEET_HISTORY]


def _with_drivers_held(work: Work, years: list[int]) -> Work:
    """A replay takes whole years, which the drivers need not cover."""
    drivers = drivers_of(work)
    if drivers.empty:
        return work
    drivers = drivers.reindex(drivers.index.union(year_dates(*years))).bfill().ffill()
    return work.having({DAILY_DRIVERS: drivers.stack().reset_index(name="value")})


def _hours(work: Work, future: Future, years: list[int]) -> pd.DataFrame:
    """Each real hour of those years on the study's clock: its load's parts, and its prediction."""
    zone, dates = work.study.timezone, year_dates(*years)
    times = pd.DatetimeIndex(np.concatenate([year_hours(year, zone) for year in years]))
    table = work.read(NET_LOAD).set_index("time_utc")[["load_mw", "layers_mw"]].reindex(times)
    screened = work.read(SCREENED_LOAD).set_index("time_utc")
    served = screened["reported_mw"].where(screened["reason"] == INTERRUPTED)
    table["metered_mw"] = screened["load_mw"].fillna(served)
    fleets = work.read(FLEET_HISTORY).groupby("time_utc")["load_mw"].sum()
    table["shaped_mw"] = table["layers_mw"] - fleets.reindex(times, fill_value=0)
    grid = future.model.predict(dates.intersection(future.temperature_c.index)).reindex(dates)
    each = (on_hours(work, year, grid.loc[str(year)].to_numpy()[None])[0] for year in years)
    table["predicted_mw"] = np.concatenate(list(each))
    return table.set_axis(to_local(times, zone))


def replay_the_past(work: Work) -> Iterator[tuple[str, int, PastYear | PastMonths]]:
    """Each year's months and, for one region of several, the hours that their total needs."""
    known = pd.DatetimeIndex(work.read(NET_LOAD).dropna()["time_utc"])
    with_weather = work.read(TEMPERATURE_YEARS).query("days > 0")["year"]
    years = sorted(set(to_local(known, work.study.timezone).year) & set(with_weather))
    if not years:
        return
    with work.speaking(), quietly():
        future = Future(_with_drivers_held(work, years))
        table, weather = _hours(work, future, years), pooled_weather(work.weather_years)
        if table.dropna().empty:  # given coefficients need no load that meets the weather
            return
        table["level"] = peak_levels(table["load_mw"], table["predicted_mw"], table["layers_mw"])
        existed = set(work.read(FLEET_HISTORY)["layer"])
        fleets = [FleetLayer(work, fleet) for fleet in work.region.fleets if fleet.name in existed]
        for year in years:
            own = table[table.index.year == year]
            if (both := own[["load_mw", "predicted_mw"]].dropna()).empty:
                continue
            level = both["load_mw"].sum() / both["predicted_mw"].sum()
            shaped = own["shaped_mw"].fillna(own["shaped_mw"].mean()).to_numpy()
            layers = sum((fleet(year, weather) for fleet in fleets), shaped[None])
            modelled = future.modelled(year, weather)
            estimate = level * own["predicted_mw"].to_numpy() + layers.mean(axis=0)
            metered = own["metered_mw"].to_numpy()
            past = PastYear(
                metered,
                np.array([np.nanmean(np.where(np.isnan(metered), estimate, metered)) * len(own)]),
                own["level"].to_numpy() * modelled + layers,
                level * modelled.sum(axis=1) + layers.sum(axis=1),
            )
            yield work.region.name, year, PastMonths.of(past, pd.DatetimeIndex(own.index))
            if len(work.study.region) > 1:
                yield ALL_REGIONS, year, past


def _replayed(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    months: dict[str, dict[int, PastMonths]] = {}
    regions_in, zone = Counter[int](), study.timezone
    cluster = cluster.for_a_total(len(study.region), len(weather_years(warehouse, study)))
    with closing(Sums(study.out)) as sums:
        works = regional_work(warehouse, study, READS)
        for region, year, done in cluster.chain(replay_the_past, works):
            if isinstance(done, PastMonths):
                months.setdefault(region, {})[year] = done
                continue
            regions_in[year] += 1
            for field, values in done._asdict().items():
                sums.add((year, field), values)
        for year in sorted(y for y, count in regions_in.items() if count == len(study.region)):
            total = PastYear(*(sums[year, field] for field in PastYear._fields))
            local = to_local(year_hours(year, zone), zone)
            months.setdefault(ALL_REGIONS, {})[year] = PastMonths.of(total, local)
    seasons = periods_of(warehouse, study)
    for region, years in months.items():
        yield Batch.of(region, {PAST_PEAKS: pd.DataFrame(past_peaks(years, seasons))})


def build(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    """An edit to the future alone, such as a layer's size, keeps the rows as they are."""
    builds, name = lineage.builds(warehouse), PAST_PEAKS.name
    existed = warehouse.rows("SELECT DISTINCT region, layer FROM fleet_history")
    mark = lineage.hash_of(
        lineage.code_hash(),
        study.settings("layer", "case"),
        {table.asset: builds[table.asset].content_hash for table in READS},
        [repr(f) for r in study.region for f in r.fleets if (r.name, f.name) in existed],
    )
    is_same = unchanged_cases(warehouse, name, {BASE: mark})
    if is_same and name in builds and lineage.is_as_built(warehouse, [PAST_PEAKS], builds[name]):
        return iter([Batch({name: warehouse.arrow(f"FROM {name}")})])
    return _replayed(warehouse, study, cluster)


STAGE = StudyStage("answers", [PAST_PEAKS], READS, build)
