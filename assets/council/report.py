"""The Council's fit, as the report shows it."""

from collections.abc import Iterator

import pandas as pd

from assets.council.daily_fit import DAILY_COEFFICIENTS, DAILY_FIT_STATISTICS, DAILY_FIT_TESTS
from assets.council.weather_effects import WEATHER_EFFECTS
from resources.warehouse import Warehouse
from weatheryears.report.charts import plot_range_by_day
from weatheryears.report.document import Block, Grid, Plot, Text

ESTIMATOR = {"estimator": ("Estimator", None)}
STATISTICS = {
    "observations": ("Days", ",.0f"),
    "r_squared": ("R\N{SUPERSCRIPT TWO}", ".3f"),
    "standard_error": ("Standard error", ".2%"),
    "akaike": ("AIC", ".3f"),
    "durbin_watson": ("Durbin-Watson", ".2f"),
    "largest_root_modulus": ("Largest AR root", ".2f"),
    "breusch_godfrey": ("Breusch-Godfrey p", ".3f"),
    "arch_lm": ("ARCH LM p", ".3f"),
}


def blocks(warehouse: Warehouse, region: str) -> Iterator[Block]:
    used = warehouse.read(DAILY_COEFFICIENTS, region).query("is_used")
    yield Text(
        "The Council's model: the logarithm of each day's load on seasons, weekdays, holidays, "
        "growth and the temperature's departure from normal. Estimator in use: "
        f"{used['estimator'].iloc[0]}."
    )
    statistics = warehouse.read(DAILY_FIT_STATISTICS, region).pivot(
        index="estimator", columns="statistic", values="value"
    )
    tests = warehouse.read(DAILY_FIT_TESTS, region).pivot(
        index="estimator", columns="test", values="p_value"
    )
    table = pd.concat([tests, statistics], axis=1).sort_index(key=lambda names: names != "ols")
    caption = "The daily equation. A small p means that the errors still have that pattern."
    yield Grid(table.reset_index(), ESTIMATOR | STATISTICS, caption)
    effect = warehouse.read(WEATHER_EFFECTS, region).set_index("date")["effect"]
    yield Plot(
        "What weather does to a day's load",
        "The band is the range of the recorded weather on each day of the year.",
        plot_range_by_day(100 * (effect - 1), "Change from normal load, %"),
    )
    columns = {
        "term": ("Term", None),
        "coefficient": ("Coefficient", ".4g"),
        "std_error": ("Standard error", ".2g"),
        "p_value": ("p", ".3f"),
    }
    main = used[~used["term"].str.fullmatch(r"[SC]\d+(_W)?(\*[SC]\d)?")]
    yield Grid(main, columns, "Its terms, apart from those of season and weekday alone")
