"""Grafting part of one plan onto another."""

from collections import defaultdict

import numpy as np

from hubnet_core.loading.graph import PathTable, lanes_of
from hubnet_core.loading.improvement.annealing import Solution


def graft(stock: Solution, donor: Solution, share: float, random: np.random.Generator) -> PathTable:
    """The stock's paths, with the donor's for the loads on a `share` of the lanes whose vehicles differ.

    Those lanes are chosen by following the loads from one to the next, since loads that share vehicles only
    make sense moved together.
    """
    differs = stock.per_km != donor.per_km
    loads_on, lanes_by_load = defaultdict(list), {}
    for index in np.flatnonzero((stock.paths != donor.paths).any(axis=1)).tolist():
        changed = set(lanes_of(stock.paths[index])) ^ set(lanes_of(donor.paths[index]))
        lanes_by_load[index] = [lane for lane in sorted(changed) if differs[lane]]
        for lane in lanes_by_load[index]:
            loads_on[lane].append(index)
    paths, seeds = stock.paths.copy(), random.permutation(list(loads_on)).tolist()
    taken: set[int] = set()
    reached: list[int] = []
    while len(taken) < share * len(loads_on):
        lane = reached.pop(random.integers(len(reached))) if reached else seeds.pop()
        if lane not in taken:
            taken.add(lane)
            paths[loads_on[lane]] = donor.paths[loads_on[lane]]
            reached += [
                other for index in loads_on[lane] for other in lanes_by_load[index] if other not in taken
            ]
    return paths
