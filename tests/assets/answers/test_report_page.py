"""The report in Chromium, against the warehouse. The study's names are full of markup."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from assets.answers.report import explorer
from assets.answers.report.asset import write_report
from assets.graph import GRAPH
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.chromium import chromium
from tests.studies import REGION, build, command, edit, query, write_study

pytestmark = pytest.mark.browser
PORT = "</script><img src=absent.png onerror=alert(1)>"
HIGH = "<a href='x'>%{y}</a>"
PUMPS = "=1+1 <b>&amp;"
MORE = f"""
{REGION.format(name=PORT, holidays="US")}
[[region.layer]]
name = "{PUMPS}"
kind = "heat_pump"
count = 40_000
design_heat_kw = 8
design_temperature_c = -10

[[region.layer]]
name = "roofs"
is_generation = true
forecast_mw = 30
shape = [0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0]

[[case]]
name = "{HIGH}"
[[case.region]]
name = "{PORT}"
warming_c_per_decade = 2.0
[[case.region.layer]]
name = "{PUMPS}"
count = 120_000
"""
HOURS = """SELECT weather_year, time_utc, time_local, sum(load_mw) AS mw FROM case_hourly_load
    WHERE $1 IN (region, 'all regions') AND case_name = $2 AND forecast_year = $3
    GROUP BY ALL ORDER BY ALL"""


def write(study_file):
    study = load_study(study_file)
    with open_warehouse(study.out, study.name) as warehouse:
        return write_report(warehouse, study, GRAPH)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = write_study(tmp_path_factory.mktemp("page"), load_years=(2017, 2018), more=MORE)
    edit(path, "timezone", 'model = "thermal"\nmodel_error = { shift_days = 3 }\ntimezone')
    edit(path, '"2015-"', '"2010-"')
    build(path)
    return path


@pytest.fixture(scope="module")
def page(study):
    """Whatever the tests do to it, nothing is requested, logged or alerted."""
    url, incidents = write(study).as_uri(), []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for event in ("request", "console", "pageerror", "dialog"):
            page.on(event, lambda one: incidents.append(getattr(one, "url", one)))
        page.goto(url)
        yield page
    assert {str(one) for one in incidents if not str(one).startswith(("data:", "blob:"))} == {url}


def choose(page, region, case, year=2024, season="whole year", weather_year=None):
    section = page.locator("#weather-years")
    for label, option in {
        "region": region,
        "case": case,
        "forecast-year": year,
        "season": season,
    }.items():
        section.locator(f"#{label}").select_option(label=str(option))
        expect(section).to_have_attribute("aria-busy", "false")
    if weather_year:
        section.locator("#weather-year").select_option(str(weather_year))


def saved(page, table):
    with page.expect_download() as download:
        page.locator(table).get_by_role("button", name="Save as CSV").click()
    return pd.read_csv(download.value.path(), encoding="utf-8-sig")


def point_at(page, plot, x):
    """Put the mouse over this value of the horizontal axis, and read the label that appears."""
    plot.scroll_into_view_if_needed()
    box = plot.locator(".nsewdrag").first.bounding_box()
    low, high = plot.evaluate("plot => plot.layout.xaxis.range")
    page.mouse.move(0, 0)
    page.mouse.move(
        box["x"] + box["width"] * (x - low) / (high - low), box["y"] + box["height"] / 2
    )
    label = plot.locator(".hoverlayer text")
    expect(label.first).to_be_attached()
    return " | ".join(label.all_text_contents())


def test_the_first_screen_shows_the_planning_tables_of_the_chosen_region_and_case(page, study):
    page.locator("#energy-and-peaks").get_by_role("combobox", name="Region").select_option(
        label=PORT
    )
    page.get_by_role("button", name=HIGH).click()
    shown = saved(page, ".filing:visible").set_index("Year")
    peaks, energy = (
        query(study, f"FROM {name} WHERE region = ? AND case_name = ?", PORT, HIGH)
        for name in ("planning_peaks", "energy_bands")
    )
    peaks = peaks.set_index(["uncertainty", "period", "forecast_year"]).sort_index().round()
    for season in ("winter", "summer"):
        for n in (2, 10, 20):
            own = peaks.loc["weather", season][f"one_in_{n}_mw"]
            assert shown[f"{season.title()} peak, MW 1-in-{n}"].to_dict() == own.to_dict()
    assert shown["All 1-in-10"].tolist() == peaks.loc["all", "year"].one_in_10_mw.tolist()
    assert sorted(shown["Energy, GWh P90"]) == sorted((energy.p90_mwh / 1000).round())
    for part in (".lead:visible", ".filing:visible", ".growth:visible", "#outlook"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] + page.evaluate("scrollY") < 900

    winter = page.locator("#outlook .plot").first
    for uncertainty in ("all", "weather"):
        page.locator("#uncertainty").select_option(uncertainty)
        tenth = peaks.one_in_10_mw[uncertainty, "winter", 2023]
        assert f"{HIGH} 1-in-10 : {tenth:,.0f}" in point_at(page, winter, 2023)
    sql = "FROM past_peaks WHERE region = ? AND year = 2018 AND period = 'winter'"
    past, label = query(study, sql, PORT).iloc[0], point_at(page, winter, 2018)
    assert f"Actual : {past.actual_peak_mw:,.0f}" in label
    assert f"At normal weather : {past.normal_peak_mw:,.0f}" in label


@pytest.mark.parametrize(("region", "case"), [("all regions", HIGH), (PORT, "base")])
def test_the_explorer_ranks_the_stored_scenarios_and_shows_their_hours(page, study, region, case):
    hours = query(study, HOURS, region, case, 2023)
    autumn = hours[hours.time_local.dt.month.isin([9, 10, 11])]
    peaks = autumn.loc[autumn.groupby("weather_year").mw.idxmax()].sort_values("mw")[::-1]
    choose(page, region, case, 2023, "autumn")
    ranking = saved(page, "#ranking-table")
    assert ranking["Weather year"].tolist() == peaks.weather_year.tolist()
    assert ranking["Peak, MW"].tolist() == peaks.mw.round().tolist()

    third = peaks.iloc[2]
    assert f"{third.weather_year}{third.mw:,.0f} MW" in point_at(page, page.locator("#ranking"), 3)
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#week-title")).to_contain_text(f"weather of {third.weather_year}")
    week = saved(page, "#week-table")
    own = hours[hours.weather_year == third.weather_year]
    own = own[own.time_local >= third.time_local.normalize() - pd.Timedelta(days=3)][:168]
    assert pd.to_datetime(week["Hour starting"]).tolist() == own.time_local.tolist()
    assert week["Load, MW"].tolist() == own.mw.round().tolist()
    label = point_at(page, page.locator("#week"), 100)
    assert f"Load : {own.mw.iloc[100]:,.0f} MW" in label and f"{PUMPS} : " in label
    assert f"{week['Temperature, °C'][100]:.1f} °C" in label


def test_a_winter_begins_in_the_december_of_the_year_before(page, study):
    sql = """FROM scenario_peaks WHERE region = ? AND forecast_year = 2024 AND period = 'winter'
        ORDER BY weather_year"""
    peaks = query(study, sql, PORT).set_index("weather_year")
    choose(page, PORT, "base", 2024, "winter")
    ranking = saved(page, "#ranking-table").set_index("Weather year").loc[peaks.index]
    assert ranking["Peak, MW"].tolist() == peaks.peak_mw.round().tolist()
    assert pd.to_datetime(ranking["Hour starting"]).tolist() == peaks.peak_time_local.tolist()
    expect(page.locator("#ranking-note")).to_contain_text("not among the scenarios for 2010,")

    year = peaks.index[peaks.peak_time_local.dt.year == 2023][0]
    choose(page, PORT, "base", 2024, "winter", year)
    week = saved(page, "#week-table")
    sql = """SELECT time_local, layer, l.load_mw FROM scenario_hourly_load s JOIN layer_load l
        USING (region, time_utc) WHERE region = $1 AND s.weather_year = $2
        AND coalesce(l.weather_year, $2) = $2 AND month(time_local) = 12"""
    layers = query(study, sql, PORT, int(year - 1))
    layers = layers.pivot(index="time_local", columns="layer", values="load_mw")
    layers = layers.loc[pd.to_datetime(week["Hour starting"])]
    assert week[f"'{PUMPS}, MW"].tolist() == layers[PUMPS].round().tolist()  # and is no formula
    assert week["roofs, MW"].tolist() == layers["roofs"].round().tolist()
    assert week.iloc[:, 2:5].sum(axis=1).tolist() == week["Load, MW"].tolist()


def test_the_weeks_temperature_is_shifted_and_warmed_as_its_scenario_was(page, study):
    sql = """SELECT weather_year, shift_days FROM case_summary
        WHERE region = ? AND forecast_year = 2023 AND shift_days <> 0"""
    year, shift = query(study, sql, PORT).iloc[0].tolist()
    choose(page, PORT, HIGH, 2023, "summer", year)
    week = saved(page, "#week-table")
    sql = """SELECT date + to_hours(hour_ending - 1) AS time, temperature_c
        FROM regional_hourly_temperature WHERE region = ?"""
    record = query(study, sql, PORT).set_index("time").temperature_c
    then = pd.to_datetime(week["Hour starting"]) - pd.DateOffset(years=2023 - year, days=shift)
    felt = record[then] + 2.0 * (2023 - year) / 10
    np.testing.assert_allclose(week["Temperature, °C"], felt, atol=0.051)


def test_the_button_and_the_export_give_a_workbook_with_the_same_answers(page, study, tmp_path):
    choose(page, PORT, HIGH)
    shown = saved(page, ".filing:visible")
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel summary").click()
    download.value.save_as(tmp_path / "saved.xlsx")
    only = "--region", PORT, "--forecast-years", 2024, "--weather-years", 2018
    command("export", study, "--format", "xlsx", "--to", tmp_path / "to", *only)
    whole, part = (
        pd.read_excel(tmp_path / name, None, header=2, engine="calamine")
        for name in ("saved.xlsx", "to/summary.xlsx")
    )
    own = whole["Forecast"].query("Region == @PORT and Case == @HIGH")
    assert own[shown.columns].round().to_numpy().tolist() == shown.to_numpy().tolist()
    assert len(whole["Peaks"]) == len(query(study, "FROM planning_peaks"))
    assert PUMPS in set(whole["Peak parts"].Layer)
    kept = whole["Forecast"].query("Region == @PORT and Year == 2024").reset_index(drop=True)
    pd.testing.assert_frame_equal(part["Forecast"], kept[part["Forecast"].columns])
    about = CalamineWorkbook.from_path(tmp_path / "saved.xlsx").get_sheet_by_index(0).to_python()
    lead = page.locator(".lead:visible").inner_text()
    assert dict(about)[f"{PORT}, case {HIGH}"].startswith(lead.strip())


def test_printed_it_has_every_case_and_fold_with_no_stray_markup(page):
    choose(page, PORT, HIGH)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    filings = page.locator(".filing:visible").count()
    unshown = page.locator("details:not([open]), .plot:visible:not(:has(svg))").count()
    widths = "all => all.map(one => one.getBoundingClientRect().width)"
    widest = max(page.locator("main svg, table").evaluate_all(widths))
    text = page.locator("body").inner_text()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert filings == 2 and unshown == 0 and widest <= 688  # A4 less its margins
    assert PORT in text and not re.search(r"`|\b(nan|NaN|None|undefined)\b(?!\.)", text)
    assert page.locator("main img:not([src^='data:']), main a, svg b").count() == 0
    assert page.locator("details[open]").count() == 0


def test_on_a_phone_nothing_lies_off_the_screen(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_role("link", name="Hours and days").click()
    expect(page.locator("#hours-and-days svg").first).to_be_visible()
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
    page.set_viewport_size({"width": 1440, "height": 900})


@pytest.mark.parametrize("width", [1024, 1210, 1280, 1440])
def test_on_a_laptop_the_filings_table_shows_whole(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    hidden = "(box) => box.scrollWidth - box.clientWidth"
    assert page.locator(".filing:visible .scroll").evaluate(hidden) == 0


def test_short_of_room_it_keeps_every_rank_and_says_which_weeks_it_lacks(page, study, monkeypatch):
    choose(page, "town", "base", season="summer")
    ranking, week = saved(page, "#ranking-table"), saved(page, "#week-table")
    monkeypatch.setattr(explorer, "ROOM_BYTES", 0)
    write(study)
    page.reload()
    choose(page, "town", "base", season="summer")
    assert saved(page, "#ranking-table").equals(ranking) and saved(page, "#week-table").equals(week)
    page.locator("#ranking-table tbody tr").last.click()
    expect(page.locator("#week-note")).to_contain_text("To keep this file small")
    expect(page.locator("#week-table")).to_be_hidden()
