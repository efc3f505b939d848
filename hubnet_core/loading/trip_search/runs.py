"""What one worker does with a plan in a round: anneal all of it once, or one region after another."""

from collections.abc import Callable, Sequence
from operator import attrgetter

import numpy as np

from hubnet_core.loading.trip_search.annealing import Annealer, Heat
from hubnet_core.loading.trip_search.books import TripSnapshot
from hubnet_core.loading.trip_search.snapshots import Snapshots
from hubnet_core.search import Search

_REGION_SIZES, _MOVES_PER_TERMINAL = (3, 3, 4, 5, 8), 550
_LEAST_WARMTH = 0.5
"""A region starts at a random share of the round's heat, from this up."""


class Runner:
    def __init__(
        self,
        annealer: Annealer,
        snapshots: Snapshots,
        random: np.random.Generator,
        report: Callable[[TripSnapshot], None],
    ) -> None:
        self.annealer, self._snapshots, self._random, self._report = annealer, snapshots, random, report

    def whole(self, start: TripSnapshot, heat: Heat, search: Search) -> TripSnapshot:
        """An anneal that is cut short may end with overloads. More vehicles then take that freight."""
        best, overloaded = self.annealer.anneal(start, heat, search, self._report)
        if overloaded and overloaded.rank < best.rank:
            lines = self._snapshots.lines(overloaded)
            mended = self.annealer.completed(self._snapshots.of_lines(lines))
            best = min(best, mended or best, key=attrgetter("rank"))
        return best

    def by_regions(self, best: TripSnapshot, heat: Heat, search: Search) -> TripSnapshot:
        """Warming a whole plan improves some regions and spoils others. This keeps only what improves."""
        left = search.iterations or 1
        while left > 0 and not search.over:
            region = self._region()
            moves = min(_MOVES_PER_TERMINAL * len(region), left)
            hot = max(heat.hot * self._random.uniform(_LEAST_WARMTH, 1.0), heat.cold)
            part = search.part(iterations=moves)
            best, _ = self.annealer.anneal(best, heat._replace(hot=hot), part, self._report, region)
            left -= moves
        return best

    def _region(self) -> Sequence[int]:
        near = self._snapshots.data.near
        return near[self._random.integers(len(near)), : self._random.choice(_REGION_SIZES)].tolist()
