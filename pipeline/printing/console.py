"""What the commands show. Users' text is never read as markup."""

import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.status import Status
from rich.table import Table
from rich.text import Text

from resources.runs.progress import progress

SECONDS_OF_SILENCE = 10
out = Console(markup=False, highlight=False, emoji=False)
_unbounded = Console(markup=False, highlight=False, emoji=False, width=1000)  # for a file
err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def say(text: str = "") -> None:
    """Unwrapped, so that a path can be copied whole."""
    out.print(text, soft_wrap=True)


def remark(text: str) -> None:
    """To standard error, so that it stays out of a redirected result."""
    err.print(text, soft_wrap=True)


def show(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """A table whose first `left` columns are text and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if i < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    (out if out.is_terminal else _unbounded).print(table)


class _Progress(logging.Handler):
    """A spinner on a terminal; elsewhere a line for each stage that is rebuilt.

    A long stage there also says every few seconds how far it is.
    """

    def __init__(self, status: Status) -> None:
        super().__init__()
        self.status, self.last_line = status, time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        self.status.update(Text(record.getMessage()))
        is_overdue = time.monotonic() - self.last_line >= SECONDS_OF_SILENCE
        in_a_file = logging.DEBUG if is_overdue else logging.INFO
        if record.levelno >= (logging.WARNING if err.is_terminal else in_a_file):
            self.last_line = time.monotonic()
            remark(f"  {record.getMessage()}")


@contextmanager
def showing_progress() -> Iterator[None]:
    progress.setLevel(logging.DEBUG)
    progress.propagate = False
    with err.status("starting", spinner="line") as status:
        progress.addHandler(handler := _Progress(status))
        try:
            yield
        finally:
            progress.removeHandler(handler)
