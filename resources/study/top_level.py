"""What a study file may say at its top level."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise, product
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PrivateAttr, field_validator, model_validator

from resources.study.region import Region
from resources.study.values import (
    ClosedYears,
    Name,
    OpenYears,
    Section,
    Zone,
    closed_years,
    distinct,
)
from weatheryears.calendars.clock import LONGEST_SHIFT_DAYS
from weatheryears.calendars.years import Years
from weatheryears.errors import InputError, suggest
from weatheryears.keys import added


class Horizon(Section):
    """Forecast years that roll with the load history."""

    after_load: Annotated[int, Field(ge=0, le=100)] = 1
    count: Annotated[int, Field(ge=1, le=150)]


class ModelError(Section):
    """What is drawn into the scenario table. Peak statistics show model error regardless."""

    draws: bool = False
    shift_days: Annotated[int, Field(ge=0, le=LONGEST_SHIFT_DAYS)] = 0
    seed: Annotated[int, Field(ge=0)] = 0


def _consecutive(months: list[int]) -> list[int]:
    if not 0 < len(months) <= 12 or any(b != a % 12 + 1 for a, b in pairwise(months)):
        raise ValueError("a season is consecutive months in their order, such as [12, 1, 2]")
    return months


Season = Annotated[list[Annotated[int, Field(ge=1, le=12)]], AfterValidator(_consecutive)]
ALL_REGIONS = "all regions"
BASE = "base"
YEARS_AHEAD = 5


class Case(Section):
    """The study with some of its regions' keys replaced. They are vetted once they are in place."""

    name: Name
    region: list[dict[str, Any]] = []

    @field_validator("name")
    @classmethod
    def _is_not_the_base(cls, name: str) -> str:
        if name.strip().lower() == BASE:
            raise ValueError(f"'{BASE}' is the study as written; give this case another name")
        return name


class Study(Section):
    name: Name
    timezone: Zone
    forecast_years: Horizon | Years | None = None
    weather_years: OpenYears | None = None
    normal_years: ClosedYears | None = None
    model: str = "council"
    model_error: ModelError = ModelError()
    seasons: dict[Name, Season] | None = None
    extreme_days: Annotated[int, Field(ge=1, le=14)] = 3
    backtest_years: ClosedYears | None = None
    refresh_date: str = "03-01"
    simulated: bool = False
    region: Annotated[list[Region], Field(min_length=1), AfterValidator(distinct)]
    case: Annotated[list[Case], AfterValidator(distinct)] = added([])

    _cases: dict[str, "Study"] = PrivateAttr(default_factory=dict)
    _years_ahead: int = PrivateAttr(default=YEARS_AHEAD)
    _path: Path = PrivateAttr()
    _out: Path = PrivateAttr()

    @field_validator("forecast_years", mode="before")
    @classmethod
    def _read_horizon(cls, written: object) -> object:
        return (
            Horizon.model_validate(written) if isinstance(written, dict) else closed_years(written)
        )

    @field_validator("refresh_date")
    @classmethod
    def _comes_every_year(cls, written: str) -> str:
        try:
            return f"{date.fromisoformat(f'2001-{written}'):%m-%d}"
        except ValueError:
            raise ValueError('write a month and day that every year has, such as "03-01"') from None

    @model_validator(mode="after")
    def _no_region_is_the_total(self) -> Self:
        if any(region.name == ALL_REGIONS for region in self.region):
            raise ValueError(
                f"in region '{ALL_REGIONS}': that name is kept for the regions' total; rename it"
            )
        return self

    def at(self, path: Path, out: Path, cases: Mapping[str, "Study"] | None = None) -> Self:
        self._path, self._out = path, out
        self._cases = {name: case.at(path, out) for name, case in (cases or {}).items()}
        return self

    @property
    def cases(self) -> dict[str, "Study"]:
        """Each case as a study of its own, the base first."""
        return {BASE: self} | {case.name: self._cases[case.name] for case in self.case}

    def backtesting(self, years_ahead: int) -> Self:
        self._years_ahead = years_ahead
        return self

    @property
    def years_ahead(self) -> int:
        """The backtest's longest horizon. It comes from the command line, and is no key."""
        return self._years_ahead

    def region_named(self, name: str) -> Region:
        return next(region for region in self.region if region.name == name)

    @property
    def path(self) -> Path:
        return self._path

    @property
    def folder(self) -> Path:
        """Where the study's relative paths start."""
        return self._path.parent

    @property
    def out(self) -> Path:
        return self._out

    @property
    def downloads(self) -> Path:
        return self._out / "downloads"

    @property
    def report(self) -> Path:
        return self._out / "report.html"

    @property
    def title(self) -> str:
        return f"{self.name} (simulated data)" if self.simulated else self.name

    def zone_of(self, region: Region) -> str:
        return region.timezone or self.timezone

    def settings(self, *without: str) -> str:
        """Every setting as JSON, defaults included. A key left out may be a region's."""
        exclude: dict[str, Any] = dict.fromkeys(without, True)
        exclude["region"] = {"__all__": set(without)}
        return json.dumps(self.model_dump(mode="json", exclude=exclude), sort_keys=True)

    def without(self, *keys: str) -> Self:
        """A copy in which reading one of these keys, its own or a region's, is an error."""
        copy = self.model_copy(update={"region": [region.model_copy() for region in self.region]})
        for section, key in product([copy, *copy.region], keys):
            vars(section).pop(key, None)
        return copy

    def require_regions(self, names: Iterable[str]) -> None:
        known = [region.name for region in self.region]
        for name in names:
            if name not in known:
                hint = suggest(name, known)
                raise InputError(f"--region: {self.path} has no region '{name}'. {hint}")

    def model_settings_hash(self) -> str:
        """A build stamped with another hash is stale until it is rebuilt or confirmed.

        Weather years are left out so that new ones can be backfilled on their own.
        """
        return hashlib.sha256(self.settings("weather_years", "refresh_date").encode()).hexdigest()
