"""The keys of the layers that answer to the weather."""

from abc import abstractmethod
from collections.abc import Callable, Collection
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from resources.study.values import Number, Section
from weatheryears.end_uses import buildings, heat_pumps, solar, vehicles
from weatheryears.end_uses.curve import curve
from weatheryears.end_uses.weather import Weather
from weatheryears.errors import suggest

Rows = list[list[Number]]
Celsius = Annotated[Number, Field(ge=-60, le=60)]
Positive = Annotated[Number, Field(gt=0)]
_SYSTEM = solar.System()


def _points(**limits: tuple[float, float]) -> Callable[[Any], Any]:
    """A check of points that have a temperature, and then these values within their limits."""
    limits = {"temperature_c": (-60, 60), **limits}

    def check(rows: Any) -> Any:
        if isinstance(rows, str):
            return rows
        if len(rows) < 2 or any(len(row) != len(limits) for row in rows):
            raise ValueError(f"give two or more points, each as [{', '.join(limits)}]")
        for row in rows:
            for value, (name, (low, high)) in zip(row, limits.items(), strict=True):
                if not low <= value <= high:
                    raise ValueError(f"in {row}, {name} must be from {low} to {high}")
        if len({row[0] for row in rows}) < len(rows):
            raise ValueError("two points have the same temperature; remove one")
        return rows

    return check


def _known_technology(written: Any) -> Any:
    if isinstance(written, str) and written not in heat_pumps.TECHNOLOGIES:
        hint = suggest(written, heat_pumps.TECHNOLOGIES)
        raise ValueError(f"'{written}' is not a technology. {hint}")
    return written


def _range(written: list[float]) -> list[float]:
    if len(written) != 2 or written[0] == written[1]:
        raise ValueError("give the temperatures at which the first and the last stop, as [-5, -15]")
    return written


def _hours(shape: Any) -> Any:
    rows = [len(row) if isinstance(row, list) else 0 for row in shape]
    if rows not in ([0] * 24, [24, 24]):
        raise ValueError("give 24 hours, or two lists of 24: a working day and a weekend's day")
    if np.min(shape) < 0 or not np.any(shape):
        raise ValueError("no hour may be negative, and at least one must be above zero")
    return shape


class EndUse(Section):
    """A unit's load is `kw_per_unit` of the weather year times `calendar_factor` of its dates."""

    @abstractmethod
    def kw_per_unit(self, weather: Weather) -> pd.DataFrame:
        """The part that depends on the weather alone, as a grid like the temperature's."""

    def calendar_factor(self, dates: pd.DatetimeIndex, weekend: Collection[int]) -> np.ndarray:
        """The part that depends on the clock, as days by 24 hours. Monday is day 0."""
        return np.ones((len(dates), 24))


class HeatPump(EndUse):
    """A unit is a home."""

    kind: Literal["heat_pump"]
    design_heat_kw: Positive = 8.0
    design_temperature_c: Celsius = -15.0
    balance_temperature_c: Annotated[Number, Field(ge=5, le=25)] = buildings.BALANCE_C
    inertia_hours: Annotated[Number, Field(ge=0, le=240)] = buildings.INERTIA_HOURS
    technology: Annotated[
        Literal["standard", "cold_climate", "air_to_water", "ground"] | Rows,
        BeforeValidator(_known_technology),
        AfterValidator(_points(cop=(1, 10), capacity=(0, 3))),
    ] = "standard"
    sizing: Annotated[Number, Field(gt=0, le=10)] = heat_pumps.SIZING
    sizing_spread: Annotated[Number, Field(ge=0, le=1)] = heat_pumps.SIZING_SPREAD
    lockout_c: Annotated[list[Celsius], AfterValidator(_range)] | None = None
    backup: Literal["resistance", "fuel"] = "resistance"
    replaces: Literal["fuel", "resistance"] = "fuel"
    design_cooling_kw: Annotated[Number, Field(ge=0)] = 0.0
    design_cooling_temperature_c: Celsius = 35.0
    cooling_balance_temperature_c: Celsius = buildings.COOLING_BALANCE_C
    cooling_cop: Annotated[Rows, AfterValidator(_points(cop=(1, 10)))] | None = None

    @model_validator(mode="after")
    def _temperatures_are_in_order(self) -> Self:
        steps = [("design_temperature_c", "balance_temperature_c", 3)]
        if self.design_cooling_kw:
            steps += [
                ("balance_temperature_c", "cooling_balance_temperature_c", 0),
                ("cooling_balance_temperature_c", "design_cooling_temperature_c", 3),
            ]
        for lower, upper, gap in steps:
            if (low := getattr(self, lower)) + gap > (high := getattr(self, upper)):
                raise ValueError(
                    f"`{lower}`, {low:g}, must be at least {gap} C under `{upper}`, {high:g}; "
                    "check that both are in Celsius"
                )
        return self

    def _machine(self) -> heat_pumps.Technology:
        if isinstance(self.technology, str):
            machine = heat_pumps.TECHNOLOGIES[self.technology]
        else:
            cop, capacity = ([(row[0], row[i]) for row in self.technology] for i in (1, 2))
            machine = heat_pumps.Technology(cop, capacity)
        if self.lockout_c:
            return machine._replace(lockout_c=(self.lockout_c[0], self.lockout_c[1]))
        return machine

    def kw_per_unit(self, weather: Weather) -> pd.DataFrame:
        air, balance = weather.temperature_c, self.balance_temperature_c
        felt = buildings.felt_temperature(air, self.inertia_hours)
        heat = buildings.need_kw(felt, self.design_heat_kw, self.design_temperature_c, balance)
        rated_kw, is_electric = self.sizing * self.design_heat_kw, self.backup == "resistance"
        load = heat_pumps.heating_kw(
            heat, air, self._machine(), rated_kw, self.sizing_spread, is_electric
        )
        if self.replaces == "resistance":
            load -= heat
        load *= buildings.heating_on(air, felt, balance)
        if self.design_cooling_kw:
            design = self.design_cooling_kw, self.design_cooling_temperature_c
            removed = buildings.need_kw(felt, *design, self.cooling_balance_temperature_c)
            load += heat_pumps.cooling_kw(removed, air, self.cooling_cop or heat_pumps.COOLING_COP)
        return load


