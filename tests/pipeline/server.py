"""`weatheryears ui` on loopback, and its GraphQL interface."""

import signal
import socket
import sys
import time
from contextlib import contextmanager

import httpx
import psutil

from tests.studies import start

REPOSITORY = {"repositoryLocationName": "weatheryears", "repositoryName": "__repository__"}


def wait_for(condition, what, seconds=400):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(1)
    return value


class Server:
    def __init__(self, process, port):
        self.process, self.url = process, f"http://127.0.0.1:{port}"

    def ask(self, query, **variables):
        body = {"query": query, "variables": variables}
        reply = httpx.post(f"{self.url}/graphql", json=body, timeout=120, trust_env=False).json()
        assert "errors" not in reply, reply
        return next(iter(reply["data"].values()))

    def runs(self):
        query = (
            "{ runsOrError { ... on Runs { results { id jobName status tags { key value } } } } }"
        )
        return self.ask(query)["results"]

    def backfills(self):
        query = """{ partitionBackfillsOrError {
            ... on PartitionBackfills { results { id status } } } }"""
        return [backfill["status"] for backfill in self.ask(query)["results"]]

    def wait_for_backfills(self, count):
        def ended():
            found = self.backfills()
            return len(found) == count and "REQUESTED" not in found and found

        assert wait_for(ended, "the backfills") == ["COMPLETED_SUCCESS"] * count

    def wait_for_job(self, name):
        def ended():
            runs = [run for run in self.runs() if run["jobName"] == name]
            return all(run["status"] in ("SUCCESS", "FAILURE") for run in runs) and runs

        return wait_for(ended, f"a run of {name}")

    def partitions(self):
        query = """{ assetNodeOrError(assetKey: { path: ["scenario_hourly_load"] }) {
            ... on AssetNode { partitionKeys } } }"""
        return set(self.ask(query)["partitionKeys"])

    def materialized(self):
        """Each logged partition's latest metadata."""
        query = """{ assetNodeOrError(assetKey: { path: ["scenario_hourly_load"] }) {
            ... on AssetNode { assetMaterializations(limit: 1000) { partition metadataEntries {
                label ... on FloatMetadataEntry { floatValue } } } } } }"""
        return {
            event["partition"]: {e["label"]: e.get("floatValue") for e in event["metadataEntries"]}
            for event in reversed(self.ask(query)["assetMaterializations"])
            if event["partition"]
        }

    def interrupt(self):
        """Ctrl-C. Returns the processes that outlive the command."""
        family = psutil.Process(self.process.pid).children(recursive=True)
        assert len(family) >= 3  # at least the web server, the daemon and the code server
        self.process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
        if sys.platform != "win32":  # where it could not be caught
            time.sleep(0.3)
            self.process.terminate()  # as an impatient user or service manager does
        _, err = self.process.communicate(timeout=60)
        assert self.process.returncode == 0 and "Traceback" not in err, err
        return [p for p in family if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]


@contextmanager
def serve(study, **options):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    env = {"PYTHONUNBUFFERED": "1", "WEATHERYEARS_SENSOR_SECONDS": "5"}
    process = start("ui", study, "--port", port, env=env, **options)
    try:
        assert any(f":{port}/" in line for line in process.stdout), process.stderr.read()
        yield Server(process, port)
    finally:
        if process.poll() is None:
            process.terminate()
            process.communicate(timeout=60)
