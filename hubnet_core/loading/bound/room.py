"""The first bound, at any size: each load pays for its room in vehicles that are as full as they can be."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.rounding import Dimension, measures
from hubnet_core.loading.graph import Graph
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import Finder, new_finder
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats
from hubnet_core.search import Search
from hubnet_core.system.compiled import kernel_in_place

_LOADS_AT_ONCE = 200
_LEAST_SIZE = 1e-9


class RoomPrices(NamedTuple):
    weight_share: float
    """Room is this much weight, and the rest volume."""
    sizes: Floats
    rates: Floats
    """What a unit of room costs on each lane."""
    paid: Floats
    """By each load, on its cheapest path. The sum is a lower bound."""


def room_prices(problem: LoadProblem, search: Search) -> RoomPrices | None:
    """By the blend of weight and volume that proves most. None if the search ends first."""
    graph = problem.graph._replace(most_legs=problem.legal_legs)
    finder, found = new_finder(graph), []
    weight, *volume = measures(problem)
    for share in (0.5, 1.0, 0.0) if volume else (1.0,):
        pairs = zip(weight, volume[0] if volume else weight, strict=True)
        room = Dimension(*(share * by_kg + (1 - share) * by_m3 for by_kg, by_m3 in pairs))
        usable = np.clip(most_aboard(graph, room.sizes)[:, None], _LEAST_SIZE, room.capacities)
        prices = RoomPrices(
            share, room.sizes, (problem.costs.per_trip / usable).min(axis=1), np.zeros(len(room.sizes))
        )
        for first in range(0, len(room.sizes), _LOADS_AT_ONCE):
            if search.over:
                return None
            _pay(graph, finder, prices, first, min(first + _LOADS_AT_ONCE, len(room.sizes)))
        found.append(prices)
    return max(found, key=lambda prices: prices.paid.sum())


def most_aboard(graph: Graph, sizes: Floats) -> Floats:
    """For each lane, the total of the loads that might ride it."""
    origins, destinations, direct = (graph.loads[field] for field in ("origin", "destination", "direct"))
    starts, ends, passes = graph.lanes["start"], graph.lanes["end"], graph.is_transfer_point
    sent, received = (np.bincount(side, sizes, len(passes)) for side in (origins, destinations))
    own = np.bincount(direct[direct >= 0], sizes[direct >= 0], len(starts))
    onward = np.where(passes[starts], sizes.sum(), sent[starts])
    return np.where(passes[ends], onward, np.where(passes[starts], received[ends], own))


@kernel_in_place
def _pay(graph: Graph, finder: Finder, prices: RoomPrices, first: int, end: int) -> None:
    for index in range(first, end):
        load, size = graph.loads[index], prices.sizes[index]
        if size >= _LEAST_SIZE:
            paid = size * shortest_path(graph, finder, index, prices.rates, load.handling / size)
            if paid < np.inf and not finder.terminals[load.destination].overflowed:
                prices.paid[index] = paid
