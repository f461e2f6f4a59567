"""A real Dask scheduler and two worker processes, on loopback."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress

import dask
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

from assets.forecast.scenarios import scenario_store
from assets.graph import GRAPH
from resources.runs.cluster import Cluster
from tests.pipeline.server import wait_for
from tests.studies import REGION, ROOT, build, command, tables, write_study


@pytest.fixture
def client(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set({"distributed.worker.profile.enabled": False}),
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        pids = [os.getpid(), *client.run(os.getpid).values()]
        ports = [c for pid in pids for c in psutil.Process(pid).net_connections()]
        assert {c.laddr.ip for c in ports if c.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        yield client


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two regions, built without workers."""
    more = REGION.format(name="other", holidays="GB")
    path = write_study(tmp_path_factory.mktemp("two"), more=more, load_years=(2017, 2018))
    build(path)
    return path


def assert_the_same_rows(study, out):
    names = [table.name for table in GRAPH.tables if table.asset in GRAPH.forecast_assets]
    names.append("notices WHERE origin = 'build'")
    alone = tables(study.parent / "output", names)
    for name, rows in tables(out, names).items():
        assert rows.equals(alone[name]), name


def kill_a_busy_worker(client, killed):
    pids = client.run(os.getpid)
    busy = wait_for(
        lambda: [worker for worker, tasks in client.processing().items() if tasks], "a task"
    )
    os.kill(pids[busy[0]], signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
    killed.append(pids[busy[0]])


def test_a_cluster_gives_the_same_numbers_even_when_a_worker_is_killed(
    client, study, tmp_path, monkeypatch
):
    monkeypatch.setattr(scenario_store, "YEARS_IN_A_TASK", 1)  # more than one task for each region
    killed = []
    killer = threading.Thread(target=kill_a_busy_worker, args=(client, killed))
    killer.start()
    printed = command("run", study, "--out", tmp_path, "--scheduler", client.scheduler.address)
    killer.join()
    assert "8 of 8 scenarios built" in printed and "only 2.0 years of load" in printed
    assert killed and killed[0] not in client.run(os.getpid).values()
    assert_the_same_rows(study, tmp_path)

    # NumPy sums an array that lies at an odd address in another order.
    arrays = [np.zeros(100_001, np.int8), np.random.default_rng(0).random(100_000)]
    task = lambda arrays: [(arrays[1].flags.aligned, arrays)]  # noqa: E731
    ((is_aligned, returned),) = Cluster(client).chain(task, [arrays])
    assert is_aligned and returned[1].flags.aligned


# The real command, in whose own process no region's work can be done.
ONLY_STORING = """
import sys
from assets.answers import peak_tabulating
from assets.answers.planning import pooling
from assets.engine.work import Work
from assets.forecast.scenarios import scenario_replay
from assets.history import screened_load
from pipeline.cli import main
from weatheryears.council import daily

del Work.read_source, screened_load.screen_parts, daily.fit_ar2
del scenario_replay.Future, peak_tabulating._loads, pooling.Future
main()
"""


def test_workers_do_each_regions_share_on_loopback_and_end_with_the_run(study, tmp_path):
    arguments = ["-c", ONLY_STORING, "run", study, "--out", tmp_path, "--workers", "2"]
    family, hosts = set(), set()
    with (tmp_path / "log").open("w+") as log:
        run = psutil.Popen([sys.executable, *arguments], cwd=ROOT, stdout=log, stderr=log)
        while run.poll() is None:
            with suppress(psutil.Error):
                family |= set(run.children(recursive=True))
                ports = [port for one in (run, *family) for port in one.net_connections()]
                hosts |= {port.laddr.ip for port in ports if port.status == psutil.CONN_LISTEN}
            time.sleep(0.5)
    printed = (tmp_path / "log").read_text()
    assert run.returncode == 0, printed
    assert "Traceback" not in printed and "distributed" not in printed
    assert hosts == {"127.0.0.1"} and len(family) >= 2
    _, alive = psutil.wait_procs(family, timeout=10)
    assert all(one.status() == psutil.STATUS_ZOMBIE for one in alive)
    assert_the_same_rows(study, tmp_path)


def test_workers_and_a_scheduler_are_one_too_many(study, tmp_path):
    both = "--workers", 2, "--scheduler", "tcp://127.0.0.1:1"
    assert "Give one of the two" in command("run", study, "--out", tmp_path, *both, ok=False)


def test_a_long_record_is_summed_over_regions_by_the_writer():
    workers = Cluster(client=object())
    assert not workers.for_a_total(regions=2, weather_years=86).has_workers
    assert workers.for_a_total(regions=1, weather_years=86).has_workers
    assert workers.for_a_total(regions=2, weather_years=4).has_workers
