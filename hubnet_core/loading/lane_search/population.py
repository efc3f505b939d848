"""Several annealed plans, then grafts between them, on every worker.

Temperatures are shares of a typical lane's cost, and effort is counted in moves per load. Workers go in
step, so that a budget of iterations gives the same plan however the threads are scheduled.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.guide import Guide
from hubnet_core.loading.graph import END, LaneSnapshot
from hubnet_core.loading.lane_search.annealing import Annealer, Cooling, Solution
from hubnet_core.loading.lane_search.crossover import graft
from hubnet_core.loading.lane_search.insertion import completed
from hubnet_core.loading.lane_search.lane_plan import Anchors
from hubnet_core.loading.lane_search.layouts import relocated, scattered
from hubnet_core.loading.lane_search.tuning import density
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search, awaited
from hubnet_core.system.compiled import new_random

_PROBE_SHARE, _CHILD_SHARE = 0.05, 0.2
"""Of a founder's effort: for the descent that measures the speed, and for a child."""
_GRAFTED_SHARES = 0.15, 0.5
"""The least and the most that a graft takes of the lanes on which two plans differ."""
_UNLIKE = 0.4
"""Two plans are unlike if the lanes that only one of them drives add up to this share of its km."""
_SHRINKING = 3
"""The population follows this power of the share of the time that is left."""
_GUIDE_NOISE, SCATTERED_EVERY = 0.5, 3


class Regime(NamedTuple):
    hot: float
    warm: float
    cold: float
    """Founders start hot and children warm. Both end cold."""
    founder_effort: float
    founding_share: float
    most_founding_rounds: float
    relocating_chance: float
    """That a child starts with a hub moved, and not with a graft."""


SPARSE = Regime(0.3, 0.09, 0.02, 600, 0.4, 12, 0.2)
DENSE = Regime(0.5, 0.15, 0.04, 30, 0.25, 20, 0.4)
"""An anneal of many small loads soon settles on a layout, so many short ones do better than a few long."""


