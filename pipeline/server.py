"""Starting Dagster's code server, web server and daemon, and leaving nothing behind."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import httpx
import psutil

from pipeline.last_run import dagster_home
from resources.study import Study
from weatheryears.errors import InputError

HOST = "127.0.0.1"
SECONDS_TO_START = 300
SECONDS_TO_STOP = 10
LOCATION = "weatheryears"
STOP_SIGNALS = [one for one in signal.Signals if one.name in ("SIGINT", "SIGTERM", "SIGHUP")]
# A command by its name, under this Python. Its file may be off the PATH, or blocked on Windows.
_RUN_SCRIPT = """\
import sys
from importlib.metadata import entry_points
del sys.argv[0]
sys.exit(entry_points(group="console_scripts")[sys.argv[0]].load()())
"""


def require_free(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(
            f"Port {port} is not free ({error.strerror}). Choose another with --port."
        ) from None


@dataclass
class Services:
    """Dagster's processes, which stand or fall together."""

    processes: list[subprocess.Popen[bytes]] = field(default_factory=list)

    def are_running(self) -> bool:
        return all(process.poll() is None for process in self.processes)

    def wait(self) -> None:
        """Until any of them ends."""
        while self.are_running():
            time.sleep(0.5)


@contextmanager
def serve(study: Study, port: int) -> Iterator[Services]:
    """Yields once the UI answers.

    The web server and the daemon share one code server, so "Reload definitions" reaches both.
    """
    home, services = dagster_home(study), Services()
    with socket.create_server((HOST, 0)) as probe:
        code_port = probe.getsockname()[1]
    location = {"host": HOST, "port": code_port, "location_name": LOCATION}
    workspace = json.dumps({"load_from": [{"grpc_server": location}]})
    (home / "workspace.yaml").write_text(workspace, encoding="utf-8")
    environment = os.environ | {
        "DAGSTER_HOME": str(home),
        "DAGSTER_SENSOR_GRPC_TIMEOUT_SECONDS": "900",  # the sensor may read a large study's files
        "PYTHONTZPATH": "",  # the daemon keeps the schedule's time, and does not import us
        "PYTHONUTF8": "1",
        "WEATHERYEARS_STUDY": str(study.path),
        "WEATHERYEARS_OUT": str(study.out),
    }
    deadline = time.monotonic() + SECONDS_TO_START

    def start(script: str, *arguments: str) -> None:
        # Dagster imports from its working directory first, where a user's `assets` could hide ours.
        process = subprocess.Popen(
            [sys.executable, "-c", _RUN_SCRIPT, script, *arguments],
            cwd=home,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        services.processes.append(process)

    def wait_until(is_ready: Callable[[int], bool], its_port: int) -> None:
        while not is_ready(its_port):
            if not services.are_running() or time.monotonic() > deadline:
                raise InputError(f"Dagster did not start. Its log is {home / 'ui.log'}.")
            time.sleep(0.3)

    try:
        with (home / "ui.log").open("wb") as log:
            start(
                *("dagster", "code-server", "start", "--host", HOST, "--port", str(code_port)),
                *("--module-name", "pipeline.definitions", "--attribute", "from_environment"),
                *("--location-name", LOCATION, "--use-python-environment-entry-point"),
                *("--startup-timeout", str(SECONDS_TO_START), "--log-level", "warning"),
            )
            wait_until(_listens, code_port)
            start("dagster-webserver", "--host", HOST, "--port", str(port))
            start("dagster-daemon", "run")
        wait_until(_answers, port)
        yield services
    finally:
        _stop(services.processes)


def _listens(port: int) -> bool:
    with suppress(OSError), socket.create_connection((HOST, port), timeout=1):
        return True
    return False


def _answers(port: int) -> bool:
    try:
        return httpx.get(f"http://{HOST}:{port}/server_info", trust_env=False).is_success
    except httpx.TransportError:
        return False


def _stop(servers: list[subprocess.Popen[bytes]]) -> None:
    """Ask Dagster to stop, then end whichever of its processes has not."""
    for number in STOP_SIGNALS:  # a second one must not cut this short
        signal.signal(number, signal.SIG_IGN)
    family = []
    for server in servers:
        if server.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family += psutil.Process(server.pid).children(recursive=True)
    deadline = time.monotonic() + SECONDS_TO_STOP
    for server in reversed(servers):  # the code server last, as the others still call it
        if sys.platform != "win32":  # there the console has already passed Ctrl-C on
            server.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            server.wait(max(0, deadline - time.monotonic()))
    for server in servers:
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(server.pid, signal.SIGKILL)  # its own group, with any late arrival
        server.kill()
        server.wait()
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    psutil.wait_procs(family, timeout=2)
