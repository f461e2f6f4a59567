"""The planning tables against stored scenarios and hand calculations."""

import numpy as np
import pandas as pd
import pytest

from assets.answers.planning.statements import season_statement
from assets.engine.stage import regional_work
from assets.forecast.future import Future, future_reads
from assets.vetting import open_study
from resources.warehouse import open_warehouse
from tests.studies import REGION, ZONE, build, command, edit, query
from weatheryears.calendars.clock import to_local, year_hours

PEAKS = ["one_in_2_mw", "one_in_10_mw", "one_in_20_mw"]


def peaks(study, year, period, uncertainty="weather", region="town"):
    sql = """FROM planning_peaks
        WHERE forecast_year = ? AND period = ? AND uncertainty = ? AND region = ?"""
    return query(study, sql, year, period, uncertainty, region)[PEAKS].to_numpy()[0]


def pooled(study_file, year):
    """Each region's modelled load by shift, weather year and hour."""
    study = open_study(study_file)
    with open_warehouse(study.out, study.name) as warehouse:
        futures = [Future(work) for work in regional_work(warehouse, study, future_reads())]
    weather = [(w, days) for days in range(-3, 4) for w in range(2015, 2019)]
    return [future.modelled(year, weather).reshape(7, 4, -1) for future in futures]


def percentiles(load):
    return np.percentile(load.max(axis=2), [50, 90, 95])


def test_peaks_pool_seven_shifts_and_the_first_winter_begins_in_the_year_before(built_once):
    study = built_once / "study.toml"
    (before,), (now,) = pooled(study, 2022), pooled(study, 2023)
    month = to_local(year_hours(2023, ZONE), ZONE).month
    assert peaks(study, 2023, "year") == pytest.approx(percentiles(now))
    assert peaks(study, 2023, "summer") == pytest.approx(
        percentiles(now[..., month.isin([6, 7, 8])])
    )
    winter = np.dstack([before[:, [3, 0, 1, 2]][..., month == 12], now[..., month <= 2]])
    assert peaks(study, 2023, "winter") == pytest.approx(percentiles(winter))


def test_all_uncertainty_widens_the_peaks_and_more_so_further_ahead(built_once):
    study = built_once / "study.toml"
    bands = query(study, "FROM energy_bands ORDER BY forecast_year")
    (load,) = pooled(study, 2024)
    levels = np.random.default_rng(1).lognormal(0, bands.level_sd_pct[1] / 100, (2000, 1, 1))
    by_level = np.percentile(load.max(axis=2) * levels, [50, 90, 95])
    assert peaks(study, 2024, "year", "all") == pytest.approx(by_level, rel=0.012)  # model error
    assert (peaks(study, 2024, "year", "all")[1:] > peaks(study, 2024, "year")[1:]).all()
    energy = query(
        study,
        "SELECT forecast_year, avg(energy_mwh) FROM scenario_summary GROUP BY 1 ORDER BY 1",
    )
    assert bands.years_ahead.tolist() == [5, 6]
    np.testing.assert_allclose(bands.p50_mwh, energy.iloc[:, 1], rtol=0.003)
    widths = np.log(bands.p90_mwh / bands.p10_mwh)
    assert widths[0] < widths[1]
    np.testing.assert_allclose(widths, 2 * 1.2816 * bands.level_sd_pct / 100, rtol=0.05)


def test_run_prints_the_peaks_their_uncertainty_and_the_growth(built_once):
    study, printed = built_once / "study.toml", built_once.with_suffix(".txt").read_text("utf-8")
    row = next(line for line in printed.splitlines() if line.startswith("2024")).split()
    shown = [*peaks(study, 2024, "winter"), *peaks(study, 2024, "summer")]
    assert row[2:8] == [f"{mw:,.0f}" for mw in shown]
    assert "weather alone" in printed and "Growth assumed: " in printed


def test_the_total_is_the_hourly_sum_under_one_shift(built):
    west = REGION.format(name="west", holidays="US").replace(
        "holidays", 'timezone = "Etc/GMT+9"\nholidays'
    )
    built.write_text(
        built.read_text() + west + '[[region.layer]]\nname = "mill"\nforecast_mw = 50\n'
    )
    build(built)
    total = percentiles(sum(pooled(built, 2024)) + 50)
    assert peaks(built, 2024, "year", region="all regions") == pytest.approx(total)
    sql = """SELECT layer, load_mw FROM peak_parts WHERE region = 'all regions'
        AND forecast_year = 2024 AND period = 'year' AND one_in = 10 ORDER BY layer"""
    assert query(built, sql).load_mw.tolist() == pytest.approx([50, total[1] - 50])


