import numpy as np
import pandas as pd
import pytest

from tests.studies import (
    REGION,
    build,
    daily_weather,
    edit,
    hourly_load,
    query,
    scenarios,
    write_study,
)
from weatheryears.ensemble import peaks
from weatheryears.ensemble import views as ensembles

SEASONS = {"winter": (12, 1, 2), "summer": (6, 7, 8)}


def hours_of(year):
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h")


def flat(year, count):
    """`count` weather years at 100 MW."""
    return pd.DataFrame(100.0, index=range(count), columns=hours_of(year))


def test_statistics_match_a_hand_calculation():
    load = flat(2030, 21)
    load[pd.Timestamp("2030-07-04 17:00")] = 200 + 10 * np.arange(21)  # 200, 210, ... 400
    periods = peaks.by_period(
        peaks.by_month(load.to_numpy(), load.columns, range(1950, 1971)), None, SEASONS
    )
    table = peaks.peak_statistics(periods).set_index("period")
    names = [
        "peak_50_50_mw",
        "peak_90_10_mw",
        "peak_1_in_20_mw",
        "highest_peak_mw",
        "highest_weather_year",
    ]
    for period in ("year", "summer", "07"):
        assert table.loc[period, names].tolist() == [300, 380, 390, 400, 1970]
    assert table.energy_mwh["year"] == 876_000 + 200
    assert table.peak_1_in_20_mw["08"] == 100
    assert "winter" not in table.index  # it has no December
    assert set(periods.query("period == 'year'").peak_time_local) == {
        pd.Timestamp("2030-07-04 17:00")
    }


def test_a_winter_takes_december_from_the_previous_forecast_and_weather_years():
    before, now, years = flat(2031, 3), flat(2032, 3), [1950, 1951, 1953]
    before.loc[0, pd.Timestamp("2031-12-20 08:00")] = 500
    now.loc[1, pd.Timestamp("2032-12-20 08:00")] = 900  # that is the next winter
    months = [peaks.by_month(load.to_numpy(), load.columns, years) for load in (now, before)]
    (winter,) = peaks.by_period(*months, SEASONS).query("period == 'winter'").itertuples()
    assert (winter.weather_year, winter.peak_mw, winter.hours) == (1951, 500, (31 + 31 + 29) * 24)
    assert winter.peak_time_local == pd.Timestamp("2031-12-20 08:00")


def test_the_worst_spell_may_cross_new_year():
    before, now = flat(2030, 2), flat(2031, 2)
    before.loc[0, "2030-12-30":] = 300
    now.loc[1, :"2031-01-01 23:00"] = 600
    days = [ensembles.Days(load.to_numpy(), load.columns, [1968, 1969]) for load in (now, before)]
    worst = ensembles.worst_events(*days, 3, SEASONS).iloc[0]
    assert (worst.weather_year, worst.mean_mw, worst.peak_mw) == (1969, 400, 600)
    assert worst.first_date == pd.Timestamp("2030-12-30")


def test_load_duration_reads_the_sorted_hours():
    curve = ensembles.load_duration(np.array([np.arange(1001.0), 2 * np.arange(1001.0)])).set_index(
        "hours_pct"
    )
    assert curve.loc[10].tolist() == [900, 1350, 1800]


def test_stored_peak_tables_agree_with_the_stored_hours(built):
    hours = scenarios(built)
    table = query(built, "FROM scenario_peaks").set_index(
        ["period", "forecast_year", "weather_year"]
    )
    month = hours.time_local.dt.month
    winter = hours[
        ((hours.forecast_year == 2023) & (hours.weather_year == 2016) & (month == 12))
        | ((hours.forecast_year == 2024) & (hours.weather_year == 2017) & (month <= 2))
    ]
    row = table.loc["winter", 2024, 2017]
    assert (row.peak_mw, row.hours) == (winter.load_mw.max(), len(winter))
    assert row.energy_mwh == pytest.approx(winter.load_mw.sum())
    assert row.peak_time_local == winter.time_local[winter.load_mw.idxmax()]
    assert table.loc["winter"].index.tolist() == [(2024, 2016), (2024, 2017), (2024, 2018)]

    days = hours.groupby(hours.time_local.dt.normalize()).load_mw
    ranges = query(built, "FROM daily_load_range ORDER BY date")
    np.testing.assert_allclose(
        ranges[["highest_mw", "lowest_mw", "mean_mw"]], days.agg(["max", "min", "mean"])
    )
    january = daily_weather()["2015":"2018"].mean(axis=1).loc[lambda t: t.index.month == 1]
    record = query(built, "FROM record_temperatures WHERE month = 1").iloc[0]
    assert (record.lowest_c, record.lowest_year) == (
        pytest.approx(january.min()),
        january.idxmin().year,
    )


def test_history_at_normal_weather_no_longer_follows_the_weather(built):
    days = query(built, "FROM normalized_history WHERE month(date) = 1 AND isodow(date) < 6")
    assert days.load_mw.corr(days.temperature_c) < -0.9
    assert days.normal_mw.std() < days.load_mw.std() / 3


def test_the_total_is_coincident_and_seasons_are_the_studys(tmp_path):
    study = write_study(
        tmp_path, more=REGION.format(name="night", holidays="US").replace("load.csv", "night.csv")
    )
    load = hourly_load(daily_weather(), 2016, 2018, "Asia/Tokyo")
    load.to_csv(tmp_path / "night.csv")
    edit(study, "timezone", "seasons = { cold = [11, 12, 1, 2, 3], hot = [7, 8] }\ntimezone")
    build(study)
    hours = scenarios(study).query("forecast_year == 2023 and weather_year == 2017")
    table = query(study, "FROM scenario_peaks WHERE forecast_year = 2023 AND weather_year = 2017")
    assert set(table.query("period_type == 'season'").period) == {"hot"}
    peak = table.query("period == 'year'").set_index("region").peak_mw
    assert peak["all regions"] == pytest.approx(hours.groupby("time_utc").load_mw.sum().max())
    assert peak["all regions"] < 0.9 * (peak["town"] + peak["night"])
