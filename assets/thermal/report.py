"""The thermal fit, as the report shows it."""

from collections.abc import Iterator

from assets.thermal.more_weather import LABELS, THERMAL_STATION_WEIGHTS, THERMAL_VARIABLES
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
    yield from _variables(warehouse, region)
    yield from _stations(warehouse, region)
    yield Chart.of(
        "The response to temperature",
        "Load above that of the mildest weather, in a steady spell. Dotted parts are extrapolated.",
        plot_response(warehouse.read(THERMAL_RESPONSE, region)),
    )


def _variables(warehouse: Warehouse, region: str) -> Iterator[Block]:
    rows = warehouse.read(THERMAL_VARIABLES, region)
    if rows.empty:
        return
    yield Text(
        "Humidity, wind and sun are each kept only if they lower the error on load that was left "
        "out of a trial fit. One that was measured for under a year is not tried."
    )
    columns: Columns = {
        "variable": ("Variable", None),
        "is_kept": ("Kept", None),
        "left_out": ("Left out", None),
        "error_without_pct": ("Hourly error without it, %", ".2f"),
        "error_with_pct": ("With it, %", ".2f"),
        "gain_pct": ("Share of the error saved, %", ".1f"),
    }
    rows["variable"] = rows["variable"].map(LABELS)
    rows["is_kept"] = rows["is_kept"].map({True: "yes", False: "no"})
    yield Grid(rows, columns, "Weather beside temperature")


def _stations(warehouse: Warehouse, region: str) -> Iterator[Block]:
    columns: Columns = {
        "station": ("Station", None),
        "heating_weight": ("Heating", ".2f"),
        "cooling_weight": ("Cooling", ".2f"),
        "given_heating_weight": ("As given, heating", ".2f"),
        "given_cooling_weight": ("As given, cooling", ".2f"),
    }
    if len(rows := warehouse.read(THERMAL_STATION_WEIGHTS, region)):
        yield Grid(rows, columns, "Fitted station weights")