class Population:
    """A subclass changes how it starts through `_affordable_effort`, `_found` and `_founders`."""

    @classmethod
    def improve(
        cls,
        problem: LoadProblem,
        starts: Sequence[LaneSnapshot],
        anchors: Anchors,
        search: Search,
        board: Scoreboard,
        workers: int,
        guide: Guide | None = None,
    ) -> LaneSnapshot:
        """A plan that costs no more than any of the `starts`, the charge for leaving anchors included."""
        with ThreadPoolExecutor(workers, "search") as pool:
            try:
                return cls(problem, starts, anchors, search, board, pool, workers, guide).evolve().snapshot
            finally:
                search.stop()

    def __init__(
        self,
        problem: LoadProblem,
        starts: Sequence[LaneSnapshot],
        anchors: Anchors,
        search: Search,
        board: Scoreboard,
        pool: ThreadPoolExecutor,
        workers: int,
        guide: Guide | None,
    ) -> None:
        self._problem, self._search, self._board, self._pool = problem, search, board, pool
        self._loads, self._guide = len(problem.loads), guide
        dense = density(problem)
        self._regime = Regime(*(a ** (1 - dense) * b**dense for a, b in zip(SPARSE, DENSE, strict=True)))
        self._founder_effort = min(self._regime.founder_effort, 8 * self._loads)
        self._graft_heat, self._graft_effort = self._regime.warm, _CHILD_SHARE * self._founder_effort
        self._random = np.random.default_rng(search.seed)
        self._annealers = [Annealer(problem, anchors, new_random(search.seed, n)) for n in range(workers)]
        self._members = [self._annealers[0].price(start) for start in starts]
        self._is_warm_start = bool((anchors.paths[:, 0] != END).any())
        per_km = self._best.per_km
        self._lane_cost = max(per_km @ problem.costs.lanes["billed_km"] / np.count_nonzero(per_km), 1e-9)
        self._post(self._best.cost, self._best.snapshot)

    @property
    def _best(self) -> Solution:
        return min(self._members, key=lambda member: member.cost)

    @property
    def _moves_left(self) -> int:
        return (self._search.iterations or 2**62) - self._annealers[0].moves

    @property
    def _progress(self) -> float:
        return max(self._search.fraction, self._annealers[0].moves / (self._search.iterations or np.inf))

    def _post(self, cost: float, snapshot: LaneSnapshot) -> None:
        self._board.post_cost(cost, self._progress if self._search.iterations else 0.0, snapshot)

    def _cooling(self, heat: float) -> Cooling:
        return Cooling(
            float(heat * self._lane_cost), float(min(self._regime.cold, heat / 3) * self._lane_cost)
        )

    def _guided(self, noise: float) -> LaneSnapshot:
        assert self._guide
        return LaneSnapshot(completed(self._problem, self._guide.paths(self._random, noise)))

    def _anneal(
        self,
        starts: Sequence[LaneSnapshot],
        heat: float,
        moves: float,
        share: float = 1.0,
        annealers: Sequence[Annealer] = (),
    ) -> list[Solution]:
        """One run on each worker, of so many moves or that share of the time left."""
        part = self._search.part(share, iterations=max(1, int(min(moves, self._moves_left))))
        runs = [
            self._pool.submit(annealer.anneal, start, self._cooling(heat), part, self._post)
            for annealer, start in zip(annealers or self._annealers, starts, strict=True)
        ]
        return [awaited(run) for run in runs]

    def evolve(self) -> Solution:
        self._found(self._affordable_effort())
        founders, first_progress, idle = len(self._members), self._progress, 0
        while self._moves_left > 0 and not self._search.over and idle < max(20, self._loads):
            cost = self._best.cost
            # The population shrinks as time runs out, so that the last moves go to the best plans.
            left = (1 - self._progress) / max(1 - first_progress, 1e-9)
            size = 2 + int((founders - 1) * left**_SHRINKING)
            self._members = sorted(self._members, key=lambda member: member.cost)[:size]
            self._breed()
            idle = 0 if self._best.cost < cost - 1e-6 else idle + 1
        return self._best

    def _affordable_effort(self) -> float:
        """The moves per load that each worker has left. Under a clock, a short first descent tells."""
        moves = float(self._moves_left)
        if self._search.timed and moves > self._regime.founder_effort * self._loads:
            started = self._search.elapsed
            starts = [self._best.snapshot] * len(self._annealers)
            self._members += self._anneal(
                starts, self._regime.cold, _PROBE_SHARE * self._founder_effort * self._loads, 0.05
            )
            speed = self._annealers[0].moves / max(self._search.elapsed - started, 1e-6)
            moves = min(self._moves_left, speed * self._search.remaining)
        return moves / self._loads

    def _found(self, effort: float) -> None:
        """Anneal the first members. With little effort to spend, that is the whole search."""
        ample, regime = max(effort, 1.0) / self._founder_effort, self._regime
        rounds = int(np.clip(ample * regime.founding_share, 1, regime.most_founding_rounds))
        share = float(np.clip(1.5 / ample, regime.founding_share, 1.0))
        # A warm start has a structure worth keeping unless there is time to build a better one.
        heat = regime.hot * min(1.0, ample) if self._is_warm_start else regime.hot
        moves = min(share * self._moves_left / rounds, 10 * self._founder_effort * self._loads)
        self._members = [self._best]
        for done in range(rounds):
            self._members += self._anneal(self._founders(done), heat, moves, share / (rounds - done * share))

    def _founders(self, done: int) -> list[LaneSnapshot]:
        """A start for each worker, after so many rounds."""
        if self._guide and done % SCATTERED_EVERY < SCATTERED_EVERY - 1:
            return [self._guided(_GUIDE_NOISE * bool(done + n)) for n in range(len(self._annealers))]
        # Annealing alone seldom leaves the first plan's valley when there are few loads to move.
        return [
            scattered(self._problem, self._random) if done else self._best.snapshot for _ in self._annealers
        ]

    def _breed(self) -> None:
        """Each worker anneals a changed member."""
        members, random = self._members, self._random
        pairs = [random.choice(len(members), 2, replace=False) for _ in self._annealers]
        grafts = [self._changed(members[stock], members[donor]) for stock, donor in pairs]
        children = self._anneal(grafts, self._graft_heat, self._graft_effort * self._loads)
        for child in children:
            self._admit(child)

    def _admit(self, child: Solution) -> None:
        """If it is cheaper, it replaces the member most like it, so that no layout crowds out the others."""
        members, km, driven = self._members, self._problem.costs.lanes["billed_km"], child.per_km > 0
        unlike = [km[driven != (member.per_km > 0)].sum() for member in members]
        rival = int(np.argmin(unlike))
        if unlike[rival] > _UNLIKE * km[driven].sum():
            rival = int(np.argmax([member.cost for member in members]))
        if child.cost < members[rival].cost + 1e-6:
            members[rival] = child

    def _changed(self, stock: Solution, donor: Solution) -> LaneSnapshot:
        if self._random.random() < self._regime.relocating_chance:
            return relocated(self._problem, stock.snapshot, self._random)
        return graft(self._problem, stock, donor, self._random.uniform(*_GRAFTED_SHARES), self._random)
