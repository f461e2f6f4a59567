"""What a study file may say about a layer."""

from collections.abc import Collection
from typing import Annotated, Any, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from resources.study.end_uses import Curve, EndUse, HeatPump, Solar, Vehicles
from resources.study.values import ByYear, Name, Number, Section, Year, Zone
from weatheryears.calendars.years import spell_years
from weatheryears.ensemble.layers import Measure
from weatheryears.errors import InputError, suggest
from weatheryears.keys import added
from weatheryears.reading import Source

Amount = Annotated[Number, Field(ge=0)]
AmountByYear = Amount | Annotated[dict[Year, Amount], Field(min_length=1)]


class Sized(Section):
    """`enabled = false` leaves a layer out of the forecast. Its history is still taken out."""

    name: Name
    enabled: bool = added(True)

    @property
    def size_key(self) -> str:
        """The key that sets its size in the forecast."""
        return "count"

    @property
    def sizes(self) -> float | dict[int, float]:
        given = getattr(self, self.size_key)
        return {} if given is None else given

    def require_years(self, years: Collection[int]) -> None:
        """Sizes are interpolated between the years given, but never carried beyond them."""
        key, sizes = self.size_key, self.sizes
        if (
            self.enabled
            and isinstance(sizes, dict)
            and (outside := [y for y in years if not min(sizes, default=y + 1) <= y <= max(sizes)])
        ):
            ends = {min(outside), max(outside)} & {min(years), max(years)}
            raise InputError(
                f"It has no `{key}` for {spell_years(outside)}. Add its size in "
                f"{' and '.join(map(str, sorted(ends)))}, and the years between are interpolated; "
                "or give one number for all (0 if it has closed)."
            )


SIZES: dict[str, Measure] = {
    "forecast_mw": "mean_mw",
    "forecast_mwh": "energy_mwh",
    "forecast_peak_mw": "peak_mw",
}


class Layer(Sized):
    """A size laid on a shape, with no `kind`."""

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
        if len(self.model_fields_set & set(SIZES)) > 1:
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
    def size_key(self) -> str:
        return next((key for key in SIZES if getattr(self, key) is not None), "forecast_mw")


class Fleet(Sized, EndUse):
    """So many units of an end use."""

    def thousands(self, size: float) -> float:
        """What takes a unit's kW to the fleet's MW."""
        return size / 1000


class HeatPumpFleet(HeatPump, Fleet):
    count: AmountByYear


class VehicleFleet(Vehicles, Fleet):
    count: AmountByYear


class CurveFleet(Curve, Fleet):
    count: AmountByYear


class SolarFleet(Solar, Fleet):
    capacity_mw: AmountByYear

    @property
    def size_key(self) -> str:
        return "capacity_mw"

    def thousands(self, size: float) -> float:
        return size


KINDS: dict[str, type[Fleet]] = {
    get_args(fleet.model_fields["kind"].annotation)[0]: fleet for fleet in Fleet.__subclasses__()
}


def _kind(layer: Any) -> str:
    return (
        layer.get("kind") if isinstance(layer, dict) else getattr(layer, "kind", None)
    ) or "none"


def _known_kind(layer: Any) -> Any:
    if isinstance(layer, dict) and "kind" in layer and str(layer["kind"]) not in KINDS:
        raise ValueError(
            f"there is no kind '{layer['kind']}'. {suggest(str(layer['kind']), KINDS)}"
        )
    return layer


AnyLayer = Annotated[
    Annotated[
        Annotated[Layer, Tag("none")]
        | Annotated[HeatPumpFleet, Tag("heat_pump")]
        | Annotated[VehicleFleet, Tag("ev")]
        | Annotated[SolarFleet, Tag("solar")]
        | Annotated[CurveFleet, Tag("curve")],
        Discriminator(_kind),
    ],
    BeforeValidator(_known_kind),
]
