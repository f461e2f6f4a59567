import numpy as np
import pandas as pd
import pytest

from assets.forecast.scenarios.scenario_store import update_scenarios
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import (
    ZONE,
    build,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    write_weather,
)
from weatheryears.ensemble.layers import Profile, scale_factor
from weatheryears.ensemble.reconciliation import reconcile
from weatheryears.errors import InputError, StudyWarning
from weatheryears.temperature.warming import fit_warming

UTC = 'time = "time", value = "mw", clock = "UTC", stamp = "start"'


def add(study, text):
    study.write_text(study.read_text() + text)
    return build(study)


def layer(study, name, year=2024):
    rows = query(study, "FROM layer_load WHERE layer = ? AND forecast_year = ?", name, year)
    return rows.assign(local=rows.time_utc.dt.tz_localize("UTC").dt.tz_convert(ZONE))


def test_shaped_layers_have_their_size_keep_their_own_clock_and_add_to_the_scenarios(built):
    before = scenarios(built)
    times = pd.date_range("2019-01-01", "2019-12-31 23:00", freq="h", tz="America/Los_Angeles")
    charging = pd.Series(
        1 + 9 * ((times.hour == 21) & (times.day_of_week < 5)), times.tz_convert(None)
    )
    charging.rename_axis("time").rename("mw").to_csv(built.parent / "cars.csv")
    add(
        built,
        f"""
[[region.layer]]
name = "cars"
timezone = "America/Los_Angeles"
profile = {{ files = "cars.csv", {UTC} }}
forecast_mwh = {{ 2023 = 1e5, 2024 = 2e5 }}

[[region.layer]]
name = "efficiency"
shape = {[[2 if (month, hour) == (6, 17) else 1 for hour in range(24)] for month in range(12)]}
forecast_peak_mw = -40
""",
    )
    cars, saved = layer(built, "cars"), layer(built, "efficiency")
    assert cars.load_mw.sum() == pytest.approx(2e5)
    busiest = cars.local[cars.load_mw > 5 * cars.load_mw.min()]
    assert set(busiest.dt.hour) == {0}  # 21:00 in Los Angeles, summer and winter
    assert set(busiest.dt.day_of_week) == {1, 2, 3, 4, 5}
    assert set(saved.load_mw) == {-20, -40}
    assert set(saved.local[saved.load_mw == -40].dt.strftime("%m %H")) == {"07 17"}
    added = (scenarios(built).load_mw - before.load_mw)[
        (before.forecast_year == 2024) & (before.weather_year == 2016)
    ]
    np.testing.assert_allclose(added, cars.load_mw + saved.load_mw, atol=1e-9)


def test_rooftop_solar_is_added_back_to_history_and_differs_by_weather_year(built):
    before = scenarios(built)
    times = pd.date_range("2015-01-01 05:00", "2019-01-01 04:00", freq="h", name="time")
    sun = np.clip(np.cos(2 * np.pi * (times.hour - 17) / 24), 0, None)
    solar = pd.Series(sun * np.where(times.year == 2017, 200, 100), times, name="mw").round(1)
    solar.to_csv(built.parent / "solar.csv")
    (hourly_load(daily_weather(), 2016, 2018) - solar).dropna().to_csv(built.parent / "load.csv")
    source = f'{{ files = "solar.csv", {UTC} }}'
    add(
        built,
        f'[[region.layer]]\nname = "solar"\nis_generation = true\nhistory = {source}\n'
        f"profile = {source}\nby_weather_year = true\nforecast_peak_mw = 400",
    )
    rows = layer(built, "solar").sort_values(["weather_year", "time_utc"])
    assert rows.groupby("weather_year").load_mw.min().to_dict() == pytest.approx(
        {2015: -200, 2016: -200, 2017: -400, 2018: -200}
    )
    assert set(rows.time_utc[rows.load_mw < -399].dt.hour) == {17}  # the sun ignores summer time
    added = (scenarios(built).load_mw - before.load_mw)[before.forecast_year == 2024]
    np.testing.assert_allclose(added, rows.load_mw, atol=1e-3)
    edit(built, '"2015-"', '"2014-"')
    study = load_study(built)
    with (
        open_warehouse(study.out, study.name, write=True) as warehouse,
        pytest.raises(InputError, match="lacks hours in the weather years 2014"),
    ):
        update_scenarios(warehouse, study, [(2023, 2014)])
    with pytest.raises(
        InputError, match="Layer 'solar': Its `profile` lacks hours in the weather years 2014"
    ):
        build(built)


