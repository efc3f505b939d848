"""What a command shows on standard error while it works, and Ctrl-C."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from hubnet_core.search import Progress, Search

_SECONDS_BETWEEN_LINES = 2.0


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class ProgressLines:
    """Prints a line when a new stage starts, and every few seconds within one."""

    def __init__(self) -> None:
        self._stages: set[str] = set()
        self._printed_at = -math.inf

    def __call__(self, progress: Progress) -> None:
        stage = progress.stage.template
        if stage in self._stages and progress.seconds < self._printed_at + _SECONDS_BETWEEN_LINES:
            return
        self._stages.add(stage)
        self._printed_at = progress.seconds
        line = f"{progress.seconds:6.1f} s {progress.fraction:4.0%}  {progress.stage}"
        for name, value in (("best", progress.cost), ("bound", progress.lower_bound)):
            if value is not None and math.isfinite(value):
                line += f"  {name} {value:,.2f}"
        tell(line)


class FileProgress:
    """Prints how many XML files have been read: at first, every few seconds, and at the end."""

    def __init__(self) -> None:
        self._printed_at = -math.inf

    def __call__(self, done: int, total: int) -> None:
        if done == total or time.monotonic() >= self._printed_at + _SECONDS_BETWEEN_LINES:
            self._printed_at = time.monotonic()
            tell(f"Read {done:,} of {total:,} CT-e files")


class _CompileNotice(event.Listener):
    """numba sends this event only for a kernel that is not in its cache."""

    told = False

    def on_start(self, event: event.Event) -> None:
        if not self.told:
            self.told = True
            tell("Compiling the solver. This happens once, may take a minute, and is not part of --seconds.")

    def on_end(self, event: event.Event) -> None:
        """There is nothing to add."""


@contextmanager
def compiling_told() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield


@contextmanager
def stopped_by_ctrl_c(search: Search) -> Iterator[None]:
    """The first Ctrl-C ends the search, which then returns its best plan. A second one quits."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        search.stop()

    if threading.current_thread() is not threading.main_thread():  # only that one receives signals
        yield
        return
    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if search.stopped:
        tell("Stopped early: keeping the best found so far.")
