"""Several annealed plans, then grafts between them, on every worker.

Temperatures are shares of a typical lane's cost, and effort is counted in moves per load. Workers go in
step, so that a budget of iterations gives the same plan however the threads are scheduled.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hubnet_core.compiled import new_random
from hubnet_core.loading.draft import Anchors
from hubnet_core.loading.graph import END, Sketch
from hubnet_core.loading.improvement.annealing import Annealer, Cooling, Solution
from hubnet_core.loading.improvement.crossover import graft
from hubnet_core.loading.improvement.layouts import scattered
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search, awaited

HOT, _WARM, COLD = 0.3, 0.09, 0.02
"""Founders start hot and grafts warm. Both end cold."""
_PROBE_EFFORT, _FOUNDER_EFFORT = 20, 600
"""Of the descent that measures the speed, and of each of the first members."""
_CHILD_SHARE = 0.2
"""Of a founder's effort."""
_FOUNDING_SHARE, _MOST_FOUNDING_ROUNDS = 0.4, 12
_GRAFTED_SHARES = 0.15, 0.5
"""The least and the most that a graft takes of the lanes on which two plans differ."""


class Population:
    """A subclass changes how it starts through `_affordable_effort`, `_found` and `_founders`."""

    @classmethod
    def improve(
        cls,
        problem: LoadProblem,
        starts: Sequence[Sketch],
        anchors: Anchors,
        search: Search,
        board: Scoreboard,
        workers: int,
    ) -> Sketch:
        """A plan that costs no more than any of the `starts`, the charge for leaving anchors included."""
        with ThreadPoolExecutor(workers, "search") as pool:
            try:
                return cls(problem, starts, anchors, search, board, pool, workers).evolve().sketch
            finally:
                search.stop()

    def __init__(
        self,
        problem: LoadProblem,
        starts: Sequence[Sketch],
        anchors: Anchors,
        search: Search,
        board: Scoreboard,
        pool: ThreadPoolExecutor,
        workers: int,
    ) -> None:
        self._problem, self._search, self._board, self._pool = problem, search, board, pool
        self._loads = len(problem.loads)
        self._founder_effort = min(_FOUNDER_EFFORT, 8 * self._loads)
        self._graft_heat, self._graft_effort = _WARM, _CHILD_SHARE * self._founder_effort
        self._random = np.random.default_rng(search.seed)
        self._annealers = [Annealer(problem, anchors, new_random(search.seed, n)) for n in range(workers)]
        self._members = [self._annealers[0].price(start) for start in starts]
        self._is_warm_start = bool((anchors.paths[:, 0] != END).any())
        per_km = self._best.per_km
        self._lane_cost = max(per_km @ problem.costs.lanes["billed_km"] / np.count_nonzero(per_km), 1e-9)
        self._post(self._best.cost, self._best.sketch)

    @property
    def _best(self) -> Solution:
        return min(self._members, key=lambda member: member.cost)

    @property
    def _moves_left(self) -> int:
        return (self._search.iterations or 2**62) - self._annealers[0].moves

    @property
    def _progress(self) -> float:
        return max(self._search.fraction, self._annealers[0].moves / (self._search.iterations or np.inf))

    def _post(self, cost: float, sketch: Sketch) -> None:
        self._board.post_cost(cost, self._progress if self._search.iterations else 0.0, sketch)

    def _anneal(
        self,
        starts: Sequence[Sketch],
        heat: float,
        moves: float,
        share: float = 1.0,
        annealers: Sequence[Annealer] = (),
    ) -> list[Solution]:
        """One run on each worker, of so many moves or that share of the time left."""
        cooling = Cooling(float(heat * self._lane_cost), float(min(COLD, heat / 3) * self._lane_cost))
        part = self._search.part(share, iterations=max(1, int(min(moves, self._moves_left))))
        runs = [
            self._pool.submit(annealer.anneal, start, cooling, part, self._post)
            for annealer, start in zip(annealers or self._annealers, starts, strict=True)
        ]
        return [awaited(run) for run in runs]

    def evolve(self) -> Solution:
        self._found(self._affordable_effort())
        founders, first_progress, idle = len(self._members), self._progress, 0
        while self._moves_left > 0 and not self._search.over and idle < max(20, self._loads):
            cost = self._best.cost
            # The population shrinks as time runs out, so that the last moves go to the best plans.
            size = 2 + int((founders - 1) * (1 - self._progress) / max(1 - first_progress, 1e-9))
            self._members = sorted(self._members, key=lambda member: member.cost)[:size]
            self._breed()
            idle = 0 if self._best.cost < cost - 1e-6 else idle + 1
        return self._best

    def _affordable_effort(self) -> float:
        """The moves per load that each worker has left. Under a clock, a short first descent tells."""
        moves = float(self._moves_left)
        if self._search.timed and moves > _FOUNDER_EFFORT * self._loads:
            started = self._search.elapsed
            starts = [self._best.sketch] * len(self._annealers)
            self._members += self._anneal(starts, COLD, _PROBE_EFFORT * self._loads, 0.05)
            speed = self._annealers[0].moves / max(self._search.elapsed - started, 1e-6)
            moves = min(self._moves_left, speed * self._search.remaining)
        return moves / self._loads

    def _found(self, effort: float) -> None:
        """Anneal the first members. With little effort to spend, that is the whole search."""
        ample = max(effort, 1.0) / self._founder_effort
        rounds = int(np.clip(ample * _FOUNDING_SHARE, 1, _MOST_FOUNDING_ROUNDS))
        share = float(np.clip(1.5 / ample, _FOUNDING_SHARE, 1.0))
        # A warm start has a structure worth keeping unless there is time to build a better one.
        heat = HOT * min(1.0, ample) if self._is_warm_start else HOT
        moves = min(share * self._moves_left / rounds, 10 * self._founder_effort * self._loads)
        self._members = [self._best]
        for done in range(rounds):
            self._members += self._anneal(self._founders(done), heat, moves, share / (rounds - done * share))

    def _founders(self, done: int) -> list[Sketch]:
        """A start for each worker, after so many rounds."""
        # Annealing alone seldom leaves the first plan's valley when there are few loads to move.
        return [
            scattered(self._problem, self._random) if done else self._best.sketch for _ in self._annealers
        ]

    def _breed(self) -> None:
        """Each worker anneals a graft, which replaces its stock if it is cheaper."""
        members, random = self._members, self._random
        pairs = [random.choice(len(members), 2, replace=False) for _ in self._annealers]
        grafts = [
            graft(self._problem, members[stock], members[donor], random.uniform(*_GRAFTED_SHARES), random)
            for stock, donor in pairs
        ]
        children = self._anneal(grafts, self._graft_heat, self._graft_effort * self._loads)
        for (stock, _), child in zip(pairs, children, strict=True):
            if child.cost < members[stock].cost + 1e-6:
                members[stock] = child
