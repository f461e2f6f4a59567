"""The real systems of the accuracy benchmark, and LightGBM as a peer."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from weatheryears.backtest import History
from weatheryears.calendars.clock import HOURS, to_grid, whole_days
from weatheryears.calendars.special_days import public_holidays
from weatheryears.screening import screen_load
from weatheryears.temperature.hours import rebuild_hours
from weatheryears.temperature.stand_in import DEW_POINT, SUN, WIND
from weatheryears.thermal.weather.indices import temperature_indices
from weatheryears.thermal.weather.others import other_indices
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


def read_systems(shared: Path = SHARED) -> dict[str, tuple[History, list[int]]]:
    """The same for the uncleaned systems: faults are screened out, and stations weigh alike."""
    folder, sets = shared / "data" / "systems", {}
    for row in pd.read_csv(folder / "sets.csv").itertuples():
        files = sorted((folder / row.set / "weather").glob("*.csv"))
        stations = {path.stem: _station(path, row.timezone) for path in files}
        weather = {
            name: sum(station[name] for station in stations.values()) / len(stations)
            for name in stations[files[0].stem]
        }
        temperature = weather.pop("temperature_c")
        load = _hours(folder / row.set / "load.csv")["load_mw"]
        screened = screen_load(load, row.timezone, temperature.mean(axis=1)).set_index("time_utc")
        history = History(
            to_grid(screened["load_mw"], row.timezone),
            temperature,
            True,
            row.timezone,
            row.holidays,
            weather=weather,
            stations_c={name: station["temperature_c"] for name, station in stations.items()},
        )
        sets[f"systems/{row.set}"] = history, [int(year) for year in row.test_years.split()]
    return sets


def _station(path: Path, timezone: str) -> dict[str, pd.DataFrame]:
    """A grid for each variable, with straight lines across the gaps."""
    hours = _hours(path).asfreq("h").interpolate().rename(columns={"ghi_w_m2": SUN})
    if DEW_POINT not in hours and "relative_humidity_pct" in hours:
        celsius, share = hours["temperature_c"], hours["relative_humidity_pct"].clip(5, 100) / 100
        magnus = np.log(share) + 17.625 * celsius / (243.04 + celsius)
        hours[DEW_POINT] = 243.04 * magnus / (17.625 - magnus)
    return {
        name: to_grid(hours[name], timezone).ffill(axis=1).bfill(axis=1)
        for name in ("temperature_c", DEW_POINT, WIND, SUN)
        if name in hours
    }


def _hours(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col="time_utc", parse_dates=True)


def read_load(path: Path) -> pd.DataFrame:
    """A file with 24 wall-clock rows a day, as a grid."""
    return _grid(pd.read_csv(path), "load_mw")


def _grid(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    time = pd.DatetimeIndex(rows["time"])
    rows = rows.assign(date=time.normalize(), hour=time.hour)
    return rows.pivot(index="date", columns="hour", values=column).asfreq("D")


class BoostedTrees:
    """LightGBM with 600 trees on log load, from the calendar and the thermal model's weather."""

    TEMPERATURES = ("hour", "smoothed_4h", "smoothed_24h", "smoothed_120h", "day_min", "day_max")

    def __init__(self, history: History) -> None:
        import lightgbm  # only the benchmark's run needs it, not its readers

        self._holidays = history.holidays
        self._record = whole_days(history.temperature_c)
        indices = temperature_indices(self._record)
        others = {name: grid.reindex(self._record.index) for name, grid in history.weather.items()}
        self._weather = [
            *(indices[name] for name in self.TEMPERATURES),
            *(grid.to_numpy() for grid in others.values()),
            *other_indices(others, self._record).values(),
            *(grid.reindex(self._record.index).to_numpy() for grid in history.stations_c.values()),
        ]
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
                *(values[places].ravel() for values in self._weather),
            ]
        )
