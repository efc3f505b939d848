"""How an anneal moves, which depends on the network's size and on how many loads share a vehicle."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.rounding import measures
from hubnet_core.loading.problem import LoadProblem

_SPARSE, _DENSE = 7.0, 21.0
"""Mean loads that fill the largest vehicle."""
_LARGE, _LARGE_IF_DENSE = 1_000, 4
"""Loads, and how many times more of them in a dense network, whose anneals are shorter."""


class Tuning(NamedTuple):
    reach: float
    """Multiplies the number of loads that a move lifts."""
    thorough_chance: float
    """Of looking beyond the shortlist."""
    room_spread: float
    """A move charges its loads a random share, up to this, of what their room costs in a full vehicle."""


def density(problem: LoadProblem) -> float:
    """From 0 to 1. With many loads in a vehicle, a lane closes only if many of them move at once."""
    mean_size = max(measure.sizes.sum() for measure in measures(problem)) / max(len(problem.loads), 1)
    return float(np.interp(1 / max(mean_size, 1e-9), (_SPARSE, _DENSE), (0.0, 1.0)))


def is_large(problem: LoadProblem) -> bool:
    return len(problem.loads) >= _LARGE * _LARGE_IF_DENSE ** density(problem)


def tuning_for(problem: LoadProblem) -> Tuning:
    dense = density(problem)
    if is_large(problem):
        return Tuning(1 + 2 * dense, 0.1, 1.8)
    return Tuning(1 + 2 * dense, 0.35, 0.3 + 1.2 * dense)
