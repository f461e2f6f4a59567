"""The command line. Each command imports what it needs when called, so that --help is quick."""

import atexit
import errno
import gc
import io
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from pipeline.commands import check, evidence, export, fetch, init, read, run, ui
from weatheryears.errors import InputError, no_permission

app = typer.Typer(
    help="Hourly electricity load for every historical weather year.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    run.demo,
    init.init,
    read.read,
    fetch.fetch,
    check.check,
    run.run,
    ui.ui,
    run.refresh,
    evidence.backtest,
    evidence.analyze,
    evidence.report,
    export.export,
):
    app.command()(command)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        typer.echo(f"weatheryears {version('weatheryears')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None: ...


FULL_DISK = "The disk is full. Stored results are whole. Free some room and run again."


def _is_full_disk(error: BaseException | None) -> bool:
    """Dagster's SQLite files may be the first to find out, several exceptions down."""
    while error is not None:
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG) or any(
            sign in str(error) for sign in ("disk is full", "disk I/O error", "No space left")
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def _with_home(word: str) -> str:
    """Windows' shells leave `~` to the program."""
    return re.sub(
        r"^(--[\w-]+=)?~(?=$|[/\\])", lambda found: f"{found[1] or ''}{Path.home()}", word
    )


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks most letters
    # At Python's own pace, and again at the exit, the collector costs a run over a second.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    words = map(_with_home, sys.argv[1:] if arguments is None else arguments)
    try:
        # On Windows, Click would turn --load "load/*.xlsx" into the files that it matches.
        app(list(words), windows_expand_args=False)
    except InputError as error:
        sys.exit(f"Error: {error}")
    except PermissionError as error:
        sys.exit(f"Error: {no_permission(error)}")
    except Exception as error:
        if _is_full_disk(error):
            sys.exit(f"Error: {FULL_DISK}")
        raise
