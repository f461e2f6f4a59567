"""Peak and energy tables, from one region and forecast year of stored scenarios at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

import numpy as np
import pandas as pd

from assets.answers import peak_tables as tables
from assets.engine.display import show_table
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS, StudyYears, study_years
from assets.engine.stage import Batch, Metadata, StudyStage
from assets.engine.work import Frames
from assets.forecast.layer_load import LAYER_LOAD, stored_layers
from assets.forecast.model_residuals import MODEL_RESIDUALS, model_error_from
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD, stored_load
from assets.forecast.weather_normal_load import WEATHER_NORMAL_HOURLY_LOAD
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, seasons_of
from resources.runs.cluster import Cluster
from resources.study import ALL_REGIONS, Study
from resources.study.region import Region
from resources.warehouse import Warehouse
from resources.warehouse.notices import Notice
from weatheryears.calendars.clock import grid_places, to_local, year_hours
from weatheryears.ensemble import peaks, views
from weatheryears.ensemble.model_error import ModelError

DRAWS = 5  # of model error for each scenario, to steady the statistics
YEARS_FOR_THE_TAIL = 20


@dataclass(frozen=True)
class Loads:
    """Real hours in MW. The first three have a row for each weather year; all add over regions."""

    stored: np.ndarray
    plain: np.ndarray  # without model error
    drawn: np.ndarray | None  # with it, DRAWS times over
    normal: np.ndarray
    layers: np.ndarray
    reconciliation: np.ndarray  # what it adds to normal load and layers

    def __add__(self, other: "Loads") -> "Loads":
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        sums: list = [None if a is None or b is None else a + b for a, b in pairs]
        return Loads(*sums)


def _read(
    warehouse: Warehouse,
    study: Study,
    region: Region,
    year: int,
    weather_years: list[int],
    error: ModelError | None,
) -> Loads:
    key, settings = (region.name, year), study.model_error
    stored = stored_load(warehouse, study, *key, weather_years)
    layers = stored_layers(warehouse, *key, weather_years, study.timezone)
    places = grid_places(year, study.timezone, study.zone_of(region))
    where = "WHERE region = ? AND forecast_year = ?"
    sql = f"SELECT load_mw FROM weather_normal_hourly_load {where}"
    normal = warehouse.arrow(sql, *key)["load_mw"].to_numpy()[places]
    sql = f"SELECT reconciled_offset_mw, reconciled_scale FROM scenario_summary {where}"
    offset, scale = warehouse.rows(sql, *key)[0]

    plain, drawn = stored, None
    if error:
        draws = [(draw, w) for draw in range(DRAWS) for w in weather_years]
        drawn = np.stack([error.draw(settings.seed, year, w, d).ravel()[places] for d, w in draws])
        drawn = drawn.reshape(DRAWS, *stored.shape)
        # The error is the model's, so it multiplies neither layers nor reconciliation's offset.
        fixed = offset + scale * (layers - error.lift_mw)
        modelled = (stored - fixed) / drawn[0] if settings.draws else stored - fixed
        drawn *= modelled
        drawn += fixed
        plain = modelled + fixed if settings.draws else stored
    usual = layers.mean(axis=0)
    return Loads(stored, plain, drawn, normal, usual, offset + (scale - 1) * (normal + usual))


@dataclass
class Tabulator:
    """One region's years in turn. It remembers the last, for winters that begin in it."""

    study: Study
    seasons: peaks.Seasons
    year: int = 0
    months: dict[str, pd.DataFrame] = field(default_factory=dict)
    days: views.Days | None = None

    def __call__(self, year: int, weather_years: list[int], loads: Loads) -> Frames:
        local = to_local(year_hours(year, self.study.timezone), self.study.timezone)
        last_months, last_days = (self.months, self.days) if self.year == year - 1 else ({}, None)
        self.year, self.months = year, {}
        self.days = days = views.Days(loads.stored, local, weather_years)

        def periods(kind: str, draws: np.ndarray, labels: list[int]) -> pd.DataFrame:
            months = (
                peaks.by_month(load, local, labels).assign(draw=i) for i, load in enumerate(draws)
            )
            self.months[kind] = pd.concat(months, ignore_index=True)
            return peaks.by_period(self.months[kind], last_months.get(kind), self.seasons)

        stored = plain = periods("stored", loads.stored[None], weather_years)
        if self.study.model_error.draws:
            plain = periods("plain", loads.plain[None], weather_years)
        statistics = [peaks.peak_statistics(plain).assign(has_model_error=False)]
        if loads.drawn is not None:
            drawn = periods("drawn", loads.drawn, weather_years)
            statistics.append(peaks.peak_statistics(drawn).assign(has_model_error=True))
        expected = loads.normal + loads.layers + loads.reconciliation
        normal = periods("normal", expected[None, None], [year]).set_index(peaks.PERIOD)["peak_mw"]
        comparison = {
            "weather_normal_mw": loads.normal.mean(),
            "layers_mw": loads.layers.mean(),
            "reconciliation_mw": loads.reconciliation.mean(),
            "scenario_mean_mw": loads.stored.mean(),
            "difference_pct": 100 * (loads.stored.mean() / expected.mean() - 1),
        }
        normal_days = views.Days(loads.normal[None], local, [year]).mean[year]
        frames = {
            tables.SCENARIO_PEAKS: stored,
            tables.PEAK_STATISTICS: pd.concat(statistics).join(
                normal.rename("weather_normal_peak_mw"), on=peaks.PERIOD
            ),
            tables.EXTREME_EVENTS: views.worst_events(
                days, last_days, self.study.extreme_days, self.seasons
            ),
            tables.DAILY_LOAD_RANGE: days.load_range()
            .assign(weather_normal_mw=normal_days)
            .reset_index(),
            tables.NORMAL_LOAD_COMPARISON: pd.DataFrame([comparison]),
            tables.LOAD_DURATION: views.load_duration(loads.stored),
            tables.DAY_SHAPES: views.day_shapes(loads.stored, days, self.seasons),
        }
        return {table: frame.assign(forecast_year=year) for table, frame in frames.items()}


