"""A population of many quick founders from unlike starts, for plans that are to be compared.

With dozens of loads in a vehicle, no move shifts a region from one hub to another, so an anneal keeps the
layout that it starts with. Most founders here start from spokes to near hubs, drawn anew each time.
"""

import numpy as np

from hubnet_core.loading.lane_search.layouts import SPOKE_NOISE, scattered, spokes
from hubnet_core.loading.lane_search.population import SCATTERED_EVERY, Population

_HOT, _WARM = 0.4, 0.15
"""Of founders and of grafts. Both are short, and so start hotter than those of a plain search."""
_FOUNDING_SHARE, _MOST_FOUNDERS, _GRAFTS = 0.4, 12, 100
_LEAST_EFFORT, _LEAST_GRAFT_EFFORT = 10, 3
"""Moves per load. A founder that cannot have this many is annealed cooler."""


class BroadPopulation(Population):
    def _affordable_effort(self) -> float:
        """The first anneal, of the best start, doubles as the measure of speed."""
        started, wanted = self._search.elapsed, min(_LEAST_EFFORT * self._loads, self._moves_left / 3)
        self._members += self._anneal(
            [self._best.snapshot], self._cooled(_WARM, wanted / self._loads), wanted, 1 / 3
        )
        speed = self._annealers[0].moves / max(self._search.elapsed - started, 1e-6)
        effort = min(self._moves_left, speed * self._search.remaining) / self._loads
        self._search.note_effort(effort / _LEAST_EFFORT)
        return effort

    def _found(self, effort: float) -> None:
        founders = int(np.clip(_FOUNDING_SHARE * effort / _LEAST_EFFORT, 1, _MOST_FOUNDERS))
        each = min(_FOUNDING_SHARE * effort / founders, self._founder_effort)
        for number in range(founders):
            if not self._search.over:
                if number % SCATTERED_EVERY == SCATTERED_EVERY - 1:
                    start = scattered(self._problem, self._random)
                else:
                    start = spokes(self._problem, self._random, SPOKE_NOISE if number else 0.0)
                self._members += self._anneal([start], self._cooled(_HOT, each), each * self._loads)
        grafting = (effort - founders * each) / _GRAFTS
        self._graft_effort = min(max(grafting, _LEAST_GRAFT_EFFORT), self._graft_effort)
        self._graft_heat = _WARM

    def _cooled(self, heat: float, effort: float) -> float:
        return heat * float(np.clip(effort / _LEAST_EFFORT, 0.1, 1.0))
