"""What a person should know about a build, kept beside the results that it concerns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, starmap
from typing import Literal, NamedTuple

from resources.study import Study
from resources.warehouse.database import Warehouse
from weatheryears.errors import gathering_warnings

BUILD = "build"  # the origin of a notice that no check raised
MOST_OF_A_KIND = 3
_NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?")


class Notice(NamedTuple):
    region: str
    level: Literal["note", "warning"]
    message: str


@contextmanager
def collect_warnings(region: str, into: list[Notice]) -> Iterator[None]:
    """Turn the methods' `StudyWarning`s into notices."""
    with gathering_warnings() as messages:
        yield
    into.extend(Notice(region, "warning", message) for message in messages)


def store_notices(warehouse: Warehouse, asset: str, origin: str, notices: Iterable[Notice]) -> None:
    warehouse.execute("DELETE FROM notices WHERE asset = ? AND origin = ?", asset, origin)
    rows = [(n.region, asset, origin, n.level, n.message) for n in dict.fromkeys(notices)]
    warehouse.insert("notices", rows)


def stored_notices(warehouse: Warehouse, level: str, assets: Sequence[str]) -> list[Notice]:
    sql = """SELECT DISTINCT region, level, message FROM notices
        WHERE level = ? AND asset IN ? ORDER BY ALL"""
    return [Notice(*row) for row in warehouse.rows(sql, level, list(assets))]


def _first_number(message: str) -> float:
    found = _NUMBER.search(message)
    return float(found[0].replace(",", "")) if found else 0


def grouped_warnings(warehouse: Warehouse, study: Study, assets: Sequence[str]) -> list[str]:
    sql = """SELECT DISTINCT region, message FROM notices
        WHERE level = 'warning' AND asset IN ? ORDER BY message"""
    return grouped_lines(study, warehouse.rows(sql, list(assets)))


def grouped_lines(study: Study, warnings: Iterable[tuple[str, str]]) -> list[str]:
    """Regions' warnings as lines, the most widely shared first.

    A warning that differs only in its figures among many regions is shown for one of them, so that
    it does not bury the rare ones.
    """
    order = {region.name: place for place, region in enumerate(study.region)}
    found = sorted(warnings, key=lambda row: order.get(row[0], -1))
    if len(order) == 1:
        return [message for _, message in found]
    kinds: dict[str, dict[str, list[str]]] = {}
    for region, message in found:
        kind = re.sub(rf"\(.*?\)|{_NUMBER.pattern}|s\b", "", message)
        kinds.setdefault(kind, {}).setdefault(message, []).append(region)

    def line(message: str, regions: list[str]) -> str:
        return f"{'Every region' if len(regions) == len(order) else ', '.join(regions)}: {message}"

    lines: list[str] = []
    for messages in kinds.values():
        if len(messages) <= MOST_OF_A_KIND:
            lines += starmap(line, messages.items())
            continue
        largest = max(messages, key=_first_number)
        shown = line(largest, messages.pop(largest))
        others = ", ".join(dict.fromkeys(chain(*messages.values())))
        lines.append(f"{shown} The table `notices` has the like for {others}.")
    return sorted(
        lines, key=lambda text: (not text.startswith("Every region"), "`notices`" in text)
    )