def build(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    seasons, names = seasons_of(warehouse, study), [region.name for region in study.region]
    tabulators = {name: Tabulator(study, seasons) for name in [*names, ALL_REGIONS]}
    errors = {name: model_error_from(warehouse.read(MODEL_RESIDUALS, name)) for name in names}
    sql = """SELECT forecast_year, list(DISTINCT weather_year ORDER BY weather_year)
        FROM scenario_summary GROUP BY forecast_year ORDER BY forecast_year"""
    stored = warehouse.rows(sql)
    for year, weather_years in stored:
        total = None
        for region in study.region:
            loads = _read(warehouse, study, region, year, weather_years, errors[region.name])
            yield Batch.of(region.name, tabulators[region.name](year, weather_years, loads))
            total = loads if total is None else total + loads
        if total is not None and len(names) > 1:
            yield Batch.of(ALL_REGIONS, tabulators[ALL_REGIONS](year, weather_years, total))

    whole = ALL_REGIONS if len(names) > 1 else names[0]
    doubts = _doubts(study_years(warehouse, study), sum(len(own) for _, own in stored), seasons)
    yield Batch({}, [Notice(whole, "warning", doubt) for doubt in doubts])


def _doubts(years: StudyYears, built: int, seasons: peaks.Seasons) -> Iterator[str]:
    if built < len(years.partitions):
        yield (
            f"Only {built:,} of the study's {len(years.partitions):,} scenarios are built, and "
            "the peak tables rest on those. `weatheryears run` builds the others."
        )
    if (count := len(years.weather)) < YEARS_FOR_THE_TAIL:
        yield (
            f"{count} weather {'year is' if count == 1 else 'years are'} too few to show a 1-in-20 "
            "peak, which is probably understated. Supply a longer temperature record."
        )
    lacking = [
        f"consecutive {kind} years, such as {own[0] - 1}-{own[0]}"
        for kind, own in (("forecast", years.forecast), ("weather", years.weather))
        if not {year + 1 for year in own} & set(own)
    ]
    for name, months in seasons.items():
        if months[0] > months[-1] and lacking:
            yield (
                f"There are no peaks for the season '{name}', which begins in the year before. It "
                f"needs {', and '.join(lacking)}."
            )


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    sql = "SELECT * EXCLUDE (period_type, period) FROM peak_statistics WHERE period_type = 'year'"
    return {"annual peaks": show_table(warehouse.query(sql))}


READS = [
    *(SCENARIO_HOURLY_LOAD, LAYER_LOAD, MODEL_RESIDUALS, WEATHER_NORMAL_HOURLY_LOAD),
    *(REGIONAL_TEMPERATURE, TEMPERATURE_YEARS, LOAD_YEARS),
]
STAGE = StudyStage("answers", tables.WRITES, READS, build, describe=describe)
