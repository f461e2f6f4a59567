"""The kinds of value that a study file holds."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from weatheryears.calendars.special_days import holidays_of_year
from weatheryears.calendars.years import EARLIEST, LATEST, Years, parse_years
from weatheryears.calendars.zone_database import require_same_rules, zone_names
from weatheryears.council.terms import spell
from weatheryears.errors import suggest


def _zone(name: str) -> str:
    zones = zone_names()
    if name not in zones:
        hint = suggest(name, sorted(zone for zone in zones if "/" in zone or zone == "UTC"))
        raise ValueError(f"'{name}' is not a time zone such as 'America/Chicago'. {hint}")
    require_same_rules(name)
    return name


def _calendar(name: str) -> str:
    holidays_of_year(name, 2020)
    return name


def _fraction(rate: float) -> float:
    if abs(rate) >= 0.5:
        raise ValueError(f"a rate is a yearly fraction, so write {rate / 100:g} for {rate:g}%")
    return rate


def closed_years(written: object) -> Years:
    years = parse_years(written)
    if years.open_from is not None:
        raise ValueError(f'the range needs a last year, as in "{years.open_from}-2030"')
    return years


def distinct(items: list[Any]) -> list[Any]:
    """Names become terms and file names, where case and punctuation do not count."""
    seen: dict[str, str] = {}
    for item in items:
        if (key := spell("", item.name) or item.name) in seen:
            raise ValueError(f"'{seen[key]}' and '{item.name}' are too alike; rename one")
        seen[key] = item.name
    return items


Name = Annotated[str, Field(min_length=1, max_length=200)]
Zone = Annotated[str, AfterValidator(_zone)]
Calendar = Annotated[str, AfterValidator(_calendar)]
Number = Annotated[float, Field(allow_inf_nan=False, strict=True)]
Rate = Annotated[Number, AfterValidator(_fraction)]
Year = Annotated[int, Field(ge=EARLIEST, le=LATEST)]
ByYear = Number | dict[Year, Number]
OpenYears = Annotated[Years, BeforeValidator(parse_years)]
ClosedYears = Annotated[Years, BeforeValidator(closed_years)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class DateRange(Section):
    """Both ends are included."""

    start: date
    end: date

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"`end`, {self.end}, is before `start`, {self.start}; swap them")
        return self

    @property
    def span(self) -> tuple[date, date]:
        return self.start, self.end


class Screened(Section):
    """The study's word against the screening's: flags to overrule, and dates to leave out."""

    keep: list[DateRange] = []
    drop: list[DateRange] = []

    @property
    def kept(self) -> list[tuple[date, date]]:
        return [dates.span for dates in self.keep]

    @property
    def dropped(self) -> list[tuple[date, date]]:
        return [dates.span for dates in self.drop]
