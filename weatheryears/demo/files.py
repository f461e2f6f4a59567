"""The demo as ordinary files, which are then read like anyone's."""

import tomllib
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from weatheryears.calendars.clock import grid_places, year_dates, year_hours
from weatheryears.demo.simulate import (
    CLIMATES,
    OFFSET_F,
    simulate_employment,
    simulate_extremes,
    simulate_load,
)
from weatheryears.errors import InputError
from weatheryears.temperature.hours import cosine_hours

ZONE = "America/Los_Angeles"
SEED = 2014
WEATHER_YEARS, HOURLY_YEARS, LOAD_YEARS = range(1928, 2014), range(1990, 2014), range(1995, 2014)


def _is_simulated(study_file: Path) -> bool:
    try:
        return tomllib.loads(study_file.read_text("utf-8-sig")).get("simulated") is True
    except ValueError:
        return False


def _real_hours(grid: pd.DataFrame, years: range, name: str) -> pd.DataFrame:
    """A grid's values at each real hour, stamped in UTC."""
    values = [
        grid.loc[str(year)].to_numpy().ravel()[grid_places(year, ZONE, ZONE)] for year in years
    ]
    times = np.concatenate([year_hours(year, ZONE) for year in years]).astype("datetime64[s]")
    return pd.DataFrame({"time_utc": times, name: np.concatenate(values).round(1)})


def _save(table: pd.DataFrame, path: Path) -> None:
    pyarrow.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), path)


def write_demo(folder: Path, seed: int = SEED) -> Path:
    """Write the study and its inputs. A demo already there is kept, with any edits."""
    study_file, inputs = folder / "study.toml", folder / "simulated"
    if study_file.exists() and not _is_simulated(study_file):
        raise InputError(f"{study_file} exists and is not the demo. Name another folder.")
    if study_file.exists() and inputs.is_dir():
        return study_file
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a folder.")
    inputs.mkdir(parents=True, exist_ok=True)

    rng, dates = np.random.default_rng(seed), year_dates(*WEATHER_YEARS)
    daily_f, hourly_f = pd.Series(OFFSET_F, index=dates), pd.DataFrame(OFFSET_F, dates, range(24))
    for name, days in simulate_extremes(dates, rng).items():
        hours = cosine_hours(days["tmin_f"], days["tmax_f"]) + rng.normal(0, 0.4, (len(dates), 24))
        early = days[dates.year < HOURLY_YEARS[0]].round(1).reset_index()
        _save(early.assign(date=early["date"].dt.date), inputs / f"{name}_daily.csv")
        _save(_real_hours(hours, HOURLY_YEARS, "temperature_f"), inputs / f"{name}_hourly.csv")
        daily_f += CLIMATES[name].weight * days.mean(axis=1)
        hourly_f += CLIMATES[name].weight * hours

    months = pd.date_range("1995-01-01", "2020-12-01", freq="MS")
    employment = simulate_employment(months).round(1)
    _save(pd.DataFrame({"month": months.date, "thousands": employment}), inputs / "employment.csv")

    # Aluminium smelters: steady until the energy crisis of 2001 closed most of them.
    loaded = year_dates(*LOAD_YEARS)
    level = np.interp(
        loaded.year + loaded.day_of_year / 366, [2000.5, 2001.4, 2006], [2900, 350, 750]
    )
    industry = pd.DataFrame(level[:, None] + rng.normal(0, 8, (len(loaded), 24)), loaded)
    load = simulate_load(loaded, daily_f, hourly_f, employment, rng) + industry
    _save(_real_hours(industry, LOAD_YEARS, "load_mw"), inputs / "direct_service_industry.csv")
    _save(_real_hours(load, LOAD_YEARS, "load_mw"), inputs / "load.csv")
    if not study_file.exists():
        study_file.write_bytes(files(__package__).joinpath("study.toml").read_bytes())
    return study_file
