"""The thermal model's adapter."""

from collections.abc import Iterable

from assets.engine.horizon import TEMPERATURE_YEARS
from assets.engine.model import Model
from assets.engine.work import Work
from assets.history.drivers import DAILY_DRIVERS, drivers_of
from assets.history.regional_temperature import (
    REGIONAL_HOURLY_TEMPERATURE,
    REGIONAL_TEMPERATURE,
    hourly_temperature_of,
    measured_days_of,
    stations_of,
)
from assets.history.regional_weather import REGIONAL_WEATHER, weather_of
from assets.history.station_tables import STATION_HOURLY_TEMPERATURE
from assets.thermal import report
from assets.thermal.thermal_fit import MODEL_TABLES, STAGE
from resources.study.region import Region
from resources.warehouse import Warehouse
from weatheryears.forecaster import History
from weatheryears.report.document import Block
from weatheryears.thermal import ThermalModel
from weatheryears.thermal.forecaster import ThermalForecaster


class Thermal(Model):
    name = "thermal"
    stages = (STAGE,)
    reads = (
        *MODEL_TABLES,
        REGIONAL_TEMPERATURE,
        REGIONAL_HOURLY_TEMPERATURE,
        TEMPERATURE_YEARS,
        DAILY_DRIVERS,
        REGIONAL_WEATHER,
        STATION_HOURLY_TEMPERATURE,
    )

    def fit(self, history: History, region: Region) -> ThermalForecaster:
        return ThermalForecaster.fit(history)

    def rebuild(self, work: Work) -> ThermalForecaster:
        model = ThermalModel.from_tables({table.name: work.read(table) for table in MODEL_TABLES})
        record = hourly_temperature_of(work), measured_days_of(work)
        return ThermalForecaster(
            model, *record, drivers_of(work), weather_of(work), stations_of(work)
        )

    def summary(self, warehouse: Warehouse, region: str) -> str:
        sql = "SELECT days, r_squared, mape_pct FROM thermal_fit WHERE region = ?"
        days, r_squared, error = warehouse.rows(sql, region)[0]
        return f"thermal model on {days:,} days, R2 {r_squared:.3f}, mean hourly error {error:.1f}%"

    def report(self, warehouse: Warehouse, region: str) -> Iterable[Block]:
        return report.blocks(warehouse, region)

    def elasticities(self, warehouse: Warehouse) -> list[tuple[str, str, float]]:
        return warehouse.rows(
            "SELECT region, driver, elasticity FROM thermal_drivers WHERE NOT is_given"
        )

    def own_settings(self, region: Region) -> str | None:
        if region.station_weights == "fitted":
            return 'station_weights = "fitted" needs'
        is_given = any(driver.elasticity is not None for driver in region.driver)
        return "a given `elasticity` needs" if is_given else None
