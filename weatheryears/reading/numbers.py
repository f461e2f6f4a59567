"""Numbers as people write them. The decimal mark is settled by the whole column."""

import re

import numpy as np
import pandas as pd

from weatheryears.reading.table import Table
from weatheryears.reading.words import MISSING

_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WRITTEN = {
    ".": rf"{_PLAIN}|[-+]?[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}}(?:\.\d*)?",
    ",": r"[-+]?(?:(?:\d+,?\d*|,\d+)(?:[eE][-+]?\d+)?|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?)",
}
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
UNIT_SUFFIX = r"\s*([kKmMgG][wW][hH]?|[°º]\s?[CF]|[CFK])$"
_LOOSE = re.compile(rf"[-+(]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?[-)]?({UNIT_SUFFIX})?")


def is_numeric(sample: list[str]) -> bool:
    cells = [cell for cell in sample if cell.lower() not in MISSING]
    return sum(bool(_LOOSE.fullmatch(cell)) for cell in cells) > len(cells) / 2


def to_floats(text: pd.Series) -> np.ndarray:
    """Cells that are plain numbers, and NaN for the rest."""
    return _cast(text.where(text.str.fullmatch(_PLAIN)))


def _cast(text: pd.Series) -> np.ndarray:
    return np.array(text.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan))


def parse_numbers(
    table: Table, text: pd.Series, title: str, decimal: str | None, *, small: bool = False
) -> np.ndarray:
    """A column's values, NaN where marked missing. `small` numbers have no thousands."""
    odd = ~text.str.fullmatch(_PLAIN).to_numpy()
    written = text
    if odd.any():
        written = text.copy()
        written[odd] = _undress(text[odd]).to_numpy()
    mark = decimal or _decimal_mark(table, written.dropna(), title, small, bool(odd.any()))
    if mark == "," and table.delimiter is None:
        # A workbook's true numbers are not subject to the way its text is written.
        written = written.where(odd | written.str.fullmatch(_EITHER), written.str.replace(".", ","))
    if odd.any() or mark == ",":
        wrong = (~written.str.fullmatch(_WRITTEN[mark]) & written.notna()).to_numpy()
        if wrong.any():
            row = int(wrong.argmax())
            cell = text.iloc[row]
            kind = f" with '{mark}' for its decimal mark" if re.search("[.,]", cell) else ""
            raise table.error(
                text.index[row],
                f"'{cell[:60]}' under '{title}' is not a number{kind}. Correct the cell, or empty "
                "it if the value is missing.",
            )
        written = written.str.replace("," if mark == "." else ".", "").str.replace(",", ".")
    if mark == ",":
        table.notes.append("the decimal mark is a comma")
    values = _cast(written)
    if np.isinf(values).any():
        row = int(np.isinf(values).argmax())
        raise table.error(text.index[row], f"'{text.iloc[row]}' is too large. Correct the cell.")
    return values


def _undress(text: pd.Series) -> pd.Series:
    """Without units, spaces between thousands, or an accountant's way of writing minus."""
    text = text.mask(text.str.lower().isin(MISSING))
    text = text.str.replace(UNIT_SUFFIX, "", regex=True)
    spaced = text.str.fullmatch("[-+(]?\\d{1,3}(?:[ '\u2019]\\d{3})+(?:[.,]\\d*)?[-)]?")
    text = text.mask(spaced, text.str.replace("[ '\u2019]", "", regex=True))
    text = text.str.replace(r"^\((\d[\d.,]*)\)$", r"-\1", regex=True)
    return text.str.replace(r"^(\d[\d.,]*)-$", r"-\1", regex=True)


def _votes(text: pd.Series) -> dict[str, int]:
    marked = text[text.str.contains("[.,]") & ~text.str.fullmatch(_EITHER)]
    return {mark: int(marked.str.fullmatch(form).sum()) for mark, form in _WRITTEN.items()}


def _decimal_mark(table: Table, text: pd.Series, title: str, small: bool, odd: bool) -> str:
    commas = odd and bool(text.str.contains(",", regex=False).any())
    if not commas and (small or not table.typed_by_hand or not text.str.fullmatch(_EITHER).any()):
        return "."
    if commas and table.delimiter is None:
        text = text[text.str.contains(",", regex=False)]
    votes = _votes(text.head(1000))
    if commas or not any(votes.values()):
        votes = _votes(text)
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    doubtful = text[text.str.fullmatch(_EITHER)]
    if doubtful.empty:
        return "."
    if small:
        return ","
    found, other = (",", ".") if commas else (".", ",")
    # 987 beside 1.012 is a sign of thousands, and 1987 beside it is a sign of decimals.
    if text.str.fullmatch(r"[-+]?\d{4,}").any():
        return found
    hundreds = text.str.fullmatch(r"[-+]?[5-9]\d\d").any() and doubtful.str.match(r"1\D").any()
    if table.delimiter == "," and (commas or not hundreds):
        return "."
    cells = [cell for column in table.cells for cell in table.sample(column)]
    votes = _votes(pd.Series(cells, dtype="str"))
    if bool(votes["."]) != bool(votes[","]) and table.delimiter != ",":
        return max(votes, key=lambda mark: votes[mark])
    raise table.error(
        doubtful.index[0],
        f"'{doubtful.iloc[0]}' under '{title}' may have decimals or thousands, and no other cell "
        f'settles it. Set decimal = "{found}" for decimals or decimal = "{other}" for thousands.',
    )
