"""What a study file may say about a region."""

from datetime import date
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from resources.study.layers import AnyLayer, Fleet, Layer
from resources.study.station import Station
from resources.study.values import (
    Calendar,
    DateRange,
    Name,
    Number,
    OpenYears,
    Rate,
    Screened,
    Section,
    Year,
    Zone,
    distinct,
)
from weatheryears.calendars.special_days import Events
from weatheryears.calendars.years import LATEST
from weatheryears.keys import added
from weatheryears.reading import Source

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Event(DateRange):
    """Without `end` it lasts for good. A `kind` says how it changes the size of the system."""

    name: Name
    end: date = date(LATEST, 12, 31)
    kind: Literal["share", "block"] | None = added()

    @property
    def lasts(self) -> bool:
        return self.end == date(LATEST, 12, 31)


def _spelt_alike(events: list[Event]) -> list[Event]:
    """One name may have many ranges, but two names must not make one term."""
    distinct(list({event.name: event for event in events}.values()))
    for event in events:
        if event.kind and sum(other.name == event.name for other in events) > 1:
            raise ValueError(
                f"'{event.name}' has a `kind`, so give each of its ranges its own name"
            )
    return events


class Driver(Source):
    name: Name
    values: (
        dict[Annotated[str, Field(pattern=r"^(18|19|20|21)\d\d(-(0[1-9]|1[0-2]))?$")], Number]
        | None
    ) = None
    growth: Rate | None = None
    elasticity: Number | None = None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if bool(self.values) == bool(self.model_fields_set & set(Source.model_fields)):
            raise ValueError("give the driver either `values` or a source (`files`), not both")
        if len({len(period) for period in self.values or {}}) > 1:
            raise ValueError("`values` mixes years and months; give all by year or all by month")
        return self


class Reconcile(Section):
    energy_mwh: dict[Year, Annotated[Number, Field(gt=0)]] = {}
    median_peak_mw: dict[Year, Annotated[Number, Field(gt=0)]] = {}

    @property
    def years(self) -> set[int]:
        return {*self.energy_mwh, *self.median_peak_mw}

    def of(self, year: int) -> tuple[float | None, float | None]:
        return self.energy_mwh.get(year), self.median_peak_mw.get(year)


class Council(Section):
    deviation: Literal["linear", "log"] = "linear"
    terms: Literal["select", "paper"] | list[str] = "select"
    weekly_harmonics: Annotated[int, Field(ge=0, le=3)] = 2
    arch_terms: Annotated[int, Field(ge=1, le=7)] = 2
    garch_terms: Annotated[int, Field(ge=0, le=7)] = 1
    daily_coefficients: str | None = None
    hourly_coefficients: str | None = None


class Region(Screened):
    name: Name
    timezone: Zone | None = None
    holidays: Calendar | None = None
    weekend: list[Weekday] | None = added()
    station_weights: Literal["given", "fitted"] = added("given")
    fit_years: OpenYears | None = None
    events: Annotated[list[Event], AfterValidator(_spelt_alike)] = []
    growth: Rate | Annotated[dict[Year, Rate], Field(min_length=1)] | None = added()
    find_steps: bool = added(True)
    temperature_offset_f: Number | None = None
    load: list[Source] = []
    station: Annotated[list[Station], AfterValidator(distinct)] = []
    driver: Annotated[list[Driver], AfterValidator(distinct)] = []
    layer: Annotated[list[AnyLayer], AfterValidator(distinct)] = []
    council: Council = Council()
    reconcile: Reconcile = Reconcile()
    warming_c_per_decade: Annotated[Number, Field(ge=-2, le=2)] | Literal["fitted"] | None = None
    school_holidays: list[DateRange] = []

    @model_validator(mode="after")
    def _has_weight_in_every_month(self) -> Self:
        totals = [sum(month) for month in zip(*(s.weights for s in self.station), strict=True)]
        if 0 in totals:
            raise ValueError("in some month every station has weight 0; give one a `weight`")
        if self.temperature_offset_f is not None and any(abs(t - 1) > 0.25 for t in totals):
            raise ValueError(
                f"with `temperature_offset_f` the weights are used as they stand, and these sum "
                f"to {totals[0]:g}; make them sum to about 1, or remove the offset"
            )
        return self

    @property
    def event_spans(self) -> Events:
        """Entries of one name are one event."""
        names = dict.fromkeys(event.name for event in self.events)
        return {name: [e.span for e in self.events if e.name == name] for name in names}

    @property
    def elasticities(self) -> dict[str, float]:
        return {one.name: one.elasticity for one in self.driver if one.elasticity is not None}

    @property
    def shaped_layers(self) -> list[Layer]:
        return [layer for layer in self.layer if isinstance(layer, Layer)]

    @property
    def fleets(self) -> list[Fleet]:
        return [layer for layer in self.layer if isinstance(layer, Fleet)]

    @property
    def weekend_numbers(self) -> list[int] | None:
        """With Monday as 0."""
        return None if self.weekend is None else [get_args(Weekday).index(d) for d in self.weekend]