class Vehicles(EndUse):
    """A unit is a vehicle."""

    kind: Literal["ev"]
    kwh_per_day: Positive = 8.0
    charging: Literal["home", "overnight", "workplace"] | None = None
    shape: Annotated[list[Number] | Rows, AfterValidator(_hours)] | None = None
    energy_by_temperature_c: Annotated[Rows, AfterValidator(_points(factor=(0, 10)))] | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.charging and self.shape:
            raise ValueError("give `charging` or `shape`, not both")
        return self

    def kw_per_unit(self, weather: Weather) -> pd.DataFrame:
        driving_c = vehicles.driving_temperature(weather.temperature_c)
        points = self.energy_by_temperature_c or vehicles.ENERGY_BY_TEMPERATURE_C
        return self.kwh_per_day / 24 * curve(driving_c, points)

    def calendar_factor(self, dates: pd.DatetimeIndex, weekend: Collection[int]) -> np.ndarray:
        shapes = np.array(self.shape or vehicles.CHARGING[self.charging or "home"])
        return vehicles.charging_factor(dates, weekend, np.broadcast_to(shapes, (2, 24)))


class Solar(EndUse):
    """A unit is 1 kW of DC capacity. Its load is negative."""

    kind: Literal["solar"]
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    tilt: Annotated[Number, Field(ge=0, le=90)] | None = None
    azimuth: Annotated[Number, Field(ge=0, le=360)] | None = None
    losses_pct: Annotated[Number, Field(ge=0, lt=100)] = _SYSTEM.losses_pct
    inverter_efficiency: Annotated[Number, Field(ge=0.5, le=1)] = _SYSTEM.inverter_efficiency
    dc_ac_ratio: Annotated[Number, Field(ge=0.5, le=3)] = _SYSTEM.dc_ac_ratio
    power_pct_per_c: Annotated[Number, Field(ge=-1, le=0)] = _SYSTEM.power_pct_per_c
    mounting: Literal["open", "close"] = "open"

    @model_validator(mode="after")
    def _has_a_whole_place(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both `latitude` and `longitude`, or neither for the stations'")
        return self

    def kw_per_unit(self, weather: Weather) -> pd.DataFrame:
        if self.latitude is not None:
            weather = weather._replace(latitude=self.latitude, longitude=self.longitude)
        _, latitude, _ = solar.sun_and_place(weather)
        system = solar.System(*(getattr(self, key) for key in solar.System._fields))
        planes = solar.roofs(latitude, self.tilt, self.azimuth)
        return 0 - solar.solar_output(weather, planes, system)  # a bare minus would leave -0.0


class Curve(EndUse):
    """A unit is whatever the points describe."""

    kind: Literal["curve"]
    kw_by_temperature_c: Annotated[Rows, AfterValidator(_points(kw=(-np.inf, np.inf)))]

    def kw_per_unit(self, weather: Weather) -> pd.DataFrame:
        return curve(weather.temperature_c, self.kw_by_temperature_c)
