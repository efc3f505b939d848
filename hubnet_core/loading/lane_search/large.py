"""How a large network is searched. There is time for one anneal only, so all the workers share it."""

from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.annealing import Solution
from hubnet_core.loading.lane_search.population import Population
from hubnet_core.loading.lane_search.split import anneal_together

_HOT, _COLD, _AMPLE_EFFORT = 0.11, 0.008, 400
"""With fewer moves per load, on all workers together, the anneal starts cooler."""
_PROBE_EFFORT, _PROBE_SHARE, _PROBE_HEAT = 5, 0.05, 0.06


class LargePopulation(Population):
    def evolve(self) -> Solution:
        self._regime = self._regime._replace(cold=_COLD)
        start, search = self._guided(0.0) if self._guide else self._best.snapshot, self._search
        moves = float(self._moves_left)
        if search.timed:
            started = search.elapsed
            start = self._together(start, _PROBE_HEAT, _PROBE_EFFORT * self._loads, _PROBE_SHARE).snapshot
            speed = self._annealers[0].moves / max(search.elapsed - started, 1e-6)
            moves = min(self._moves_left, speed * search.remaining)
        ample = min(moves * len(self._annealers) / self._loads / _AMPLE_EFFORT, 1.0)
        # A warm start has a structure worth keeping unless there is time to build a better one.
        heat = _HOT * ample ** (1.0 if self._is_warm_start else 0.3)
        if self._moves_left > 0 and not search.over:
            self._together(start, max(heat, 1e-6), self._moves_left, 1.0)
        return self._best

    def _together(self, start: LaneSnapshot, heat: float, moves: float, share: float) -> Solution:
        part = self._search.part(share, iterations=max(1, int(min(moves, self._moves_left))))
        self._members.append(
            anneal_together(
                self._problem, self._annealers, self._pool, start, self._cooling(heat), part, self._post
            )
        )
        return self._members[-1]
