import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pvlib import irradiance
from pvlib.location import Location
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import PVSystem
from pvlib.temperature import TEMPERATURE_MODEL_PARAMETERS

from resources.study.end_uses import Solar
from tests.studies import ROOT
from weatheryears.calendars.clock import to_grid, year_hours
from weatheryears.end_uses.weather import Weather
from weatheryears.errors import InputError, StudyWarning

DENVER = (39.7, -105.0, "America/Denver")
ADELAIDE = (-34.9, 138.6, "Australia/Adelaide")


def a_year(place, year=2021, cloudy=False):
    """Invented hours at their middles, with pvlib's exact position of the sun, and their grids."""
    latitude, longitude, zone = place
    starts = year_hours(year, zone)
    middles = (starts + pd.Timedelta(minutes=30)).tz_localize("UTC")
    hours = Location(latitude, longitude, altitude=0).get_solarposition(middles)
    hours["ghi"] = 1000 * np.maximum(np.cos(np.radians(hours["zenith"])), 0) ** 1.15
    hours["temp_air"], hours["wind_speed"] = 15.0, 2.0
    if cloudy:
        rng = np.random.default_rng(0)
        hours["ghi"] *= np.minimum(rng.uniform(0.2, 1.4, len(hours)), 1)
        hours["temp_air"] = rng.uniform(-5, 35, len(hours))
        hours["wind_speed"] = rng.uniform(0, 8, len(hours))
    grids = (
        to_grid(hours[name].set_axis(starts), zone) for name in ("temp_air", "ghi", "wind_speed")
    )
    return hours, Weather(*grids, *place)


def output(weather, **keys):
    return -Solar(kind="solar", **keys).kw_per_unit(weather)


@pytest.fixture(scope="module")
def denver():
    return a_year(DENVER)[1]


@pytest.mark.parametrize(
    ("place", "year", "tilt", "azimuth", "mounting"),
    [(DENVER, 1975, 30, 180, "open_rack"), (ADELAIDE, 2021, 40, 270, "close_mount")],
)
def test_output_is_that_of_a_pvlib_model_chain(place, year, tilt, azimuth, mounting):
    hours, weather = a_year(place, year, cloudy=True)
    system = PVSystem(
        surface_tilt=tilt,
        surface_azimuth=azimuth,
        module_parameters={"pdc0": 1, "gamma_pdc": -0.0037},
        inverter_parameters={"pdc0": 1 / 1.2 / 0.96},
        temperature_model_parameters=TEMPERATURE_MODEL_PARAMETERS["sapm"][
            f"{mounting}_glass_glass"
        ],
    )
    chain = ModelChain(
        system,
        Location(*place[:2], altitude=0),
        aoi_model="physical",
        spectral_model="no_loss",
        losses_model="pvwatts",
    )
    chain.run_model(hours.join(irradiance.erbs(hours["ghi"], hours["zenith"], hours.index)))
    expected = to_grid(chain.results.ac.set_axis(year_hours(year, place[2])), place[2]).to_numpy()
    found = output(weather, tilt=tilt, azimuth=azimuth, mounting=mounting.split("_")[0]).to_numpy()
    assert found.sum() == pytest.approx(expected.sum(), rel=0.005)
    assert np.abs(found - expected).mean() < 0.01 * expected.mean()


@pytest.mark.parametrize(
    "place",
    [
        DENVER,
        ADELAIDE,
        (27.7, 85.3, "Asia/Kathmandu"),
        (42.9, -8.5, "Europe/Madrid"),
        (1.9, -157.4, "Pacific/Kiritimati"),
        (-13.8, -171.8, "Pacific/Apia"),  # skipped 30 December 2011
        (69.6, 19.0, "Europe/Oslo"),
    ],
    ids=lambda place: place[2],
)
def test_output_peaks_at_solar_noon_and_is_zero_at_night(place):
    hours, weather = a_year(place, 2011)
    zenith = to_grid(hours["zenith"].set_axis(year_hours(2011, place[2])), place[2])
    kw = output(weather._replace(sun_w_m2=weather.sun_w_m2 + 0.5))  # a sensor's offset
    assert not kw.to_numpy()[zenith > 98].any()
    days = zenith.min(axis=1) < 70
    kw, sun = kw[days].to_numpy(), weather.sun_w_m2[days].to_numpy()
    assert np.abs(kw.argmax(axis=1) - zenith[days].to_numpy().argmin(axis=1)).max() <= 1
    # An error of half an hour would not always move the peak's hour, but it moves the day's centre.
    centres = [values @ np.arange(24) / values.sum(axis=1) for values in (kw, sun)]
    assert np.abs(centres[0] - centres[1]).max() < 0.1


def test_roofs_face_the_equator_and_give_less_than_the_best_plane():
    weather = a_year(ADELAIDE)[1]
    north, roofs, south = (output(weather, azimuth=way).sum(axis=None) for way in (0, None, 180))
    assert north > roofs > 0.9 * north > south


def test_a_day_without_sun_or_temperature_is_unknown_but_one_without_wind_is_calm(denver):
    air, sun, wind = (grid.copy() for grid in denver[:3])
    air.iloc[5], wind.iloc[6] = np.nan, np.nan
    kw = output(Weather(air, sun.iloc[2:], wind, *DENVER))
    assert np.flatnonzero(kw.isna().all(axis=1)).tolist() == [0, 1, 5]
    assert kw.iloc[6].equals(output(denver._replace(wind_m_s=None)).iloc[6])


def test_solar_without_sun_or_place_says_how_to_get_them(denver):
    with pytest.raises(InputError, match=r'sun = "column".*reanalysis = "open-meteo"'):
        output(denver._replace(sun_w_m2=None))
    nowhere = denver._replace(latitude=None, longitude=None)
    with pytest.raises(InputError, match="`latitude` and `longitude`"):
        output(nowhere)
    assert output(nowhere, latitude=39.7, longitude=-105).equals(output(denver))


def test_sun_at_night_shows_a_wrong_place_or_clock(denver):
    with pytest.raises(InputError, match="south and west are negative"):
        output(denver, latitude=39.7, longitude=105)
    with pytest.warns(StudyWarning, match="falls when it is night"):
        output(denver._replace(timezone="America/Halifax"))


def test_reading_a_study_does_not_import_pvlib():
    code = "import sys, resources.study.end_uses; sys.exit('pvlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
