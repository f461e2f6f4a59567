import pytest
from playwright.sync_api import expect

from tests.chromium import chromium
from tests.pipeline.server import serve, wait_for
from tests.studies import edit, query, write_study


@pytest.fixture
def page():
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1500, "height": 900}, reduced_motion="reduce")
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        yield page


def choose_all(dialog, *dimensions):
    for dimension in dimensions:
        dialog.get_by_role("button", name="All", exact=True).nth(dimension).click()
    return dialog.get_by_role("button", name="Launch").is_enabled()


def stored_years(study):
    return query(study, "SELECT weather_year FROM scenario_hourly_load GROUP BY ALL ORDER BY ALL")


@pytest.mark.browser
def test_a_new_user_materializes_the_study_and_backfills_a_weather_year(page, tmp_path):
    study = write_study(tmp_path, load_years=(2018, 2018))
    edit(study, '"2023-2024"', "2023")
    edit(study, '"2015-"', '"2015-2018"')
    with serve(study) as server:
        page.goto(f"{server.url}/asset-groups")
        page.get_by_role("button", name="Materialize all").click()
        dialog = page.get_by_role("dialog")
        wait_for(lambda: choose_all(dialog, 0, 1), "the dialog to load the years")
        dialog.get_by_role("button", name="Launch backfill").click()
        wait_for(server.backfills, "the launch")
        page.goto("about:blank")  # an open page keeps a small machine busy
        server.wait_for_backfills(1)
        edit(study, '"2015-2018"', '[2012, "2015-2018"]')
        page.goto(f"{server.url}/runs?view=backfills")
        expect(page.get_by_text("Success", exact=True).first).to_be_visible()
        assert stored_years(study).weather_year.tolist() == [2015, 2016, 2017, 2018]

        page.goto(f"{server.url}/assets/weather_effects")
        page.get_by_text("Show Markdown").click()
        expect(page.get_by_role("img", name="plot", exact=True)).to_have_js_property(
            "naturalWidth", 640
        )

        wait_for(lambda: "2023|2012" in server.partitions(), "the sensor to register 2012")
        page.goto(f"{server.url}/assets/scenario_hourly_load?view=partitions")
        expect(page.get_by_text("Missing (1)")).to_be_visible()
        page.get_by_role("button", name="Materialize").first.click()
        dialog.get_by_role("img", name="expand_more").nth(1).click()
        page.get_by_role("menuitem", name="2012").click()
        dialog.get_by_role("img", name="expand_less").click()
        wait_for(lambda: choose_all(dialog, 0), "the dialog to load the years")
        dialog.get_by_role("button", name="Launch").click()
        wait_for(lambda: "2023|2012" in server.materialized(), "the backfill")
        assert {run["status"] for run in server.wait_for_job("__ASSET_JOB")} == {"SUCCESS"}
        page.goto(f"{server.url}/assets/scenario_hourly_load?view=partitions")
        expect(page.get_by_text("Materialized (5)")).to_be_visible()
        assert stored_years(study).weather_year.tolist() == [2012, 2015, 2016, 2017, 2018]
