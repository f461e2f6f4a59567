"""Handing regions to a dask.distributed cluster. Workers compute; only this process writes."""

import logging
import pickle
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from resources.warehouse.lineage import code_hash
from weatheryears.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
SECONDS_TO_CONNECT = 20
TASKS_PER_WORKER = 2  # one running and one waiting; more would only fill the writer's memory
MOST_YEARS_TO_SEND = 20
HOST = "127.0.0.1"
SECONDS_TO_START = 300
LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.worker.multiprocessing-method": "spawn",  # as on Windows, which has no other
    # Dask's own setting has every large array's memory returned and faulted in again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}
_started_here: set[str] = set()


class Cluster:
    """With no client, the work is done here, one result at a time."""

    def __init__(self, client: Any = None, *, sees_files: bool = True) -> None:
        self._client, self.sees_files = client, sees_files

    @property
    def has_workers(self) -> bool:
        return self._client is not None

    def for_a_total(self, regions: int, weather_years: int) -> "Cluster":
        """For work whose every replayed hour must come back, to be summed over the regions.

        With a long record, receiving those hours costs the writer more than replaying them would.
        """
        return HERE if regions > 1 and weather_years > MOST_YEARS_TO_SEND else self

    def chain(
        self, task: Callable[[Item], Iterable[Result]], items: Iterable[Item]
    ) -> Iterator[Result]:
        """Every result of `task` on each item, in order."""
        if self._client is None:
            for item in items:
                yield from task(item)
            return
        pending: deque[Any] = deque()
        for item in items:
            # The inputs travel inside the task, where the scheduler keeps them. Scattered to a
            # worker, they would be lost with it.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph", UserWarning)
                work = _packed((task, item))
                pending.append(self._client.submit(_run, work, code_hash(), pure=False))
            while len(pending) >= TASKS_PER_WORKER * max(len(self._client.nthreads()), 1):
                yield from self._result(pending.popleft())
        while pending:
            yield from self._result(pending.popleft())

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        while True:
            try:
                return map(_unpacked, future.result(timeout=SECONDS_TO_CONNECT))
            except TimeoutError:
                _require_worker(self._client, SECONDS_TO_CONNECT)
            except ModuleNotFoundError as error:
                raise InputError(
                    f"A Dask worker lacks '{error.name}'. Install weatheryears there."
                ) from None
            except KilledWorker:
                raise InputError(
                    "One region's work has ended several Dask workers in turn. Give them more "
                    "memory, or run without --scheduler and --workers."
                ) from None


HERE = Cluster()


Packed = tuple[bytes, list[np.ndarray]]


def _packed(value: Any) -> Packed:
    """With its arrays' memory apart, which Dask then sends without a copy."""
    import cloudpickle

    buffers: list[pickle.PickleBuffer] = []
    rest = cloudpickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return rest, [np.frombuffer(buffer.raw(), np.uint8) for buffer in buffers]


def _unpacked(packed: Packed) -> Any:
    """Dask leaves memory at odd addresses, where NumPy's sums would round differently."""
    rest, buffers = packed
    return pickle.loads(rest, buffers=(b.copy() if b.ctypes.data % 8 else b for b in buffers))


def _run(work: Packed, code: str) -> list[Packed]:
    if code != code_hash():
        raise InputError(
            "A Dask worker has another version of weatheryears, holidays or tzdata than this "
            "machine. Install the same ones everywhere, and restart the workers."
        )
    task, item = _unpacked(work)
    return [_packed(result) for result in task(item)]


def _require_worker(client: Any, seconds: float) -> None:
    from distributed.exceptions import WorkerStartTimeoutError

    try:
        client.wait_for_workers(1, timeout=seconds)
    except (TimeoutError, WorkerStartTimeoutError):
        raise InputError(
            f"The Dask scheduler at {client.scheduler.address} has no workers. Start some, or "
            "run without --scheduler."
        ) from None


def _distributed(flag: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(f'{flag} needs Dask. Install it with: pip install ".[dask]"') from None
    return distributed


@contextmanager
def connect(address: str | None) -> Iterator[Cluster]:
    if not address:
        yield HERE
        return
    distributed = _distributed("--scheduler")
    try:
        client = distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, such as "
            "tcp://127.0.0.1:8786, or run without --scheduler."
        ) from None
    with client:
        is_ours = address in _started_here
        _require_worker(client, SECONDS_TO_START if is_ours else SECONDS_TO_CONNECT)
        yield Cluster(client, sees_files=is_ours)


@contextmanager
def local_cluster(workers: int, preload: str) -> Iterator[str]:
    """The address of a cluster on this machine, whose workers are still importing `preload`."""
    distributed = _distributed("--workers")
    import dask

    with (
        dask.config.set(LOCAL_SETTINGS),
        distributed.LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            memory_limit=0,
            preload=[preload],
            silence_logs=logging.CRITICAL,
            host=HOST,
            dashboard_address=None,
            # Without a dashboard there is still a web server, on every interface unless told.
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{HOST}:0"},
        ) as cluster,
    ):
        cluster.scale(workers)
        _started_here.add(cluster.scheduler_address)
        try:
            yield cluster.scheduler_address
        finally:
            _started_here.clear()
