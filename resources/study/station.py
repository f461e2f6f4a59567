"""What a study file may say about a weather station."""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from resources.study.values import Name, Number, Screened, Section
from weatheryears.keys import added
from weatheryears.reading import Source
from weatheryears.temperature.corrections import Correction
from weatheryears.units import F_PER_C

LARGEST_CORRECTION_C = 15


class StationCorrection(Section):
    """Both ends are included, and one that is left out is that end of the record."""

    start: date | None = None
    end: date | None = None
    add_c: Number | None = None
    add_f: Number | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.add_c is None) == (self.add_f is None):
            raise ValueError("give the degrees to add as either `add_c` or `add_f`")
        if self.start and self.end and self.end < self.start:
            raise ValueError(f"`end`, {self.end}, is before `start`, {self.start}; swap them")
        if abs(self.in_celsius.add_c) > LARGEST_CORRECTION_C:
            raise ValueError(
                f"no move of a station is worth over {LARGEST_CORRECTION_C} C. Give the degrees "
                "to add; for a file in other units, set its `unit`"
            )
        return self

    @property
    def in_celsius(self) -> Correction:
        return Correction(self.start, self.end, self.add_c or (self.add_f or 0) / F_PER_C)


class PlacedSource(Source):
    """A reanalysis with its station's coordinates, which say what to fetch."""

    latitude: float
    longitude: float


class Station(Screened):
    name: Name
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = added()
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = added()
    weight: Number | list[Number] = 1.0
    daily: Source | None = None
    hourly: Source | None = None
    projected: Source | None = None
    reanalysis: bool = added(False)
    corrections: list[StationCorrection] = added([])

    @field_validator("hourly")
    @classmethod
    def _place_reanalysis(cls, source: Source | None, info: ValidationInfo) -> Source | None:
        place = {key: info.data.get(key) for key in ("latitude", "longitude")}
        if source is None or source.reanalysis is None or None in place.values():
            return source
        return PlacedSource.model_validate(source.model_dump(exclude_unset=True) | place)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.daily is None and self.hourly is None:
            raise ValueError("give the station a `daily` or an `hourly` source")
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both `latitude` and `longitude`, in degrees north and east")
        if len(self.weights) != 12 or min(self.weights) < 0:
            raise ValueError("`weight` must be one number or twelve, none below 0")
        return self

    @property
    def weights(self) -> list[float]:
        return self.weight if isinstance(self.weight, list) else [self.weight] * 12

    @property
    def _sources(self) -> dict[str, Source]:
        return {key: source for key in ("daily", "hourly") if (source := getattr(self, key))}

    @property
    def reanalysed(self) -> set[str]:
        """Which of `daily` and `hourly` are a reanalysis. The key speaks of `hourly` if it can."""
        fetched = {key for key, source in self._sources.items() if source.reanalysis}
        return fetched or ({"hourly" if self.hourly else "daily"} if self.reanalysis else set())

    @property
    def records(self) -> dict[str, str]:
        """A name for each source's record. A reanalysis beside measurements has one of its own."""
        beside = self.reanalysed if self.reanalysed < set(self._sources) else set()
        return {key: self.name + " (reanalysis)" * (key in beside) for key in self._sources}

    @property
    def corrections_c(self) -> list[Correction]:
        return [correction.in_celsius for correction in self.corrections]
