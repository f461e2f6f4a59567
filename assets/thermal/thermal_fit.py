"""The thermal model, as tables from which it can be rebuilt."""

from assets.engine.columns import DRIVER, HOUR_ENDING
from assets.engine.display import show_plot, show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work, by_table
from assets.history.region_history import HISTORY_KEYS, HISTORY_READS, history_of
from assets.thermal.more_weather import MORE_WEATHER_TABLES, notes
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.notices import Notice
from resources.warehouse.table import Column, Table
from weatheryears.thermal.charts import plot_response
from weatheryears.thermal.forecaster import ThermalForecaster

NAME = "thermal_fit"
TERM = Column("term", "VARCHAR", "The variable's name")
THERMAL_FIT = Table(
    NAME,
    'The thermal model\'s span and in-sample errors. Empty unless model = "thermal".',
    Column("timezone", "VARCHAR", "The region's zone"),
    Column("holidays", "VARCHAR", "Its holiday calendar"),
    Column("normal_years", "VARCHAR", "The years that define normal weather"),
    Column("first_date", "DATE", "The first fitted day"),
    Column("last_date", "DATE", "The last fitted day"),
    Column("lowest_temperature_c", "DOUBLE", "The coldest fitted hour"),
    Column("highest_temperature_c", "DOUBLE", "The hottest fitted hour"),
    Column("days", "INTEGER", "Days fitted"),
    Column("hours", "INTEGER", "Hours fitted"),
    Column("mape_pct", "DOUBLE", "Mean absolute error"),
    Column("bias_pct", "DOUBLE", "Mean error"),
    Column("rmse_mw", "DOUBLE", "Root mean square error"),
    Column("r_squared", "DOUBLE", "Share of the hours' variance explained"),
)
THERMAL_DRIVERS = Table(
    "thermal_drivers",
    "How load answers to each driver.",
    DRIVER,
    Column("elasticity", "DOUBLE", "Percent of load for each percent of the driver"),
    Column("std_error", "DOUBLE", "NULL if given"),
    Column("is_given", "BOOLEAN", "Whether the study sets it"),
    Column("reference_level", "DOUBLE", "The level at which the driver has no effect"),
    asset=NAME,
)
MODEL_TABLES = [
    THERMAL_FIT,
    Table(
        "thermal_calendar",
        "Each calendar term's MW at each hour.",
        TERM,
        HOUR_ENDING,
        Column("coefficient_mw", "DOUBLE", "Before level and drivers multiply it"),
        asset=NAME,
    ),
    Table(
        "thermal_weather",
        "The straight pieces of the response to temperature.",
        Column("hours", "VARCHAR", "For measured or for rebuilt hourly temperature"),
        Column("temperature_index", "VARCHAR", "The hour's own, or which mean of it"),
        Column("side", "VARCHAR", "Whether the piece answers to cold or to heat"),
        Column("segment", "INTEGER", "The piece's number"),
        Column("times", "VARCHAR", "What multiplies it, such as a season or a day off"),
        HOUR_ENDING,
        Column("start_c", "DOUBLE", "Where the piece starts"),
        Column("width_c", "DOUBLE", "How far it runs"),
        Column("mw_per_c", "DOUBLE", "Its slope"),
        asset=NAME,
    ),
    Table(
        "thermal_level",
        "The slowly bending level.",
        TERM,
        Column("log_coefficient", "DOUBLE", "Its effect on the logarithm of the level"),
        asset=NAME,
    ),
    THERMAL_DRIVERS,
    Table(
        "thermal_special_days",
        "The holidays that the fit saw, the events, and a weekend other than Saturday and Sunday.",
        Column("kind", "VARCHAR", "holiday, event or weekend"),
        Column("name", "VARCHAR", "Its name, or the weekend's days"),
        Column("first_date", "DATE", "An event's first day"),
        Column("last_date", "DATE", "An event's last day"),
        asset=NAME,
    ),
    *MORE_WEATHER_TABLES,
]
THERMAL_RESPONSE = Table(
    "thermal_response",
    "The response curves: the weather's MW in a steady spell, on a workday.",
    Column("month", "INTEGER", "1 to 12"),
    HOUR_ENDING,
    Column("temperature_c", "DOUBLE", "That hour's temperature"),
    Column("weather_mw", "DOUBLE", "Load above that of the mildest weather"),
    Column("is_fitted", "BOOLEAN", "False beyond the temperatures fitted at that hour"),
    asset=NAME,
)


def build(work: Work) -> Frames:
    fitted = ThermalForecaster.fit(history_of(work).restated())
    work.notices.extend(Notice(work.region.name, "note", note) for note in notes(fitted))
    model = fitted.model
    return {**by_table(MODEL_TABLES, model.to_tables()), THERMAL_RESPONSE: model.response_curves()}


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    name = study.region[0].name
    return {
        "fit": show_table(warehouse.read(THERMAL_FIT)),
        "drivers": show_table(warehouse.read(THERMAL_DRIVERS)),
        f"plot: {name}": show_plot(plot_response(warehouse.read(THERMAL_RESPONSE, name))),
    }


STAGE = RegionalStage(
    "thermal",
    [*MODEL_TABLES, THERMAL_RESPONSE],
    HISTORY_READS,
    build,
    keys=HISTORY_KEYS,
    describe=describe,
    model="thermal",
    is_heavy=True,
)
