"""The default home needs 8 kW at -15 C and nothing at 15 C: 4/15 kW for each degree."""

import numpy as np
import pandas as pd
import pytest

from resources.study.end_uses import HeatPump
from tests.weatheryears.end_uses.grids import grid, steady
from weatheryears.calendars.clock import to_grid, whole_days
from weatheryears.end_uses.heat_pumps import TECHNOLOGIES, within_capacity
from weatheryears.end_uses.weather import Weather

OWN = [[10, 4, 1.0], [0, 3, 0.75], [-15, 1.5, 0.5]]


def load(weather, **keys):
    return HeatPump(kind="heat_pump", **keys).kw_per_unit(weather).to_numpy()


@pytest.mark.parametrize(
    ("temperature_c", "keys", "kw"),
    [
        (0, {"technology": OWN}, 4 / 3),
        (-15, {"technology": OWN}, 4 / 1.5 + 4),
        (-15, {"technology": OWN, "backup": "fuel"}, 4 / 1.5),
        (-15, {"technology": OWN, "sizing": 3}, 8 / 1.5),
        (0, {"technology": OWN, "replaces": "resistance"}, 4 / 3 - 4),
        (0, {"technology": OWN, "balance_temperature_c": 5}, 2 / 3),
        (-18, {"technology": OWN}, 3.6 / 1.2 + 5.2),  # COP and capacity go on falling
        (-60, {"technology": OWN}, 20),  # but not under 1 and 0
        (0, {"technology": OWN, "backup": "fuel", "lockout_c": [2, -6]}, 0.75 * 4 / 3),
        (8.3, {}, 6.7 * 4 / 15 / (0.85 * 3.8)),
        (-15, {}, 5.84 / (0.85 * 2.08) + 2.16),
        (-30, {}, 12),
        (-30, {"backup": "fuel"}, 0),
        (-8.3, {"technology": "cold_climate", "sizing": 2}, 23.3 * 4 / 15 / (0.85 * 2.71)),
        (0, {"technology": "air_to_water"}, 4 / (0.85 * (6.08 - 3.764 + 0.7424))),
        (0, {"technology": "ground"}, 4 / (0.85 * (10.288 - 6.252 + 1.08))),
        (35, {}, 0),
        (35, {"design_cooling_kw": 6.8}, 2),
        (40, {"design_cooling_kw": 6, "cooling_cop": [[25, 5], [35, 3]]}, 8 / 2),
        (17, {"design_cooling_kw": 6}, 0),
    ],
)
def test_a_steady_spell_draws_heat_over_cop_and_the_rest_from_the_backup(temperature_c, keys, kw):
    assert load(steady(temperature_c), **keys) == pytest.approx(kw)


def test_the_fleets_capacity_is_that_of_many_pumps_of_different_sizes():
    need = np.linspace(0, 10, 41)
    sizes = np.linspace(3.5, 6.5, 10_001)
    expected = np.minimum(need[:, None], sizes).mean(axis=1)
    assert within_capacity(need, 5, 0.3) == pytest.approx(expected, abs=1e-3)
    assert within_capacity(need, 5, 0) == pytest.approx(np.minimum(need, 5))


@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_load_rises_without_a_cliff_as_it_gets_colder_and_never_passes_the_heat(technology):
    air = np.linspace(20, -52, 720)
    weather = Weather(grid(air))
    electric, fuel = (
        load(weather, technology=technology, backup=backup, inertia_hours=0).ravel()
        for backup in ("resistance", "fuel")
    )
    assert np.diff(electric).min() >= 0
    assert max(np.diff(electric).max(), np.abs(np.diff(fuel)).max()) < 0.1
    assert (electric <= np.maximum(15 - air, 0) * 4 / 15 + 1e-9).all()
    assert (fuel[air < -15] < electric[air < -15]).all()


def test_half_of_a_fall_is_felt_at_once_and_the_rest_over_days():
    air = grid([5] * 24 * 30 + [-10] * 24 * 10)
    heat = load(Weather(air), technology=[[0, 1, 1], [1, 1, 1]])
    assert heat[30, 23] == pytest.approx((25 - 15 / 4) * 4 / 15)
    assert heat[-1, -1] == pytest.approx(25 * 4 / 15, rel=1e-3)


def test_a_cool_summer_night_draws_nothing_but_the_same_night_in_spring_does():
    night = [7] * 8 + [17] * 16
    assert not load(Weather(grid([19] * 24 * 30 + night))).any()
    assert load(Weather(grid([14] * 24 * 30 + night)))[-1, 7] > 0.3


def test_a_freeze_after_warm_weeks_finds_all_the_heating_on():
    air = grid([20] * 24 * 30 + [-8] * 24)
    felt_c = (-8 + (20 - 8) / 2) / 2
    heat = load(Weather(air), technology=[[0, 1, 1], [1, 1, 1]])
    assert heat[-1, -1] == pytest.approx((15 - felt_c) * 4 / 15)


def test_a_gap_stays_a_gap_and_the_season_before_it_is_forgotten():
    kw = load(Weather(grid([25] * 24 * 30 + [np.nan] * 24 * 180 + [0] * 24)), technology=OWN)
    assert np.isnan(kw[30:-1]).all()
    assert kw[-1] == pytest.approx(4 / 3)


@pytest.mark.real_data
def test_montreals_summer_nights_draw_nothing(shared):
    path = shared / "data/systems/quebec/weather/montreal.csv"
    hours = pd.read_csv(path, index_col=0, parse_dates=True)["temperature_c"]
    air = whole_days(to_grid(hours, "America/Toronto"))
    summer = air.index.month.isin([7, 8])
    assert air[summer].min(axis=None) < 11
    assert np.nansum(load(Weather(air))[summer]) == 0
