"""Layers' histories, which are taken out of load before the fit, and their profiles."""

import pandas as pd

from assets.engine.columns import LAYER, LOAD_MW, TIME_UTC
from assets.engine.horizon import LOAD_YEARS
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, blame, stack
from resources.study.layers import Layer
from resources.study.region import Region
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.ensemble.layers import scale_factor, table_shape
from weatheryears.reading import Source, read_layer

RAW_LAYERS = Table(
    "raw_layers", "Each layer's hourly history. Generation is negative.", LAYER, TIME_UTC, LOAD_MW
)
LAYER_PROFILES = Table(
    "layer_profiles",
    "Each layer's `profile` as read, before it is scaled.",
    LAYER,
    TIME_UTC,
    Column("value", "DOUBLE", "Only its shape counts"),
    asset=RAW_LAYERS.name,
)


def _read(work: Work, layer: Layer, source: Source) -> pd.DataFrame:
    label = f"layer '{layer.name}'"
    return work.read_source(read_layer, source, label, layer.timezone).values


def _history(work: Work, layer: Layer) -> pd.DataFrame:
    if isinstance(layer.history, Source):
        return _read(work, layer, layer.history)
    levels = layer.history
    if not isinstance(levels, dict):
        levels = dict.fromkeys(work.read(LOAD_YEARS)["year"], levels or 0)
    frames = []
    for year, mean_mw in sorted(levels.items()):
        hours = year_hours(year, work.timezone)
        shape = table_shape(
            layer.shape or [1] * 24, to_local(hours, layer.timezone or work.timezone)
        )
        load = shape * scale_factor(shape, "mean_mw", mean_mw, len(hours))
        frames.append(pd.DataFrame({"time_utc": hours, "load_mw": load}))
    return stack(frames)


def build(work: Work) -> Frames:
    histories, profiles = [], []
    for layer in work.region.shaped_layers:
        with blame(f"Layer '{layer.name}':"):
            if layer.history is not None and len(hours := _history(work, layer)):
                histories.append(
                    hours.assign(layer=layer.name, load_mw=layer.sign * hours["load_mw"])
                )
            if layer.profile:
                hours = _read(work, layer, layer.profile)
                profiles.append(hours.assign(layer=layer.name, value=hours["load_mw"]))
    return {RAW_LAYERS: stack(histories), LAYER_PROFILES: stack(profiles)}


def _sources(region: Region) -> list[Source]:
    given = (source for layer in region.shaped_layers for source in (layer.history, layer.profile))
    return [source for source in given if isinstance(source, Source)]


STAGE = RegionalStage(
    "inputs", [RAW_LAYERS, LAYER_PROFILES], [LOAD_YEARS], build, keys=["layer"], sources=_sources
)
