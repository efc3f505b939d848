"""Solving on a thread, so that the pages stay free. Nothing here draws."""

import concurrent.futures.thread  # noqa: F401 (see the last line)
import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.preparing import Preparation
from hubnet_core.search import Budget, Search

log = logging.getLogger(__name__)

KEEPING_SECONDS = 5.0
"""How often a job's best answer so far is kept, unless that takes over _KEEPING_SHARE of the time."""
_KEEPING_SHARE = 0.02
_PARTING_SECONDS = 30.0
_HEAD_START_SECONDS = 1.0
"""The first page gets the cores to itself for this long."""
UNEXPECTED = Message("Something went wrong in hubnet. Your data is safe; the server's log has details.")


@cache
def preparation() -> Preparation:
    """Starts compiling, once for the whole server."""
    return Preparation().start(after_seconds=_HEAD_START_SECONDS)


class Job(threading.Thread):
    """Runs `work`, then calls `succeed` with its answer, or else `fail` with the reason.

    Meanwhile `keep` gets the best answer so far, now and then.
    """

    def __init__(
        self,
        title: Message,
        budget: Budget,
        work: Callable[[Search], Any],
        succeed: Callable[["Job", Any], None],
        fail: Callable[["Job", Message], None],
        keep: Callable[["Job", Any], None] | None = None,
    ) -> None:
        super().__init__(name="hubnet-job", daemon=True)
        self.title = title
        self.search = Search(budget)
        self._work, self._succeed, self._fail, self._keep = work, succeed, fail, keep
        self._ended = threading.Event()

    def run(self) -> None:
        try:
            self._wait_for_kernels()
            if self._keep:
                threading.Thread(target=self._keep_now_and_then, args=[self._keep], daemon=True).start()
            self._succeed(self, self._work(self.search))
        except HubnetError as error:
            self._fail(self, error.message)
        except Exception:
            log.exception("%s failed", self.title)
            self._fail(self, UNEXPECTED)
        finally:
            self._ended.set()

    def _wait_for_kernels(self) -> None:
        with self.search.compiling():
            while not preparation().ready.wait(0.1):
                if self.search.stopped:
                    raise HubnetError(Message("Stopped before the search began, so there is no new result."))

    def _keep_now_and_then(self, keep: Callable[["Job", Any], None]) -> None:
        took = 0.0
        while not self._ended.wait(max(KEEPING_SECONDS, took / _KEEPING_SHARE)):
            started = time.monotonic()
            if (answer := self.search.best_so_far()) is not None:
                keep(self, answer)
            took = time.monotonic() - started


def _finish_jobs() -> None:
    """As if Stop were pressed in every tab."""
    running = [thread for thread in threading.enumerate() if isinstance(thread, Job)]
    for job in running:
        job.search.stop()
    for job in running:
        job.join(_PARTING_SECONDS)


# Not atexit, which comes after Python has closed the thread pools that jobs use, and waited for their work.
# These run in reverse order, and the pools' own is there already.
threading._register_atexit(_finish_jobs)  # type: ignore[attr-defined]
