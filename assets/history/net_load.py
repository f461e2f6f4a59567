"""The load that the models learn from."""

from dataclasses import replace

import pandas as pd

from assets.engine.check import Check, Findings
from assets.engine.columns import TIME_UTC
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS, drivers_of
from assets.history.load_steps import LOAD_STEPS, find_steps
from assets.history.regional_temperature import REGIONAL_HOURLY_TEMPERATURE
from assets.history.screened_load import (
    LAYER_READS,
    SCREENED_LOAD,
    layer_history_of,
    surroundings_of,
)
from assets.history.station_tables import STATION_MOVES
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.calendars.clock import to_grid, to_local
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError, warn
from weatheryears.hollow import NIGHT_HOURS, lift_mw

AMPLE_YEARS = 4
LEAST_COVERAGE = 0.9

NET_LOAD = Table(
    "net_load",
    "The region's hourly load less its layers.",
    TIME_UTC,
    Column("reported_mw", "DOUBLE", "The sum of the load entries"),
    Column("layers_mw", "DOUBLE", "The sum of the layers' histories"),
    Column("load_mw", "DOUBLE", "Net load; NULL where flagged or unknown"),
    Column("in_fit_years", "BOOLEAN", "Whether the hour lies in `fit_years`"),
)


def build(work: Work) -> Frames:
    region = work.region
    if not region.load:
        return {}
    table = work.read(SCREENED_LOAD).set_index("time_utc")
    layers = layer_history_of(work)
    table["layers_mw"] = 0.0 if layers is None else layers
    table["load_mw"] -= table["layers_mw"]

    local = to_local(pd.DatetimeIndex(table.index), work.timezone)
    have = local.year.unique().tolist()
    asked = region.fit_years.among(have) if region.fit_years else have
    if not set(asked) & set(have):
        raise InputError(f"`fit_years` has no load, which covers {spell_years(have)}. Edit it.")
    if lacking := set(asked) - set(have):
        warn(f"`fit_years` takes in {spell_years(lacking)}, where there is no load.")
    table["in_fit_years"] = fitted = local.year.isin(asked)

    if unknown := int(table["layers_mw"][fitted].isna().sum()):
        warn(f"{unknown:,} hours of load lie outside a layer's `history` and are not fitted.")
    wrong = (table["load_mw"] <= 0).to_numpy() & fitted
    if lift_mw(table["load_mw"].to_numpy(float), local.hour.to_numpy()):
        wrong &= local.hour.isin(NIGHT_HOURS)
    if wrong.any():
        first = table[wrong].iloc[0]
        less = f" less {first['layers_mw']:,.1f} MW of layers" if layers is not None else ""
        raise InputError(
            f"Load is not positive in {wrong.sum():,} hours, not just at sunny middays: "
            f"{first['reported_mw']:,.1f} MW{less} at {local[wrong][0]:%Y-%m-%d %H:%M} local. "
            "Correct the load or the layers, or `drop` those dates."
        )
    frames = {NET_LOAD: table.reset_index()}
    if region.station:
        grid = to_grid(table["load_mw"][fitted], work.timezone)
        history = replace(
            surroundings_of(work),
            load_mw=grid,
            drivers=drivers_of(work),
            elasticities=region.elasticities,
        )
        moves = work.read(STATION_MOVES).query("is_warned")["first_date"]
        frames[LOAD_STEPS] = find_steps(history, region, moves)
    return frames


def net_load_grid(work: Work) -> pd.DataFrame:
    """All net load, on the wall clock."""
    return to_grid(work.read(NET_LOAD).set_index("time_utc")["load_mw"], work.timezone)


def fitted_grid(work: Work) -> pd.DataFrame:
    """Net load in the fit years, on the wall clock."""
    if not work.region.load:
        raise InputError(
            "There is no load to fit. Add a [[region.load]]. Only the Council's model can do "
            "without, given both `daily_coefficients` and `hourly_coefficients`."
        )
    rows = work.read(NET_LOAD)
    return to_grid(rows[rows["in_fit_years"]].set_index("time_utc")["load_mw"], work.timezone)


def load_covers_the_fit(warehouse: Warehouse, study: Study) -> Findings:
    """The fitted load spans four years or more, and nine hours in ten have a value."""
    sql = """SELECT region, count(load_mw), date_diff('hour', min(time_utc), max(time_utc)) + 1
        FROM net_load WHERE in_fit_years GROUP BY region ORDER BY region"""
    for region, hours, span in warehouse.rows(sql):
        if round(hours / 8766, 1) < AMPLE_YEARS:
            finding = (
                f"The fit rests on only {hours / 8766:.1f} years of load, so growth and the "
                "response to extreme weather are uncertain. Supply more if you can."
            )
            yield region, finding
        if hours < LEAST_COVERAGE * span:
            finding = f"{1 - hours / span:.0%} of the hours in the fitted span have no usable load."
            yield region, finding


STAGE = RegionalStage(
    "history",
    [NET_LOAD, LOAD_STEPS],
    [SCREENED_LOAD, *LAYER_READS, REGIONAL_HOURLY_TEMPERATURE, STATION_MOVES, DAILY_DRIVERS],
    build,
    keys=["load", "station", "driver", "fit_years", "find_steps", *REGRESSOR_KEYS],
    is_heavy=True,
)
CHECKS = [Check(NET_LOAD.name, load_covers_the_fit)]
