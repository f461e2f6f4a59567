"""The temperatures that the fit has seen."""

import pandas as pd

from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS, drivers_of
from assets.history.net_load import NET_LOAD, fitted_grid
from assets.history.regional_temperature import REGIONAL_HOURLY_TEMPERATURE, hourly_temperature_of
from assets.models import model_keys, model_of
from resources.warehouse.table import Column, Table
from weatheryears.errors import warn
from weatheryears.history import daily_mean, require_a_year

FITTED_RANGE = Table(
    "fitted_range",
    "The coldest and hottest hours that have load to learn from. Beyond them a model extrapolates.",
    Column("first_date", "DATE", "The first day with load, temperature and drivers"),
    Column("last_date", "DATE", "The last such day"),
    Column("lowest_c", "DOUBLE", "The coldest hour's regional temperature"),
    Column("highest_c", "DOUBLE", "The hottest hour's"),
)


def build(work: Work) -> Frames:
    region = work.region
    if not region.load or not region.station or model_of(work.study).has_given_response(region):
        return {}
    load = fitted_grid(work).dropna(how="all")
    temperature = hourly_temperature_of(work)
    require_a_year(pd.DatetimeIndex(daily_mean(load.asfreq("D")).dropna().index))
    seen = temperature.reindex(load.index).where(load.notna()).dropna(how="all")
    if region.driver:
        seen = seen[seen.index.isin(drivers_of(work).dropna().index)]
    if (lacking := len(load) - len(seen)) > 1:
        warn(
            f"{lacking:,} days of load lack temperature or a driver and are not fitted, which "
            f"leaves {len(seen) / 365.25:.1f} years. Extend those inputs if you can."
        )
    row = {
        "first_date": seen.index.min(),
        "last_date": seen.index.max(),
        "lowest_c": seen.min(axis=None),
        "highest_c": seen.max(axis=None),
    }
    return {FITTED_RANGE: pd.DataFrame([row] if len(seen) else [])}


STAGE = RegionalStage(
    "forecast",
    [FITTED_RANGE],
    [NET_LOAD, REGIONAL_HOURLY_TEMPERATURE, DAILY_DRIVERS],
    build,
    keys=["load", "station", "driver", *model_keys(), *REGRESSOR_KEYS],
)
