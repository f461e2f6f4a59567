"""Services in a study file."""

from functools import partial

import pytest

from assets.engine import fetching
from assets.inputs.raw_temperature import HOURLY_STAGE
from assets.vetting import open_study
from resources.downloads import credits, fetch
from resources.warehouse import open_warehouse
from tests.resources.downloads.feeds.servers import Clock, OpenMeteo, query_of
from tests.studies import command, edit
from weatheryears.errors import InputError

HEAD = 'name = "s"\ntimezone = "UTC"\n[[region]]\nname = "coast"\n'
STATION = '[[region.station]]\nname = "a"\n'
PLACED = STATION + "latitude = 29.76\nlongitude = -95.37\n"


def study(folder, text):
    (folder / "study.toml").write_text(HEAD + text)
    return folder / "study.toml"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STATION + 'hourly = { reanalysis = "cds" }', "station 'a', hourly: .* `latitude`"),
        (PLACED + 'daily = { reanalysis = "cds" }', "station 'a', daily: .* station's `hourly`"),
        ('[[region.load]]\nreanalysis = "cds"', "region 'coast', load 1: .* station's `hourly`"),
        ('[[region.driver]]\nname = "d"\nreanalysis = "cds"', "driver 'd': .* station's `hourly`"),
        ('[[region.driver]]\nname = "d"\nentsoe = "FR"', "driver 'd': `entsoe` gives load"),
        (PLACED + 'hourly = { entsoe = "FR" }', "hourly: `entsoe` gives load"),
        ('[[region.layer]]\nname = "l"\nhistory = { entsoe = "FR" }', "history: `entsoe` gives"),
        (PLACED + 'hourly = { reanalysis = "cds", unit = "F" }', "`unit` describes files"),
        ('[[region.load]]\nentsoe = "FR"\nstamp = "end"', "`stamp` describes files"),
        (PLACED + 'hourly = { reanalysis = "cds", latitude = 3 }', "unknown key 'latitude'"),
    ],
)
def test_a_service_in_the_wrong_place_is_refused_when_the_study_opens(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        open_study(study(tmp_path, text))


def test_each_service_in_use_is_credited_once(tmp_path):
    assert credits(open_study(study(tmp_path, STATION + 'daily = { files = "a.csv" }'))) == []
    second = PLACED.replace('"a"', '"b"') + 'hourly = { reanalysis = "cds" }\n'
    text = '[[region.load]]\nentsoe = "FR"\n' + PLACED + 'hourly = { reanalysis = "open-meteo" }\n'
    entsoe, open_meteo, copernicus = credits(open_study(study(tmp_path, text + second)))
    assert "ENTSO-E Transparency Platform" in entsoe
    assert "https://open-meteo.com/" in open_meteo and "CC BY 4.0" in open_meteo
    assert "modified Copernicus Climate Change Service information" in copernicus


def test_each_place_is_fetched_once_and_a_station_that_moves_is_stale(
    service, tmp_path, monkeypatch
):
    clock = Clock("2024-01-20")
    service.answer = OpenMeteo(clock)
    monkeypatch.setattr(fetching, "fetch", partial(fetch, today=clock.today.date()))
    first = PLACED + 'hourly = { reanalysis = "open-meteo", since = 2024 }\n'
    others = first.replace('"a"', '"b"') + first.replace('"a"', '"c"').replace("29.76", "-33.9")
    path = study(tmp_path, first + others)
    assert "2 of 2 files are new" in command("fetch", path)
    assert {query_of(path)["latitude"] for path, _ in service.requests} == {"29.7600", "-33.9000"}
    with open_warehouse(tmp_path / "output", "s", write=True) as warehouse:
        assert [HOURLY_STAGE.update(warehouse, open_study(path)) for _ in "12"] == [True, False]
        assert warehouse.count("raw_hourly_temperature") == 3 * (14 + 14 * 24)
        edit(path, "-33.9", "29.76")
        assert HOURLY_STAGE.update(warehouse, open_study(path))
        edit(path, "29.76", "31")
        with pytest.raises(InputError, match=r"31\.0000N_95\.3700W .* `weatheryears fetch`"):
            HOURLY_STAGE.update(warehouse, open_study(path))
