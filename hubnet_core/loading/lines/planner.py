"""The search over trips, from the lines of some plans to a validated plan."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

import numpy as np

from hubnet_core.compiled import new_random
from hubnet_core.language import Message
from hubnet_core.loading.assembly import with_returns
from hubnet_core.loading.graph import END
from hubnet_core.loading.improvement.annealing import Cooling
from hubnet_core.loading.lines.annealing import Annealer
from hubnet_core.loading.lines.books import Timetable
from hubnet_core.loading.lines.timetables import Timetables
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.validation import validate_plan
from hubnet_core.search import Search, awaited

_HOT, _COLD = 0.25, 0.022
"""Shares of an average trip's cost."""
_MEETINGS = (0.5, 0.6, 0.7, 0.8, 0.9)
"""At these shares of an anneal, all workers go on from the best plan so far."""
_AMPLE_EFFORT = 600
"""Moves per load. With fewer, an anneal starts cooler, since it could not rebuild what it melts."""
_PROBE_EFFORT, _PROBE_SHARE = 5, 0.03
_MOST_MOVES_PER_PAIR, _FEWEST_MOVES = 200, 10_000
"""Of loads: a small case is done long before its time is up."""
_ASSEMBLY_SECONDS_PER_LOAD = 1e-4
_STAGE = Message("Adding stops to the trips")


class LinePlanner:
    def __init__(
        self,
        problem: LoadProblem,
        search: Search,
        anchored: Sequence[Line] = (),
        change_cost: float = 0.0,
        workers: int = 1,
    ) -> None:
        """It costs `change_cost` for a load to leave the path or the lines that it has in `anchored`."""
        self._problem, self._search, self._timetables = problem, search, Timetables(problem)
        terms, anchors = self._timetables.terms, self._timetables.anchors(anchored, change_cost)
        self._annealers = [
            Annealer(problem, terms, anchors, new_random(search.seed, n)) for n in range(workers)
        ]
        self._loads, self._board = len(terms.loads), Scoreboard(search, _STAGE)
        self.best: Timetable | None = None
        self._latest: Timetable | None = None
        """The cheapest that a worker has reported. No decision rests on it, since threads race for it."""

    def adopt(self, lines: Sequence[Line]) -> None:
        """Take these as the best, if they can be completed and then beat it."""
        if found := self._annealers[0].completed(self._timetables.of_lines(lines)):
            self.best = min(self.best or found, found, key=attrgetter("cost"))

    def improve(self, search: Search, heat: float = 1.0) -> None:
        """Anneal the best on every worker. `heat` is a share of the usual starting temperature."""
        search = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * self._loads)
        search.offer(self._best_so_far)
        moves = min(search.iterations or 2**62, _MOST_MOVES_PER_PAIR * self._loads**2 + _FEWEST_MOVES)
        with ThreadPoolExecutor(len(self._annealers), "search") as pool:
            try:
                effort = min(moves, self._affordable_moves(pool, search)) / self._loads
                hot = heat * _HOT * min(1.0, effort / _AMPLE_EFFORT) ** 0.5
                cold = min(_COLD, hot / 3)
                meetings = _MEETINGS if len(self._annealers) > 1 and effort >= _AMPLE_EFFORT else ()
                for start, end in pairwise((0.0, *meetings, 1.0) if hot else ()):
                    part = search.part(
                        (end - start) / (1 - start), iterations=math.ceil((end - start) * moves)
                    )
                    self._anneal(pool, hot * (cold / hot) ** start, hot * (cold / hot) ** end, part)
            finally:
                search.stop()

    def _affordable_moves(self, pool: ThreadPoolExecutor, search: Search) -> float:
        """For each worker. Under a clock, a short first descent tells."""
        if not search.timed:
            return math.inf
        self._anneal(
            pool, _COLD, _COLD / 3, search.part(_PROBE_SHARE, iterations=_PROBE_EFFORT * self._loads)
        )
        return self._annealers[0].speed * search.remaining

    def _anneal(self, pool: ThreadPoolExecutor, hot: float, cold: float, search: Search) -> None:
        start = self._start
        trip_cost = max(start.cost / np.count_nonzero(start.calls[:, 0] != END), 1e-9)
        cooling = Cooling(float(hot * trip_cost), float(cold * trip_cost))
        runs = [pool.submit(each.anneal, start, cooling, search, self._post) for each in self._annealers]
        self.best = min([start, *map(awaited, runs)], key=attrgetter("cost"))

    @property
    def _start(self) -> Timetable:
        if self.best is None:
            raise ValueError("No lines have been adopted.")
        return self.best

    def _post(self, found: Timetable) -> None:
        if found.cost < (self._latest or self._start).cost:
            self._latest = found
        self._board.post_cost(found.cost)

    def _best_so_far(self) -> LoadPlan | None:
        with suppress(NoPath):  # It may yet strand a vehicle.
            return self._plan(min(self._latest or self._start, self._start, key=attrgetter("cost")), "auto")
        return None

    def plan(self, method: str) -> LoadPlan:
        return self._plan(self._start, method)

    def _plan(self, timetable: Timetable, method: str) -> LoadPlan:
        problem = self._problem
        plan = with_returns(problem, self._timetables.plan(timetable, method))
        validate_plan(plan, problem.network, problem.demand, problem.settings)
        return replace(plan, solve_seconds=self._search.elapsed, history=self._board.history(plan.cost))
