"""Which forecast years and weather years a study has, given its data."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import product

import pandas as pd

from assets.engine.columns import YEAR
from resources.study import Horizon, Study
from resources.warehouse import Warehouse
from resources.warehouse.table import Column, Table
from weatheryears.calendars.years import Years, spell_years
from weatheryears.errors import InputError

LOAD_YEARS = Table(
    "load_years",
    "The years that have at least a day's worth of load.",
    YEAR,
    Column("hours", "INTEGER", "Hours for which every load entry has a value"),
    asset="raw_load",
)
TEMPERATURE_YEARS = Table(
    "temperature_years",
    "What each year of the temperature record is good for.",
    YEAR,
    Column("days", "INTEGER", "Days with a value after filling"),
    Column("filled_days", "INTEGER", "Days on which some weighted station was filled"),
    Column("is_complete", "BOOLEAN", "Every day has a value"),
    Column("is_default", "BOOLEAN", "A weather year unless the study names others"),
    Column("is_normal", "BOOLEAN", "One of the years that define normal weather"),
    Column("is_projected", "BOOLEAN", "Its weather is projected, not observed"),
    asset="regional_temperature",
)


def forecast_years(warehouse: Warehouse, study: Study) -> list[int]:
    asked = study.forecast_years
    if not isinstance(asked, Horizon):
        return list(asked.listed) if asked else []
    last = warehouse.read(LOAD_YEARS).groupby("region")["year"].max()
    if last.empty:
        raise InputError(
            f"{study.path}: `forecast_years` rolls with the load, but the study has no load. "
            'Name the years, as in forecast_years = "2030-2035".'
        )
    first = int(last.min()) + asked.after_load
    return list(range(first, first + asked.count))


def region_weather_years(asked: Years | None, years: pd.DataFrame) -> list[int]:
    """The weather years that one region's record gives, refusing any named year that it lacks."""
    if asked is None:
        chosen = years["year"][years["is_default"]].tolist()
    else:
        complete = years["year"][years["is_complete"]].tolist()
        chosen = asked.among(complete)
        if lacking := sorted(set(chosen) - set(complete)):
            days = years.set_index("year")["days"].get(lacking[0], 0)
            raise InputError(
                f"`weather_years` takes in {spell_years(lacking)}, but the temperature record is "
                f"incomplete there: {lacking[0]} has {days} days, even after filling gaps. The "
                f"complete years are {spell_years(complete)}. Edit `weather_years`, or add a "
                "station that covers the gap (weight = 0 only fills gaps)."
            )
    return chosen


def weather_years(warehouse: Warehouse, study: Study) -> list[int]:
    """The years that every region has, so that regions always share their weather."""
    common: set[int] | None = None
    for region in study.region:
        try:
            own = region_weather_years(
                study.weather_years, warehouse.read(TEMPERATURE_YEARS, region.name)
            )
        except InputError as error:
            raise InputError(f"{study.path}, region '{region.name}': {error}") from None
        common = set(own) if common is None else common & set(own)
    if not common:
        raise InputError(
            f"{study.path}: no weather year is complete in every region. Check `weather_years` "
            "against the stations' records."
        )
    return sorted(common)


Partition = tuple[int, int]  # a forecast year and a weather year


@dataclass(frozen=True)
class StudyYears:
    forecast: list[int]
    weather: list[int]

    @property
    def partitions(self) -> set[Partition]:
        return set(product(self.forecast, self.weather))

    def require(self, study: Study, asked: Collection[Partition]) -> None:
        """The study file is the only authority on which partitions there are."""
        for i, (key, own) in enumerate(
            {"forecast_years": self.forecast, "weather_years": self.weather}.items()
        ):
            if outside := {partition[i] for partition in asked} - set(own):
                raise InputError(
                    f"The study's `{key}` are {spell_years(own)}, without {spell_years(outside)}. "
                    f"Edit `{key}` in {study.path}. A weather year also needs temperature for "
                    "every day: after adding some, launch the job add_weather_years."
                )


def require_forecast(study: Study) -> None:
    """A study of load alone can be analysed, but has no scenarios."""
    if study.forecast_years is None:
        raise InputError(
            f"{study.path}: the key 'forecast_years' is missing. Add it, as in "
            'forecast_years = "2030-2035".'
        )
    for region in study.region:
        if not region.station:
            raise InputError(
                f"{study.path}, region '{region.name}': there is no temperature. Add a "
                "[[region.station]] with a `daily` or `hourly` source."
            )


def study_years(warehouse: Warehouse, study: Study) -> StudyYears:
    require_forecast(study)
    return StudyYears(forecast_years(warehouse, study), weather_years(warehouse, study))
