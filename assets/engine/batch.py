"""The rows that a stage hands to the writer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pyarrow as pa

from assets.engine.work import Frames
from resources.warehouse.database import FEW_ROWS
from resources.warehouse.notices import Notice


class Batch(NamedTuple):
    """Rows by table name, and what there is to say about them."""

    rows: dict[str, pa.Table]
    notices: Sequence[Notice] = ()

    @classmethod
    def of(cls, region: str, frames: Frames) -> "Batch":
        return cls({table.name: table.to_arrow(region, frame) for table, frame in frames.items()})


def gathered(batches: Iterable[Batch]) -> Iterator[Batch]:
    """The same rows in the same order, in fewer batches: each costs a statement for each table."""
    waiting = defaultdict[str, list[pa.Table]](list)
    for batch in batches:
        for name, rows in batch.rows.items():
            waiting[name].append(rows)
        full = [name for name, parts in waiting.items() if sum(map(len, parts)) >= FEW_ROWS]
        yield Batch({name: pa.concat_tables(waiting.pop(name)) for name in full}, batch.notices)
    yield Batch({name: pa.concat_tables(parts) for name, parts in waiting.items()})
