"""A real history is changed in a known way, and the forecast must follow from the unchanged one."""

import re

import holidays
import numpy as np
import pandas as pd
import pytest

from assets.engine.stage import regional_work
from assets.forecast.future import Future, future_reads
from assets.graph import GRAPH
from assets.vetting import open_study
from resources.warehouse import scratch_warehouse
from resources.warehouse.notices import stored_notices

pytestmark = pytest.mark.real_data

STUDY = """name = "New England"
timezone = "America/New_York"
forecast_years = "2016"
model = "thermal"
[[region]]
name = "system"
holidays = "{holidays}"
{region}
[[region.load]]
files = "load.csv"
clock = "local"
stamp = "start"
[[region.station]]
name = "airport"
hourly = {{ files = "weather.csv", clock = "local" }}
{more}
"""


class Trial:
    """The study's warnings, and 2016's modelled load under 2011 to 2015, after some changes."""

    def __init__(self, folder, shared, warehouse):
        self.folder, self.warehouse = folder, warehouse
        self.load, self.weather = (
            pd.read_csv(
                shared / "data/backtests/new_england" / name, index_col=0, parse_dates=True
            ).iloc[:, 0][first:"2015"]
            for name, first in (("load.csv", "2013"), ("temperature.csv", "2011"))
        )
        self.unchanged = self()

    def __call__(self, load=None, weather=None, region="", more="", holidays="US"):
        (self.load if load is None else load).to_csv(self.folder / "load.csv")
        (self.weather if weather is None else weather).to_csv(self.folder / "weather.csv")
        (self.folder / "study.toml").write_text(
            STUDY.format(region=region, more=more, holidays=holidays)
        )
        study, reads = open_study(self.folder / "study.toml"), future_reads()
        for stage in GRAPH.groundwork_for(*(table.asset for table in reads)):
            stage.update(self.warehouse, study)
        assets = ["screened_load", "net_load"]
        self.said = " ".join(n.message for n in stored_notices(self.warehouse, "warning", assets))
        (work,) = regional_work(self.warehouse, study, reads)
        return Future(work).modelled(2016, [(year, 0) for year in range(2011, 2016)])

    def times(self, factor, first, last=None):
        load = self.load.copy()
        load[first:last] *= factor
        return load

    def peak_ratio(self, load):
        return np.median(load.max(axis=1)) / np.median(self.unchanged.max(axis=1))

    def advice(self, key):
        return re.search(rf"{key} = \[.*?\]", self.said)[0]


@pytest.fixture(scope="module")
def trial(shared, tmp_path_factory):
    with scratch_warehouse("New England") as warehouse:
        trial = Trial(tmp_path_factory.mktemp("changes"), shared, warehouse)
        assert trial.said == ""
        yield trial


def test_a_territory_that_leaves_takes_its_response_to_weather_along(trial):
    load = trial.times(0.7, "2015-10-01")
    trial(load)
    assert "is not used" in trial.said
    forecast = trial(load, region=f"{trial.advice('keep')}\n{trial.advice('events')}")
    assert trial.peak_ratio(forecast) == pytest.approx(0.7, rel=0.015)
    assert "not used" not in trial.said


@pytest.mark.parametrize("first", ["2015-11-15", "2015-06-01"])
def test_an_undeclared_step_is_named_and_forecast(trial, first):
    forecast = trial(trial.times(1.12, first))
    assert trial.peak_ratio(forecast) == pytest.approx(1.12, rel=0.025)
    assert re.search(rf"steps by \+1[0-4]% on {first}", trial.said)
    assert ("too few to be sure" in trial.said) == (first == "2015-11-15")
    assert trial.advice("events").startswith(f'events = [{{ name = "step {first}", start = {first}')


def test_a_block_of_load_is_told_from_a_share(trial):
    load = trial.load.copy()
    load["2015-04-01":] += 1800
    added = trial(load).max(axis=1) - trial.unchanged.max(axis=1)
    assert np.median(added) == pytest.approx(1800, abs=350)  # as a share it would be over 3,000
    assert 'kind = "block"' in trial.said


def test_a_dip_that_ended_does_not_come_back_every_spring(trial):
    forecast = trial(trial.times(0.88, "2015-03-20", "2015-06-15"))
    april = slice(91 * 24, 121 * 24)
    assert forecast[:, april].mean() == pytest.approx(trial.unchanged[:, april].mean(), rel=0.015)
    assert trial.peak_ratio(forecast) == pytest.approx(1, abs=0.015)
    assert "that ended by 2015-06-1" in trial.said and "steps by" not in trial.said


