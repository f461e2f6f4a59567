"""Making Dagster's SQLite history cheaper to write.

Dagster opens a connection for every event. When a file's last connection closes, SQLite copies its
write-ahead log back and waits for the disk, which is a third of what an event costs.
"""

import gc
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

from sqlalchemy import Engine, event

_is_on = Lock()


@contextmanager
def quick_event_log() -> Iterator[None]:
    """Keep an idle connection to each SQLite file that this process opens meanwhile.

    Events also make garbage by the heap, so Python's collector is spared the objects there are now.
    A kill loses nothing. A power cut may lose the last events, and the next run logs them again.
    """
    if not _is_on.acquire(blocking=False):  # a command has begun it before its run did
        yield
        return
    gc.freeze()
    idle: dict[str, sqlite3.Connection] = {}

    def on_connect(connection: Any, _record: Any) -> None:
        if not isinstance(connection, sqlite3.Connection):
            return
        if connection.execute("PRAGMA journal_mode").fetchall() == [("wal",)]:
            connection.execute("PRAGMA synchronous = NORMAL")  # safe from corruption under WAL
            path = connection.execute("PRAGMA database_list").fetchall()[0][2]
            if path not in idle:
                idle[path] = sqlite3.connect(path, check_same_thread=False)
                idle[path].execute("PRAGMA schema_version").fetchall()

    event.listen(Engine, "connect", on_connect)
    try:
        yield
    finally:
        gc.unfreeze()
        event.remove(Engine, "connect", on_connect)
        for connection in idle.values():
            connection.close()
        _is_on.release()
