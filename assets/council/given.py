"""Coefficient tables that a study gives in place of a fit."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from assets.engine.work import Work, blame
from weatheryears.errors import InputError
from weatheryears.reading import Source, find_files


def given_source(file: str | None) -> list[Source]:
    return [Source(files=file)] if file else []


@contextmanager
def given_file(work: Work, file: str) -> Iterator[pd.DataFrame]:
    """The file's rows as text. An error raised meanwhile is said to be the file's."""
    path, *others = find_files(Source(files=file), work.study.folder)
    with blame(f"{path}:"):
        if others:
            raise InputError(f"'{file}' matches more files than this. Name one.")
        try:
            table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        except (UnicodeDecodeError, pd.errors.ParserError, pd.errors.EmptyDataError):
            raise InputError(
                "Save it as UTF-8 CSV, with the columns term and coefficient."
            ) from None
        yield table[table.ne("").any(axis=1)]
