"""The search over trips, from the lines of some plans to a validated plan."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import new_random
from hubnet_core.language import Message
from hubnet_core.loading.assembly import with_returns
from hubnet_core.loading.graph import END
from hubnet_core.loading.lines.annealing import Annealer, Heat
from hubnet_core.loading.lines.books import Timetable
from hubnet_core.loading.lines.timetables import Timetables
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.validation import validate_plan
from hubnet_core.search import Search, awaited


class _Round(NamedTuple):
    share: float
    """Of the time or the moves."""
    hot: float
    cold: float
    """Shares of a typical trip's cost."""
    parents: float = 0.0
    """The share of the last round's plans, cheapest first, that its anneals start from. At least one does."""


_DENSE_ROUNDS = (_Round(0.5, 0.4, 0.03), _Round(0.28, 0.2, 0.03, 0.5), _Round(0.22, 0.14, 0.03, 0.3))
"""Anneals of a few full lines end some percent apart. So there are several, and the best are warmed again."""
_SPARSE_ROUNDS = (_Round(0.6, 0.15, 0.05), _Round(0.22, 0.07, 0.04), _Round(0.18, 0.055, 0.025))
"""Over many trips luck evens out, and one slow cooling does better. The workers meet twice on the way."""
_DENSE = 5.0
"""Loads per trip."""
_PROBE = _Round(0.03, 0.01, 0.003)
_AMPLE_EFFORT = 700
"""Moves per trip. With fewer, a search could not rebuild what it melts, nor undo its overloads."""
_EFFORT_PER_RUN, _MOST_RUNS = 1_400, 3
"""For each worker, in each round."""
_PROBE_EFFORT, _PROBE_STRICTNESS = 5, 100.0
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

    def improve(self, search: Search, melts: bool = True) -> None:
        """Anneal on every worker. Unless it `melts` the best plan, it stays near it."""
        search = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * self._loads)
        search.offer(self._best_so_far)
        most = _MOST_MOVES_PER_PAIR * self._loads**2 + _FEWEST_MOVES
        moves = min(search.iterations or most, most)
        with ThreadPoolExecutor(len(self._annealers), "search") as pool:
            try:
                effort = min(moves, self._affordable_moves(pool, search)) / _size(self._start)
                search.note_effort(effort / _AMPLE_EFFORT)
                if effort:
                    self._in_rounds(pool, search.part(iterations=moves), effort, melts)
            finally:
                search.stop()

    def _affordable_moves(self, pool: ThreadPoolExecutor, search: Search) -> float:
        """For each worker. Under a clock, a short first descent tells."""
        if not search.timed:
            return math.inf
        probe = search.part(_PROBE.share, iterations=_PROBE_EFFORT * self._loads)
        self._anneal(pool, [self._start], Heat(_PROBE.hot, _PROBE.cold, _PROBE_STRICTNESS), 1, probe)
        return self._annealers[0].speed * search.remaining

    def _in_rounds(self, pool: ThreadPoolExecutor, search: Search, effort: float, melts: bool) -> None:
        rounds: Sequence[_Round] = _SPARSE_ROUNDS
        runs, ease = 1, min(effort / _AMPLE_EFFORT, 1.0)
        if self._loads >= _DENSE * _size(self._start):
            rounds = _DENSE_ROUNDS if melts else _DENSE_ROUNDS[1:]
            runs = int(np.clip(effort / _EFFORT_PER_RUN, 1, _MOST_RUNS))
        if ease < 1:
            hot = rounds[0].hot * ease
            rounds = (_Round(1.0, hot, min(rounds[-1].cold, hot / 3)),)
        found, shares = [self._start], [each.share for each in rounds]
        for number, (share, hot, cold, parents) in enumerate(rounds):
            moves = math.ceil((search.iterations or 1) * share / sum(shares))
            part = search.part(share / sum(shares[number:]), iterations=moves)
            starts = found[: max(round(parents * len(found)), 1)]
            found = self._anneal(pool, starts, Heat(hot, cold, ease**-1.3), runs, part)

    def _anneal(
        self, pool: ThreadPoolExecutor, starts: Sequence[Timetable], heat: Heat, runs: int, search: Search
    ) -> list[Timetable]:
        """Each worker makes `runs` anneals, from the starts in turn. Returns their plans, cheapest first."""
        trip_cost, turns = max(self._start.cost / _size(self._start), 1e-9), cycle(starts)
        heat = Heat(float(heat.hot * trip_cost), float(heat.cold * trip_cost), float(heat.strictness))
        found: list[Timetable] = []
        for run in range(runs):
            part = search.part(1 / (runs - run), iterations=math.ceil((search.iterations or 1) / runs))
            jobs = [pool.submit(self._run, each, next(turns), heat, part) for each in self._annealers]
            found += map(awaited, jobs)
            self.best = min([self._start, *found], key=attrgetter("cost"))
            if search.over:
                break
        return sorted(found, key=attrgetter("cost"))

    def _run(self, annealer: Annealer, start: Timetable, heat: Heat, search: Search) -> Timetable:
        """An anneal that is cut short may end with overloads. More vehicles then take that freight."""
        best, overloaded = annealer.anneal(start, heat, search, self._post)
        if overloaded and overloaded.cost < best.cost:
            lines = self._timetables.plan(overloaded, "auto").lines
            best = min(
                best, annealer.completed(self._timetables.of_lines(lines)) or best, key=attrgetter("cost")
            )
        return best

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


def _size(timetable: Timetable) -> float:
    """Between the number of trips and that of their legs, so that it hardly changes as stops are added."""
    is_call = timetable.calls != END
    return math.sqrt(np.count_nonzero(is_call[:, 0]) * np.count_nonzero(is_call[:, 1:]))
