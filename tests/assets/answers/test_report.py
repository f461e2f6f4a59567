import html
import re
from html.parser import HTMLParser

import dagster as dg
import pandas as pd

from assets.analyses import basis_forecast
from assets.answers.report.asset import define_report, write_report
from assets.graph import GRAPH
from resources.runs.workspace import Workspace
from resources.study.file import load_study
from resources.warehouse import open_warehouse
from tests.studies import REGION, build, command, edit, query, write_study, write_weather


class Page(HTMLParser):
    def __init__(self, study):
        super().__init__()
        self.tags, self.texts, self.links = [], {}, []
        self.source = (study.parent / "output" / "report.html").read_text(encoding="utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        if text.strip():
            self.texts.setdefault(self.tags[-1], []).append(text.strip())


def test_the_report_opens_with_the_answer_and_needs_nothing_else(built):
    page = Page(built)
    assert page.texts["h2"] == [
        *("Energy and peaks", "Weather years", "Peaks in detail", "Hours and days"),
        *("Method and fit", "Data quality", "Provenance"),
    ]
    assert page.tags.count("details") == 5 and "<details open" not in page.source
    sql = """FROM planning_peaks
        WHERE forecast_year = 2024 AND period = 'year' AND uncertainty = 'weather'"""
    (peak,) = query(built, sql).one_in_2_mw
    assert f"passes {peak:,.0f} MW in half of the years" in " ".join(page.texts["p"])
    first_screen = page.source[: page.source.index('<section id="weather-years"')]
    assert "too few to show a 1-in-20 peak" in first_screen
    assert "from the fitted trend" in first_screen
    assert all(link.startswith(("#", "data:")) for link in page.links)


def test_the_first_screen_has_the_findings_that_matter_and_the_fold_has_their_cures(tmp_path):
    study = write_study(tmp_path, load_years=(2015, 2018))
    load = pd.read_csv(tmp_path / "load.csv", index_col=0, parse_dates=True).mw
    load["2018-03-01 05:00":] *= 1.15
    load["2017-01-10 05:00":"2017-01-13 04:00"] *= 0.6
    load["2016-05-05 12:00"] = 1e6
    load.to_csv(tmp_path / "load.csv")
    edit(study, "timezone", 'model = "thermal"\ntimezone')
    build(study)
    source = html.unescape(written(study))
    first = source[: source.index('<section id="weather-years"')]
    quality = source[source.index('<details id="data-quality"') : source.index("</main>")]
    assert re.search(r"Load steps by [^<]* on 2018-0[23]-", first)
    assert "interrupted supply: 2017-01-10 to 2017-01-12" in first
    for detail in (
        'events = [{ name = "step 2018-',
        "keep = [{ start = 2017-01-10, end = 2017-01-12 }]",
        "Load is flagged",
        "found in the load",
    ):
        assert detail in quality and detail not in first


def written(study_file):
    study = load_study(study_file)
    with open_warehouse(study.out, study.name) as warehouse:
        return write_report(warehouse, study, GRAPH).read_text("utf-8")


def rewritten(study_file):
    """The report as the UI writes it, with no other asset built first."""
    workspace = Workspace.of(load_study(study_file))
    dg.materialize([define_report(GRAPH)], resources={"workspace": workspace})
    return Page(study_file)


def test_peaks_of_other_weather_years_than_the_studys_are_left_out(built):
    edit(built, '"2015-"', '"2012-"')
    page = rewritten(built)
    assert "Energy and peaks" not in page.texts["h2"]
    assert "weather years have changed" in " ".join(page.texts["li"])


def test_results_of_a_file_that_has_since_changed_come_under_a_warning(built):
    assert "Out of date" not in Page(built).source
    write_weather(built.parent, south=True)
    page = rewritten(built)
    assert page.source.index("the input weather.csv changed") < page.source.index("<table")


def test_an_analysis_stays_in_the_report_until_a_key_that_it_reads_is_edited(built):
    study = load_study(built)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        basis_forecast.STAGE.update(warehouse, study)
    edit(built, "timezone", "extreme_days = 5\ntimezone")
    assert "no scenario changed" in command("run", built)
    assert "Next year without weather data" in Page(built).source
    edit(built, "timezone", "model_error = { seed = 1 }\ntimezone")
    build(built)
    assert "changed since basis_forecast was built" in rewritten(built).source


def test_names_stay_text_and_the_backtest_joins_the_report(tmp_path):
    name = "=<script>alert('x')</script> [bold]$\\\\x$ ../{{ 7 * 7 }}"
    more = (
        REGION.format(name=name, holidays="US") + '[[region.layer]]\nname = "<b>a"\nforecast_mw = 5'
    )
    study = write_study(tmp_path, more=more)
    edit(study, '"Small"', '"<i>Small"\nmodel = "thermal"\nseasons = { "<u>" = [1] }')
    name = name.replace("\\\\", "\\")
    assert f"{name}: thermal model" in command("run", study)
    printed = command("backtest", study)
    page = Page(study)
    assert not {"i", "u"} & set(page.tags) and "<script>alert" not in page.source
    assert page.texts["h1"] == ["<i>Small"]
    assert name in page.texts["h3"] and {name, "<u>"} <= set(page.texts["td"])
    assert "<b>a" in page.texts["th"]
    assert "Backtest" in page.texts["h2"]

    (bias,) = query(
        study,
        """SELECT avg(energy_error_pct) FROM backtest_horizons
        WHERE region = 'town' AND model = 'thermal' AND years_ahead = 2""",
    ).iloc[0]
    assert f"{bias:+.2f}" in page.texts["td"]

    scores = query(study, "FROM backtest_years WHERE region = 'town'")
    assert set(zip(scores.model, scores.test_year, strict=True)) == {
        (model, year) for model in ("thermal", "council", "hong") for year in (2017, 2018)
    }
    hours = query(study, "FROM backtest_hours WHERE region = 'town' AND model = 'thermal'")
    error = 100 * (hours.predicted_mw / hours.actual_mw - 1).abs().mean()
    assert error < 2.5 and f"{error:.2f}" in printed
    # 2017 has no earlier test year to draw model error from, so it is in neither line.
    assert "\n2018 from earlier weather, thermal without model error" in printed
    assert "\n2018 from earlier weather, thermal with model error" in printed


def test_a_study_of_load_alone_is_analysed_and_told_what_was_skipped(tmp_path):
    study = write_study(tmp_path, load_years=(2018, 2018))
    text = study.read_text()
    study.write_text(
        text[: text.index("[[region.station]]")].replace('forecast_years = "2023-2024"', "")
    )
    printed = command("analyze", study)
    assert "Basis extrapolation is skipped" in printed
    days = query(study, "FROM daily_profiles")
    assert list(days)[:10] == [
        *("region", "date", "day_start_hour", "base_mw", "morning_mwh", "morning_hour"),
        *("morning_width_h", "evening_mwh", "evening_hour", "evening_width_h"),
    ]
    one_peak = days["shape"] == "one peak"  # as the planted day has
    assert len(days) == 365 and one_peak.mean() > 0.9 and days.base_mw[one_peak].isna().all()
    assert not query(study, "FROM component_models").uses_temperature.any()
    assert Page(study).texts["h2"] == ["Companion analyses", "Data quality", "Provenance"]
    assert "'forecast_years' is missing" in command("run", study, ok=False)
