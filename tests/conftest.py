import gc
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of their processes compiles the package
gc.set_threshold(10_000)  # as in sitecustomize.py

MOST_WORKERS = 9  # with more, the browser's one test decides the time
ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("WEATHERYEARS_SHARED", ROOT.parent / "shared")).resolve()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """A worker for each core, and one to fill the waits for Dagster's daemon and the disk."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min((cores or 1) + 1, MOST_WORKERS)


def pytest_collection_modifyitems(items):
    """The slowest go first, so that the workers end together on small files."""
    order = ["test_browser.py", "test_daemon.py", "pipeline", "assets", "resources", "released"]

    def place(item):
        parts = item.path.relative_to(ROOT).parts
        return next((i for i, name in enumerate(order) if name in parts), len(order))

    items.sort(key=place)


def skip_or_fail(reason):
    """CI must run everything, so there a missing prerequisite is a failure."""
    if os.environ.get("WEATHERYEARS_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of real measurements, for tests marked `real_data`."""
    if not (SHARED / "data").is_dir():
        skip_or_fail(f"no real data in {SHARED}; set WEATHERYEARS_SHARED")
    return SHARED


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """The small study's folder, not to be changed. Beside it is what `run` printed, as .txt."""
    from tests.studies import command, write_study

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / "built_once"
    with FileLock(f"{folder}.lock"):  # the first worker builds it for all
        if not (folder / "output" / "report.html").exists():
            printed = command("run", write_study(folder), env={"TZ": "America/Sao_Paulo"})
            folder.with_suffix(".txt").write_text(printed, encoding="utf-8")
    return folder


@pytest.fixture
def built(built_once, tmp_path):
    """A test's own copy of the small study, after `weatheryears run`."""
    return shutil.copytree(built_once, tmp_path / "small") / "study.toml"
