"""A region's inputs in the form that whole-model fits take."""

from functools import partial

from assets.council.daily_fit import specification_of
from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.work import Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS, regressors_of
from assets.history.net_load import NET_LOAD, fitted_grid
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    hourly_temperature_of,
    measured_days_of,
    normal_years_of,
)
from resources.study.region import Region
from weatheryears.backtest import MODELS, Fit, History
from weatheryears.backtest.models import CouncilForecaster

HISTORY_READS = [
    NET_LOAD,
    REGIONAL_TEMPERATURE,
    REGIONAL_HOURLY_TEMPERATURE,
    TEMPERATURE_YEARS,
    DAILY_DRIVERS,
]
HISTORY_KEYS = ["load", "driver", *REGRESSOR_KEYS]


def history_of(work: Work) -> History:
    region = work.region
    return History(
        load_mw=fitted_grid(work),
        temperature_c=hourly_temperature_of(work),
        measured=measured_days_of(work),
        timezone=work.timezone,
        holidays=region.holidays,
        events=region.event_spans,
        drivers=regressors_of(work).drivers,
        elasticities={d.name: d.elasticity for d in region.driver if d.elasticity is not None},
        normal_years=normal_years_of(work),
        daily_temperature_c=daily_temperature_of(work)["temperature_c"],
    )


def models_of(region: Region) -> dict[str, Fit]:
    """Every model by name, the Council's with the region's own settings."""
    return MODELS | {"council": partial(CouncilForecaster, specification=specification_of(region))}
