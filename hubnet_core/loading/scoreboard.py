"""The best cost and the best bound so far, shared by the threads of one solve."""

import math
import threading

from hubnet_core.language import Message
from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.search import Search, proves

_HISTORY_POINTS = 200


class Scoreboard:
    """Passes news on to the search's listener, and stops the search when the bound meets the cost."""

    def __init__(
        self, search: Search, stage: Message, convoys_cost: float = 0.0, convoys_bound: float | None = 0.0
    ) -> None:
        """`cost` and `bound` are of the loads under search. What is passed on includes the convoys."""
        self.cost = math.inf
        self.bound = 0.0
        self.snapshot: LaneSnapshot | None = None
        """The latest that came with a best cost."""
        self._convoys_cost, self._convoys_bound = convoys_cost, convoys_bound
        self._search = search
        self._stage = stage
        self._history: list[tuple[float, float]] = []
        self._done = 0.0
        self._lock = threading.Lock()

    @property
    def proved(self) -> bool:
        return proves(self.bound, self.cost)

    @property
    def whole_bound(self) -> float:
        """Zero if there is none."""
        return 0.0 if self._convoys_bound is None else self.bound + self._convoys_bound

    def begin(self, stage: Message) -> None:
        with self._lock:
            self._stage = stage
            self._announce()

    def post_cost(self, cost: float, done: float = 0.0, snapshot: LaneSnapshot | None = None) -> None:
        """`done` is the share of the iterations done."""
        with self._lock:
            self._done = max(self._done, done)
            if cost < self.cost - 1e-6:
                self.cost = float(cost)
                self.snapshot = self.snapshot if snapshot is None else snapshot.copy()
                self._history.append((self._search.elapsed, self.cost + self._convoys_cost))
            self._announce()

    def post_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(float(bound), self.bound)
            self._announce()

    def _announce(self) -> None:
        cost = self._history[-1][1] if self._history else None
        self._search.report(self._stage, cost, self.whole_bound or None, self._done)
        if self.proved:
            self._search.stop()

    def history(self, final_cost: float) -> tuple[tuple[float, float], ...]:
        """Thinned out, and ending at the plan's cost."""
        points = self._history[:: len(self._history) // _HISTORY_POINTS + 1]
        return (*points, (self._search.elapsed, final_cost))
