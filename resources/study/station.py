"""What a study file may say about a weather station."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from resources.study.values import Name, Number, Screened
from weatheryears.keys import added
from weatheryears.reading import Source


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
