"""The explorer's numbers: weather years ranked by peak, and the week around each one's peak."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import to_local, year_hours
from weatheryears.ensemble.peaks import Seasons, monthly_peak_hours, period_months

WEEK = np.arange(168)
HOURS_BEFORE_THE_DAY = 72
YEAR_ROOM = 8784  # the page numbers hours through all forecast years, with this many to each


def pack(values: np.ndarray) -> str:
    """Whole numbers as short text, which explorer.js unpacks.

    An hour's change is much like that of the day before, so only the small difference is kept.
    """
    numbers = np.rint(values).astype("<i4").ravel()
    for lag in (24, 1):
        numbers[lag:] = numbers[lag:] - numbers[:-lag]
    folded = (numbers << 1) ^ (numbers >> 31)  # 0, -1, 1, -2 become 0, 1, 2, 3
    planes = folded.view(np.uint8).reshape(-1, 4).T.tobytes()
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    return base64.b64encode(packer.compress(planes) + packer.flush()).decode()


def wall_clock(years: Sequence[int], timezone: str) -> str:
    """The minutes since 1970 that the clock shows at each of the page's hours."""
    local = (to_local(year_hours(year, timezone), timezone) for year in years)
    minutes = (hours.to_numpy().astype("datetime64[m]").astype(int) for hours in local)
    return pack(np.stack([np.resize(own, YEAR_ROOM) for own in minutes]))


def ranks_to_keep(count: int, most: int) -> list[int]:
    """The highest, then those at the 1-in-2, 1-in-10 and 1-in-20, then the others from the top."""
    first = [round(share * (count - 1)) for share in (0, 0.5, 0.1, 0.05)]
    return list(dict.fromkeys([*first, *range(count)]))[:most]


class _Months(NamedTuple):
    """By weather year and month: the peak, its hour, its week's first hour, and that week."""

    peak_mw: np.ndarray
    hour: np.ndarray
    start: np.ndarray
    week_mw: np.ndarray


class Weeks:
    """One region in one case. It is given the forecast years in turn.

    It keeps the weeks of at most `most` weather years in each year and season. As in
    `scenario_peaks`, a season that crosses New Year begins under the weather year before.
    """

    def __init__(
        self, years: Sequence[int], weather_years: Sequence[int], seasons: Seasons, most: int
    ) -> None:
        self._years, self._weather_years, self._most = list(years), list(weather_years), most
        self._periods = list(period_months(seasons).values())
        shape = len(years), len(self._periods), len(weather_years)
        self._ranking = {n: np.full(shape, -1.0) for n in ("peak", "hour", "rank", "week", "whole")}
        self._last: tuple[int, Sequence[int], _Months] | None = None
        self._places: dict[tuple[int, int, int], int] = {}  # by year, weather year and first hour
        self._load_mw: list[np.ndarray] = []
        self._series: dict[str | None, np.ndarray] = {}  # None is the temperature

    def rank(
        self, year: int, weather_years: Sequence[int], load_mw: np.ndarray, local: pd.DatetimeIndex
    ) -> None:
        rows, hour = np.arange(len(load_mw)), monthly_peak_hours(load_mw, local)
        start = hour - np.asarray(local.hour)[hour] - HOURS_BEFORE_THE_DAY
        start = start.clip(0, len(local) - len(WEEK))
        windows = np.lib.stride_tricks.sliding_window_view(load_mw, len(WEEK), axis=1)
        now = _Months(load_mw[rows[:, None], hour], hour, start, windows[rows[:, None], start])
        before, earlier = now, np.full(len(rows), -1)
        if self._last and self._last[0] == year - 1:
            before = self._last[2]
            earlier = pd.Index(self._last[1]).get_indexer(np.subtract(weather_years, 1))
        self._last = year, weather_years, now
        peaks, hours, starts = (np.hstack([before[i][earlier], now[i]]) for i in range(3))
        peaks[earlier < 0, :12] = -np.inf
        place, columns = (
            self._years.index(year),
            np.searchsorted(self._weather_years, weather_years),
        )
        for period, months in enumerate(self._periods):
            month = np.array(months)[peaks[:, months].argmax(axis=1)]
            order, week = np.argsort(-peaks[rows, month], kind="stable"), np.full(len(rows), -1)
            for row in order[ranks_to_keep(len(rows), self._most)].tolist():
                back, own = int(month[row] < 12), month[row] % 12
                key = year - back, weather_years[row] - back, int(starts[row, month[row]])
                if key not in self._places:
                    self._places[key] = len(self._load_mw)
                    source = before.week_mw[earlier[row]] if back else now.week_mw[row]
                    self._load_mw.append(source[own].copy())
                week[row] = self._places[key]
            for name, values in (
                ("peak", peaks[rows, month]),
                ("hour", (place - (month < 12)) * YEAR_ROOM + hours[rows, month]),
                ("rank", order.argsort()),
                ("week", week),
                ("whole", (earlier >= 0) | (min(months) >= 12)),
            ):
                self._ranking[name][place, period, columns] = values

    def weather_years_in(self, year: int) -> set[int]:
        return {weather_year for own, weather_year, _ in self._places if own == year}

    def add(
        self,
        year: int,
        weather_years: Sequence[int],
        temperature_c: np.ndarray,
        layers_mw: Mapping[str, np.ndarray],
    ) -> None:
        """Add these to that year's weeks.

        Each has a row for each of these weather years, which rise, or one for all.
        """
        keys = np.array(list(self._places))
        own = np.flatnonzero(keys[:, 0] == year)
        rows, hours = np.searchsorted(weather_years, keys[own, 1:2]), keys[own, 2:] + WEEK
        for name, values in [(None, temperature_c), *layers_mw.items()]:
            if name not in self._series:
                self._series[name] = np.zeros((len(keys), len(WEEK)))
            self._series[name][own] += values[rows if len(values) > 1 else 0, hours]

    def packed(self) -> dict[str, Any]:
        """To whole MW, or for a small system to as many decimals as give it four figures."""
        highest = max(self._ranking["peak"].max(), 1e-3)
        decimals = 0 if highest >= 100 else max(2, 3 - int(np.floor(np.log10(highest))))
        layers, scale = [name for name in self._series if name is not None], 10**decimals
        arrays = self._ranking | {
            "peak": scale * self._ranking["peak"],
            "start": np.array([self._years.index(y) * YEAR_ROOM + h for y, _, h in self._places]),
            "load": scale * np.array(self._load_mw),
            "temperature": 10 * self._series[None],
            **{f"layer {i}": scale * self._series[name] for i, name in enumerate(layers)},
        }
        packed = {name: pack(values) for name, values in arrays.items()}
        return {"decimals": decimals, "layers": layers, "arrays": packed}
