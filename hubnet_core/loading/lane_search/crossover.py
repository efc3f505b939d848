"""Grafting part of one plan onto another."""

from collections import defaultdict

import numpy as np

from hubnet_core.loading.graph import LaneSnapshot, lanes_of
from hubnet_core.loading.lane_search.annealing import Solution
from hubnet_core.loading.paths.sorting import yield_to
from hubnet_core.loading.problem import LoadProblem


def graft(
    problem: LoadProblem, stock: Solution, donor: Solution, share: float, random: np.random.Generator
) -> LaneSnapshot:
    """The stock's paths, with the donor's for the loads on a `share` of the lanes whose vehicles differ.

    Those lanes are chosen by following the loads from one to the next, since loads that share vehicles only
    make sense moved together.
    """
    (paths, mixes), (donor_paths, donor_mixes) = stock.snapshot.copy(), donor.snapshot
    differs = stock.per_km != donor.per_km
    loads_on, lanes_by_load = defaultdict(list), {}
    for index in np.flatnonzero((paths != donor_paths).any(axis=1)).tolist():
        changed = set(lanes_of(paths[index])) ^ set(lanes_of(donor_paths[index]))
        lanes_by_load[index] = [lane for lane in sorted(changed) if differs[lane]]
        for lane in lanes_by_load[index]:
            loads_on[lane].append(index)
    seeds = random.permutation(list(loads_on)).tolist()
    taken: set[int] = set()
    reached: list[int] = []
    while len(taken) < share * len(loads_on):
        lane = reached.pop(random.integers(len(reached))) if reached else seeds.pop()
        if lane not in taken:
            taken.add(lane)
            paths[loads_on[lane]] = donor_paths[loads_on[lane]]
            reached += [
                other for index in loads_on[lane] for other in lanes_by_load[index] if other not in taken
            ]
    if problem.settings.one_next_stop:
        yield_to(problem.graph, paths, donor_paths, (paths != stock.snapshot.paths).any(axis=1))
    if mixes is not None and donor_mixes is not None:
        mixes[list(taken)] = donor_mixes[list(taken)]
    return LaneSnapshot(paths, mixes)
