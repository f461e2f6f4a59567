"""The end uses against metered load, and their speed.

    OMP_NUM_THREADS=1 python benchmarks/end_uses.py

Times are processor time. The data are found through WEATHERYEARS_SHARED (default ../shared).
"""

from pathlib import Path

import numpy as np
import pandas as pd
from backtest_sets import SHARED
from measuring import timed

from resources.study.end_uses import Curve, HeatPump, Solar, Vehicles
from weatheryears.calendars.clock import to_grid, whole_days
from weatheryears.end_uses.buildings import INERTIA_HOURS, felt_temperature, past_mean
from weatheryears.end_uses.weather import Weather

SYSTEMS = SHARED / "data/systems"


def read_grids(path: Path, timezone: str) -> dict[str, pd.DataFrame]:
    rows = pd.read_csv(path, index_col="time_utc", parse_dates=True)
    return {name: whole_days(to_grid(rows[name], timezone)) for name in rows}


def hamelin() -> pd.DataFrame:
    """Errors of the default ground-source fleet, scaled to each year's metered energy.

    The meters include hot water, which the layer leaves out. So it is scored as it is, and again
    beside a level load, the mean of July and August.
    """
    grids = read_grids(SYSTEMS / "heat_pumps_hamelin.csv", "Europe/Berlin")
    air, metered = grids["temperature_c"], grids["load_kw_per_home"]
    fleet = HeatPump(kind="heat_pump", technology="ground").kw_per_unit(Weather(air))
    rows = {}
    for year in ("2019", "2020"):
        real, shape = metered.loc[year], fleet.loc[year]
        daily = real.mean(axis=1)
        last = air.loc[year].mean(axis=1).rolling(7).mean().idxmin()
        week = slice(last - pd.Timedelta(days=6), last)
        summer = daily[daily.index.month.isin([7, 8])].mean()
        for name, base in {"alone": 0.0, "with hot water": summer}.items():
            model = base + shape * (daily.mean() - base) / shape.mean(axis=1).mean()
            modelled = model.mean(axis=1)
            rows[year, name] = {
                "daily_mae_pct": 100 * (modelled - daily).abs().mean() / daily.mean(),
                "correlation": modelled.corr(daily),
                "coldest_week_c": air[week].mean(axis=None),
                "its_energy_pct": 100 * (modelled[week].sum() / daily[week].sum() - 1),
                "its_peak_pct": 100 * (model[week].max(axis=None) / real[week].max(axis=None) - 1),
            }
    return pd.DataFrame(rows).T


def quebec() -> pd.Series:
    """How well a line in each temperature fits the winter hours of an electrically heated system.

    Each hour of the week and each winter has its own level. The error is the RMS, in percent.
    """
    load = read_grids(SYSTEMS / "quebec/load.csv", "America/Toronto")["load_mw"]
    air = read_grids(SYSTEMS / "quebec/weather/montreal.csv", "America/Toronto")["temperature_c"]
    load = load[load.index.month.isin([12, 1, 2])].stack().dropna()
    dates, hours = (load.index.get_level_values(level) for level in (0, 1))
    levels = [dates.day_of_week * 24 + hours, dates.year + (dates.month == 12)]
    dummies = np.hstack([pd.get_dummies(level).to_numpy(float) for level in levels])
    errors = {}
    for name, grid in {
        "the hour's air": air,
        "the past alone": past_mean(air, INERTIA_HOURS),
        **{f"felt, {h} hours": felt_temperature(air, h) for h in (6, 12, 24, 48)},
    }.items():
        terms = np.column_stack([grid.stack().reindex(load.index), dummies])
        known = np.isfinite(terms[:, 0])
        fitted = terms[known] @ np.linalg.lstsq(terms[known], load[known])[0]
        errors[name] = 100 * (load[known] - fitted).std() / load.mean()
    return pd.Series(errors)


def steady_spells() -> pd.DataFrame:
    """kW for each default home, by temperature."""
    degrees = [5, -5, -15, -20, -25, -30]
    air = Weather(pd.DataFrame(np.repeat(degrees, 24).reshape(-1, 24), index=degrees, dtype=float))
    fleets = [(name, "resistance") for name in ("cold_climate", "air_to_water", "ground")]
    rows = {}
    for name, backup in [("standard", "resistance"), *fleets, ("standard", "fuel")]:
        fleet = HeatPump(kind="heat_pump", technology=name, backup=backup, inertia_hours=0)
        rows[name, backup] = fleet.kw_per_unit(air)[0]
    return pd.DataFrame(rows).T


def speed() -> pd.Series:
    """Seconds for 86 years, made by repeating four of Fresno's."""
    zone = "America/Los_Angeles"
    grids = read_grids(SYSTEMS / "california/weather/fresno.csv", zone)
    dates = pd.date_range("1940-01-01", "2025-12-31")
    air, sun, wind = (
        pd.DataFrame(np.resize(grids[name].loc["2021":"2024"], (len(dates), 24)), index=dates)
        for name in ("temperature_c", "ghi_w_m2", "wind_m_s")
    )
    weather = Weather(air, sun, wind, 36.74, -119.79, zone)
    uses = [
        HeatPump(kind="heat_pump", design_cooling_kw=5),
        Vehicles(kind="ev"),
        Solar(kind="solar"),
        Curve(kind="curve", kw_by_temperature_c=[[-20, 5], [15, 0]]),
    ]
    uses[2].kw_per_unit(weather)  # imports pvlib
    return pd.Series({use.kind: timed(use.kw_per_unit, weather)[1] for use in uses})


if __name__ == "__main__":
    for measure in (hamelin, quebec, steady_spells, speed):
        print(f"{measure.__name__}\n{measure().round(2).to_string()}\n")
