"""The cheapest vehicles for freight that divides freely among them, for many cases at once.

A case asks for whole numbers of each type whose capacities add up to its weight, and to its volume. All
cases go through one branch and bound together, a vehicle type at a time.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from hubnet_core.network import Fleet, Floats, Ints

_SEARCHED = 12
"""Of each type that a long convoy is made of, the search chooses so many, or two of the largest's worth."""
_WIDTH = 32
"""The most counts of one type that a branch tries, and the most branches that a case keeps."""
_CASES_AT_ONCE = 10_000
_DUST = 1e-12


class _Branches(NamedTuple):
    """Vehicles chosen so far. Those of a case stand together."""

    case: Ints
    counts: Ints
    """[branch, vehicle type]"""
    cost: Floats
    left: Floats
    """[kg or m3, branch]: the share of the case's freight that has no vehicle yet."""

    def where(self, chosen: np.ndarray) -> "_Branches":
        return _Branches(self.case[chosen], self.counts[chosen], self.cost[chosen], self.left[:, chosen])


def capacities(fleet: Fleet) -> Floats:
    """[kg or m3, vehicle type]. No limit is a volume that no freight has, since 0 x infinity is no number."""
    return np.array([(kind.capacity_kg, kind.capacity_m3 or 1e30) for kind in fleet.types], float).T


def without_dust(freight: Floats) -> Floats:
    """Less the rounding error of its sums, which must not call for another vehicle."""
    return np.maximum(freight * (1 - 1e-7) - 1e-6, 0.0)


def cheapest_vehicles(freight: Floats, capacity: Floats, prices: Floats) -> Ints:
    """Counts by [case, type], from freight by [kg or m3, case] and prices by [case, type]."""
    counts, loaded = np.zeros(prices.shape, np.int64), np.flatnonzero(freight.any(axis=0))
    for start in range(0, len(loaded), _CASES_AT_ONCE):
        cases = loaded[start : start + _CASES_AT_ONCE]
        holds = capacity[:, None] / np.maximum(freight[:, cases, None], capacity[:, None])
        counts[cases] = _cheapest(holds, prices[cases])
    return counts


def _cheapest(holds: Floats, prices: Floats) -> Ints:
    """`holds` is [kg or m3, case, type]: the share of a case's freight that one vehicle holds."""
    case, share = np.arange(len(prices))[:, None], holds.min(axis=0)
    # The best buy comes first, so that little is left for the others. Of free vehicles, the largest.
    order = np.lexsort((-share, prices / share))
    # Where it takes more than a branch tries, most are set aside, and the rest is searched largest first.
    long, counts = share[case, order][:, 0] < 1 / _WIDTH, np.zeros(prices.shape, np.int64)
    if long.any():
        counts[long] = _convoy(holds[:, long], prices[long], order[long, 0])
        order[long] = np.argsort(-share[long], kind="stable")
    counts[case, order] = _searched(holds[:, case, order], prices[case, order], counts[case, order])
    return counts


def _searched(holds: Floats, prices: Floats, convoy: Ints) -> Ints:
    left = 1 - (holds * convoy).sum(axis=2)
    branches = _Branches(np.arange(len(prices)), convoy, (prices * convoy).sum(axis=1), left)
    best, best_cost = convoy.copy(), np.full(len(prices), np.inf)
    for kind in range(prices.shape[1]):
        enough = np.ceil((branches.left / holds[:, branches.case, kind]).max(axis=0) - _DUST).astype(np.int64)
        done = _with(branches, enough, kind, holds, prices)
        done = done.where(_least(done.case, done.cost, 1))
        done = done.where(done.cost < best_cost[done.case] * (1 - _DUST))
        best[done.case], best_cost[done.case] = done.counts, done.cost
        if kind + 1 < prices.shape[1]:
            parents = np.repeat(np.arange(len(enough)), np.minimum(enough, _WIDTH))
            fewer = enough[parents] - 1 - _ranks(parents)
            branches = _with(branches.where(parents), fewer, kind, holds, prices)
            branches = _promising(branches, holds[:, :, kind + 1 :], prices[:, kind + 1 :], best_cost)
    return best


def _with(branches: _Branches, added: Ints, kind: int, holds: Floats, prices: Floats) -> _Branches:
    case, counts = branches.case, branches.counts.copy()
    counts[:, kind] += added
    cost, left = branches.cost + added * prices[case, kind], branches.left - added * holds[:, case, kind]
    return _Branches(case, counts, cost, left)


def _promising(branches: _Branches, holds: Floats, prices: Floats, best_cost: Floats) -> _Branches:
    """Those that the types still to come, whose `holds` and `prices` these are, might make the cheapest."""
    case, rates = branches.case, (prices / holds).min(axis=2)
    bound = branches.cost + np.maximum((branches.left * rates[:, case]).max(axis=0), prices.min(axis=1)[case])
    hopeful = np.flatnonzero(bound < best_cost[case] * (1 - _DUST))
    return branches.where(hopeful[_least(case[hopeful], bound[hopeful], _WIDTH)])


def _convoy(holds: Floats, prices: Floats, best_buy: Ints) -> Ints:
    """Most of the vehicles that would be cheapest if fractions of one could run."""
    (kg, m3), share = holds, holds.min(axis=0)
    best = np.eye(prices.shape[1])[best_buy] / share
    # With two limits, the cheapest fractions are of one type, or of two that meet both limits exactly.
    for one, other in combinations(range(prices.shape[1]), 2):
        determinant = kg[:, one] * m3[:, other] - kg[:, other] * m3[:, one]
        determinant[np.abs(determinant) < 1e-9 * kg[:, one] * m3[:, other]] = np.nan
        mix = np.zeros(prices.shape)
        mix[:, one] = (m3[:, other] - kg[:, other]) / determinant
        mix[:, other] = (kg[:, one] - m3[:, one]) / determinant
        better = (mix >= 0).all(axis=1) & (((mix - best) * prices).sum(axis=1) < 0)
        best[better] = mix[better]
    searched = np.maximum(_SEARCHED, 2 * share.max(axis=1, keepdims=True) / share)
    return np.maximum(best - searched, 0).astype(np.int64)


def _least(groups: Ints, values: Floats, count: int) -> Ints:
    """The positions of each group's lowest values."""
    order = np.lexsort((values, groups))
    return order[_ranks(groups[order]) < count]


def _ranks(groups: Ints) -> Ints:
    """0, 1, 2, ... within each group. The groups are sorted."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)
