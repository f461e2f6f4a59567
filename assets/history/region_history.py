"""A region's inputs in the form that whole-model fits take."""

from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.work import Work
from assets.history.drivers import DAILY_DRIVERS, REGRESSOR_KEYS, drivers_of
from assets.history.load_steps import LOAD_STEPS, steps_of
from assets.history.net_load import NET_LOAD, fitted_grid
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    daily_temperature_of,
    hourly_temperature_of,
    measured_days_of,
    normal_years_of,
    stations_of,
)
from assets.history.regional_weather import REGIONAL_WEATHER, weather_of
from assets.history.station_tables import STATION_HOURLY_TEMPERATURE
from weatheryears.forecaster import History

HISTORY_READS = [
    NET_LOAD,
    LOAD_STEPS,
    REGIONAL_TEMPERATURE,
    REGIONAL_HOURLY_TEMPERATURE,
    TEMPERATURE_YEARS,
    DAILY_DRIVERS,
    REGIONAL_WEATHER,
    STATION_HOURLY_TEMPERATURE,
]
HISTORY_KEYS = ["load", "driver", *REGRESSOR_KEYS]


def history_of(work: Work) -> History:
    """The load is as metered; a fit takes it `restated`. An event that is a step is no event."""
    region, stepped = work.region, set(work.read(LOAD_STEPS)["event"])
    return History(
        load_mw=fitted_grid(work),
        temperature_c=hourly_temperature_of(work),
        measured=measured_days_of(work),
        timezone=work.timezone,
        holidays=region.holidays,
        events={name: on for name, on in region.event_spans.items() if name not in stepped},
        drivers=drivers_of(work),
        elasticities=region.elasticities,
        normal_years=normal_years_of(work),
        daily_temperature_c=daily_temperature_of(work)["temperature_c"],
        steps=steps_of(work),
        weather=weather_of(work),
        stations_c=stations_of(work),
        weekend=region.weekend_numbers,
    )
