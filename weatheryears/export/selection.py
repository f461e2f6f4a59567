"""The scenarios to export, read a slice at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import year_hours
from weatheryears.calendars.zone_database import require_same_rules

VALUES_AT_A_TIME = 10_000_000  # 80 MB

# From a region, a forecast year and weather years to MW: a row for each weather year, with each
# real hour of the forecast year once.
Read = Callable[[str, int, Sequence[int]], np.ndarray]


@dataclass(frozen=True)
class Selection:
    """Every combination of these regions and years. The years are in ascending order.

    `other_regions` are those of the study that were left out. They are known here so that a
    region's files have the same name whichever regions are exported with it. `summary` makes
    a workbook of the study's answers, and is None if they are not up to date.
    """

    name: str
    title: str
    timezone: str
    regions: Sequence[str]
    forecast_years: Sequence[int]
    weather_years: Sequence[int]
    read: Read
    other_regions: Sequence[str] = ()
    summary: Callable[[], bytes] | None = None

    def hours(self, forecast_year: int) -> pd.DatetimeIndex:
        """The start of each hour, in UTC."""
        require_same_rules(self.timezone)
        return year_hours(forecast_year, self.timezone)

    def ensemble(self, region: str, forecast_year: int) -> np.ndarray:
        """Weather years by hours."""
        return self.read(region, forecast_year, self.weather_years)

    def scenarios(self, forecast_year: int) -> Iterator[tuple[int, np.ndarray]]:
        """Each weather year, with its load as regions by hours."""
        step = max(1, VALUES_AT_A_TIME // (len(self.regions) * len(self.hours(forecast_year))))
        for first in range(0, len(self.weather_years), step):
            years = self.weather_years[first : first + step]
            loads = [self.read(region, forecast_year, years) for region in self.regions]
            yield from zip(years, np.stack(loads, axis=1), strict=True)
