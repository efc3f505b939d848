"""Solving on a thread, so that the pages stay free. Nothing here draws."""

import logging
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from hubnet_core.studies.stages import warm_up
from pages.components.workspace import Workspace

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
    """Runs `work` on the workspace's scenario, and hands that scenario and the answer to `deliver`."""

    def __init__(
        self,
        workspace: Workspace,
        title: Message,
        work: Callable[[Scenario, Search], Any],
        deliver: Callable[[Scenario, Any], None],
        budget: Budget | None = None,
    ) -> None:
        super().__init__(name="hubnet-job", daemon=True)
        assert workspace.scenario is not None
        self.title = title
        self.scenario = workspace.scenario
        self.search = Search(budget or self.scenario.settings.budget)
        self._workspace, self._work, self._deliver = workspace, work, deliver

    def run(self) -> None:
        try:
            self._wait_for_kernels()
            answer = self._work(self.scenario, self.search)
            self._finish(lambda: self._succeed(answer))
        except HubnetError as error:
            self._fail(error.message)
        except Exception:
            log.exception("%s failed", self.title)
            self._fail(
                Message("Something went wrong in hubnet. Your data is safe; the server's log has details.")
            )

    def _wait_for_kernels(self) -> None:
        with self.search.compiling():
            while not kernels_ready().wait(0.1):
                if self.search.stopped:
                    raise HubnetError(Message("Stopped before the search began, so there is no new result."))

    def _succeed(self, answer: Any) -> None:
        self._deliver(self.scenario, answer)
        stopped = Message("{job}: stopped. The best result so far is kept.", job=self.title)
        self._workspace.notify(stopped if self.search.stopped else Message("{job}: done.", job=self.title))

    def _fail(self, message: Message) -> None:
        self._finish(lambda: self._workspace.notify(message, "info" if self.search.stopped else "error"))

    def _finish(self, last_step: Callable[[], None]) -> None:
        """A workspace that has turned to other data no longer wants the answer."""
        with self._workspace.lock:
            if self._workspace.job is self:
                last_step()
                self._workspace.job = None
