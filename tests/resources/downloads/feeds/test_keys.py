import logging
import sys

import pytest

from resources.downloads import feeds, local_source
from tests.resources.downloads.feeds.servers import Clock, Copernicus, Entsoe, OpenMeteo, station
from weatheryears.errors import InputError
from weatheryears.reading import Source

SOURCES = {
    "open_meteo": station("open-meteo", 2024),
    "cds": station("cds", 2024),
    "entsoe": Source(entsoe="FR", since=2024),
}
EACH = pytest.mark.parametrize("name", SOURCES)
WITH_CLIENT = pytest.mark.parametrize(
    ("name", "module"), [("cds", "ecmwf.datastores"), ("entsoe", "entsoe")]
)


@pytest.fixture
def clock(service, name, caplog):
    caplog.set_level(logging.DEBUG)
    clock = Clock("2024-01-10")
    servers = {
        "open_meteo": OpenMeteo(clock),
        "cds": Copernicus(service, clock),
        "entsoe": Entsoe(),
    }
    service.answer = servers[name]
    return clock


def all_that_shows(error, clock, caplog, cache):
    text = caplog.text + "".join(clock.told)
    while error:
        text, error = text + repr(error), error.__cause__ or error.__context__
    return text + "".join(path.read_text() for path in cache.rglob("*") if path.is_file())


@EACH
def test_a_good_key_is_in_no_log_or_file(name, clock, tmp_path, caplog, monkeypatch):
    monkeypatch.setenv(f"{name.upper()}_API_KEY", '"test-key-123" ')
    clock.fetch(SOURCES[name], tmp_path)
    assert "GET" in caplog.text
    assert "test-key" not in all_that_shows(None, clock, caplog, tmp_path)


@EACH
def test_a_wrong_key_is_named_at_once_and_not_shown(name, clock, tmp_path, caplog, monkeypatch):
    monkeypatch.setenv(f"{name.upper()}_API_KEY", "test-key/+&=\\x")
    with pytest.raises(InputError, match=f"Check {name.upper()}_API_KEY") as failed:
        clock.fetch(SOURCES[name], tmp_path)
    assert clock.pauses == []
    assert "test-key" not in all_that_shows(failed.value, clock, caplog, tmp_path)


@EACH
@pytest.mark.parametrize(
    "answer",
    [
        lambda path: path.encode(),
        lambda path: (302, {"Location": f"/moved{path}"}),
        lambda path: (400, {}, f"<text>{path}</text>".encode()),
        lambda path: (503, {"Bad header\r\n" + path: "x"}),
        lambda path: (200, {"Content-Length": "99"}),
    ],
    ids=["echo", "redirect", "refusal", "headers", "cut"],
)
def test_no_failure_shows_the_key(name, clock, service, tmp_path, caplog, monkeypatch, answer):
    monkeypatch.setenv(f"{name.upper()}_API_KEY", "test-key/+&=")
    service.answer = lambda path: answer(path + service.headers.get("PRIVATE-TOKEN", ""))
    with pytest.raises(InputError) as failed:
        clock.fetch(SOURCES[name], tmp_path)
    assert "test-key" not in all_that_shows(failed.value, clock, caplog, tmp_path)
    assert not any(path.startswith("/moved") for path, _ in service.requests)


@pytest.mark.parametrize(
    ("name", "key", "message"),
    [
        ("cds", "", "environment variable CDS_API_KEY"),
        ("entsoe", "", "environment variable ENTSOE_API_KEY"),
        ("open_meteo", "two words", "OPEN_METEO_API_KEY has a space"),
    ],
)
def test_no_request_goes_without_its_key(name, clock, service, tmp_path, monkeypatch, key, message):
    monkeypatch.setenv(f"{name.upper()}_API_KEY", key)
    with pytest.raises(InputError, match=message):
        clock.fetch(SOURCES[name], tmp_path)
    assert service.requests == []


@WITH_CLIENT
def test_only_fetching_needs_the_client(name, clock, tmp_path, monkeypatch, module):
    clock.fetch(SOURCES[name], tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, f"{feeds.__name__}.{name}")
    monkeypatch.delattr(feeds, name)
    assert len(local_source(SOURCES[name], tmp_path).files) == 1
    with pytest.raises(InputError, match=f"extra `{name}`, or run `pip install e"):
        clock.fetch(SOURCES[name], tmp_path)
