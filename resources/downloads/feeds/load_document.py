"""ENTSO-E's document of load, as hours.

The client's own parser (0.8) does not say how long each value lasts, so a lone quarter of an hour
looks like a whole one. It also reads a document that was cut off, down to half a number.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pandas as pd

from resources.downloads.web import BadReplyError

QUARTER = timedelta(minutes=15)
_QUARTERS = {"PT15M": 1, "PT30M": 2, "PT60M": 4, "PT1H": 4}
_LONGEST_PERIOD = timedelta(days=400)


def _text(element: Element, name: str) -> str:
    return element.findtext(f".//{{*}}{name}", "").strip()


def _time(period: Element, name: str) -> datetime:
    return datetime.fromisoformat(_text(period, name)).astimezone(UTC).replace(tzinfo=None)


def _quarters(period: Element, curve: str) -> Iterator[tuple[datetime, int, float]]:
    """Each quarter of an hour that has a value: its start, its step in quarters, and its MW."""
    start, end = _time(period, "start"), _time(period, "end")
    step = _QUARTERS[_text(period, "resolution")]
    points = {
        int(_text(point, "position")): float(_text(point, "quantity"))
        for point in period.iterfind("{*}Point")
    }
    positions = range(1, (end - start) // (step * QUARTER) + 1)
    if end - start > _LONGEST_PERIOD or any(position not in positions for position in points):
        raise ValueError
    value = None
    for position in positions:
        # An A03 curve leaves out a value that repeats. In an A01 curve, one left out is missing.
        value = points.get(position, value if curve == "A03" else None)
        if value is not None:
            for quarter in range((position - 1) * step, position * step):
                yield start + quarter * QUARTER, step, value


def hourly_load(document: str) -> pd.Series:
    """Mean MW by the start of the hour in UTC, for the hours that are covered in full."""
    found: dict[datetime, set[tuple[int, float]]] = defaultdict(set)
    try:
        root = ElementTree.fromstring(document)
        if not root.tag.endswith("GL_MarketDocument"):
            raise ValueError
        for series in root.iterfind("{*}TimeSeries"):
            curve, unit = _text(series, "curveType"), _text(series, "quantity_Measure_Unit.name")
            if curve not in ("A01", "A03") or unit != "MAW":
                raise ValueError
            for period in series.iterfind("{*}Period"):
                for start, step, value in _quarters(period, curve):
                    found[start].add((step, value))
    except (ElementTree.ParseError, ValueError, KeyError):
        raise BadReplyError(
            "the reply was not a whole document of load, in MW and steps of 15, 30 or 60 minutes"
        ) from None
    hours: dict[datetime, list[float]] = defaultdict(list)
    for start, values in found.items():
        # Where series overlap the finer one holds. Two as fine that disagree give no value.
        finest = [value for step, value in values if step == min(values)[0]]
        if len(finest) == 1:
            hours[start.replace(minute=0)] += finest
    means = {hour: sum(values) / 4 for hour, values in hours.items() if len(values) == 4}
    return pd.Series(means, dtype=float)
