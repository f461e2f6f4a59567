"""What a run is doing. INFO is for each stage, and DEBUG for the way through it."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
progress = logging.getLogger("weatheryears.progress")


def counted(what: str, names: Sequence[str], items: Iterable[Item]) -> Iterator[Item]:
    """The items, each announced by its name and number as it is taken up."""
    for number, (name, item) in enumerate(zip(names, items, strict=True), start=1):
        progress.debug("%s: %s (%d of %d)", what, name, number, len(names))
        yield item
