"""Plans drawn from the paths that the relaxation favours. They show a layout that moves would not find."""

import numpy as np

from hubnet_core.loading.bound.rides import Rides
from hubnet_core.loading.graph import Graph, PathTable, copy_path
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import Finder, new_finder
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import kernel_in_place

_RAREST = 1e-3
"""A lane that never took a load counts as having done so this often, beside the one that did most."""
_KM_WEIGHT = 0.2


class Guide:
    """A copy of how often each lane has taken each load."""

    def __init__(self, problem: LoadProblem, rides: Rides) -> None:
        taken = np.flatnonzero(rides.rides["carried"])
        taken = taken[np.argsort(rides.rides["load"][taken], kind="stable")]
        loads, carried = rides.rides["load"][taken], rides.rides["carried"][taken].astype(float)
        most = np.zeros(len(problem.loads))
        np.maximum.at(most, loads, carried)
        self._problem, self._first = problem, np.searchsorted(loads, np.arange(len(most) + 1))
        self._lanes = np.searchsorted(rides.first, taken, "right") - 1
        self._rarity = -np.log(np.maximum(carried / most[loads], _RAREST))

    def paths(self, random: np.random.Generator, noise: float) -> PathTable:
        """Each load's most usual path, after some lanes are made to seem more usual than they are."""
        graph, paths = self._problem.graph, self._problem.no_paths()
        km = self._problem.costs.lanes["billed_km"]
        lengths = _KM_WEIGHT * km / max(km.mean(), 1e-9) + noise * random.exponential(size=len(km))
        usual = lengths[self._lanes] + self._rarity
        unusual = lengths - np.log(_RAREST)
        _draw(graph, new_finder(graph), self._first, self._lanes, usual, unusual, unusual.copy(), paths)
        return paths


@kernel_in_place
def _draw(
    graph: Graph,
    finder: Finder,
    first: Ints,
    lanes: Ints,
    usual: Floats,
    unusual: Floats,
    lengths: Floats,
    paths: PathTable,
) -> None:
    for index in range(len(paths)):
        for position in range(first[index], first[index + 1]):
            lengths[lanes[position]] = usual[position]
        shortest_path(graph, finder, index, lengths, 0.0)
        copy_path(finder.path, paths[index])
        for position in range(first[index], first[index + 1]):
            lengths[lanes[position]] = unusual[lanes[position]]
