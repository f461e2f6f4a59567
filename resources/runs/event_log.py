"""Making Dagster's SQLite history cheaper to write.

For every event Dagster makes two SQLAlchemy engines, which compile each statement anew, and then
closes their files, at which SQLite waits for the disk. That is most of what an event costs.
"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import Any

import dagster as dg
from sqlalchemy import Engine, create_engine, event

from resources.runs.dagster_internals import event_log_through

SECONDS_FOR_A_LOCK = 60
_is_on = Lock()


def _spare_the_disk(connection: Any, _record: Any) -> None:
    if connection.execute("PRAGMA journal_mode").fetchall() == [("wal",)]:
        connection.execute("PRAGMA synchronous = NORMAL")  # safe from corruption under WAL


@contextmanager
def quick_event_log(instance: dg.DagsterInstance | None) -> Iterator[None]:
    """Keep one engine for each file of the instance's event log meanwhile.

    Events also make garbage by the heap, so Python's collector is spared the objects there are now.
    A kill loses nothing. A power cut may lose the last events, and the next run logs them again.
    """
    # A command has begun it before its run does.
    if instance is None or not _is_on.acquire(blocking=False):
        yield
        return
    with ExitStack() as stack:

        @cache
        def engine_of(url: str) -> Engine:
            engine = create_engine(url, connect_args={"timeout": SECONDS_FOR_A_LOCK})
            event.listen(engine, "connect", _spare_the_disk)
            stack.callback(engine.dispose)
            return engine

        stack.callback(_is_on.release)
        gc.freeze()
        stack.callback(gc.unfreeze)
        with event_log_through(instance, engine_of):
            yield
