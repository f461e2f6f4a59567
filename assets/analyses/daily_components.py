"""The trend under the weather, and when it broke."""

from assets.engine.columns import DATE, FIRST_DATE, LAST_DATE
from assets.engine.display import show_table
from assets.engine.stage import Metadata, RegionalStage
from assets.engine.work import Frames, Work, by_table
from assets.history.net_load import NET_LOAD, net_load_grid
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, daily_temperature_of
from resources.study import Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table, measures

NAME = "daily_components"
DAILY_COMPONENTS = Table(
    NAME,
    "Each day's mean load as the sum of its unobserved components.",
    DATE,
    *measures(
        load_mw="The day's mean net load",
        trend_mw="The level with its shifts, at average weather",
        trend_lower_mw="The lower end of its 95% interval",
        trend_upper_mw="The upper end",
        weekday_mw="The weekday's effect",
        annual_mw="The season's effect",
        holiday_mw="A holiday's effect",
        temperature_mw="The temperature's effect",
        outlier_mw="An outlier's size",
        irregular_mw="The rest",
        basic_structural_forecast_mw="That model's forecast of a held-back day",
        airline_forecast_mw="That model's forecast of a held-back day",
    ),
)
COMPONENT_MODELS = Table(
    "component_models",
    "The basic structural and airline models, compared.",
    Column("model", "VARCHAR", "basic_structural or airline"),
    FIRST_DATE,
    LAST_DATE,
    Column("fitted_days", "INTEGER", "Days in the fit"),
    Column("held_back_days", "INTEGER", "Days kept from it"),
    Column("uses_temperature", "BOOLEAN", "If not, the trend includes the weather"),
    *measures(
        log_likelihood="The exact diffuse one",
        aic="Akaike's criterion; lower is better",
        aicc="Its small-sample form",
        bic="Schwarz's criterion",
        caic="The consistent AIC",
        hqic="Hannan and Quinn's criterion",
        held_back_sae_mw="The sum of absolute errors on the held-back days",
        held_back_mape_pct="Their mean absolute error",
        one_step_rmse_mw="The root mean square error a day ahead",
        one_step_mape_pct="The mean absolute error a day ahead",
        ljung_box_p="Small if the residuals are correlated",
        jarque_bera_p="Small if they are not normal",
        equal_variance_p="Small if their variance changes",
    ),
    asset=NAME,
)
LOAD_BREAKS = Table(
    "load_breaks",
    "Outliers and shifts of level.",
    Column("kind", "VARCHAR", "outlier, level shift, gradual shift, temporary shift or rebound"),
    FIRST_DATE,
    LAST_DATE,
    *measures(size_mw="The change", std_error_mw="Its standard error", t_stat="Their ratio"),
    Column("event", "VARCHAR", "Text to paste into the region's `events`"),
    asset=NAME,
)
WRITES = [DAILY_COMPONENTS, COMPONENT_MODELS, LOAD_BREAKS]


def build(work: Work) -> Frames:
    from weatheryears.components import analyze_components  # slow to import, and seldom needed

    temperature = daily_temperature_of(work)["temperature_c"] if work.region.station else None
    return by_table(
        WRITES, analyze_components(net_load_grid(work), temperature, work.region.holidays)
    )


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    return {table.name: show_table(warehouse.read(table)) for table in WRITES[1:]}


STAGE = RegionalStage(
    "analyses",
    WRITES,
    [NET_LOAD, REGIONAL_TEMPERATURE],
    build,
    keys=["holidays", "station"],
    describe=describe,
    is_heavy=True,
)
