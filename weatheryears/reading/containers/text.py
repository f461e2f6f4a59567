"""Delimited text, in whatever encoding and with whatever separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from weatheryears.errors import InputError
from weatheryears.reading import limits
from weatheryears.reading.containers.alignment import check_alignment, drop_cut_line
from weatheryears.reading.layout.headings import HEAD_ROWS, find_table
from weatheryears.reading.table import Table, as_cells
from weatheryears.reading.words import squeezed

HEAD_BYTES = 200_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Digits are the same in all of these, so a wrong choice can garble a heading but never a value.
_CODE_PAGES = {
    "cp1252": "",
    "cp949": "날짜 일시 일자 기온 수요 시간 지점 전력 1시 ℃",
    "cp932": "日付 日時 年月日 時刻 気温 需要 実績 万kW",
    "gb18030": "日期 时间 气温 负荷 温度",
    "cp1251": "дата время температура",
    "cp1250": "",
    "cp950": "",
    "utf-8": "°C °F",
}


def to_utf8(data: bytes, expected: Sequence[str]) -> bytes:
    """Re-encode text. A code page is known by the `expected` names or common words it yields."""
    head = data[:HEAD_BYTES]
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if not encoding:
        data = data.removeprefix(codecs.BOM_UTF8)
        if data.isascii():
            return data
        try:
            data.decode("utf-8")
            return data
        except UnicodeDecodeError:
            encoding = max(_CODE_PAGES, key=lambda page: _merit(head[:20_000], page, expected))
    return data.decode(encoding, errors="replace").encode()


def _merit(head: bytes, page: str, expected: Sequence[str]) -> tuple[int, int]:
    text = head.decode(page, errors="replace")
    letters = squeezed(text)
    familiar = sum(word.lower() in text.lower() for word in _CODE_PAGES[page].split())
    if page == "utf-8":  # with a stray byte; other encodings seldom pass for it by chance
        familiar += 9 * (len(re.findall("[^\x00-\x7f]", text)) > 4 * text.count("\ufffd"))
    western = page == "cp1252" and "°" in text and "Â°" not in text
    return sum(squeezed(name) in letters for name in expected), familiar + western


def head_lines(data: bytes) -> list[str]:
    lines = data[: HEAD_BYTES * 5].splitlines()[:HEAD_ROWS]
    return [line.decode(errors="replace") for line in lines]


def _delimiter(lines: list[str]) -> str:
    """The rarest mark that most rows hold: a file with semicolons may have commas in numbers."""
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        return declared[1]
    rows = [re.sub(r'"[^"]*"', "0", line) for line in lines if re.search(r"\d\D{0,2}\d", line)]
    rows = [row.strip(" ").lstrip("\t") for row in rows[len(rows) // 2 :]]
    shares = {mark: sum(mark in row for row in rows) / max(len(rows), 1) for mark in ";\t|,"}
    best = max(shares.values())
    if best < 0.3:
        return " "
    common = [mark for mark, share in shares.items() if share >= 0.75 * best]
    # A remark in a cell may hold any mark, but the headings have the true one.
    titles = [line for line in lines if not re.search(r"\d[-/.:]\d", line)]
    return next((mark for mark in common if any(mark in line for line in titles)), common[0])


def _spaces_to_tabs(data: bytes, lines: list[str]) -> bytes:
    joined = rb"(?<=\d) (?=\d\d?:\d\d)|(?<=:\d\d) (?=[AP]M\b)"
    timed = next((n for n, line in enumerate(lines) if re.search(joined, line.encode())), 0)
    if timed and len(lines[timed - 1].split()) != len(lines[timed].split()):
        data = re.sub(joined, "\N{NO-BREAK SPACE}".encode(), data)
    return b"\n".join(b"\t".join(line.split()) for line in data.splitlines())


def _split(name: str, data: bytes, delimiter: str, width: int) -> tuple[pd.DataFrame, pd.Series]:
    """The cells, and how many each line has."""
    ragged: dict[int, list[str]] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        ragged[row.number] = next(csv.reader(io.StringIO(row.text), delimiter=delimiter), [])
        return "skip"

    names = [str(number) for number in range(width)]
    try:
        regular = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 23),
            arrow_csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except (pa.ArrowInvalid, csv.Error) as error:
        raise InputError(
            f"{name} cannot be split into columns. Look for a quotation mark that is not closed."
        ) from error
    cells = regular.to_pandas().set_axis(range(width), axis=1).astype("str")
    widths = pd.Series(np.int16(width), index=pd.RangeIndex(1, len(cells) + len(ragged) + 1))
    cells.index = widths.index.difference(list(ragged))
    if ragged:
        _check_width(name, max(map(len, ragged.values())))
        odd = as_cells(list(ragged.values()), list(ragged))
        cells = pd.concat([cells, odd]).fillna("").sort_index()
        widths.loc[list(ragged)] = np.array([len(row) for row in ragged.values()], np.int16)
    return cells, widths


def _check_width(name: str, width: int) -> None:
    if width > limits.COLUMNS:
        raise InputError(
            f"{name} has over {limits.COLUMNS:,} columns. Save it with a row for each time."
        )


def _check_quotes(name: str, cells: pd.DataFrame, delimiter: str) -> None:
    """A remark may run over several lines, but not hold a row of data.

    Where a second stray mark closes the first, that row is split around the line's end.
    """
    mark = re.escape(delimiter)
    row_below = rf"[\r\n][^\r\n]*(?:\d{{4}}|\d:\d\d)[^\r\n]*{mark}-?\d"
    stamp = rf"\d[-/.]\w+[-/.]\d|\d:\d\d|\d{{8}}|\d{{4}}{mark}\d"
    for column in cells:
        text = cells[column][cells[column].str.contains(r"[\r\n]")]
        has_row = text.str.count(mark) >= cells.shape[1] - 1
        has_row &= text.str.contains(stamp) & text.str.contains(rf"{mark}-?\d")
        found = has_row | text.str.contains(row_below)
        if found.any():
            raise InputError(
                f"{name}, line {found.idxmax()}: a quotation mark opens here and takes in the "
                "lines below. Close or remove it."
            )


def _unquoted(data: bytes, lines: list[str]) -> bytes:
    """A spreadsheet that took each line for one cell saves each line in quotes."""
    whole = [re.fullmatch(r'"(?:[^"]|"")*[,;](?:[^"]|"")*"', line) for line in lines if line]
    if not all(whole):
        return data
    return b"\n".join(line[1:-1].replace(b'""', b'"') for line in data.splitlines())


def read_delimited(name: str, data: bytes) -> Table:
    """The table in UTF-8 text."""
    data = _unquoted(data, head_lines(data))
    lines = head_lines(data)
    delimiter = mark = _delimiter(lines)
    if delimiter == " ":
        data, mark = _spaces_to_tabs(data, lines), "\t"
    elif any(f'{mark} "' in line for line in lines):
        data = data.replace(f'{mark} "'.encode(), f'{mark}"'.encode())
    counts = Counter(
        len(re.sub(r'"[^"]*"', "", line).split(mark)) for line in head_lines(data) if line
    )
    width = counts.most_common(1)[0][0]
    _check_width(name, width)
    cells, widths = _split(name, data if data.endswith(b"\n") else data + b"\n", mark, width)
    is_ended = data.endswith((b"\n", b"\r"))
    endings = data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")
    if b'"' in data and len(cells) < endings + (not is_ended):
        _check_quotes(name, cells, mark)
    table = find_table(name, cells, delimiter)
    above = cells.index[cells.index < table.cells.index[0]][-5:]
    headed = table.names[0] != "column 1" and len(above)
    named = int(widths[above].max()) if headed else width
    is_numbered = widths[table.cells.index[0]] == width and table.sample(0)[:2] == ["1", "2"]
    if width == named + 1 and is_numbered:  # R's row numbers have no heading
        table.names, named = ["", *table.names[:-1]], width
    check_alignment(table, widths, named)
    if not is_ended and (widths[table.cells.index[:-1]] >= width).all():
        drop_cut_line(table, widths, width)
    return table
