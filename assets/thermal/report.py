"""The thermal fit, as the report shows it."""

from collections.abc import Iterator

from assets.thermal.thermal_fit import THERMAL_DRIVERS, THERMAL_FIT, THERMAL_RESPONSE
from resources.warehouse import Warehouse
from weatheryears.report.document import Block, Chart, Columns, Grid, Text, megawatts
from weatheryears.thermal.charts import plot_response


def blocks(warehouse: Warehouse, region: str) -> Iterator[Block]:
    yield Text("The thermal model: each hour's load from its weather and that of the days before.")
    columns: Columns = {
        "first_date": ("From", "%Y-%m-%d"),
        "last_date": ("To", "%Y-%m-%d"),
        "r_squared": ("R\N{SUPERSCRIPT TWO}", ".3f"),
        "mape_pct": ("Mean hourly error, %", ".2f"),
        "rmse_mw": ("RMSE, MW", megawatts),
        "lowest_temperature_c": ("Coldest hour, \N{DEGREE SIGN}C", ".1f"),
        "highest_temperature_c": ("Hottest hour, \N{DEGREE SIGN}C", ".1f"),
    }
    yield Grid(warehouse.read(THERMAL_FIT, region), columns, "On the fitted hours")
    drivers = {
        "driver": ("Driver", None),
        "elasticity": ("Elasticity", ".2f"),
        "std_error": ("Standard error", ".2f"),
    }
    yield Grid(warehouse.read(THERMAL_DRIVERS, region), drivers, "Drivers")
    yield Chart.of(
        "The response to temperature",
        "Load above that of the mildest weather, in a steady spell. Dotted parts are extrapolated.",
        plot_response(warehouse.read(THERMAL_RESPONSE, region)),
    )
