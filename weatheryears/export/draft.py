"""An export while it is being written: its files, and what its reader should be told."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from weatheryears.export.names import plain_names
from weatheryears.export.selection import Selection


@dataclass
class Draft:
    """Files wait in `folder` under numbers, so that half a file never has a real name."""

    folder: Path
    files: dict[str, Path] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def path(self, name: str) -> Path:
        """Where to write the file that will be `name`, a relative path with forward slashes."""
        if name in self.files:
            raise ValueError(f"{name} is written twice")
        self.files[name] = self.folder / f"{len(self.files)}.part"
        return self.files[name]

    def open(self, name: str) -> BinaryIO:
        return self.path(name).open("wb")

    def write_small_csv(self, name: str, header: Sequence[str], rows: Iterable[Any]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([header, *rows])
        self.path(name).write_bytes(text.getvalue().encode())

    def name_regions(
        self, selection: Selection, keep: str = "", *, is_identifier: bool = False
    ) -> dict[str, str]:
        """The regions' plain names. A changed identifier will not match the user's own model."""
        plain = plain_names([*selection.regions, *selection.other_regions], keep)
        self.names = {region: plain[region] for region in selection.regions}
        if is_identifier:
            self.warn_of_names([old for old, new in self.names.items() if old != new])
        return self.names

    def warn_of_names(self, regions: Sequence[str]) -> None:
        if changed := [f"{region!r} as '{self.names[region]}'" for region in regions]:
            self.warnings.append(
                f"Some regions are written under another name: {', '.join(changed)}. Use those "
                "names in the model, or rename the regions in the study."
            )


def write_header(file: BinaryIO, names: Iterable[str]) -> None:
    """Without the quotes that Arrow would add, so the names must be plain."""
    file.write(f"{','.join(names)}\n".encode())


def write_rows(
    file: BinaryIO, columns: Sequence[Any], delimiter: str = ",", *, quote: bool = False
) -> None:
    """Append these columns as lines of text. Numbers keep every digit, whatever the locale."""
    options = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=delimiter, quoting_style="needed" if quote else "none"
    )
    table = pa.table({str(number): column for number, column in enumerate(columns)})
    pyarrow.csv.write_csv(table, file, options)


def to_seconds(times: pd.DatetimeIndex) -> np.ndarray:
    """Arrow writes a time with as many decimals as its unit has."""
    return times.to_numpy().astype("datetime64[s]")
