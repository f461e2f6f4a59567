import numpy as np
import pytest

from tests.weatheryears.thermal import planted
from tests.weatheryears.thermal.planted import quiet_fit, true_load, with_noise
from weatheryears.calendars.clock import year_dates

DATES = year_dates(2016)
SYSTEMS = {"both": {}, "no heating": {"heating": 0}, "no cooling": {"cooling": 0}}


@pytest.fixture(scope="module", params=SYSTEMS)
def system(request, record):
    load = with_noise(true_load(record.loc["2013":"2014"], **SYSTEMS[request.param]))
    return quiet_fit(load, record, holidays="US")


def loads(model, record, warmer, measured=True):
    recent = record.loc["2015-10":]
    return np.array([model.predict(DATES, recent + k, measured) for k in warmer])


@pytest.mark.parametrize("measured", [True, False])
@pytest.mark.parametrize("sign", [-1, 1])
def test_far_beyond_the_range_every_hour_rises_in_a_straight_line(system, record, sign, measured):
    slopes = np.diff(loads(system, record, sign * np.array([60, 70, 80]), measured), axis=0) / 10
    assert slopes.min() > 2  # MW a degree, of about 1,000
    assert slopes.max() < 1.2 * planted.COOLING_MW_PER_C
    np.testing.assert_allclose(slopes[0], slopes[1])


@pytest.mark.parametrize("sign", [-1, 1])
def test_every_hour_rises_from_the_moment_it_leaves_the_range(system, record, sign):
    warmer = sign * np.arange(0, 44, 4)
    steps = np.diff(loads(system, record, warmer), axis=0) / 4
    temperature = record.loc[DATES].to_numpy() + warmer[:-1, None, None]
    beyond = sign * (temperature - system.temperature_range_c[sign > 0]) > 0
    assert beyond.sum() > 10_000
    assert steps[beyond].min() > 0
    assert steps[beyond].max() < 1.5 * planted.COOLING_MW_PER_C


@pytest.mark.parametrize(
    ("sign", "slope"), [(-1, planted.HEATING_MW_PER_C), (1, planted.COOLING_MW_PER_C)]
)
def test_each_tail_goes_on_at_its_own_planted_slope(model, record, sign, slope):
    slopes = np.diff(loads(model, record, [sign * 60, sign * 61]), axis=0)
    assert np.median(slopes) == pytest.approx(slope, rel=0.2)


@pytest.mark.parametrize("sign", [-1, 1])
def test_a_single_day_beyond_the_range_rises_too(system, record, sign):
    day = DATES[[200 if sign > 0 else 20]]
    recent = record.loc["2015-10":]
    spike = sign * (recent.index == day[0])[:, None]
    by_size = [system.predict(day, recent + k * spike, True) for k in (25, 35, 45, 90)]
    assert np.diff(by_size, axis=0).min() > 0
