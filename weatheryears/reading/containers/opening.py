"""From a path to its tables. A file is known by its content, whatever its name says."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from weatheryears.errors import InputError
from weatheryears.reading import limits
from weatheryears.reading.containers import structured
from weatheryears.reading.containers.text import head_lines, read_delimited, to_utf8
from weatheryears.reading.publishers.epw import read_epw
from weatheryears.reading.publishers.noaa import read_noaa
from weatheryears.reading.source import Source
from weatheryears.reading.table import NotHereError, Table

NESTING = 3
_STREAMS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)
_PAPERWORK = re.compile(
    r"(^|/)(__MACOSX/|\.|~\$)|read_?me|metadat|licen[cs]e|(\b|_)notes?\b|stndet"
    r"|\.(pdf|docx?|html?|md|png|jpe?g)$",
    re.IGNORECASE,
)


def read_tables(
    path: Path, name: str, source: Source, daily: bool
) -> Iterator[Table | NotHereError]:
    """For each member of an archive and each sheet of a workbook, its table or why it has none."""
    try:
        limits.check_size(name, path.stat().st_size, unpacked=False)
        members = _Unpacker(name).members(name, path.read_bytes())
    except OSError as error:
        raise InputError(
            f"{name} cannot be opened ({error.strerror}). If Excel has it open, close it there."
        ) from error
    if not members:
        raise InputError(f"{name} is an archive with no data file in it. Check the download.")
    while members:
        try:
            yield from _tables(*members.pop(0), source, daily)
        except NotHereError as error:
            yield error


class _Unpacker:
    """Opens archives within archives, under one allowance of bytes."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.used = 0

    def spend(self, size: int) -> None:
        self.used += size
        limits.check_size(self.name, self.used, unpacked=True)

    def members(self, name: str, data: bytes, depth: int = 0) -> list[tuple[str, bytes]]:
        if depth > NESTING:
            raise InputError(f"{name} is packed over {NESTING} times. Unpack it first.")
        try:
            inner = self._open(name, data)
        except _DAMAGE as error:
            raise InputError(
                f"{name} is damaged, cut short or locked ({error}). Download or save it again."
            ) from error
        if inner is None:
            return [(name, data)]
        return [found for member in inner for found in self.members(*member, depth + 1)]

    def _open(self, name: str, data: bytes) -> list[tuple[str, bytes]] | None:
        if data.startswith(b"\x1f\x8b") and len(data) > limits.UNPACKED_BYTES / 1100:
            # The last bytes give the size, unless the file is cut short; so they are believed only
            # if its start is packed tightly enough to agree.
            stated = int.from_bytes(data[-4:], "little")
            start = zlib.decompressobj(31).decompress(data[:10_000])
            limits.check_size(name, min(stated, len(start) * len(data) // 10_000), unpacked=True)
        for magic, opener in _STREAMS.items():
            if data.startswith(magic):
                # Measured before it is kept, so that a refusal costs no memory.
                with opener(io.BytesIO(data)) as stream:  # type: ignore[operator]
                    while block := stream.read(1 << 24):
                        self.spend(len(block))
                    stream.seek(0)
                    return [(name, stream.read())]
        if not data.startswith(b"PK\x03\x04") and not data.startswith(b"PK\x05\x06"):
            return None
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.spend(sum(member.file_size for member in archive.infolist()))
            names = sorted(member.filename for member in archive.infolist() if not member.is_dir())
            if "[Content_Types].xml" in names or "mimetype" in names:
                structured.check_sheet_sizes(name, archive)
                return None
            wanted = names if len(names) == 1 else [n for n in names if not _PAPERWORK.search(n)]
            return [(f"{name}/{member}", archive.read(member)) for member in wanted]


def _tables(name: str, data: bytes, source: Source, daily: bool) -> list[Table]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return structured.read_workbook(name, data, source.sheet)
    if data.startswith(b"PAR1"):
        return [structured.read_parquet(name, data)]
    times = source.time if isinstance(source.time, list) else [source.time]
    named = [*times, source.value, source.min, source.max, source.mean, *(source.where or {})]
    named += source.variables.values()
    data = to_utf8(data, [column for column in named if column]).rstrip(b"\x00\x1a")
    start = data[:10_000].lstrip()
    if not re.search(rb'[^\s,;|"]', data):
        raise NotHereError(f"{name} is empty. Download or save it again.")
    if start.startswith(b"%PDF") or len(re.findall(rb"[\x00-\x08]", start)) > len(start) / 200 + 2:
        raise NotHereError(f"{name} is not text, a workbook or Parquet. Save the data as CSV.")
    if re.match(rb'\{\s*["}]|\[\s*[\[{\]]', start):
        return [structured.read_json(name, data, daily)]
    if re.match(rb"<(\?xml|!doctype|!--|html|table|head|meta|body|div|style)", start.lower()):
        return [structured.read_markup(name, data)]
    if b"utc_offset_seconds" in start[:200]:
        data = _one_block(data, daily)
    lines = head_lines(data)
    if not any(line.strip() for line in lines):
        raise NotHereError(f"{name} begins with {len(lines)} empty lines. Remove them.")
    return [
        read_noaa(name, data, lines) or read_epw(name, data, lines) or read_delimited(name, data)
    ]


def _one_block(data: bytes, daily: bool) -> bytes:
    """Open-Meteo writes its hours and its days one below the other. Blank the one not wanted."""
    first, *blocks = re.split(rb"(?m)^(?=time,)", data)
    if len(blocks) < 2:
        return data
    wanted = max(blocks, key=lambda b: (bool(re.search(rb"\dT\d", b[:2000])) != daily, len(b)))
    return first + wanted
