"""How the shape of the day is changing."""

from assets.engine.columns import DATE, FIRST_DATE, LAST_DATE
from assets.engine.stage import RegionalStage
from assets.engine.work import Frames, Work, by_table
from assets.history.net_load import NET_LOAD, net_load_grid
from resources.warehouse.table import Column, Table, measures

NAME = "daily_profiles"
DAY_START = Column("day_start_hour", "INTEGER", "The clock hour at which the fitted day begins")
PARAMETER = Column("parameter", "VARCHAR", "A column of daily_profiles, which gives the unit")
WRITES = [
    Table(
        NAME,
        "Each day as a base load and two bells. The parameters are NULL unless it has two peaks.",
        DATE,
        DAY_START,
        *measures(
            base_mw="The load under both bells",
            morning_mwh="The energy of the morning's bell",
            morning_hour="Its centre",
            morning_width_h="Its standard deviation",
            evening_mwh="The energy of the evening's bell",
            evening_hour="Its centre",
            evening_width_h="Its standard deviation",
        ),
        Column("shape", "VARCHAR", "two peaks, one peak, irregular or incomplete"),
        *measures(
            r_squared="The share of the day's variance explained",
            rmse_mw="The root mean square residual",
            worst_residual_mw="The largest residual",
        ),
    ),
    Table(
        "profile_day_starts",
        "The search for the hour at which a day begins.",
        DAY_START,
        FIRST_DATE,
        LAST_DATE,
        Column("days", "INTEGER", "Days compared"),
        *measures(sum_worst_residual_mw="The criterion", worst_residual_mw="The worst of all"),
        Column("chosen", "BOOLEAN", "Whether this start won"),
        asset=NAME,
    ),
    Table(
        "profile_anova",
        "A sequential analysis of variance of each parameter on the calendar.",
        PARAMETER,
        Column("term", "VARCHAR", "A factor, an interaction, or the whole model"),
        Column("degrees_of_freedom", "INTEGER", "The term's"),
        *measures(
            sum_squares="After the terms before it",
            f_stat="The F statistic",
            p_value="Too small, since neighbouring days are alike",
            r_squared="The share of variance explained",
            cohens_f2="Cohen's effect size",
        ),
        Column("r_squared_size", "VARCHAR", "The size class of r_squared"),
        Column("cohens_f2_size", "VARCHAR", "The size class of cohens_f2"),
        asset=NAME,
    ),
    Table(
        "profile_pairs",
        "Bonferroni comparisons of each factor's levels.",
        PARAMETER,
        Column("factor", "VARCHAR", "Month, weekday, holiday or school holiday"),
        Column("first", "VARCHAR", "One level"),
        Column("second", "VARCHAR", "Another"),
        *measures(difference="First less second", t_stat="Over its error", p_value="Adjusted"),
        Column("significant", "BOOLEAN", "At 5%"),
        asset=NAME,
    ),
    Table(
        "profile_trends",
        "Each parameter over time.",
        PARAMETER,
        DATE,
        *measures(
            value="As fitted",
            mean_100_days="Its centred mean",
            deseasonalized="Without the calendar's effects",
            deseasonalized_mean_100_days="The centred mean of that",
        ),
        asset=NAME,
    ),
]


def build(work: Work) -> Frames:
    from weatheryears.profiles import analyze_profiles  # slow to import, and seldom needed

    school = [dates.span for dates in work.region.school_holidays]
    return by_table(WRITES, analyze_profiles(net_load_grid(work), work.region.holidays, school))


STAGE = RegionalStage(
    "analyses", WRITES, [NET_LOAD], build, keys=["holidays", "school_holidays"], is_heavy=True
)