def test_a_profile_of_8760_hours_serves_a_leap_year():
    times = pd.date_range("2020-01-01", "2020-12-31 23:00", freq="h")
    hours = pd.Series(np.asarray(times.month, float), times)[times.strftime("%m%d") != "0229"]
    assert Profile(hours, "UTC").by_weekday(2020, "UTC")[59 * 24] == 2.5


def test_a_shape_that_nets_to_zero_cannot_be_sized_by_its_mean():
    battery = np.array([1.0, -0.98])
    assert scale_factor(battery, "peak_mw", 50, 8760) == 50
    with pytest.raises(InputError, match="forecast_peak_mw"):
        scale_factor(battery, "mean_mw", 50, 8760)


def test_reconciliation_hits_its_targets_and_a_new_weather_year_rebuilds_the_whole_year(built):
    def peaks_and_energy():
        year = scenarios(built).query("forecast_year == 2024").groupby("weather_year").load_mw
        return year.max(), year.sum().mean()

    old_peaks, old_energy = peaks_and_energy()
    energy, peak = round(old_energy * 1.03), round(old_peaks.median() * 1.05)
    add(
        built,
        f"[region.reconcile]\nenergy_mwh = {{ 2024 = {energy} }}\nmedian_peak_mw = "
        f"{{ 2024 = {peak} }}",
    )
    peaks, mean_energy = peaks_and_energy()
    assert (peaks.median(), mean_energy) == pytest.approx((peak, energy), rel=1e-9)
    assert peaks.corr(old_peaks) == pytest.approx(1)
    assert peaks.std() / peaks.mean() == pytest.approx(old_peaks.std() / old_peaks.mean(), rel=0.05)

    write_weather(built.parent, until="2019-12-31")
    assert build(built).rebuilt == {(2023, 2019)} | {(2024, year) for year in range(2015, 2020)}
    peaks, mean_energy = peaks_and_energy()
    assert (peaks.median(), mean_energy) == pytest.approx((peak, energy), rel=1e-9)


def test_one_target_scales_and_a_target_in_the_wrong_unit_is_refused():
    load = np.array([[90.0, 110], [80, 120]])
    assert reconcile(load, 210, None) == pytest.approx((0, 1.05))
    with pytest.warns(StudyWarning, match="median peak of 115 MW to 230 MW"):
        assert reconcile(load, None, 230) == pytest.approx((0, 2))
    with pytest.raises(InputError, match="energy is in MWh"):
        reconcile(load, 0.2, 120)


@pytest.mark.parametrize("model", ["council", "thermal"])
def test_warming_equals_projected_weather_that_is_as_much_warmer(built, model):
    """2017 restated at 2023, at 1.5 C a decade, is the same year 0.9 C warmer."""
    edit(built, "timezone", f'model = "{model}"\ntimezone')
    original = built.read_text()
    build(built)
    plain = (
        scenarios(built)
        .query("forecast_year == 2023 and weather_year == 2017")
        .set_index("time_local")
        .load_mw
    )
    edit(built, "holidays", "warming_c_per_decade = 1.5\nholidays")
    build(built)
    warmed = (
        scenarios(built)
        .query("forecast_year == 2023 and weather_year == 2017")
        .set_index("time_local")
        .load_mw
    )
    assert warmed["2023-07"].mean() > 1.005 * plain["2023-07"].mean()
    assert warmed["2023-01"].mean() < 0.995 * plain["2023-01"].mean()

    future = daily_weather()["2017":"2017"] + 0.9
    future.set_axis(future.index + pd.DateOffset(years=32)).to_csv(built.parent / "future.csv")
    source = '{ files = "future.csv", time = "date", min = "low", max = "high", unit = "C" }'
    built.write_text(original.replace('weather_years = "2015-"', "") + f"projected = {source}")
    build(built)
    projected = scenarios(built).query("forecast_year == 2023").set_index("time_local")
    assert set(projected.weather_year) == {2049}
    # The projection has no December before it for the first days to look back on.
    np.testing.assert_allclose(projected.load_mw["2023-02":], warmed["2023-02":], rtol=1e-4)


def test_a_planted_warming_trend_is_recovered():
    dates = pd.date_range("1950-01-01", "2009-12-31")
    noise = np.random.default_rng(0).normal(0, 3, len(dates))
    slope, error = fit_warming(pd.Series(0.03 * dates.year + noise, dates), range(1950, 2010))
    assert slope == pytest.approx(0.3, abs=0.03) and error < 0.02
    with pytest.raises(InputError, match="in 10 normal years"):
        fit_warming(pd.Series(noise, dates), range(1950, 1960))
