"""What a study file may say about a region."""

from collections.abc import Collection
from weatheryears.errors import InputError
from weatheryears.calendars.years import spell_years
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from resources.study.station import Station
from resources.study.values import (
    ByYear,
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
from weatheryears.ensemble.layers import Measure
from weatheryears.keys import added
from weatheryears.reading import Source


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
            raise ValueError(f"'{event.name}' has a `kind`, so give each of its ranges its own name")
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


_SIZES: dict[str, Measure] = {
    "forecast_mw": "mean_mw",
    "forecast_mwh": "energy_mwh",
    "forecast_peak_mw": "peak_mw",
}


class Layer(Section):
    name: Name
    history: ByYear | Source | None = None
    forecast_mw: ByYear | None = None
    forecast_mwh: ByYear | None = None
    forecast_peak_mw: ByYear | None = None
    shape: list[Number] | list[list[Number]] | None = None
    profile: Source | None = None
    by_weather_year: bool = False
    is_generation: bool = False
    timezone: Zone | None = None

    @model_validator(mode="after")
    def _has_one_size_and_shape(self) -> Self:
        if len(self.model_fields_set & set(_SIZES)) > 1:
            raise ValueError("give only one of `forecast_mw`, `forecast_mwh`, `forecast_peak_mw`")
        if self.shape is not None and self.profile:
            raise ValueError("give `shape` or `profile`, not both")
        if self.by_weather_year and not self.profile:
            raise ValueError("`by_weather_year` needs a `profile` that covers the weather years")
        if self.profile and not isinstance(self.history, Source | None):
            raise ValueError("with a `profile`, give `history` as a source of hours too")
        rows = [len(row) if isinstance(row, list) else 0 for row in self.shape or []]
        if self.shape is not None and rows not in ([0] * 12, [0] * 24, [24] * 12):
            raise ValueError("`shape` must be 12 months, 24 hours, or 12 lists of 24 hours")
        return self

    @property
    def sign(self) -> int:
        return -1 if self.is_generation else 1

    @property
    def size(self) -> tuple[str, Measure, float | dict[int, float]]:
        """The key that sets the forecast's size, what it measures, and its value."""
        key = next((key for key in _SIZES if getattr(self, key) is not None), None)
        return (key, _SIZES[key], getattr(self, key)) if key else ("forecast_mw", "mean_mw", {})

    def require_years(self, years: Collection[int]) -> None:
        """Sizes are interpolated between the years given, but never carried beyond them."""
        key, _, sizes = self.size
        if isinstance(sizes, dict) and (
            outside := [y for y in years if not min(sizes, default=y + 1) <= y <= max(sizes)]
        ):
            ends = {min(outside), max(outside)} & {min(years), max(years)}
            raise InputError(
                f"It has no `{key}` for {spell_years(outside)}. Add its size in "
                f"{' and '.join(map(str, sorted(ends)))}, and the years between are interpolated; "
                "or give one number for all (0 if it has closed)."
            )


class Reconcile(Section):
    energy_mwh: dict[Year, Annotated[Number, Field(gt=0)]] = {}
    median_peak_mw: dict[Year, Annotated[Number, Field(gt=0)]] = {}

    @property
    def years(self) -> set[int]:
        return {*self.energy_mwh, *self.median_peak_mw}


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
    weekend: list[Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]] | None = added()
    station_weights: Literal["given", "fitted"] = added("given")
    fit_years: OpenYears | None = None
    events: Annotated[list[Event], AfterValidator(_spelt_alike)] = []
    growth: Rate | Annotated[dict[Year, Rate], Field(min_length=1)] | None = added()
    find_steps: bool = added(True)
    temperature_offset_f: Number | None = None
    load: list[Source] = []
    station: Annotated[list[Station], AfterValidator(distinct)] = []
    driver: Annotated[list[Driver], AfterValidator(distinct)] = []
    layer: Annotated[list[Layer], AfterValidator(distinct)] = []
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
