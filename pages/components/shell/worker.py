"""Solving on a thread, so that the pages stay free. Nothing here draws."""

import logging
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.search import Budget, Search
from hubnet_core.studies.stages import warm_up

log = logging.getLogger(__name__)


@cache
def kernels_ready() -> threading.Event:
    """Start compiling, once for the whole server. The event is set when that is over."""
    ready = threading.Event()

    def compile_kernels() -> None:
        try:
            warm_up()
        finally:
            ready.set()

    threading.Thread(target=compile_kernels, name="hubnet-warm-up", daemon=True).start()
    return ready


class Job(threading.Thread):
    """Runs `work`, then calls `succeed` with its answer, or else `fail` with the reason."""

    def __init__(
        self,
        title: Message,
        budget: Budget,
        work: Callable[[Search], Any],
        succeed: Callable[["Job", Any], None],
        fail: Callable[["Job", Message], None],
    ) -> None:
        super().__init__(name="hubnet-job", daemon=True)
        self.title = title
        self.search = Search(budget)
        self._work, self._succeed, self._fail = work, succeed, fail

    def run(self) -> None:
        try:
            self._wait_for_kernels()
            self._succeed(self, self._work(self.search))
        except HubnetError as error:
            self._fail(self, error.message)
        except Exception:
            log.exception("%s failed", self.title)
            reason = Message(
                "Something went wrong in hubnet. Your data is safe; the server's log has details."
            )
            self._fail(self, reason)

    def _wait_for_kernels(self) -> None:
        with self.search.compiling():
            while not kernels_ready().wait(0.1):
                if self.search.stopped:
                    raise HubnetError(Message("Stopped before the search began, so there is no new result."))
