"""A real Dask scheduler and two worker processes, on loopback."""

import os
import signal
import sys
import threading

import dask
import psutil
import pytest
from distributed import Client, LocalCluster

from assets.forecast.scenarios import scenario_store
from tests.pipeline.server import wait_for
from tests.studies import REGION, build, command, query, scenarios, write_study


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


def kill_a_busy_worker(client, killed):
    pids = client.run(os.getpid)
    busy = wait_for(
        lambda: [worker for worker, tasks in client.processing().items() if tasks], "a task"
    )
    os.kill(pids[busy[0]], signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
    killed.append(pids[busy[0]])


def test_a_cluster_gives_the_same_numbers_even_when_a_worker_is_killed(
    client, tmp_path, monkeypatch
):
    more = REGION.format(name="other", holidays="GB")
    study = write_study(tmp_path / "study", more=more, load_years=(2017, 2018))
    build(study, tmp_path / "here")

    monkeypatch.setattr(scenario_store, "YEARS_IN_A_TASK", 1)  # more than one task for each region
    killed = []
    killer = threading.Thread(target=kill_a_busy_worker, args=(client, killed))
    killer.start()
    printed = command("run", study, "--scheduler", client.scheduler.address)
    killer.join()
    assert "8 of 8 scenarios built" in printed and "only 2.0 years of load" in printed
    assert killed and killed[0] not in client.run(os.getpid).values()
    assert scenarios(study).equals(scenarios(tmp_path / "here"))
    for table in ("daily_coefficients", "peak_statistics", "notices WHERE origin = 'build'"):
        sql = f"FROM {table} ORDER BY ALL"
        assert query(study, sql).equals(query(tmp_path / "here", sql))
