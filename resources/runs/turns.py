"""One run at a time on a study."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from resources.runs.progress import progress
from weatheryears.errors import InputError


def make_folder(folder: Path, out: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(
            f"Results cannot be written to {out}: {error.strerror}. Choose another --out."
        ) from None


def _lock(out: Path) -> FileLock:
    # The system frees it when its holder dies. One process may take it more than once.
    return FileLock(out / "run.lock", is_singleton=True)


@contextmanager
def take_turn(out: Path) -> Iterator[None]:
    """Wait until no other run of ours is at work in `out`."""
    make_folder(out, out)
    lock = _lock(out)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress.warning("Another run is at work in %s. Waiting for it to end.", out)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def is_busy(out: Path) -> bool:
    try:
        with _lock(out).acquire(timeout=0):
            return False
    except Timeout:
        return True
