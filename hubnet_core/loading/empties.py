"""The cheapest way to bring each type of vehicle back to where the next day's trips start."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np
from scipy.sparse import csgraph

from hubnet_core.loading.plan import Empties, EmptyMove, LoadPlan
from hubnet_core.loading.simplex import Arcs, cheapest_flow
from hubnet_core.network import Floats, Ints, Network

_TIE_KM = 1e-6


def plan_empties(
    network: Network, plan: LoadPlan, forbidden_lanes: Iterable[tuple[str, str]] = ()
) -> Empties:
    """Balance every terminal, type by type. Types that are hired one way need no balance."""
    km, shortest = _roads(network, forbidden_lanes)
    moves, stranded = [], 0
    for kind in (kind for kind in plan.fleet.types if kind.empty_per_km):
        spare = Counter(network.index(trip.end) for trip in plan.trips if trip.vehicle_type == kind.name)
        spare.subtract(network.index(trip.start) for trip in plan.trips if trip.vehicle_type == kind.name)
        flows = _cheapest_flows(spare, shortest)
        stranded += sum(count for count in spare.values() if count > 0) - sum(flows.values())
        for (start, end), count in sorted(flows.items()):
            road, length = _road(km, shortest, start, end)
            path = tuple(network.ids[terminal] for terminal in road)
            moves.append(EmptyMove(kind.name, path, count, length, count * length * kind.empty_per_km))
    return Empties(tuple(moves), stranded)


def empty_km(network: Network, forbidden_lanes: Iterable[tuple[str, str]]) -> Floats:
    """What an empty vehicle drives between each pair of terminals; infinite where it has no road."""
    return _roads(network, forbidden_lanes)[1]


def _roads(network: Network, forbidden_lanes: Iterable[tuple[str, str]]) -> tuple[Floats, Floats]:
    """The km of the lanes that may be driven, and of the shortest ways over them."""
    km = network.km.copy()
    for lane in forbidden_lanes:
        km[tuple(map(network.index, lane))] = np.inf
    return km, _remembered_shortest_km(km.tobytes(), len(km))


def _shortest_km(km: Floats) -> tuple[Floats, Ints]:
    """Each pair's shortest km, and the terminal before the last on its way."""
    # Given the table itself, SciPy would take 0 km for a missing road.
    return csgraph.floyd_warshall(csgraph.csgraph_from_dense(km, null_value=np.inf), return_predecessors=True)


@lru_cache(maxsize=1)  # Cubic in the terminals, and the same for every table and month of an export.
def _remembered_shortest_km(km: bytes, size: int) -> Floats:
    return _shortest_km(np.frombuffer(km).reshape(size, size))[0]


def _road(km: Floats, shortest: Floats, start: int, end: int) -> tuple[list[int], float]:
    """The terminals of a shortest road, and its km.

    Ties are common, since a missing distance may have been filled in from a shortest road, and rounding error
    must not settle them. So terminals are dropped, last first, for as long as the road stays as short.
    """
    longest = shortest[start, end] + _TIE_KM
    if km[start, end] <= longest:
        return [start, end], float(km[start, end])
    kept = np.flatnonzero(shortest[start] + shortest[:, end] <= longest).tolist()
    for terminal in sorted(set(kept) - {start, end}, reverse=True):
        fewer = [other for other in kept if other != terminal]
        if _shortest_km(km[np.ix_(fewer, fewer)])[0][fewer.index(start), fewer.index(end)] <= longest:
            kept = fewer
    lengths, before = (table[kept.index(start)] for table in _shortest_km(km[np.ix_(kept, kept)]))
    road = [kept.index(end)]
    while before[road[0]] >= 0:
        road.insert(0, before[road[0]])
    return [kept[place] for place in road], float(lengths[road[-1]])


def _cheapest_flows(spare: Mapping[int, int], km: Floats) -> dict[tuple[int, int], int]:
    """As many vehicles as have a road, by the pair of terminals that they drive between."""
    terminals, supplies = list(spare), np.array([*spare.values(), 0])
    if not supplies.any():
        return {}
    # The last node stands in for the missing roads, so that there is always a solution.
    metres = np.pad((km[np.ix_(terminals, terminals)] * 1000).round(), (0, 1))
    metres[(supplies[:, None] <= 0) | (supplies >= 0)] = np.inf
    metres[supplies > 0, -1] = 1 + len(terminals) * metres[np.isfinite(metres)].max(initial=0)
    metres[-1, supplies < 0] = 0
    starts, ends = np.nonzero(np.isfinite(metres))
    flows = cheapest_flow(supplies.tolist(), Arcs(starts, ends, metres[starts, ends].astype(np.int64)))
    return {
        (terminals[starts[arc]], terminals[ends[arc]]): count
        for arc, count in flows.items()
        if len(terminals) not in (starts[arc], ends[arc])
    }
