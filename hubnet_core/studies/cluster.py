"""Running jobs on a Dask cluster. Dask is an optional extra, so it is imported only when asked for."""

import logging
import math
import secrets
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any

from hubnet_core import __version__
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.search import Budget, Search
from hubnet_core.studies.jobs import Job, Result, Workers
from hubnet_core.studies.stages import warm_up

CONNECT_SECONDS = 10.0
STOP_POLL_SECONDS = 0.25
STOP_GRACE_SECONDS = 5.0
"""After Stop, how long to wait for the plans of workers that may be gone."""


class _Cluster:
    def __init__(self, client: Any, slots: int) -> None:
        from distributed import Event

        self.slots = slots
        self._executor = client.get_executor(pure=False)
        self._stop = Event(f"hubnet-stop-{secrets.token_hex(8)}", client)
        self._futures: list[Future[Any]] = []
        self._give_up_at = math.inf

    def submit(self, job: Job[Result], budget: Budget) -> Future[Result]:
        future: Future[Result]
        try:
            future = self._executor.submit(_run_on_worker, job, budget, self._stop.name)
        except Exception as error:  # the scheduler is gone: this job fails, and the finished ones are kept
            future = Future()
            future.set_exception(error)
        self._futures.append(future)
        return future

    def stop(self) -> None:
        if math.isinf(self._give_up_at):
            self._give_up_at = time.monotonic() + STOP_GRACE_SECONDS
            with suppress(Exception):  # with no scheduler there is nobody left to tell
                self._stop.set()
        elif time.monotonic() > self._give_up_at:
            for future in self._futures:
                future.cancel()


@contextmanager
def cluster_workers(address: str, connect_seconds: float = CONNECT_SECONDS) -> Iterator[Workers]:
    """The workers of a Dask scheduler, with their kernels compiled. Each of their threads takes one job."""
    with _connect(address, connect_seconds) as client:
        threads = client.nthreads()
        require(threads, Message("The Dask scheduler at {address} has no workers.", address=address))
        try:
            versions = client.gather([client.submit(_get_ready, workers=[w], pure=False) for w in threads])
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
        yield _Cluster(client, sum(threads.values()))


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


def _get_ready() -> str:
    warm_up()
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
