"""A quick first bound, with no LP, which also gives the LP good paths and prices to start from.

Each load pays its own price per km on a lane, and all freight there pays one price per kg. While a lane's own
prices plus a full vehicle's kg cost no more than that vehicle, the shortest paths add up to a lower bound.
"""

import numpy as np

from hubnet_core.loading.bound.pricing import Pricer
from hubnet_core.loading.graph import END, LoadPath
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.network import Floats
from hubnet_core.search import Search

_STEPS, _KEPT_STEPS = 150, 30
_FIRST_STEP, _LAST_STEP = 0.08, 0.003
"""Shares of the cheapest vehicle's price per km."""


def ascend(problem: LoadProblem, pricer: Pricer, search: Search, board: Scoreboard) -> list[LoadPath]:
    """Raise the pricer's bound by projected subgradient steps, and return the paths of the last ones."""
    kg, km, per_km = problem.graph.loads["kg"], problem.costs.lanes["billed_km"], problem.costs.per_km.T
    capacities = np.array([kind.capacity_kg for kind in problem.network.fleet.types], float)
    own, cheapest, paths = np.zeros((len(kg), len(km))), per_km.min(axis=0), pricer.best.paths
    for number, share in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, _STEPS)):
        if search.over or board.proved:
            break
        step, per_kg = cheapest * share, (per_km - own.sum(axis=0)) / capacities[:, None]
        priced = pricer.price((own + np.outer(kg, per_kg.min(axis=0))) * km, 0.0)
        board.post_bound(pricer.best.bound)
        if number >= _STEPS - _KEPT_STEPS:
            paths += priced.paths
        loads, legs = np.nonzero(priced.table != END)
        lanes = priced.table[loads, legs]
        # A load's price rises where it travels. Every price there falls, since they eat into that per kg.
        vehicles = np.bincount(lanes, kg[loads], len(km)) / capacities[per_kg.argmin(axis=0)]
        own[loads, lanes] += step[lanes]
        used = np.unique(lanes)
        own[:, used] = _within(own[:, used] - step[used] * vehicles[used], cheapest[used])
    return list(dict.fromkeys(paths))


def _within(prices: Floats, most: Floats) -> Floats:
    """Nearby prices, none negative, of which no column adds up to more than its `most`."""
    for _ in range(3):
        prices = np.maximum(prices, 0.0)
        prices -= np.maximum(prices.sum(axis=0) - most, 0.0) / np.maximum((prices > 0).sum(axis=0), 1)
    prices = np.maximum(prices, 0.0)
    return prices / np.maximum(prices.sum(axis=0) / most, 1.0)
