"""Empty vehicles: the cheapest way to bring each type back to where the next day's trips start."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import networkx as nx
import numpy as np

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Floats, Ints, Network

_NOWHERE = -1
"""A node of the flow that stands in for the missing road, so that there is always a solution."""


@dataclass(frozen=True)
class EmptyMove:
    vehicle_type: str
    path: tuple[str, ...]
    """From a terminal with vehicles to spare to one that lacks them, through others where that is shorter."""
    vehicles: int
    km: float
    """Of one vehicle."""
    cost: float
    """Of all of them."""


@dataclass(frozen=True)
class Empties:
    moves: tuple[EmptyMove, ...]
    stranded: int
    """Vehicles with no allowed road to any terminal that needs them."""

    @property
    def cost(self) -> float:
        return sum(move.cost for move in self.moves)

    @property
    def vehicles(self) -> int:
        return sum(move.vehicles for move in self.moves)

    @property
    def km(self) -> float:
        return sum(move.km * move.vehicles for move in self.moves)


def plan_empties(
    network: Network, plan: LoadPlan, forbidden_lanes: Iterable[tuple[str, str]] = ()
) -> Empties:
    """Balance every terminal, type by type. An empty vehicle costs as much per km as a loaded one."""
    km, next_stop = _shortest_roads(network, forbidden_lanes)
    moves, stranded = [], 0
    for kind in plan.fleet.types:
        spare = Counter(network.index(trip.end) for trip in plan.trips if trip.vehicle_type == kind.name)
        spare.subtract(network.index(trip.start) for trip in plan.trips if trip.vehicle_type == kind.name)
        flows = _cheapest_flows(spare, km)
        stranded += sum(count for count in spare.values() if count > 0) - sum(flows.values())
        for (start, end), count in sorted(flows.items()):
            path = tuple(network.ids[stop] for stop in _stops(next_stop, start, end))
            length = float(km[start, end])
            moves.append(EmptyMove(kind.name, path, count, length, count * length * kind.cost_per_km))
    return Empties(tuple(moves), stranded)


def _shortest_roads(network: Network, forbidden_lanes: Iterable[tuple[str, str]]) -> tuple[Floats, Ints]:
    km = network.km.copy()
    for start, end in forbidden_lanes:
        km[network.index(start), network.index(end)] = np.inf
    return _floyd_warshall(km.tobytes(), len(km))


@lru_cache(maxsize=1)  # cubic in the terminals, and the same for every table and month of an export
def _floyd_warshall(roads: bytes, size: int) -> tuple[Floats, Ints]:
    """Each pair's km and the first stop on its way. networkx's array version gives no paths."""
    km = np.frombuffer(roads).reshape(size, size).copy()
    next_stop = np.tile(np.arange(len(km)), (len(km), 1))
    for via in range(len(km)):
        through = km[:, via, None] + km[via]
        shorter = through < km - 1e-6
        np.copyto(km, through, where=shorter)
        np.copyto(next_stop, next_stop[:, via, None], where=shorter)
    return km, next_stop


def _stops(next_stop: Ints, start: int, end: int) -> list[int]:
    stops = [start]
    while stops[-1] != end:
        stops.append(int(next_stop[stops[-1], end]))
    return stops


def _cheapest_flows(spare: Mapping[int, int], km: Floats) -> dict[tuple[int, int], int]:
    sources = [terminal for terminal, count in spare.items() if count > 0]
    sinks = [terminal for terminal, count in spare.items() if count < 0]
    if not sources:
        return {}
    # In whole metres: the network simplex can cycle for ever on rounded floats.
    roads = [(a, b, round(km[a, b] * 1000)) for a in sources for b in sinks if np.isfinite(km[a, b])]
    last_resort = 1 + sum(metres for _, _, metres in roads)
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from((terminal, {"demand": -count}) for terminal, count in spare.items())
    graph.add_weighted_edges_from(roads)
    graph.add_weighted_edges_from((terminal, _NOWHERE, last_resort) for terminal in sources)
    graph.add_weighted_edges_from((_NOWHERE, terminal, 0) for terminal in sinks)
    flow = nx.min_cost_flow(graph)
    return {(start, end): flow[start][end] for start, end, _ in roads if flow[start][end]}
