"""What each table was built from, so that results of different fits are never combined."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from resources.study import Study
from resources.warehouse.database import Warehouse
from resources.warehouse.table import Table
from weatheryears.errors import InputError

PACKAGE_VERSION = version("weatheryears")
CODE = {".py", ".csv", ".html", ".css", ".js"}  # with the published tables and the report
REBUILD = "Launch the job build_study, or use `weatheryears run`."


@dataclass(frozen=True)
class Build:
    """`fingerprint` covers all that went in; `upstream` has each asset read, with its content."""

    fingerprint: str
    settings_hash: str
    content_hash: str
    upstream: dict[str, str]
    row_counts: dict[str, int]


@dataclass(frozen=True)
class InputFile:
    file: str
    sha256: str
    bytes: int


def hash_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=vars).encode()).hexdigest()


def describe_file(path: Path, study: Study) -> InputFile:
    """Named relative to the study where possible, so that moving both changes nothing."""
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Close it in other programs and try again."
        ) from None
    roots = [root for root in (study.downloads, study.folder) if path.is_relative_to(root)]
    name = path.relative_to(roots[0]) if roots else path
    return InputFile(name.as_posix(), digest, path.stat().st_size)


@cache
def code_hash() -> str:
    """Two installs can share a version number and differ in their methods or their calendars."""
    versions = " ".join(map(version, ("weatheryears", "holidays", "tzdata")))
    root, digest = Path(__file__).parents[2], hashlib.sha256(versions.encode())
    for package in ("weatheryears", "resources", "assets"):
        for path in sorted((root / package).rglob("*.*")):
            if path.suffix in CODE:
                digest.update(path.read_bytes())
    return digest.hexdigest()


def builds(warehouse: Warehouse) -> dict[str, Build]:
    sql = "SELECT * EXCLUDE (package_version, built_at_utc) FROM meta.builds"
    return {
        asset: Build(fingerprint, settings, content, json.loads(upstream), json.loads(counts))
        for asset, fingerprint, settings, content, upstream, counts in warehouse.rows(sql)
    }


def edited_assets(warehouse: Warehouse, known: Mapping[str, Build]) -> list[str]:
    """Those whose tables no longer have as many rows as were written."""
    now = warehouse.counts(name for build in known.values() for name in build.row_counts)
    return sorted(a for a, build in known.items() if not build.row_counts.items() <= now.items())


def is_as_built(warehouse: Warehouse, tables: Sequence[Table], build: Build) -> bool:
    """Whether an asset's tables still hold what was written, to the last value."""
    if build.row_counts != warehouse.counts(table.name for table in tables):
        return False
    return warehouse.digest(tables) == build.content_hash


def blocked_assets(warehouse: Warehouse) -> dict[str, str]:
    """Each asset that broke an invariant, with the check's name."""
    return dict(
        warehouse.rows("SELECT asset, name FROM meta.checks WHERE is_blocking AND NOT passed")
    )


def why_stale(warehouse: Warehouse, study: Study, assets: Iterable[str]) -> str | None:
    """Why these assets, with all that they rest on, cannot be used together; None if they can."""
    return _why_stale(builds(warehouse), blocked_assets(warehouse), study, assets)


def _why_stale(
    known: Mapping[str, Build], blocked: Mapping[str, str], study: Study, assets: Iterable[str]
) -> str | None:
    settings = study.model_settings_hash()
    waiting, seen = sorted(assets), set()
    while waiting:
        if (asset := waiting.pop()) in seen:
            continue
        seen.add(asset)
        if asset not in known:
            return f"{asset} has not been built"
        build = known[asset]
        if build.settings_hash != settings:
            return f"{study.path.name} has changed since {asset} was built"
        if asset in blocked:
            return f"{asset} failed its check {blocked[asset]}"
        for parent, content in build.upstream.items():
            if parent in known and known[parent].content_hash != content:
                return f"{parent} has changed since {asset} was built"
        waiting += build.upstream
    return None


def require_current(warehouse: Warehouse, study: Study, assets: Iterable[str]) -> dict[str, str]:
    """The content hash of each asset, provided that they all belong to one build of the study."""
    assets, known = set(assets), builds(warehouse)
    if reason := _why_stale(known, blocked_assets(warehouse), study, assets):
        raise InputError(f"Results would be stale or mixed: {reason}. {REBUILD}")
    known = {asset: known[asset] for asset in assets}
    if edited := edited_assets(warehouse, known):
        raise InputError(f"The table {edited[0]} has been edited since it was built. {REBUILD}")
    return {asset: build.content_hash for asset, build in known.items()}


def record_build(
    warehouse: Warehouse,
    study: Study,
    tables: Sequence[Table],
    *,
    fingerprint: str,
    content_hash: str,
    upstream: dict[str, str],
    files: Sequence[InputFile] = (),
) -> None:
    """Call this in the transaction that wrote the tables."""
    asset = tables[0].asset
    for name in ("builds", "input_files"):
        warehouse.execute(f"DELETE FROM meta.{name} WHERE asset = ?", asset)
    build = (
        asset,
        fingerprint,
        study.model_settings_hash(),
        content_hash,
        json.dumps(upstream),
        json.dumps(warehouse.counts(table.name for table in tables)),
        PACKAGE_VERSION,
        datetime.now(UTC).replace(tzinfo=None),
    )
    warehouse.insert("meta.builds", [build])
    warehouse.insert("meta.input_files", [(asset, f.file, f.sha256, f.bytes) for f in files])
    _record_settings(warehouse, study)


def confirm_build(warehouse: Warehouse, study: Study, asset: str) -> None:
    """Record that the study's edits leave this asset as it is."""
    sql = "UPDATE meta.builds SET settings_hash = ? WHERE asset = ?"
    with warehouse.transaction():
        warehouse.execute(sql, study.model_settings_hash(), asset)
        _record_settings(warehouse, study)


def _record_settings(warehouse: Warehouse, study: Study) -> None:
    simulated = json.dumps(study.simulated)
    warehouse.set(package_version=PACKAGE_VERSION, settings=study.settings(), simulated=simulated)
