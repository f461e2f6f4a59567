"""A file of the cache, and beside it the record of its address, hash and date."""

import hashlib
import json
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from resources.files import replacing
from weatheryears.errors import InputError


@dataclass(frozen=True)
class Download:
    """A file in the cache. `sha256` is None for a year that the service does not have."""

    path: Path
    url: str
    sha256: str | None
    fetched: str  # an ISO date
    rows: int
    changed: bool = False


def record_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def cached(path: Path) -> Download | None:
    """The record of a file, if the file is still what the record says."""
    try:
        record = Download(path, **json.loads(record_path(path).read_bytes()))
        if record.sha256 and record.sha256 != hashlib.sha256(path.read_bytes()).hexdigest():
            return None
    except (FileNotFoundError, ValueError, TypeError):
        return None
    return record


def write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def save(download: Download) -> Download:
    record = {k: v for k, v in asdict(download).items() if k not in ("path", "changed")}
    write(record_path(download.path), json.dumps(record, indent=2).encode())
    return download


def store(path: Path, body: bytes, url: str, today: date, rows: int) -> Download:
    old, digest = cached(path), hashlib.sha256(body).hexdigest()
    changed = not old or old.sha256 != digest
    if changed:
        write(path, body)
    return save(Download(path, url, digest, today.isoformat(), rows, changed))


def not_fetched(names: list[str], service: str, folder: Path) -> InputError:
    return InputError(
        f"{', '.join(names)} from {service} is missing from {folder}, or was changed there. "
        "Run `weatheryears fetch` on the study."
    )
