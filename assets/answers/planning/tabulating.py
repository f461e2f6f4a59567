"""From a year's loads at seven shifts to its rows, for a region or for the total."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from assets.answers.planning.tables import ENERGY_BANDS, PEAK_PARTS, PLANNING_PEAKS
from assets.engine.work import Frames
from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.ensemble.level import level_spread, yearly_changes, years_ahead
from weatheryears.ensemble.peaks import Seasons
from weatheryears.ensemble.planning import Loads, Peaks, energy_band, peak_parts, planning_peaks

RECONCILIATION = ""  # its place among the layers, none of which has this name


class Record(NamedTuple):
    """The fitted days at normal weather, less the growth that the model itself assumes."""

    last_day: pd.Timestamp
    normal_mw: pd.Series

    def plus(self, other: "Record") -> "Record":
        return Record(min(self.last_day, other.last_day), self.normal_mw + other.normal_mw)


class Tabulator:
    """It is given the years in turn, and remembers the last for winters that begin in it."""

    def __init__(self, case: str, seasons: Seasons, timezone: str, record: Record) -> None:
        self._case, self._seasons, self._zone = case, seasons, timezone
        changes = yearly_changes(record.normal_mw)
        self._last_day, self._spread = record.last_day, level_spread(changes)
        self._past_pct = 100 * np.expm1(changes.mean()) if len(changes) else np.nan
        self._shifts: dict[int, list[Peaks]] = defaultdict(list)

    def add(self, year: int, loads: Loads) -> None:
        self._shifts[year].append(
            Peaks.of(loads, to_local(year_hours(year, self._zone), self._zone))
        )

    def __call__(self, year: int) -> Frames:
        now = Peaks.pooled(self._shifts[year])
        before = Peaks.pooled(self._shifts.pop(year - 1, self._shifts[year]))
        level_sd = self._spread.sd(years_ahead(self._last_day, year))
        band = {"years_ahead": year - self._last_day.year, "level_sd_pct": 100 * level_sd}
        band["past_growth_pct"] = self._past_pct
        parts = pd.DataFrame(peak_parts(now, before, self._seasons))
        is_line = parts["layer"] == RECONCILIATION
        parts["part"] = np.select(
            [parts["layer"].isna(), is_line], ["modelled", "reconciliation"], "layer"
        )
        frames = {
            PLANNING_PEAKS: planning_peaks(now, before, self._seasons, level_sd),
            ENERGY_BANDS: pd.DataFrame([band | energy_band(now, level_sd)]),
            PEAK_PARTS: parts.assign(layer=parts["layer"].mask(is_line).astype("str")),
        }
        return {
            t: rows.assign(case_name=self._case, forecast_year=year) for t, rows in frames.items()
        }
