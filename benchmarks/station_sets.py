"""Real networks of stations, in Celsius: days of minimum and maximum, or wall-clock grids."""

from pathlib import Path

import pandas as pd

from weatheryears.calendars.clock import HOURS, to_grid
from weatheryears.temperature.stations import Station
from weatheryears.units import to_celsius

ZONES = {"california": "America/Los_Angeles", "korea": "Asia/Seoul", "quebec": "America/Toronto"}


def northwest(data: Path) -> dict[str, pd.DataFrame]:
    return {
        path.stem: to_celsius(
            pd.read_csv(path, index_col="Date", parse_dates=True)[["tmin", "tmax"]].add_suffix("_c")
        )
        for path in sorted((data / "northwest" / "temperature").glob("*.csv"))
    }


def gefcom2012(data: Path) -> dict[str, pd.DataFrame]:
    table = pd.read_csv(data / "published" / "gefcom2012_temperature.csv").dropna()
    table.index = pd.DatetimeIndex(pd.to_datetime(table[["year", "month", "day"]]))
    return {
        str(number): to_celsius(rows.filter(regex=r"^h\d").set_axis(HOURS, axis=1))
        for number, rows in table.groupby("station_id")
    }


def system(data: Path, name: str) -> dict[str, pd.DataFrame]:
    return {
        path.stem: to_grid(
            pd.read_csv(path, index_col="time_utc", parse_dates=True)["temperature_c"], ZONES[name]
        )
        for path in sorted((data / "systems" / name / "weather").glob("*.csv"))
    }


def networks(data: Path) -> dict[str, dict[str, pd.DataFrame]]:
    found = {"northwest": northwest(data), "gefcom2012": gefcom2012(data)}
    return found | {name: system(data, name) for name in ZONES}


def as_station(name: str, table: pd.DataFrame, weight: float = 1) -> Station:
    days = table.reindex(columns=["tmin_c", "tmax_c", "tmean_c"]).dropna(how="all")
    return Station(name, [weight] * 12, days, table.reindex(columns=HOURS).dropna(how="all"))
