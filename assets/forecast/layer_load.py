"""Layers in the forecast, each visible on its own."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from assets.engine.columns import FORECAST_YEAR, LAYER, LOAD_MW, TIME_UTC
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.forecast.layers import LAYERS_READS, Layers
from assets.inputs.raw_layers import RAW_LAYERS
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.lineage import REBUILD
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import year_hours
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.layers import size_in
from weatheryears.ensemble.scenarios import weather_shift
from weatheryears.errors import InputError, warn

LAYER_LOAD = Table(
    "layer_load",
    "Each layer in each hour of the forecast.",
    LAYER,
    FORECAST_YEAR,
    Column("weather_year", "INTEGER", "NULL for a layer that is the same in all of them"),
    TIME_UTC,
    LOAD_MW,
)


def stored_weather(study: Study, year: int, weather_years: Sequence[int]) -> list[tuple[int, int]]:
    """Each weather year with the shift that its stored scenario has."""
    settings = study.model_error
    return [(w, weather_shift(settings.seed, year, w, settings.shift_days)) for w in weather_years]


def _warn_of_signs(work: Work) -> None:
    past = work.read(RAW_LAYERS).groupby("layer")["load_mw"].sum()
    for layer in work.region.shaped_layers:
        future = layer.sign * sum(size_in(year, layer.sizes) for year in work.forecast_years)
        if past.get(layer.name, 0) * future < 0:
            warn(
                f"Layer '{layer.name}' has one sign in its `history` and the other in its "
                "forecast. For generation, give both as positive numbers and set "
                "is_generation = true."
            )


def build(work: Work) -> Iterator[Frames]:
    layers = Layers(work)
    _warn_of_signs(work)
    for year in work.forecast_years if layers.each else ():
        hours = year_hours(year, work.study.timezone)
        weather = stored_weather(work.study, year, work.weather_years)
        for name, traces in layers(year, weather).items():
            labels = work.weather_years if layers.each[name].follows_weather else [None]
            rows = {
                "layer": name,
                "forecast_year": year,
                "weather_year": pd.array(labels, "Int32").repeat(len(hours)),
                "time_utc": np.tile(hours, len(labels)),
                "load_mw": traces.ravel(),
            }
            yield {LAYER_LOAD: pd.DataFrame(rows)}


def stored_layers(
    warehouse: Warehouse, region: str, forecast_year: int, weather_years: list[int], timezone: str
) -> np.ndarray:
    """The sum of a region's layers: a row of real hours for each weather year."""
    hours = year_hours(forecast_year, timezone)
    total = np.zeros((len(weather_years), len(hours)))
    sql = """SELECT coalesce(weather_year, 0) AS year, load_mw FROM layer_load
        WHERE region = ? AND forecast_year = ?"""
    rows = warehouse.arrow(sql, region, forecast_year)
    traced = rows["year"].to_numpy()[:: len(hours)]
    if traced.any() and (lacking := set(weather_years) - set(traced)):
        raise InputError(
            f"layer_load was built without the weather years {spell_years(lacking)}. {REBUILD}"
        )
    # Summed in the order written, not by SQL, whose order and last digits vary from run to run.
    traces = rows["load_mw"].to_numpy().reshape(-1, len(hours))
    for year, trace in zip(traced, traces, strict=True):
        total[np.equal(weather_years, year) if year else slice(None)] += trace
    return total


STAGE = RegionalStage("forecast", [LAYER_LOAD], [RAW_LAYERS, *LAYERS_READS], build)