def test_a_reconciled_year_has_the_official_peak_as_its_1_in_2(built):
    built.write_text(built.read_text() + "[region.reconcile]\nmedian_peak_mw = { 2024 = 1700 }\n")
    build(built)
    assert peaks(built, 2024, "year")[0] == pytest.approx(1700)


def change_load(study, change):
    load = pd.read_csv(study.parent / "load.csv", index_col=0, parse_dates=True)["mw"]
    change(load, to_local(load.index, ZONE)).to_csv(study.parent / "load.csv")


def test_a_trend_is_stated_and_growth_takes_its_place(built):
    change_load(built, lambda mw, local: mw * 0.97 ** (np.arange(len(mw)) / 8766))
    edit(built, '"2023-2024"', '"2019, 2028"'.replace('"2019, 2028"', "[2019, 2028]"))
    built.write_text(
        built.read_text() + '[[case]]\nname = "up"\n[[case.region]]\nname = "town"\ngrowth = 0.02\n'
    )
    build(built)
    growth = query(built, "FROM assumed_growth WHERE forecast_year = 2028 ORDER BY case_name")
    assert growth.cause.tolist() == ["the fitted trend", "the study's `growth`"]
    assert growth.yearly_pct.tolist() == [pytest.approx(-3, abs=0.3), pytest.approx(2, abs=0.01)]
    energy = query(
        built, "SELECT p50_mwh FROM energy_bands WHERE case_name = 'up' ORDER BY forecast_year"
    )
    assert energy.p50_mwh[1] / 8784 / (energy.p50_mwh[0] / 8760) == pytest.approx(1.02**9, rel=2e-3)


def test_a_shed_is_recorded_shown_and_not_fitted_unless_it_is_kept(built):
    days = pd.date_range("2017-02-07", "2017-02-09")
    demanded = query(
        built,
        "SELECT max(load_mw) FROM net_load WHERE time_utc BETWEEN ? AND ?",
        "2017-02-07 05:00",
        "2017-02-10 04:00",
    ).iloc[0, 0]
    change_load(built, lambda mw, local: mw.mask(local.normalize().isin(days), 0.7 * mw))
    line = "keep = [{ start = 2017-02-07, end = 2017-02-09 }]"
    assert line in command("check", built)
    build(built)
    (found,) = query(built, "FROM interruptions").itertuples()
    assert (found.first_date, found.last_date) == (days[0], days[-1])
    assert found.served_mwh / found.expected_mwh == pytest.approx(0.7, rel=0.03)
    assert found.expected_peak_mw == pytest.approx(demanded, rel=0.03)
    reasons = """SELECT reason, count(*), count(load_mw) FROM screened_load
        WHERE reason NOT NULL GROUP BY ALL"""
    assert query(built, reasons).values.tolist() == [["interrupted", 72, 0]]
    sql = "SELECT count(actual_mw) FROM model_residuals WHERE date BETWEEN ? AND ?"
    assert query(built, sql, days[0], days[-1]).iloc[0, 0] == 0

    edit(built, "holidays =", f"{line}\nholidays =")
    build(built)
    assert query(built, "FROM interruptions").empty
    assert query(built, reasons).values.tolist() == [["kept", 72, 72]]


def test_odd_seasons_and_scattered_years_are_spoken_of_truly(built):
    edit(built, '"2023-2024"', "[2023, 2030]\nseasons = { year = [4, 5], fall = [10] }")
    edit(built, "holidays", "growth = { 2019 = 0.0, 2024 = 0.05, 2029 = 0.0 }\nholidays")
    printed = command("run", built)
    assert f"{peaks(built, 2023, 'year')[0]:,.0f} MW, is in no named season" in printed
    assert peaks(built, 2023, "year (season)")[0] < peaks(built, 2023, "year")[0]
    assert f"{100 * (1.05 ** (5 / 11.5) - 1):+.2f}% a year on average" in printed


def test_a_move_between_years_that_are_not_forecast_is_not_dated():
    columns = pd.MultiIndex.from_product([PEAKS, ["weather"], ["summer", "winter", "year"]])
    table = pd.DataFrame([[9, 8, 9] * 3, [9, 10, 10] * 3], [2027, 2035], columns).sort_index(axis=1)
    assert "from summer to winter by 2035" in season_statement(table, None)
    assert "from summer to winter in 2028" in season_statement(table.rename({2035: 2028}), None)
    assert season_statement(table, {"summer": range(1, 13), "winter": [1]}) is None
