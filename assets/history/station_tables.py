"""What the regional temperature's stage finds out about single stations."""

from assets.engine.columns import DATE, HOUR_ENDING, STATION, TEMPERATURE_C
from resources.warehouse.table import Column, Table, measures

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
REANALYSIS_CORRECTIONS = Table(
    "reanalysis_corrections",
    "What is added to a reanalysis to make it a station's, by month and hour.",
    STATION,
    Column("month", "INTEGER", "1 to 12"),
    HOUR_ENDING,
    *measures(
        add_c="The mean over the whole reanalysis",
        coldest_add_c="The mean over the coldest twentieth of that month and hour",
        hottest_add_c="The mean over the hottest twentieth",
    ),
    asset=ASSET,
)
REANALYSIS_ERRORS = Table(
    "reanalysis_errors",
    "The corrected reanalysis against the station, on days left out of the correction.",
    STATION,
    Column("reanalysis", "VARCHAR", "The reanalysis that extends the station"),
    Column("measure", "VARCHAR", "hours, days, minima, maxima, coldest days or hottest days"),
    *measures(
        bias_c="Its mean less the station's",
        rmse_c="The root mean square error",
        raw_bias_c="The bias without the correction",
        raw_rmse_c="The root mean square error without it",
    ),
    Column("left_out", "VARCHAR", "years, or months if the two share too few years"),
    Column("learnt_days", "INTEGER", "The measured days that the correction rests on"),
    Column("supplied_days", "INTEGER", "The days that the station takes from the reanalysis"),
    asset=ASSET,
)
REANALYSIS_YEARS = Table(
    "reanalysis_years",
    "The years in which a corrected reanalysis stands in for stations.",
    Column("year", "INTEGER", "The calendar year"),
    Column("reanalysis_share", "DOUBLE", "The mean share of the stations' weight that it supplies"),
    asset=ASSET,
)
STATION_HOURLY_TEMPERATURE = Table(
    "station_hourly_temperature",
    "Each weighted station's hours, corrected and filled, where the weights are to be fitted.",
    STATION,
    DATE,
    HOUR_ENDING,
    TEMPERATURE_C,
    asset=ASSET,
)
STATION_TABLES = [
    STATION_MOVES,
    REANALYSIS_CORRECTIONS,
    REANALYSIS_ERRORS,
    REANALYSIS_YEARS,
    STATION_HOURLY_TEMPERATURE,
]
