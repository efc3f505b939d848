"""The cheapest way to bring each type of vehicle back to where the next day's trips start."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

from hubnet_core.loading.plan import Empties, EmptyMove, LoadPlan
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.timetable import WORKING_DAYS

_NOWHERE = -1
"""A node of the flow that stands in for the missing road, so that there is always a solution."""
_TIE_KM = 1e-6
_MANY_ROADS, _MOST_MATCHED = 10_000, 4_000
"""With so many roads the network simplex takes seconds. Matching is quicker, for up to so many vehicles."""


def plan_empties(
    network: Network,
    plan: LoadPlan,
    forbidden_lanes: Iterable[tuple[str, str]] = (),
    given: Mapping[str, Mapping[tuple[int, int], int]] | None = None,
) -> Empties:
    """Balance every terminal, type by type. Types that are hired one way need no balance.

    `given` has each type's moves, by the terminals' positions, where those are known already.
    """
    km, shortest = _roads(network, forbidden_lanes)
    moves, stranded = [], 0
    # Where some lines skip days, it is the week that must balance.
    week = len(WORKING_DAYS)
    runs = [len(trip.listed.weekdays) if trip.listed else week for trip in plan.trips]
    unit = week if set(runs) <= {week} else 1
    for kind in (kind for kind in plan.fleet.types if kind.empty_per_km):
        own = [
            (t, count // unit)
            for t, count in zip(plan.trips, runs, strict=True)
            if t.vehicle_type == kind.name
        ]
        spare = Counter(network.index(trip.end) for trip, count in own for _ in range(count))
        spare.subtract(network.index(trip.start) for trip, count in own for _ in range(count))
        flows = given[kind.name] if given else _cheapest_flows(spare, shortest)
        for (start, end), count in flows.items():
            spare.update({start: -count, end: count})
        left = sum(count for count in spare.values() if count > 0)
        stranded += math.ceil(left * unit / week)
        for (start, end), count in sorted(flows.items()):
            road, length = _road(km, shortest, start, end)
            path, (daily, rest) = (
                tuple(network.ids[terminal] for terminal in road),
                divmod(count * unit, week),
            )
            if daily:
                moves.append(EmptyMove(kind.name, path, daily, length, daily * length * kind.empty_per_km))
            if rest:
                moves.append(
                    EmptyMove(kind.name, path, 1, length, length * kind.empty_per_km * rest / week, rest)
                )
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
    sources = [terminal for terminal, count in spare.items() if count > 0]
    sinks = [terminal for terminal, count in spare.items() if count < 0]
    if not sources:
        return {}
    if len(sources) * len(sinks) > _MANY_ROADS and sum(spare[each] for each in sources) <= _MOST_MATCHED:
        return _matched(spare, sources, sinks, km)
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


def _matched(
    spare: Mapping[int, int], sources: list[int], sinks: list[int], km: Floats
) -> dict[tuple[int, int], int]:
    """As cheap a flow, found by matching each spare vehicle to a missing one."""
    from scipy.optimize import linear_sum_assignment  # Slow to import.

    starts, ends = (np.repeat(side, [abs(spare[each]) for each in side]) for side in (sources, sinks))
    metres = (km * 1000).round()
    has_road = np.isfinite(metres)
    metres[~has_road] = 1 + len(starts) * metres[has_road].max()
    rows, columns = linear_sum_assignment(metres[np.ix_(starts, ends)])
    return Counter(
        pair for pair in zip(starts[rows].tolist(), ends[columns].tolist(), strict=True) if has_road[pair]
    )
