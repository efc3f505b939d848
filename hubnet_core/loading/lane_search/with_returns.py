"""How a search from nothing starts when returns count.

A poor layout costs more then, since its vehicles also come back empty, so some founders start from spokes.
Moves are slower too. With time for few of them, one worker ignores the returns until near the end: that wins
where they are a small part of the cost.
"""

from collections.abc import Callable
from dataclasses import replace

from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.annealing import Annealer, Cooling, Solution
from hubnet_core.loading.lane_search.layouts import SPOKE_NOISE, spokes
from hubnet_core.loading.lane_search.population import SPARSE, Population
from hubnet_core.search import Search
from hubnet_core.system.compiled import new_random

_ONE_WAY_SHARE = 0.85
"""Of the search."""
_LEAST_HEAT = 0.04


class _OneWayAnnealer(Annealer):
    def anneal(
        self,
        start: LaneSnapshot,
        cooling: Cooling,
        search: Search,
        report: Callable[[float, LaneSnapshot], None],
    ) -> Solution:
        """Its costs are not true ones, so it reports none."""
        return super().anneal(start, cooling, search, lambda cost, snapshot: None)


class ReturnsPopulation(Population):
    def _found(self, effort: float) -> None:
        if effort >= self._founder_effort:
            super()._found(effort)
            return
        annealers = list(self._annealers)
        if len(annealers) > 1:
            one_way = replace(self._problem, settings=replace(self._problem.settings, returns="apart"))
            annealers[-1] = _OneWayAnnealer(one_way, None, new_random(self._search.seed, len(annealers)))
        start = self._guided(0.0) if self._guide else spokes(self._problem, self._random, 0.0)
        heat = max(self._regime.hot * (effort / self._founder_effort) ** 2, _LEAST_HEAT)
        moves = _ONE_WAY_SHARE * self._moves_left
        found = self._anneal([start] * len(annealers), heat, moves, _ONE_WAY_SHARE, annealers)
        self._members += self._anneal([each.snapshot for each in found], SPARSE.cold, self._moves_left)

    def _founders(self, done: int) -> list[LaneSnapshot]:
        starts = super()._founders(done)
        if done or not self._guide:
            starts[0] = spokes(self._problem, self._random, SPOKE_NOISE if done else 0.0)
        return starts