def test_a_lone_station_that_moved_is_found_against_the_load_and_corrected(trial):
    weather = trial.weather.copy()
    weather["2015":] -= 4
    trial(weather=weather)
    assert re.search(r"'airport' seems to read .* lower from about 201[45]", trial.said)
    forecast = trial(weather=weather, more=trial.advice("corrections"))
    assert trial.peak_ratio(forecast) == pytest.approx(1, abs=0.02)
    assert trial.said == ""


def solar_mw(hours):
    clouds = np.random.default_rng(1).uniform(0.2, 1, len(hours) // 24).repeat(24)
    return 14_000 * clouds * np.sin(np.pi * (hours.hour - 6) / 12).to_numpy().clip(0) ** 2


def test_load_is_screened_with_its_solar_put_back(trial):
    hours = trial.load.index
    solar = solar_mw(hours)
    pd.Series(solar, hours, name="solar_mw").to_csv(trial.folder / "solar.csv")
    layer = """[[region.layer]]
name = "solar"
is_generation = true
forecast_mw = 0
history = { files = "solar.csv", clock = "local", stamp = "start" }"""
    assert (trial.load - solar).min() < 0
    forecast = trial(trial.load - solar, more=layer)
    assert trial.warehouse.rows("SELECT count(reason) FROM screened_load") == [(0,)]
    np.testing.assert_allclose(forecast, trial.unchanged, rtol=1e-4)


def test_net_load_that_solar_drives_below_zero_is_fitted_and_only_its_faults_are_flagged(trial):
    solar = 1.2 * solar_mw(trial.load.index)
    load = trial.load - solar
    load["2014-02-05 02:00"], load["2014-08-20 22:00"] = -9000, 0
    assert (load < 0).sum() > 100
    forecast = trial(load)
    flagged = trial.warehouse.rows("SELECT reason FROM screened_load WHERE reason > '' ORDER BY 1")
    assert flagged == [("wrong_sign",), ("zero",)]
    assert trial.warehouse.rows("FROM load_steps") == []
    taken = (trial.unchanged - forecast).mean()
    assert taken == pytest.approx(solar.mean(), rel=0.1)


@pytest.mark.parametrize("declared", [False, True])
def test_a_step_that_a_driver_explains_leaves_its_elasticity_alone(trial, declared):
    months = pd.period_range("2013-01", "2016-12", freq="M")
    level = 1.12 ** (months >= "2014-06") * 1.25 ** (months.year == 2016)
    values = ", ".join(f"{month} = {100 * x}" for month, x in zip(months, level, strict=True))
    forecast = trial(
        trial.times(1.12, "2014-06-01"),
        region='events = [{ name = "merger", start = 2014-06-01, kind = "share" }]' * declared,
        more=f'[[region.driver]]\nname = "customers"\nvalues = {{ {values} }}',
    )
    assert trial.peak_ratio(forecast) == pytest.approx(1.12 * 1.25, rel=0.05)
    assert trial.said == ""


def test_a_share_that_ends_after_the_load_is_not_forecast_for_good(trial):
    event = 'events = [{ name = "lease", start = 2015-08-01, end = 2016-01-09, kind = "share" }]'
    forecast = trial(trial.times(0.85, "2015-08-01"), region=event)
    assert trial.peak_ratio(forecast) == pytest.approx(1, abs=0.02)
    assert "runs on past the fitted load" in trial.said and "steps by" not in trial.said


def test_the_days_before_a_step_up_are_no_interruption(trial):
    trial(trial.times(1.25, "2015-03-01"))
    assert "steps by +2" in trial.said and "interrupted" not in trial.said


@pytest.mark.parametrize(
    ("country", "feast", "days"),
    [("KR", "Korean New Year", slice(37, 40)), ("TR", "Eid", slice(186, 189))],
)
def test_a_great_feast_is_demand_and_is_forecast_on_its_own_dates(trial, country, feast, days):
    """In 2016 they fall on 7 to 9 February, and 5 to 7 July."""
    usual, load = trial(holidays=country), trial.load.copy()
    named = holidays.country_holidays(country, years=range(2013, 2016), language="en_US")
    load[load.index.normalize().isin(pd.to_datetime(named.get_named(feast)))] *= 0.75
    forecast = trial(load, holidays=country)
    hours = slice(24 * days.start, 24 * days.stop)
    assert forecast[:, hours].mean() / usual[:, hours].mean() == pytest.approx(0.76, abs=0.03)
    assert trial.said == ""
