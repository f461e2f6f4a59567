from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from resources.study.station import Station as StudyStation
from tests.studies import daily_weather
from weatheryears.errors import InputError, StudyWarning
from weatheryears.temperature.moves import report_moves
from weatheryears.temperature.reanalysis.extension import extend_stations
from weatheryears.temperature.regional import regional_temperature
from weatheryears.temperature.stations import Station

WEATHER = daily_weather()["2013":]
MEAN, HALF = WEATHER.mean(axis=1), (WEATHER.high - WEATHER.low) / 2
RNG = np.random.default_rng(3)


def hours(mean, half, hottest=15):
    wave = np.cos(2 * np.pi * (np.arange(24) - hottest) / 24)
    return pd.DataFrame(np.outer(half, wave), mean.index).add(mean, axis=0)


TRUE = hours(MEAN, HALF)
# Too warm, more so in a frost, with a daily cycle that is too flat and an hour early.
MILD = MEAN + 1 - 0.3 * MEAN.clip(upper=2) + RNG.normal(0, 0.7, len(MEAN))
GRIDDED = hours(MILD, 0.7 * HALF, hottest=14)


def days_of(grid):
    return pd.DataFrame({"tmin_c": grid.min(axis=1), "tmax_c": grid.max(axis=1), "tmean_c": np.nan})


def station(grid, kind="hourly", name="town", weight=1, **more):
    daily = days_of(grid)
    if kind == "means":
        daily = (daily * np.nan).assign(tmean_c=grid.mean(axis=1))
    parts = (daily[:0], grid) if kind == "hourly" else (daily, grid[:0])
    return Station(name, [weight] * 12, *parts, **more)


def reanalysis(grid=GRIDDED, kind="hourly", **more):
    return station(grid, kind, "grid", 0, is_reanalysis=True, **more)


def region(*stations, last_fitted_year=2022):
    extended, extensions = extend_stations(stations, last_fitted_year)
    return regional_temperature(extended, last_fitted_year=last_fitted_year), extensions


@pytest.mark.parametrize(
    ("measured", "gridded", "hourly_error"),
    [
        ("hourly", "hourly", 0.8),
        ("daily", "hourly", 1.3),
        ("means", "hourly", 1.7),
        ("hourly", "daily", 0.8),
    ],
)
def test_a_planted_distortion_is_undone_in_the_years_that_the_station_lacks(
    measured, gridded, hourly_error
):
    result, (extension,) = region(station(TRUE["2020":], measured), reanalysis(kind=gridded))
    assert result.years.year[result.years.is_default].tolist() == list(range(2013, 2023))
    days = result.daily.temperature_c
    np.testing.assert_allclose(days["2020":], MEAN["2020":], atol=1e-9)
    by_rank = np.sort(days[:"2019"]) - np.sort(MEAN[:"2019"])
    assert (np.sort(MILD[:"2019"]) - np.sort(MEAN[:"2019"]))[:25].mean() > 2
    assert abs(by_rank[:25].mean()) < 0.4 and abs(by_rank[-25:].mean()) < 0.4
    assert np.sqrt(((result.hourly - TRUE)[:"2019"] ** 2).mean(axis=None)) < hourly_error
    told = extension.errors.set_index("measure").rmse_c["days"]
    assert told == pytest.approx((days - MEAN)[:"2019"].std(), rel=0.1)
    assert (result.daily.measured_hours_share[:"2019"] == (gridded == "hourly")).all()


def test_a_frost_far_beyond_the_measured_years_keeps_its_depth():
    gridded = TRUE + 2
    gridded.loc["2015-01-20"] -= 25
    result, _ = region(station(TRUE["2021":]), reanalysis(gridded))
    assert result.daily.temperature_c["2015-01-20"] == pytest.approx(MEAN["2015-01-20"] - 25)


def test_a_newer_year_leaves_the_corrected_years_identical():
    short, long = (
        region(station(TRUE["2019":year]), reanalysis(GRIDDED[:year]), last_fitted_year=2020)[0]
        for year in ("2020", "2022")
    )
    assert short.hourly.equals(long.hourly[:"2020"])


def test_one_shared_year_is_tested_on_months_left_out():
    _, (extension,) = region(station(TRUE["2022":], "daily"), reanalysis(beside="town"))
    assert set(extension.errors.left_out) == {"months"}
    assert 0.6 < extension.errors.set_index("measure").rmse_c["days"] < 1


def test_a_closer_neighbour_fills_a_gap_before_a_borrowed_reanalysis():
    holed = station(TRUE["2020":].drop(TRUE["2021-03":"2021-04"].index), "daily")
    result, _ = region(holed, station(TRUE["2020":] + 3, "daily", "near", 0), reanalysis())
    np.testing.assert_allclose(result.daily.temperature_c["2020":], MEAN["2020":], atol=0.1)


@pytest.mark.parametrize(
    ("measured", "advice"),
    [(TRUE["2022-07":], "less than a year"), (TRUE.shift(20)["2020":], "`longitude`")],
)
def test_a_reanalysis_that_cannot_be_corrected_is_not_used_silently(measured, advice):
    with pytest.raises(InputError, match=advice):
        extend_stations([station(measured), reanalysis(beside="town")])
    with pytest.warns(StudyWarning, match="'grid' extends no station"):
        assert extend_stations([station(measured), reanalysis()])[1] == []


def test_a_step_between_a_station_and_a_reanalysis_is_the_stations():
    moved = station(TRUE.add(1.6 * (TRUE.index.year >= 2020), axis=0))
    with pytest.warns(StudyWarning, match="Station 'town' seems to have moved"):
        report_moves([reanalysis(), moved], 2013)
    with pytest.warns(StudyWarning, match="One of the stations"):
        report_moves([replace(reanalysis(), is_reanalysis=False), moved], 2013)


def test_a_reanalysis_from_a_service_needs_no_declaring():
    place = {"name": "a", "latitude": 1, "longitude": 2, "hourly": {"reanalysis": "open-meteo"}}
    assert StudyStation(**place).reanalysed == {"hourly"}
    assert StudyStation(**place, daily={"files": "a.csv"}).records == {
        "daily": "a",
        "hourly": "a (reanalysis)",
    }
