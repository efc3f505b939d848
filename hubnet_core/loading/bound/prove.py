"""Raising the lower bound, by whichever methods suit the problem's size, for as long as it pays."""

import math
from concurrent.futures import Executor, Future
from typing import Any

from hubnet_core.loading.bound.branching import branch, fits_an_lp
from hubnet_core.loading.bound.guide import Guide
from hubnet_core.loading.bound.lagrange import Relaxation
from hubnet_core.loading.bound.rides import most_rides
from hubnet_core.loading.bound.room import RoomPrices, room_prices
from hubnet_core.loading.graph import LoadPath
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search, awaited

_MOST_RIDES = 5_000_000
"""With more, there is no time for enough steps to beat the bound by room."""
_GUIDING_STEPS, _FEWEST_STEPS, _MOST_STEPS = 500, 30, 30_000
_STEPS_PER_LOAD = 150
_GUIDING_RIDES, _BOUNDING_RIDES = 200, 300
"""Where iterations count, so many rides are priced for each. A move of the search takes as long as 700."""
_GUIDING_SHARE = 0.15
"""Of the time, the most that a search waits for the bound's first steps."""
_FEW_LOADS = 60
_NEAR = 1.005
"""With few loads, or a plan this near the bound, branching may well prove it optimal."""


class Prover:
    def __init__(self, problem: LoadProblem) -> None:
        self._problem, self._rides = problem, most_rides(problem)
        self._room: RoomPrices | None = None
        self._relaxation: Relaxation | None = None
        self._board: Scoreboard | None = None
        self._bound = 0.0

    def begin(self, search: Search, guiding: Search, board: Scoreboard | None) -> Guide | None:
        """A first bound, and within `guiding` a guide for the first plans. With no board, the bound waits."""
        self._board = board
        self._price_room(search)
        if len(self._problem.loads) <= _FEW_LOADS:
            return None
        steps = self._ascend(guiding, _GUIDING_RIDES, _GUIDING_STEPS)
        return (
            Guide(self._problem, self._relaxation.rides)
            if self._relaxation and steps >= _FEWEST_STEPS
            else None
        )

    def finish(self, search: Search, board: Scoreboard) -> list[LoadPath]:
        """Post ever higher bounds. Returns the paths of the best plan that any branching met."""
        problem, self._board = self._problem, board
        self._post(0.0)
        self._price_room(search)
        fits = fits_an_lp(problem, search)
        lp_first = fits and (len(problem.loads) <= _FEW_LOADS or problem.pays_returns)
        if lp_first and not board.proved:
            paths = branch(problem, search, board)
            if paths is not None or problem.pays_returns:  # Only the LP sees empty returns.
                return paths or []
        if not board.proved:
            self._ascend(search, _BOUNDING_RIDES, _MOST_STEPS)
        if fits and not lp_first and not board.proved and board.cost < _NEAR * board.bound:
            return branch(problem, search, board) or []
        return []

    def _price_room(self, search: Search) -> None:
        self._room = self._room or room_prices(self._problem, search)
        if self._room:
            self._post(float(self._room.paid.sum()))

    def _ascend(self, search: Search, rides_per_move: int, most: int) -> int:
        """Returns how many steps it took."""
        affordable = search.iterations * rides_per_move / self._rides if search.iterations else math.inf
        steps = int(min(most, _STEPS_PER_LOAD * len(self._problem.loads), affordable))
        if not self._room or self._rides > _MOST_RIDES or steps < _FEWEST_STEPS or search.over:
            return 0
        self._relaxation = self._relaxation or Relaxation(self._problem, self._room, search.seed)
        return self._relaxation.ascend(steps, search.part(), self._post)

    def _post(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        if self._board:
            self._board.post_bound(self._bound)


class ProverBeside:
    """A Prover on the pool's thread, beside a search. With no board, it only guides that search.

    Without a clock the bound comes last, so that nothing depends on which thread is quicker.
    """

    def __init__(
        self, problem: LoadProblem, pool: Executor, search: Search, board: Scoreboard | None, guides: bool
    ) -> None:
        self._prover, self._pool, self._search, self._guides = Prover(problem), pool, search, guides
        self._board, self._jobs = board, list[Future[Any]]()
        if (now := board if search.timed else None) or guides:
            self._jobs.append(pool.submit(self._prover.begin, search, search.part(_GUIDING_SHARE), now))

    def guide(self) -> Guide | None:
        return awaited(self._jobs[0]) if self._guides else None

    def go_on(self, search: Search) -> None:
        if self._board and self._search.timed:
            self._jobs.append(self._pool.submit(self._prover.finish, search, self._board))

    def end(self) -> list[LoadPath]:
        """As `Prover.finish`."""
        if self._board and not self._search.timed:
            return self._prover.finish(self._search, self._board)
        return list(map(awaited, self._jobs))[-1] if self._board else []
