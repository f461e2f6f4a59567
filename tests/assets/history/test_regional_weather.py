"""Humidity, wind and sun, from a station's file to the grids that a model is given."""

import numpy as np
import pandas as pd
import pytest

from assets.engine.stage import regional_work
from assets.graph import GRAPH
from assets.history.quality import coverage, flagged_stretches
from assets.history.regional_weather import REGIONAL_WEATHER, weather_of
from assets.vetting import open_study
from resources.warehouse import scratch_warehouse
from tests.studies import ZONE, edit, write_study


def test_named_weather_reaches_the_wall_clock_and_its_flags_are_listed(tmp_path):
    path = write_study(tmp_path, load_years=(2018, 2018))
    times = pd.date_range("2018-07-01", periods=240, freq="h", tz=ZONE)
    hour = times.hour.to_numpy()
    hours = pd.DataFrame({"temp_c": 20.0 + hour % 2, "rh": 100, "wind_km_h": 3.6 * hour}, times)
    hours["rh"] -= hour == 0
    hours.loc["2018-07-04 11:00", "wind_km_h"] = 999.5
    hours.assign(ghi_w_m2=0).to_csv(tmp_path / "hours.csv", index_label="time")
    source = 'hourly = { files = "hours.csv", humidity = "rh", wind = "wind_km_h" }'
    edit(path, "daily = ", f"{source}\ndaily = ")
    study = open_study(path)
    with scratch_warehouse(study.name) as warehouse:
        for stage in GRAPH.groundwork_for(REGIONAL_WEATHER.name):
            stage.update(warehouse, study)
        found = weather_of(next(regional_work(warehouse, study, [REGIONAL_WEATHER])))
        counts = coverage(warehouse, study).set_index("series")
        (flag,) = flagged_stretches(warehouse, study).itertuples()
    assert list(found) == ["dew_point_c", "wind_m_s"]
    np.testing.assert_allclose(found["wind_m_s"], np.tile(np.arange(24), (10, 1)))
    assert found["dew_point_c"].loc["2018-07-05", 15] == pytest.approx(21)
    assert counts.loc["airport, wind", ["used", "flagged", "missing"]].tolist() == [239, 1, 0]
    assert (flag.reason, f"{flag.first}") == ("out_of_range", "2018-07-04 11:00:00")
