"""What a study file may say about a weather station."""

from typing import Self

from pydantic import model_validator

from resources.study.values import Name, Number, Screened
from weatheryears.reading import Source


class Station(Screened):
    name: Name
    weight: Number | list[Number] = 1.0
    daily: Source | None = None
    hourly: Source | None = None
    projected: Source | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.daily is None and self.hourly is None:
            raise ValueError("give the station a `daily` or an `hourly` source")
        if len(self.weights) != 12 or min(self.weights) < 0:
            raise ValueError("`weight` must be one number or twelve, none below 0")
        return self

    @property
    def weights(self) -> list[float]:
        return self.weight if isinstance(self.weight, list) else [self.weight] * 12
