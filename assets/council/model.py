"""The Council model's adapter."""

from collections.abc import Iterable

from assets.council import (
    allocation_factors,
    daily_fit,
    deviations,
    hourly_fit,
    report,
    weather_effects,
)
from assets.council.allocation_factors import ALLOCATION_FACTORS
from assets.council.daily_fit import (
    DAILY_COEFFICIENTS,
    DAILY_TERMS,
    deviation_of,
    regressors_of,
    specification_of,
)
from assets.council.deviations import DAILY_DEVIATIONS
from assets.council.weather_effects import WEATHER_EFFECTS
from assets.engine.model import Model
from assets.engine.work import Work
from assets.history.drivers import DAILY_DRIVERS
from assets.history.regional_temperature import REGIONAL_TEMPERATURE, daily_temperature_of
from resources.study.region import Region
from resources.warehouse import Warehouse
from weatheryears.council.daily import equation_of
from weatheryears.council.forecaster import CouncilForecaster
from weatheryears.forecaster import History
from weatheryears.report.document import Block


class Council(Model):
    name = "council"
    stages = (
        deviations.DAILY_STAGE,
        deviations.HOURLY_STAGE,
        daily_fit.STAGE,
        hourly_fit.STAGE,
        allocation_factors.STAGE,
        weather_effects.STAGE,
    )
    reads = (
        *(DAILY_COEFFICIENTS, DAILY_TERMS, DAILY_DEVIATIONS, WEATHER_EFFECTS, ALLOCATION_FACTORS),
        *(REGIONAL_TEMPERATURE, DAILY_DRIVERS),
    )
    checks = (daily_fit.CHECKS, hourly_fit.CHECKS, allocation_factors.CHECKS)
    keys = ("council",)

    def fit(self, history: History, region: Region) -> CouncilForecaster:
        return CouncilForecaster.fit(history, specification_of(region))

    def rebuild(self, work: Work) -> CouncilForecaster:
        settings, terms = work.region.council, work.read(DAILY_TERMS)
        were_chosen = len(terms) and isinstance(settings.terms, str)
        return CouncilForecaster(
            equation=equation_of(work.read(DAILY_COEFFICIENTS)),
            regressors=regressors_of(work),
            factors=work.read(ALLOCATION_FACTORS),
            temperature_c=daily_temperature_of(work)["temperature_c"],
            form=settings.deviation,
            deviation=deviation_of(work),
            effect=work.read(WEATHER_EFFECTS).set_index("date")["effect"],
            seen_terms=set(terms["term"][terms["status"] != "unseen"]) if were_chosen else None,
        )

    def summary(self, warehouse: Warehouse, region: str) -> str:
        sql = """SELECT statistic, value FROM daily_fit_statistics
            WHERE region = $1 AND estimator IN (
                SELECT estimator FROM daily_coefficients WHERE region = $1 AND is_used)"""
        fit = dict(warehouse.rows(sql, region))
        if not fit:
            return "given coefficients"
        sql = "SELECT term, coefficient FROM daily_coefficients WHERE region = ? AND is_used"
        terms = dict(warehouse.rows(sql, region))
        return (
            f"fitted on {fit['observations']:,.0f} days, R2 {fit['r_squared']:.3f}, standard error "
            f"{fit['standard_error']:.1%}, AR {terms['AR(1)']:.2f} and {terms['AR(2)']:.2f}"
            + (", GARCH errors" if "VARIANCE:C" in terms else "")
        )

    def report(self, warehouse: Warehouse, region: str) -> Iterable[Block]:
        return report.blocks(warehouse, region)

    def elasticities(self, warehouse: Warehouse) -> list[tuple[str, str, float]]:
        sql = """SELECT region, term, coefficient FROM daily_coefficients
            WHERE is_used AND term LIKE 'LOG(%'"""
        return warehouse.rows(sql)

    def vet(self, region: Region) -> None:
        if not region.council.daily_coefficients:
            specification_of(region)

    def own_settings(self, region: Region) -> str | None:
        return "given coefficients need" if self.has_given_parts(region) else None

    def has_given_parts(self, region: Region) -> bool:
        return bool(region.council.daily_coefficients or region.council.hourly_coefficients)

    def has_given_response(self, region: Region) -> bool:
        return bool(region.council.daily_coefficients)
