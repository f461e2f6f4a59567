import pandas as pd
import pytest

from resources.downloads import local_source
from resources.downloads.feeds import entsoe
from tests.resources.downloads.feeds.servers import (
    Clock,
    Entsoe,
    acknowledgement,
    load_document,
    period,
)
from weatheryears.errors import InputError, StudyWarning, quietly
from weatheryears.reading import Source, read_load

FRANCE = Source(entsoe="FR")


def load(source, cache):
    values = read_load(local_source(source, cache), "Europe/Paris", cache).values
    return values.set_index("time_utc")["load_mw"]


def hours(first, last, minutes, points):
    return period(f"2015-01-01 {first}:00", f"2015-01-01 {last}:00", minutes, points)


def test_areas_are_fetched_28_days_at_a_time_and_summed(service, tmp_path):
    service.answer, source = Entsoe(), Source(entsoe=["fr", "10YBE----------2"])
    Clock("2015-02-05").fetch(source, tmp_path)
    assert service.answer.spans == [("2015-01-01", "2015-01-29"), ("2015-01-29", "2015-02-05")] * 2
    read = load(source, tmp_path)
    assert read.index.equals(pd.date_range("2015-01-01", "2015-02-04 23:00", freq="h"))
    assert (read == 59_000 + 2 * read.index.day).all()


@pytest.mark.parametrize(
    ("curve", "periods", "expected"),
    [
        (  # the step changes twice
            "A01",
            [
                hours(0, 2, 60, {1: 100, 2: 110}),
                hours(2, 3, 30, {1: 100, 2: 140}),
                hours(3, 4, 15, {1: 100, 2: 100, 3: 100, 4: 220}),
            ],
            {0: 100, 1: 110, 2: 120, 3: 130},
        ),
        (  # values repeat to the end of their period, and not across a gap
            "A03",
            [hours(0, 2, 15, {1: 100, 4: 200}), hours(4, 6, 60, {1: 300})],
            {0: 125, 1: 200, 4: 300, 5: 300},
        ),
        (  # a point that A01 leaves out is missing, and a quarter is not an hour
            "A01",
            [hours(0, 4, 60, {1: 100, 2: 110, 4: 130}), hours(4, 5, 15, {1: 500})],
            {0: 100, 1: 110, 3: 130},
        ),
        (  # the finer series holds, a repeat counts once, and a conflict gives nothing
            "A03",
            [
                hours(0, 4, 60, {1: 100}),
                hours(0, 1, 30, {1: 110, 2: 130}),
                hours(2, 4, 60, {1: 100, 2: 150}),
            ],
            {0: 120, 1: 100, 2: 100},
        ),
    ],
)
def test_steps_and_curves_become_whole_hours(service, tmp_path, curve, periods, expected):
    service.answer = lambda path: load_document(curve, *periods)
    Clock("2015-01-02").fetch(FRANCE, tmp_path)
    read = load(FRANCE, tmp_path)
    assert dict(zip(read.index.hour, read, strict=True)) == expected


WHOLE = load_document("A03", hours(0, 4, 60, {1: 100, 3: 12345}))


@pytest.mark.parametrize(
    "bad",
    [
        b"",
        WHOLE.partition(b"345</quantity>")[0],
        WHOLE.replace(b"MAW", b"KWT"),
        WHOLE.replace(b"PT60M", b"P1D"),
        WHOLE.replace(b"<position>3", b"<position>5"),
        b"<html>Down for repairs</html>",
    ],
    ids=["empty", "cut", "unit", "step", "position", "page"],
)
def test_a_reply_that_is_not_whole_load_is_asked_for_again(service, tmp_path, bad):
    replies, clock = iter([bad, WHOLE]), Clock("2015-01-02")
    service.answer = lambda path: next(replies)
    clock.fetch(FRANCE, tmp_path)
    assert (load(FRANCE, tmp_path).tolist(), clock.pauses) == ([100, 100, 12345, 12345], [2])


def test_days_with_no_data_are_told_and_only_they_and_the_last_year_are_asked_again(
    service, tmp_path
):
    service.answer, clock = Entsoe(begins="2015-01-30"), Clock("2016-03-02")
    with pytest.warns(StudyWarning, match="696 hours of FR without a value, in 2015"):
        clock.fetch(FRANCE, tmp_path)
    service.answer = server = Entsoe()
    with quietly():
        assert clock.fetch(FRANCE, tmp_path)[0].rows == (365 + 61) * 24
    assert server.spans[:3] == [
        ("2015-01-01", "2015-01-29"),
        ("2015-01-29", "2015-01-30"),
        ("2015-03-02", "2015-03-30"),
    ]


@pytest.mark.parametrize("status", [200, 400])
def test_an_area_with_no_data_at_all_is_an_error(service, tmp_path, status):
    service.answer = lambda path: acknowledgement(status, "No matching data found")
    with pytest.raises(InputError, match="ENTSO-E has nothing for FR since 2015"):
        Clock("2015-01-09").fetch(FRANCE, tmp_path)
    with pytest.raises(InputError, match="weatheryears fetch"):
        local_source(FRANCE, tmp_path)


def test_the_minutes_limit_is_kept_and_a_ban_is_waited_out(service, tmp_path, monkeypatch):
    monkeypatch.setitem(entsoe.LIMITS, "a minute", 1)
    server, clock, bad = Entsoe(), Clock("2015-02-05"), [(429, {})]
    service.answer = lambda path: bad.pop() if bad else server(path)
    clock.fetch(FRANCE, tmp_path)
    assert clock.pauses == [600, 65]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("DE-LU", "Did you mean 'DE_LU'"),
        (["FR", "10YFR-RTE------C"], "are one area"),
        ("../FR", "such as 'FR'"),
        ([], "such as 'FR'"),
    ],
)
def test_a_wrong_area_is_refused_before_any_request(service, tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        Clock("2015-01-09").fetch(Source(entsoe=names), tmp_path)
    assert service.requests == []
