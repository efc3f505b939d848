"""Running jobs on a Dask cluster. Dask is an optional extra, so it is imported only when asked for."""

import logging
import math
import secrets
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from hubnet_core import __version__
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading import trip_search
from hubnet_core.search import Budget, Search
from hubnet_core.studies.running.jobs import Job, Result, Workers
from hubnet_core.studies.running.stages import warm_up

CONNECT_SECONDS = 10.0
DONE_POLL_SECONDS = 0.02
STOP_POLL_SECONDS = 0.25
NO_WORKER_SECONDS = 10.0
"""How long to wait for a worker once the last one is gone: Dask restarts one that died."""
WORKER_POLL_SECONDS = 1.0
STOP_GRACE_SECONDS = 5.0
"""After Stop, how long to wait for the plans of workers that may be gone."""


class _Roll:
    """Tells when a scheduler has lost its last worker. Dask itself would wait for another for ever."""

    def __init__(self, client: Any) -> None:
        self._client, self._lock = client, threading.Lock()
        self._asked_at = self._seen_at = time.monotonic()

    def require_a_worker(self) -> None:
        with self._lock:
            if (now := time.monotonic()) - self._asked_at >= WORKER_POLL_SECONDS:
                self._asked_at = now
                with suppress(OSError):
                    if self._client.status == "running" and self._client.nthreads():
                        self._seen_at = now
            require(
                self._asked_at - self._seen_at < NO_WORKER_SECONDS,
                Message("The Dask cluster has lost all its workers. Start some, or leave out --scheduler."),
            )


class _Cluster:
    """A local thread follows each job: Dask's own futures wait for ever once the scheduler is gone."""

    def __init__(self, client: Any, pool: ThreadPoolExecutor, slots: int) -> None:
        from distributed import Event

        self.slots = slots
        self._client, self._pool = client, pool
        self._stop = Event(f"hubnet-stop-{secrets.token_hex(8)}", client)
        self._give_up_at, self._roll = math.inf, _Roll(client)

    def submit(self, job: Job[Result], budget: Budget) -> Future[Result]:
        return self._pool.submit(self._follow, job, budget)

    def stop(self) -> None:
        if math.isinf(self._give_up_at):
            self._give_up_at = time.monotonic() + STOP_GRACE_SECONDS
            if self._client.status == "running":
                with suppress(OSError):
                    self._stop.set()

    def _follow(self, job: Job[Result], budget: Budget) -> Result:
        self._require_contact()
        remote = self._client.submit(_run_on_worker, job, budget, self._stop.name, pure=False)
        while not remote.done():
            time.sleep(DONE_POLL_SECONDS)
            self._require_contact()
        result: Result = remote.result()
        return result

    def _require_contact(self) -> None:
        in_contact = self._client.status == "running" and time.monotonic() < self._give_up_at
        require(in_contact, Message("The Dask cluster stopped answering."))
        self._roll.require_a_worker()


@contextmanager
def cluster_workers(
    address: str, connect_seconds: float = CONNECT_SECONDS, stops: bool = False
) -> Iterator[Workers]:
    """The workers of a Dask scheduler, with their kernels compiled. Each of their threads takes one job."""
    with _connect(address, connect_seconds) as client:
        threads = client.nthreads()
        require(threads, Message("The Dask scheduler at {address} has no workers.", address=address))
        try:
            versions = _made_ready(client, list(threads), stops)
        except HubnetError:
            raise
        except Exception as error:
            versions = [repr(error)]
        require(
            set(versions) == {__version__},
            Message(
                "The Dask scheduler and every worker need hubnet {version}. They answered: {answers}",
                version=__version__,
                answers=", ".join(sorted(set(versions))),
            ),
        )
        slots = sum(threads.values())
        with ThreadPoolExecutor(slots, thread_name_prefix="hubnet-job") as pool:
            cluster = _Cluster(client, pool, slots)
            try:
                yield cluster
            finally:
                cluster.stop()


def _made_ready(client: Any, workers: list[str], stops: bool) -> list[str]:
    """Each one's version. The task of a worker that dies meanwhile goes to another."""
    roll = _Roll(client)
    asked = [
        client.submit(_get_ready, stops, workers=[w], allow_other_workers=True, pure=False) for w in workers
    ]
    while not all(each.done() for each in asked):
        time.sleep(DONE_POLL_SECONDS)
        roll.require_a_worker()
    return [each.result() for each in asked]


def _connect(address: str, seconds: float) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise HubnetError(
            Message('--scheduler needs Dask. Install it with: pip install "dask[distributed]"')
        ) from error
    # Dask logs a traceback for each failure that it also raises, and that we report in a sentence.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise HubnetError(
            Message(
                "No Dask scheduler answers at {address}. Check the address, which looks like "
                "tcp://HOST:8786, or leave out --scheduler to use this computer.",
                address=address,
            )
        ) from error


def _get_ready(stops: bool = False) -> str:
    warm_up()
    if stops:
        trip_search.warm_up()
    return __version__


def _run_on_worker(job: Job[Result], budget: Budget, stop_name: str) -> Result:
    from distributed import Event, get_client

    search, finished = Search(budget), threading.Event()
    stop = Event(stop_name, get_client())

    def pass_on_stop() -> None:
        while not finished.wait(STOP_POLL_SECONDS):
            if stop.is_set():
                search.stop()

    threading.Thread(target=pass_on_stop, daemon=True).start()
    try:
        return job(search)
    finally:
        finished.set()
