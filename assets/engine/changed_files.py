"""How the study's files differ from those that its tables were built from."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain

from assets.engine.stage import Stage
from resources.downloads import local_source
from resources.study import Study
from resources.warehouse import Warehouse, lineage
from weatheryears.errors import InputError
from weatheryears.reading import find_files

ABSENT = "absent"


def changed_files(warehouse: Warehouse, study: Study, stages: Iterable[Stage]) -> dict[str, str]:
    """By name: added, changed, removed from a pattern, or `ABSENT` with its whole source."""
    changes: dict[str, str] = {}
    for stage in stages:
        sql = "SELECT file, sha256 FROM meta.input_files WHERE asset = ?"
        then = dict(warehouse.rows(sql, stage.name))
        now, could_run = _inputs_now(stage, study, then)
        for name in sorted(now.keys() | then.keys()):
            if name not in now and not could_run:
                changes.setdefault(name, ABSENT)
            elif name not in now:
                changes[name] = "removed"
            elif now[name] != then.get(name):
                changes[name] = "changed" if name in then else "added"
    return changes


def _inputs_now(stage: Stage, study: Study, then: Iterable[str]) -> tuple[dict[str, str], bool]:
    """The hash of each of the stage's files that is here, and whether every source was found."""
    sources = [
        source for region in stage.regions(study) for source in stage.sources(region) if source
    ]
    found = []
    for source in sources:
        with suppress(InputError):
            found.append(find_files(local_source(source, study.downloads), study.folder))
    paths, is_complete = set(chain(*found)), len(found) == len(sources)
    if not is_complete:  # a source that lacks one of its files may still have the others
        roots = study.downloads, study.folder
        paths |= {root / name for name in then for root in roots if (root / name).is_file()}
    files = (lineage.describe_file(path, study) for path in sorted(paths))
    return {file.file: file.sha256 for file in files}, is_complete
