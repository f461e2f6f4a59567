"""A file's cells as text, under their headings, with the line that each row came from."""

import re
import unicodedata
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from weatheryears.errors import InputError, suggest
from weatheryears.reading.source import Cell
from weatheryears.reading.words import plain, spaced, squeezed

SAMPLE_ROWS = 200


class NotHereError(InputError):
    """The sheet or member lacks what was asked for, though its neighbour may have it."""


@dataclass
class Table:
    """`cells` has a numbered column for each of `names`, and is indexed by line."""

    name: str
    cells: pd.DataFrame
    names: list[str]
    aliases: dict[int, list[str]] = field(default_factory=dict)  # from headings of several rows
    subheadings: dict[int, str] = field(default_factory=dict)  # such as a row of units
    preamble: str = ""
    delimiter: str | None = None  # None where the container has true numbers
    typed_by_hand: bool = True  # so that 1.234 may have thousands
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    date_order: str | None = None
    widened_at: int | None = None  # the line at which the rows gain or lose unnamed cells
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    def place(self, line: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {line}"

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    def label(self, column: int) -> str:
        return f"{self.names[column]} {self.subheadings.get(column, '')}".strip()

    def called(self, column: int, pattern: re.Pattern[str]) -> bool:
        """Whether the column's heading is one of those in `pattern`."""
        names = [self.names[column], *self.aliases.get(column, [])]
        return any(pattern.fullmatch(form(name)) for name in names for form in (plain, spaced))

    def text(self, column: int) -> pd.Series:
        return tidy(self.cells[column])

    def text_at(self, column: int, lines: pd.Series) -> pd.Series:
        """The column's text on these lines, which may repeat."""
        text = self.text(column)
        return text[~text.index.duplicated()].reindex(lines)

    def sample(self, column: int) -> list[str]:
        """Some cells that are not blank, from all along the column."""
        if column not in self._samples:
            cells = self.cells[column]
            if len(cells) > SAMPLE_ROWS:
                # At random, since a fixed stride could meet the same hour of every day.
                spread = np.random.default_rng(0).integers(0, len(cells), SAMPLE_ROWS // 2)
                cells = cells.iloc[np.union1d(np.arange(SAMPLE_ROWS // 2), spread)]
            found = [cell for cell in tidy(cells).tolist() if cell]
            if not found:
                text = self.text(column)
                found = text[text != ""].head(SAMPLE_ROWS).tolist()
            self._samples[column] = found
        return self._samples[column]

    def keep(self, rows: "np.ndarray | pd.Series") -> None:
        if not rows.all():
            self.cells = self.cells[np.asarray(rows)]
            self._samples = {}

    def matches(self, name: str) -> list[int]:
        """The columns that best answer to a name, forgiving case, spacing and a unit."""
        bare = [re.sub(r"\s*[(\[][^(\[]*[)\]]\s*$", "", known) for known in self.names]
        columns, key = range(len(self.names)), squeezed(name)
        exact = [i for i in columns if self.names[i] == name.strip()]
        if exact or not key:
            return exact
        return (
            [i for i in columns if key in (squeezed(self.names[i]), squeezed(self.label(i)))]
            or [i for i in columns if key in map(squeezed, self.aliases.get(i, []))]
            or [i for i in columns if key in (squeezed(bare[i]), f"column{i + 1}")]
        )

    def find(self, name: str, key: str) -> int:
        """The one column that the source's `key` names."""
        found = self.matches(name)
        if not found:
            hint = suggest(name, filter(None, self.names))
            raise NotHereError(f"{self.name} has no column '{name}', which `{key}` names. {hint}")
        if any(not self.cells[other].equals(self.cells[found[0]]) for other in found[1:]):
            choices = " or ".join(f"'column {i + 1}'" for i in found)
            raise InputError(
                f"{self.name} has {len(found)} columns called '{name}'. Set `{key}` to {choices}."
            )
        return found[0]

    def listed(self, columns: list[int]) -> str:
        names = [f"'{self.names[i] or f'column {i + 1}'}'" for i in columns]
        return ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")

    def select(self, where: dict[str, Cell | list[Cell]]) -> None:
        """Keep the rows in which each named column has one of the wanted values."""
        rows = np.ones(len(self.cells), bool)
        for name, wanted in where.items():
            codes, found = self.text(self.find(name, "where")).factorize()
            keys = np.array([cell_key(cell) for cell in found], dtype=object)
            choices = wanted if isinstance(wanted, list) else [wanted]
            for choice in choices:
                if cell_key(choice) not in keys:
                    raise NotHereError(
                        f"{self.name} has no row whose '{name}' is '{choice}', as `where` asks. "
                        + suggest(str(choice), found[:1000])
                    )
            rows &= np.isin(keys, [cell_key(choice) for choice in choices])[codes]
        if not rows.any():
            raise NotHereError(f"{self.name} has no row that meets all of `where`. Loosen it.")
        self.keep(rows)


def cell_key(cell: Cell) -> str:
    """The form in which 1, '01' and '1.0' are equal, as are 'WA' and 'wa'."""
    text = unicodedata.normalize("NFKC", str(cell)).strip().casefold().removesuffix(".")
    number = re.fullmatch(r"0*(\d+?)(\.0+)?", text)
    return number[1] if number else text


def tidy(cells: pd.Series) -> pd.Series:
    """Trimmed text, with wide digits, hard spaces and typeset minus signs made plain."""
    if pc.all(pc.string_is_ascii(pa.array(cells))).as_py() is False:
        codes, found = cells.factorize()
        mended = found.str.normalize("NFKC").str.replace("\N{MINUS SIGN}", "-")
        mended = mended.str.replace("[\ufeff\u200b]", "", regex=True)
        cells = pd.Series(mended.take(codes), index=cells.index)
    return cells.str.strip()


def as_cells(rows: list[list[str]], lines: list[int] | None = None) -> pd.DataFrame:
    """Rows of any lengths as a frame of text."""
    index = pd.RangeIndex(1, len(rows) + 1) if lines is None else pd.Index(lines, dtype="int64")
    columns = zip_longest(*rows, fillvalue="")
    return pd.DataFrame({n: pd.array(cells, dtype="str") for n, cells in enumerate(columns)}, index)
