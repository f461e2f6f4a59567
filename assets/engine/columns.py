"""Columns that several tables share: one name for each quantity."""

from resources.warehouse.table import Column

DATE = Column("date", "DATE", "The day on the region's wall clock")
FIRST_DATE = Column("first_date", "DATE", "The first day")
LAST_DATE = Column("last_date", "DATE", "The last day")
HOUR_ENDING = Column("hour_ending", "INTEGER", "1 to 24, on the region's wall clock")
TIME_UTC = Column("time_utc", "TIMESTAMP", "The hour's start in UTC")
TIME_LOCAL = Column("time_local", "TIMESTAMP", "The hour's start in the study's zone")
YEAR = Column("year", "INTEGER", "The calendar year")
FORECAST_YEAR = Column("forecast_year", "INTEGER", "The year whose calendar and economy apply")
WEATHER_YEAR = Column("weather_year", "INTEGER", "The year whose weather is replayed")
CASE_NAME = Column("case_name", "VARCHAR", "The case's name; base for the study as written")
STATION = Column("station", "VARCHAR", "The station's name in the study")
LAYER = Column("layer", "VARCHAR", "The layer's name in the study")
DRIVER = Column("driver", "VARCHAR", "The driver's name in the study")
LOAD_MW = Column("load_mw", "DOUBLE", "The hour's mean load")
TEMPERATURE_C = Column("temperature_c", "DOUBLE", "Air temperature")
TMIN_C = Column("tmin_c", "DOUBLE", "The day's lowest temperature")
TMAX_C = Column("tmax_c", "DOUBLE", "The day's highest temperature")
REASON = Column("reason", "VARCHAR", "Why the value was flagged; NULL if it was not")
TEST_YEAR = Column("test_year", "INTEGER", "The year predicted from earlier load only")
ACTUAL_MW = Column("actual_mw", "DOUBLE", "Net load; NULL where flagged or missing")
PREDICTED_MW = Column("predicted_mw", "DOUBLE", "The prediction, given the year's real weather")
ESTIMATOR = Column("estimator", "VARCHAR", "ols, ar2, garch, pooled_egls, or given")
COEFFICIENT_COLUMNS = (
    ESTIMATOR,
    Column("term", "VARCHAR", "The variable, in the paper's spelling"),
    Column("coefficient", "DOUBLE", "The estimate"),
    Column("std_error", "DOUBLE", "Its standard error"),
    Column("t_stat", "DOUBLE", "The estimate over its standard error"),
    Column("p_value", "DOUBLE", "Two-sided, against a coefficient of zero"),
)
TEST_COLUMNS = (
    Column("test", "VARCHAR", "breusch_godfrey (serial correlation) or arch_lm"),
    Column("lags", "INTEGER", "Days of lag tested"),
    Column("statistic", "DOUBLE", "The Lagrange multiplier statistic"),
    Column("p_value", "DOUBLE", "Small if the errors still have that pattern"),
)
