"""The six real systems of the accuracy benchmark, and LightGBM as a peer."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from weatheryears.backtest import History
from weatheryears.calendars.clock import HOURS, whole_days
from weatheryears.calendars.special_days import public_holidays
from weatheryears.temperature.hours import rebuild_hours
from weatheryears.thermal.weather.indices import temperature_indices
from weatheryears.units import to_celsius

SHARED = Path(os.environ.get("WEATHERYEARS_SHARED", Path(__file__).parents[2] / "shared"))


def read_sets(shared: Path = SHARED) -> dict[str, tuple[History, list[int]]]:
    """Each system's history and test years, by name."""
    folder = shared / "data" / "backtests"
    if not folder.is_dir():
        raise SystemExit(f"There is no folder {folder}. Set WEATHERYEARS_SHARED.")
    sets = {}
    for row in pd.read_csv(folder / "sets.csv").itertuples():
        load = read_load(folder / row.set / "load.csv")
        rows = pd.read_csv(folder / row.set / "temperature.csv")
        if measured := "time" in rows:
            temperature, daily = to_celsius(_grid(rows, "temperature_f")), None
        else:
            days = to_celsius(rows.set_index(pd.DatetimeIndex(rows["date"]))[["tmin_f", "tmax_f"]])
            temperature = rebuild_hours(days["tmin_f"], days["tmax_f"], pd.DataFrame(columns=HOURS))
            daily = days.mean(axis=1)
        history = History(
            load, temperature, measured, row.timezone, row.holidays, daily_temperature_c=daily
        )
        sets[row.set] = history, [int(year) for year in str(row.test_years).split()]
    return sets


def read_load(path: Path) -> pd.DataFrame:
    """A file with 24 wall-clock rows a day, as a grid."""
    return _grid(pd.read_csv(path), "load_mw")


def _grid(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    time = pd.DatetimeIndex(rows["time"])
    rows = rows.assign(date=time.normalize(), hour=time.hour)
    return rows.pivot(index="date", columns="hour", values=column).asfreq("D")


class BoostedTrees:
    """LightGBM with 600 trees on log load, from the calendar and smoothed temperatures."""

    TEMPERATURES = ("hour", "smoothed_4h", "smoothed_24h", "smoothed_120h", "day_min", "day_max")

    def __init__(self, history: History) -> None:
        import lightgbm  # only the benchmark's run needs it, not its readers

        self._holidays = history.holidays
        self._record = whole_days(history.temperature_c)
        self._indices = temperature_indices(self._record)
        features = self._features(pd.DatetimeIndex(history.load_mw.index))
        load = history.load_mw.to_numpy().ravel()
        known = np.isfinite(load)
        settings = {"learning_rate": 0.05, "num_leaves": 63, "verbose": -1, "deterministic": True}
        examples = lightgbm.Dataset(features[known], np.log(load[known]))
        self._trees = lightgbm.train(settings, examples, num_boost_round=600)

    def predict(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        load = np.exp(self._trees.predict(self._features(dates)))
        return pd.DataFrame(load.reshape(-1, 24), index=dates, columns=HOURS)

    def replay(self, forecast_year: int, weather_year: int, shift_days: int = 0) -> np.ndarray:
        raise NotImplementedError("The trees are scored on the test year's own weather only.")

    def _features(self, dates: pd.DatetimeIndex) -> np.ndarray:
        places = self._record.index.get_indexer(dates)
        holiday = public_holidays(self._holidays, dates).any(axis=1)
        by_day = dates.day_of_week, dates.day_of_year, holiday, places
        return np.column_stack(
            [
                np.tile(HOURS, len(dates)),
                *(np.repeat(np.asarray(values, float), 24) for values in by_day),
                *(self._indices[name][places].ravel() for name in self.TEMPERATURES),
            ]
        )
