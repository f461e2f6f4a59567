"""Layers in the forecast, each visible on its own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assets.engine.columns import FORECAST_YEAR, LAYER, LOAD_MW, TIME_UTC
from assets.engine.horizon import LOAD_YEARS, TEMPERATURE_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, blame
from assets.history.regional_temperature import normal_years_of
from assets.inputs.raw_layers import LAYER_PROFILES, RAW_LAYERS
from resources.study.region import Layer
from resources.warehouse import Warehouse
from resources.warehouse.lineage import REBUILD
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.layers import Profile, scale_factor, table_shape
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


def _sizes(work: Work, layer: Layer) -> dict[int, float]:
    key, _, given = layer.size
    sizes = given if isinstance(given, dict) else dict.fromkeys(work.forecast_years, given)
    if lacking := set(work.forecast_years) - set(sizes):
        raise InputError(
            f"It has no `{key}` for {spell_years(lacking)}. Give each forecast year's, or one "
            "number for all (0 if it has closed)."
        )
    sizes = {year: layer.sign * sizes[year] for year in work.forecast_years}
    past = work.read(RAW_LAYERS)
    if past["load_mw"][past["layer"] == layer.name].sum() * sum(sizes.values()) < 0:
        warn(
            f"Layer '{layer.name}' has one sign in its `history` and the other in its forecast. "
            "For generation, give both as positive numbers and set is_generation = true."
        )
    return sizes


def _forecast(work: Work, layer: Layer) -> Iterator[pd.DataFrame]:
    zone, study = layer.timezone or work.timezone, work.study
    rows = work.read(LAYER_PROFILES)
    rows = rows[rows["layer"] == layer.name]
    profile = Profile(rows.set_index("time_utc")["value"], zone) if layer.profile else None
    for year, size in _sizes(work, layer).items():
        hours = year_hours(year, study.timezone)
        weather_years: list[int] | list[None] = [None]
        if profile and layer.by_weather_year:
            if lacking := set(work.weather_years) - set(profile.years):
                raise InputError(
                    f"Its `profile` lacks hours in the weather years {spell_years(lacking)}. "
                    "Extend it, or narrow `weather_years`."
                )
            weather_years = work.weather_years
            most, seed = study.model_error.shift_days, study.model_error.seed
            shape = np.concatenate(
                [
                    profile.by_date(year, w, study.timezone, weather_shift(seed, year, w, most))
                    for w in work.weather_years
                ]
            )
            # One scale for all weather years, so that a sunny year stays sunnier than a dull one.
            reference = profile.pooled(normal_years_of(work))
        elif profile:
            shape = reference = profile.by_weekday(year, study.timezone)
        else:
            shape = reference = table_shape(layer.shape or [1] * 24, to_local(hours, zone))
        yield pd.DataFrame(
            {
                "layer": layer.name,
                "forecast_year": year,
                "weather_year": pd.array(weather_years, "Int32").repeat(len(hours)),
                "time_utc": np.tile(hours, len(weather_years)),
                "load_mw": shape * scale_factor(reference, layer.size[1], size, len(hours)),
            }
        )


def build(work: Work) -> Iterator[Frames]:
    for layer in work.region.layer:
        with blame(f"Layer '{layer.name}':"):
            for rows in _forecast(work, layer):
                yield {LAYER_LOAD: rows}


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


STAGE = RegionalStage(
    "forecast", [LAYER_LOAD], [RAW_LAYERS, LAYER_PROFILES, LOAD_YEARS, TEMPERATURE_YEARS], build
)
