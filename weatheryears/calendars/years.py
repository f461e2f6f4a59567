"""Sets of years, as people write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

EARLIEST, LATEST = 1800, 2200


@dataclass(frozen=True)
class Years:
    """Listed years, and perhaps every year from `open_from` on."""

    listed: tuple[int, ...]
    open_from: int | None = None

    @property
    def first(self) -> int:
        return min([*self.listed, self.open_from or LATEST])

    def among(self, available: Iterable[int]) -> list[int]:
        """The listed years, and those of `available` that the open range takes in."""
        later = [] if self.open_from is None else [y for y in available if y >= self.open_from]
        return sorted({*self.listed, *later})


def parse_years(written: object) -> Years:
    """Read 2020, "2019-2025", "1928-", "1950, 1960-1965" or a list of those."""
    listed: set[int] = set()
    starts = []
    items = written if isinstance(written, list | tuple) else [written]
    for part in (part for item in items for part in str(item).split(",")):
        found = re.fullmatch(r"(\d{4})\s*(?:([-\u2013])\s*(\d{4})?)?", part.strip())
        if not found:
            raise ValueError(f'{part!r} is not a year or range; write 2020, "2019-2025" or a list')
        first, last = int(found[1]), int(found[3] or found[1])
        if not EARLIEST <= first <= last <= LATEST:
            raise ValueError(f"{part!r} must run forwards, within {EARLIEST}-{LATEST}")
        if found[2] and not found[3]:
            starts.append(first)
        else:
            listed.update(range(first, last + 1))
    if not items:
        raise ValueError("the list is empty; give at least one year")
    return Years(tuple(sorted(listed)), min(starts, default=None))


def spell_years(years: Iterable[int]) -> str:
    """For example "1928-1930, 1935"."""
    runs = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in run] for _, run in runs]
    return ", ".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans) or "none"
