import numpy as np
import pandas as pd
import pytest

from resources.study.end_uses import Curve, Vehicles
from tests.weatheryears.end_uses.grids import grid, steady
from weatheryears.end_uses.weather import Weather
from weatheryears.errors import InputError

WEEK = pd.date_range("2030-01-07", periods=7)  # from a Monday


@pytest.mark.parametrize(
    ("temperature_c", "factor"),
    [(20, 1), (10, 1.12), (0, 1.41), (-10, 1.88), (45, 1.17), (-30, 2.25)],
)
def test_a_days_energy_follows_nrels_figures(temperature_c, factor):
    kw = Vehicles(kind="ev", kwh_per_day=10).kw_per_unit(steady(temperature_c))
    assert kw.iloc[-1].sum() == pytest.approx(10 * factor, rel=0.01)


def test_charging_makes_up_for_the_last_24_hours():
    fleet = Vehicles(kind="ev", kwh_per_day=24, energy_by_temperature_c=[[0, 2], [20, 1]])
    kw = fleet.kw_per_unit(Weather(grid([0] * 24 + [20] * 24 + [np.nan] * 24)))
    assert kw.iloc[1, [11, 23]].tolist() == pytest.approx([1.5, 1])
    assert kw.iloc[2].isna().all()


@pytest.mark.parametrize("weekend", [(5, 6), (4,), ()])
@pytest.mark.parametrize(
    ("charging", "hours"), [(None, (18, 19, 20, 21)), ("overnight", (1, 2)), ("workplace", (9, 10))]
)
def test_a_way_of_charging_moves_energy_and_adds_none(charging, hours, weekend):
    factor = Vehicles(kind="ev", charging=charging).calendar_factor(WEEK, weekend)
    assert factor.mean() == pytest.approx(1)
    assert factor[0].argmax() in hours


def test_workplaces_are_empty_on_the_regions_own_weekend():
    fleet = Vehicles(kind="ev", charging="workplace")
    days = fleet.calendar_factor(WEEK, {4, 5}).mean(axis=1)
    assert days == pytest.approx([1.4, 1.4, 1.4, 1.4, 0, 0, 1.4])
    with pytest.raises(InputError, match="No day of the week"):
        fleet.calendar_factor(WEEK, range(7))


def test_a_shape_counts_only_by_its_proportions():
    one = Vehicles(kind="ev", shape=[5] * 6 + [0] * 18).calendar_factor(WEEK, {5, 6})
    assert one == pytest.approx(np.tile([4] * 6 + [0] * 18, (7, 1)))
    two = Vehicles(kind="ev", shape=[[2] * 24, [9] * 24]).calendar_factor(WEEK, {5, 6})
    assert two[:, 0] == pytest.approx([0.5] * 5 + [2.25] * 2)


def test_a_curve_joins_its_points_in_any_order_and_is_level_beyond_them():
    layer = Curve(kind="curve", kw_by_temperature_c=[[15, 0], [-20, 7]])
    kw = layer.kw_per_unit(Weather(grid([-30, 0, 30, np.nan] * 6)))
    assert kw.iloc[0, :4].tolist() == pytest.approx([7, 3, 0, np.nan], nan_ok=True)
    assert (layer.calendar_factor(WEEK, {5, 6}) == np.ones((7, 24))).all()
