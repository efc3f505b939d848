"""Budget, progress and cancellation: one mechanism for every solver."""

import copy
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

from hubnet_core.errors import require
from hubnet_core.language import Message

Result = TypeVar("Result")

DEFAULT_SECONDS = 20.0
_WAKING_SECONDS = 0.1
_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


@dataclass(frozen=True)
class Budget:
    """When to stop: at the first limit reached, or after DEFAULT_SECONDS if neither is given.

    With `iterations` alone no decision depends on the clock, so a seed repeats exactly.
    """

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require(
            self.seconds is None or 0 < self.seconds < math.inf,
            Message("The time limit must be a number of seconds above zero."),
        )
        require(
            self.iterations is None or self.iterations >= 1,
            Message("The number of iterations must be at least 1."),
        )
        require(0 <= self.seed < 2**63, Message("The seed must be a whole number, zero or more."))

    @property
    def time_limit(self) -> float:
        if self.seconds is not None:
            return self.seconds
        return DEFAULT_SECONDS if self.iterations is None else math.inf


@dataclass(frozen=True)
class Progress:
    stage: Message
    seconds: float
    fraction: float
    """Of the whole job, from 0 to 1."""
    cost: float | None = None
    lower_bound: float | None = None


class _Clock:
    """Seconds of solving, which leaves out the time spent compiling."""

    def __init__(self) -> None:
        self.origin = time.monotonic()
        self.paused_at: float | None = None

    def now(self) -> float:
        return (self.paused_at or time.monotonic()) - self.origin


class Search:
    """What a solver is handed: its budget, a way to be stopped, and a place to report to.

    Its clock starts when it is made. Any thread may call `stop()` and read `progress`.
    """

    def __init__(
        self, budget: Budget | None = None, on_progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.budget = budget or Budget()
        self._on_progress = on_progress
        self._root = self
        self._clock = _Clock()
        self._stops: tuple[threading.Event, ...] = (threading.Event(),)
        self._started = 0.0
        self._deadline = self.budget.time_limit
        self._span = (0.0, 1.0)
        self._quiet = False
        self._latest: Progress | None = None
        self._convert: Callable[[Any], Any] | None = None
        self._so_far: Callable[[], Any] = lambda: None
        self._effort = [1.0]

    @property
    def seed(self) -> int:
        return self.budget.seed

    @property
    def iterations(self) -> int | None:
        return self.budget.iterations

    @property
    def elapsed(self) -> float:
        return self._clock.now() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left: zero once stopped, infinite when only iterations count."""
        return 0.0 if self.stopped else max(0.0, self._deadline - self._clock.now())

    @property
    def timed(self) -> bool:
        return math.isfinite(self._deadline)

    @property
    def fraction(self) -> float:
        """The share of this search's time that has passed; zero when only iterations count."""
        return min(1.0, self.elapsed / max(self._deadline - self._started, 1e-9))

    @property
    def stopped(self) -> bool:
        return any(event.is_set() for event in self._stops)

    @property
    def over(self) -> bool:
        """Whether to return the best answer so far, now."""
        return self.remaining <= 0

    @property
    def progress(self) -> Progress | None:
        return self._root._latest

    def stop(self) -> None:
        """End this search and its parts, but not the search that it is a part of."""
        self._stops[-1].set()

    def part(
        self,
        share: float = 1.0,
        *,
        seconds: float = math.inf,
        iterations: int | None = None,
        seed: int | None = None,
        quiet: bool = False,
    ) -> "Search":
        """A search for one step, with a share of the time left and at most `seconds`.

        It stops when this one does. It keeps the iterations and seed unless given others. A quiet part
        reports nothing, for steps whose costs would mislead beside the job's own.
        """
        part = copy.copy(self)
        part._stops = (*self._stops, threading.Event())
        part._started = self._clock.now()
        left = max(0.0, self._deadline - part._started)
        part._deadline = part._started + min(left * share, seconds)
        part._quiet = self._quiet or quiet
        part.budget = replace(
            self.budget, iterations=iterations or self.iterations, seed=self.seed if seed is None else seed
        )
        start = max(self._span[0], self.progress.fraction if self.progress else 0.0)
        part._span = (start, start + share * max(0.0, self._span[1] - start))
        return part

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock while kernels compile or load."""
        clock = self._clock
        if clock.paused_at is not None:
            yield
            return
        paused_at = clock.paused_at = time.monotonic()
        try:
            yield
        finally:
            clock.origin += time.monotonic() - paused_at
            clock.paused_at = None

    def report(
        self,
        stage: Message,
        cost: float | None = None,
        lower_bound: float | None = None,
        done: float = 0.0,
    ) -> None:
        """Publish the best cost so far. `done` is the share of the work done, if the solver knows it."""
        if self._quiet:
            return
        root = self._root
        by_work = self._span[0] + min(done, 1.0) * (self._span[1] - self._span[0])
        fraction = max(by_work, root.fraction, root._latest.fraction if root._latest else 0.0)
        root._latest = progress = Progress(stage, root.elapsed, fraction, cost, lower_bound)
        if self._on_progress:
            self._on_progress(progress)

    def metered(self) -> "Search":
        """This same search, with an `effort` of its own."""
        same = copy.copy(self)
        same._effort = [1.0]
        return same

    @property
    def effort(self) -> float:
        """The share, up to 1, of the moves that its latest solver needs to settle, for which it had time."""
        return self._effort[0]

    def note_effort(self, share: float) -> None:
        self._effort[0] = min(float(share), 1.0)

    def wanting(self, convert: Callable[[Any], Any]) -> "Search":
        """This same search, with `best_so_far` giving `convert` of whatever its solver offers."""
        same = copy.copy(self)
        same._convert = convert
        return same

    def offer(self, best: Callable[[], Any]) -> None:
        """Let other threads ask for the solver's answer so far, which is None while it has none."""
        if (convert := self._convert) and not self._quiet:
            self._root._so_far = lambda: None if (found := best()) is None else convert(found)

    def best_so_far(self) -> Any:
        """What to keep in case the search never ends, or None. It is put together on each call."""
        return self._root._so_far()


def cores() -> int:
    """That this process may use. A container can see more than its quota pays for."""
    seen = (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()) or 1
    with suppress(OSError, ValueError):  # Without a quota, the file is missing or says "max".
        quota, period = map(int, _CPU_QUOTA.read_bytes().split())
        return min(seen, math.ceil(quota / period))
    return seen


def awaited(future: Future[Result]) -> Result:
    """Its result. On Windows, Ctrl-C is not noticed during a wait with no time limit."""
    while not future.done():
        with suppress(TimeoutError):
            future.exception(_WAKING_SECONDS)
    return future.result()


def proves(lower_bound: float | None, cost: float) -> bool:
    """Whether a bound shows a cost to be optimal, to the precision of the LP solver."""
    return lower_bound is not None and lower_bound >= cost * (1 - 1e-8) - 1e-6


def gap(lower_bound: float | None, cost: float) -> float | None:
    """How far a cost can be above the best possible, as a share of that best; None without a bound."""
    if proves(lower_bound, cost):
        return 0.0
    return cost / lower_bound - 1 if lower_bound else None


class Bounded:
    """What a plan's lower bound says about its cost."""

    lower_bound: float | None

    @property
    def cost(self) -> float:
        raise NotImplementedError

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if proves(self.lower_bound, self.cost) else "feasible"

    @property
    def gap(self) -> float | None:
        return gap(self.lower_bound, self.cost)
