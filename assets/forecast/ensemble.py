"""From a model's load to finished scenarios: layers, reconciliation, and a summary of each."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assets.engine.work import blame
from assets.forecast.layer_load import stored_layers
from assets.forecast.scenario_replay import Replayed
from resources.study import Study
from resources.warehouse import Warehouse
from weatheryears.ensemble.reconciliation import reconcile
from weatheryears.ensemble.scenarios import energy_and_peak


@dataclass(frozen=True)
class Ensemble:
    """One region in one forecast year. Both parts have a row for each weather year."""

    region: str
    forecast_year: int
    load_mw: np.ndarray
    summary: pd.DataFrame


def finish(warehouse: Warehouse, study: Study, replayed: Replayed, kept: Sequence[int]) -> Ensemble:
    """Reconciliation sees every weather year replayed; only those in `kept` are returned."""
    name, year, zone = replayed.region, replayed.forecast_year, study.timezone
    about = replayed.about.to_pandas()
    layers = stored_layers(warehouse, name, year, about["weather_year"].tolist(), zone)
    load = replayed.load_mw.to_numpy().reshape(layers.shape) + layers
    offset, scale = 0.0, 1.0
    targets = next(region for region in study.region if region.name == name).reconcile
    if year in targets.years:
        with blame(f"{study.path}, region '{name}', {year}:"):
            offset, scale = reconcile(
                load, targets.energy_mwh.get(year), targets.median_peak_mw.get(year)
            )
        load = offset + scale * load
    summary = pd.concat([about, energy_and_peak(load, year, zone)], axis=1).assign(
        forecast_year=year,
        layers_mwh=layers.sum(axis=1),
        reconciled_offset_mw=offset,
        reconciled_scale=scale,
        # Replaying costs far less than storing, so the fingerprint is of the result itself: no
        # input can be forgotten, and one that changes nothing rebuilds nothing.
        fingerprint=[hashlib.sha256(zone.encode() + row.tobytes()).hexdigest() for row in load],
    )
    is_kept = summary["weather_year"].isin(kept).to_numpy()
    return Ensemble(name, year, load if is_kept.all() else load[is_kept], summary[is_kept])
