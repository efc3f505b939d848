"""The search over trips, from the lines of some plans to a validated plan."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

from hubnet_core.compiled import new_random
from hubnet_core.language import Message
from hubnet_core.loading.assembly import with_returns
from hubnet_core.loading.improvement.annealing import Cooling
from hubnet_core.loading.lines.annealing import Annealer, Timetable
from hubnet_core.loading.lines.timetables import Timetables
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.validation import validate_plan
from hubnet_core.search import Search, awaited

HOT, _COLD = 0.15, 0.015
"""Shares of an average trip's cost."""
_AMPLE_EFFORT = 600
"""Moves per load. With fewer, an anneal starts cooler, since it could not rebuild what it melts."""
_PROBE_EFFORT, _PROBE_SHARE = 5, 0.03
_MOST_MOVES_PER_PAIR = 200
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

    def adopt(self, lines: Sequence[Line]) -> None:
        """Take these as the best, if they can be completed and then beat it."""
        if found := self._annealers[0].completed(self._timetables.of_lines(lines)):
            self.best = min(self.best or found, found, key=attrgetter("cost"))

    def improve(self, search: Search, heat: float = HOT) -> None:
        """Anneal the best on every worker."""
        search = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * self._loads)
        search.offer(self._best_so_far)
        moves = min(search.iterations or 2**62, _MOST_MOVES_PER_PAIR * self._loads**2 + 2_000)
        with ThreadPoolExecutor(len(self._annealers), "search") as pool:
            try:
                effort = moves / self._loads
                if search.timed:
                    before = self._annealers[0].moves
                    self._anneal(
                        pool,
                        _COLD,
                        search.part(_PROBE_SHARE, iterations=min(moves, _PROBE_EFFORT * self._loads)),
                    )
                    speed = (self._annealers[0].moves - before) / max(search.elapsed, 1e-6)
                    effort = min(effort, speed * search.remaining / self._loads)
                self._anneal(
                    pool, heat * min(1.0, effort / _AMPLE_EFFORT) ** 0.5, search.part(iterations=moves)
                )
            finally:
                search.stop()

    def _anneal(self, pool: ThreadPoolExecutor, heat: float, search: Search) -> None:
        start = self._start
        trip_cost = max(start.cost / max(int((start.calls[:, 0] >= 0).sum()), 1), 1e-9)
        cooling = Cooling(float(heat * trip_cost), float(min(_COLD, heat / 3) * trip_cost))
        runs = [pool.submit(each.anneal, start, cooling, search, self._post) for each in self._annealers]
        self.best = min([start, *map(awaited, runs)], key=attrgetter("cost"))

    @property
    def _start(self) -> Timetable:
        if self.best is None:
            raise ValueError("No lines have been adopted.")
        return self.best

    def _post(self, found: Timetable) -> None:
        if found.cost < self._start.cost:
            self.best = found
        self._board.post_cost(found.cost)

    def _best_so_far(self) -> LoadPlan | None:
        with suppress(NoPath):  # It may yet strand a vehicle.
            return self.plan("auto")
        return None

    def plan(self, method: str) -> LoadPlan:
        problem = self._problem
        plan = with_returns(problem, self._timetables.plan(self._start, method))
        validate_plan(plan, problem.network, problem.demand, problem.settings)
        return replace(plan, solve_seconds=self._search.elapsed, history=self._board.history(plan.cost))
