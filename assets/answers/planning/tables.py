"""The tables of a planner's answers."""

from assets.engine.columns import CASE_NAME, FORECAST_YEAR
from resources.warehouse.table import Column, Table, measures

NAME = "planning_peaks"
KEY = CASE_NAME, FORECAST_YEAR
PERIOD = Column("period", "VARCHAR", "year, or a season's name")

PLANNING_PEAKS = Table(
    NAME,
    "The peaks to plan on, from every weather year on each of the seven weekdays. With several "
    "regions, 'all regions' is their hourly sum, here and in the tables beside it.",
    *KEY,
    PERIOD,
    Column("uncertainty", "VARCHAR", "weather; or all, for weather, model error and level"),
    *measures(
        one_in_2_mw="Passed in half of the years",
        one_in_10_mw="Passed in one year of ten",
        one_in_20_mw="Passed in one year of twenty",
    ),
)
ENERGY_BANDS = Table(
    "energy_bands",
    "Each year's energy, with the uncertainty of weather, model error and level.",
    *KEY,
    Column("years_ahead", "INTEGER", "The forecast year less that of the last fitted load"),
    *measures(
        p10_mwh="One year in ten falls below it",
        p50_mwh="The median",
        p90_mwh="One year in ten passes it",
        level_sd_pct="The standard deviation of the modelled load's level",
        past_growth_pct="Fitted load's yearly growth at normal weather, less what the model knows",
    ),
    asset=NAME,
)
PEAK_PARTS = Table(
    "peak_parts",
    "What the 1-in-2 and 1-in-10 peaks under weather are made of, at the hours of those peaks.",
    *KEY,
    PERIOD,
    Column("one_in", "INTEGER", "2 or 10"),
    Column("part", "VARCHAR", "modelled, layer or reconciliation"),
    Column("layer", "VARCHAR", "A layer's name; NULL for the other parts"),
    Column("load_mw", "DOUBLE", "The parts add up to the peak"),
    Column("hour_ending", "INTEGER", "The commonest hour of those peaks, on the study's clock"),
    asset=NAME,
)
ASSUMED_GROWTH = Table(
    "assumed_growth",
    "The growth of the modelled load, by its cause. A region without rows is held level.",
    *KEY,
    Column("cause", "VARCHAR", "A driver, the fitted trend, or the study's `growth`"),
    Column("since", "DATE", "The last fitted day"),
    *measures(yearly_pct="This year over the year before", total_pct="This year over that day"),
    asset=NAME,
)
WRITES = [PLANNING_PEAKS, ENERGY_BANDS, PEAK_PARTS, ASSUMED_GROWTH]
