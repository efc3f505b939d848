"""Independent jobs that share one budget, on this computer's cores or on a cluster."""

import logging
import math
import statistics
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, Protocol, TypeVar

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.search import Budget, Search
from hubnet_core.search import cores as cores
from hubnet_core.studies.running.stages import warm_up

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")
Job = Callable[[Search], Result]
"""Uses one core. To run on a cluster, it is a `functools.partial` of a function of hubnet_core."""

POLL_SECONDS = 0.1
SHORTEST_JOB_SECONDS = 0.01
"""A job that starts after the time is up still gives its first plan."""


class Workers(Protocol):
    """Where jobs run."""

    @property
    def slots(self) -> int:
        """How many run at once."""

    def submit(self, job: Job[Result], budget: Budget) -> Future[Result]: ...

    def stop(self) -> None:
        """Have the running jobs end with their best answer so far."""


@dataclass(frozen=True)
class Outcomes(Generic[Key, Result]):
    """In the order of the jobs. A job in neither mapping had not started when Stop was pressed."""

    results: dict[Key, Result]
    failures: dict[Key, Message]


class _Threads:
    """Threads are enough, because the kernels release the interpreter lock."""

    def __init__(self, pool: ThreadPoolExecutor, slots: int) -> None:
        self.slots = slots
        self._pool = pool
        self._searches: list[Search] = []

    def submit(self, job: Job[Result], budget: Budget) -> Future[Result]:
        search = Search(budget)
        self._searches.append(search)
        return self._pool.submit(job, search)

    def stop(self) -> None:
        for search in self._searches:
            search.stop()


@contextmanager
def local_workers(slots: int | None = None) -> Iterator[Workers]:
    slots = slots or cores()
    with ThreadPoolExecutor(slots, thread_name_prefix="hubnet-job") as pool:
        threads = _Threads(pool, slots)
        try:
            yield threads
        finally:
            threads.stop()


def run_jobs(
    jobs: Mapping[Key, Job[Result]], search: Search, stage: Message, workers: Workers | None = None
) -> Outcomes[Key, Result]:
    """Give each job an equal share of the time, and the whole budget's iterations and seed."""
    if workers is None:
        with search.compiling():
            warm_up()
        with local_workers() as threads:
            return run_jobs(jobs, search, stage, threads)
    waiting = deque(jobs)
    futures: dict[Key, Future[Result]] = {}
    shares = _Shares(search, len(jobs), workers.slots)
    while True:
        running = [future for future in futures.values() if not future.done()]
        finished = len(futures) - len(running)
        progress = Message("{stage}: {done} of {count} done", stage=stage, done=finished, count=len(jobs))
        search.report(progress, done=finished / max(len(jobs), 1))
        if search.stopped:
            waiting.clear()
            workers.stop()
        if waiting and len(running) < workers.slots:
            key = waiting.popleft()
            futures[key] = shares.start(partial(workers.submit, jobs[key]))
        elif running:
            wait(running, POLL_SECONDS, FIRST_COMPLETED)
        else:
            return _outcomes(futures)


class _Shares:
    """Divides the time left among the jobs left, less what each is seen to take beyond its budget.

    Without that allowance the first jobs' overheads would starve the last, whose costs would pass as effects.
    """

    def __init__(self, search: Search, jobs: int, slots: int) -> None:
        self._search = search
        self._rounds_left = (math.ceil(jobs / slots) - started // slots for started in range(jobs))
        self._overruns: list[float] = []

    def start(self, submit: Callable[[Budget], Future[Result]]) -> Future[Result]:
        search = self._search
        if not search.timed:
            return submit(search.budget)
        overrun = statistics.median(self._overruns or [0.0])
        seconds = max(search.remaining / next(self._rounds_left) - overrun, SHORTEST_JOB_SECONDS)
        due = search.elapsed + seconds
        future = submit(replace(search.budget, seconds=seconds))
        future.add_done_callback(lambda _: self._overruns.append(max(search.elapsed - due, 0.0)))
        return future


def _outcomes(futures: Mapping[Key, Future[Result]]) -> Outcomes[Key, Result]:
    outcomes: Outcomes[Key, Result] = Outcomes({}, {})
    for key, future in futures.items():
        if (error := future.exception()) is None:
            outcomes.results[key] = future.result()
        elif isinstance(error, HubnetError):
            outcomes.failures[key] = error.message
        else:
            logging.getLogger(__name__).debug("Job %r failed", key, exc_info=error)
            outcomes.failures[key] = Message("The run failed unexpectedly: {error}", error=repr(error))
    return outcomes
