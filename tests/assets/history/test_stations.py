import re

import numpy as np
import pandas as pd
import pytest

from assets.answers.report import history
from assets.answers.report.results import Results
from assets.engine.stage import regional_work
from assets.graph import GRAPH
from assets.history import regional_temperature
from assets.history.station_tables import STATION_HOURLY_TEMPERATURE
from assets.vetting import open_study
from resources.warehouse import open_warehouse
from tests.studies import ZONE, daily_weather, edit, query, write_study
from weatheryears.errors import InputError

WEATHER = daily_weather()["2014":"2018"]
SECOND = """
[[region.station]]
name = "hill"
hourly = { files = "hill.csv", value = "c", unit = "C", clock = "UTC", stamp = "start" }
"""


def two_stations(folder, hill):
    """The airport's days, and hours for the days `hill`, lowest at 03:00 and highest at 15:00."""
    study = write_study(folder, load_years=(2018, 2018), more=SECOND)
    WEATHER.to_csv(folder / "weather.csv")
    times = pd.date_range(hill.index[0], "2018-12-31 23:00", freq="h", tz=ZONE)
    low, high = hill.loc[times.tz_localize(None).normalize()].to_numpy().T
    share = (1 - np.cos(np.pi * (times.hour.to_numpy() - 3) / 12)) / 2
    hours = pd.Series(low + share * (high - low), times.tz_convert(None).rename("time"), name="c")
    hours.round(2).to_csv(folder / "hill.csv")
    return study


def build_temperature(path):
    """The stages that the regional temperature needs. Gives their warnings."""
    study = open_study(path, None)
    study.out.mkdir(exist_ok=True)
    with open_warehouse(study.out, study.name, write=True) as warehouse:
        for stage in GRAPH.groundwork:
            if stage.name == "raw_load" or stage.name.endswith("_temperature"):
                stage.update(warehouse, study)
    sql = "FROM notices WHERE level = 'warning' AND asset SIMILAR TO '(screened|regional).*'"
    return query(path, sql).message.tolist()


def test_a_moved_station_is_named_and_mended_with_its_reported_values_kept(tmp_path):
    study = two_stations(tmp_path, WEATHER.add(4.0 * (WEATHER.index.year < 2016), axis=0))
    (warning,) = build_temperature(study)
    assert query(study, "FROM station_moves").station.tolist() == ["hill"]
    line = re.search("`(corrections = .*)`", warning)[1]
    assert line == "corrections = [{ end = 2015-12-31, add_c = -4.0 }]"

    edit(study, '"hill"', '"hill"\n' + line.replace("add_c = -4.0", "add_f = -7.2"))
    edit(study, '"airport"', '"airport"\ncorrections = [{ end = 1999-01-01, add_c = 1 }]')
    (warning,) = build_temperature(study)
    assert "station 'airport' covers no date" in warning
    region = query(study, "FROM regional_temperature ORDER BY date")
    np.testing.assert_allclose(region.temperature_c, WEATHER.mean(axis=1), atol=0.01)
    sql = """SELECT max(time_utc) AS last, avg(reported_c - temperature_c) AS taken
        FROM screened_hourly_temperature WHERE reported_c <> temperature_c"""
    last, taken = query(study, sql).iloc[0]
    assert (last, taken) == (pd.Timestamp("2016-01-01 04:00"), pytest.approx(4))  # 23:00 local


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ("start = 2015-01-01", "either `add_c` or `add_f`"),
        ("add_c = 1, add_f = 1.8", "either `add_c` or `add_f`"),
        ("start = 2015-01-01, end = 2014-01-01, add_c = 1", "swap them"),
        ("add_c = -273", "set its `unit`"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused(tmp_path, entry, advice):
    study = write_study(tmp_path, load_years=(2018, 2018), more=f"corrections = [{{ {entry} }}]")
    with pytest.raises(InputError, match=advice):
        open_study(study, None)


def test_a_reanalysis_given_as_a_stations_hours_supplies_the_years_that_its_days_lack(tmp_path):
    path = two_stations(tmp_path, 0.8 * WEATHER + 3)
    (WEATHER["2017":] - 1).to_csv(tmp_path / "weather.csv")
    edit(
        path,
        '[[region.station]]\nname = "hill"',
        "reanalysis = true\ncorrections = [{ add_c = 1 }]",
    )
    edit(path, "holidays", 'station_weights = "fitted"\nholidays')
    edit(path, "timezone", 'model = "thermal"\ntimezone')
    assert build_temperature(path) == []
    region = query(path, "FROM regional_temperature ORDER BY date")
    np.testing.assert_allclose(region[["tmin_c", "tmax_c"]], WEATHER, atol=0.05)
    assert region.filled_share.tolist() == (WEATHER.index.year < 2017).tolist()
    sql = "FROM screened_hourly_temperature WHERE reported_c <> temperature_c"
    assert query(path, sql).empty  # the correction is the measured days' alone
    (note,) = query(path, "FROM notices WHERE asset = 'regional_temperature'").message
    assert "'airport' takes 1,096 days" in note and "measured in 2017-2018. On years left" in note

    study = open_study(path, None)
    with open_warehouse(study.out, study.name) as warehouse:
        assert not [*regional_temperature.temperature_covers_the_weather_years(warehouse, study)]
        text, errors, _ = history.reanalysis(Results(warehouse, study, GRAPH, ["town"]), "town")
        (work,) = regional_work(warehouse, study, [STATION_HOURLY_TEMPERATURE])
    assert "temperature of 2014-2016" in text.text
    coldest = errors.frame.set_index("measure").loc["coldest days"]
    assert coldest.raw_bias_c > 3 and abs(coldest.bias_c) < 0.05
    (grid,) = regional_temperature.stations_of(work).values()
    np.testing.assert_allclose(grid[[3, 15]], WEATHER, atol=0.05)
