"""What the regional temperature's stage finds out about single stations."""

from assets.engine.columns import STATION
from resources.warehouse.table import Column, Table

ASSET = "regional_temperature"

STATION_MOVES = Table(
    "station_moves",
    "Lasting steps in a station against the others, which no correction has yet mended.",
    STATION,
    Column("first_date", "DATE", "The first day at the new level"),
    Column("size_c", "DOUBLE", "How much higher the station reads from then on"),
    Column("or_station", "VARCHAR", "Another that may have moved the opposite way instead"),
    Column("regional_c", "DOUBLE", "The most by which the station's moves shift the region"),
    Column("is_warned", "BOOLEAN", "Whether that is enough for a warning"),
    Column("corrections", "VARCHAR", "The line of the study that mends all the station's moves"),
    asset=ASSET,
)
