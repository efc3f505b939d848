"""The lanes that each load might ride, as arcs between nodes of its own.

A load has a node for its origin, its destination and each transfer point. Where paths have at most three
legs, it has two for each transfer point, "after the first leg" and "before the last", and may wait from one
to the other. That keeps the limit exactly. With more legs allowed, their number is left free.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hubnet_core.loading.bound.room import RoomPrices, most_aboard
from hubnet_core.loading.graph import END, Graph, Lane, LoadRecord
from hubnet_core.loading.paths.rules import is_within, may_ride
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Records, Single, Unsigned, kernel_in_place, kernel_inlined, records

ORIGIN, DESTINATION, _FIRST_POINT = 0, 1, 2
"""Rows of a table of nodes, which has a column for each load."""
_LAYERED_LEGS = 3


class RideArc:
    load: Unsigned
    tail: Unsigned
    head: Unsigned
    """Nodes, numbered along the rows of their table."""
    carried: Single
    """How often, lately, its lane has taken it."""


class Rides(NamedTuple):
    rides: Records[RideArc]
    first: Ints
    """A lane's rides run from its entry here to the next."""
    rows: int
    """Of the table of nodes."""
    waits: int
    """The last so many nodes are each reached by waiting at the node that is as many places earlier."""


class _Reach(NamedTuple):
    row_of: Ints
    """Each transfer point's first row of nodes."""
    later: int
    """How many rows further its second is; zero if it has one."""
    days: Floats
    km: Floats
    """The least between two terminals. Empty unless paths are limited."""


def most_rides(problem: LoadProblem) -> int:
    """No fewer than `list_rides` would give, and quick to count."""
    return int(most_aboard(problem.graph, np.ones(len(problem.loads))).sum())


def list_rides(problem: LoadProblem) -> Rides:
    graph = problem.graph._replace(most_legs=problem.legal_legs)
    points = int(graph.is_transfer_point.sum())
    later = points if graph.most_legs <= _LAYERED_LEGS else 0
    row_of = _FIRST_POINT + np.cumsum(graph.is_transfer_point, dtype=np.int64) - 1
    reach = _Reach(row_of, later, _least(graph, "days"), _least(graph, "km"))
    first = np.zeros(len(graph.lanes) + 1, np.int64)
    _fill(graph, reach, first, records(RideArc, 0))
    _fill(graph, reach, first, rides := records(RideArc, first[-1]))
    return Rides(rides, first, _FIRST_POINT + points + later, later * len(graph.loads))


def _least(graph: Graph, field: str) -> Floats:
    if not graph.is_limited:
        return np.zeros((0, 0))
    lanes, size = graph.lanes, len(graph.is_transfer_point)
    # A sparse table keeps lanes of length zero. The slack is for sums taken in another order.
    table = sparse.csr_matrix((lanes[field] * (1 - 1e-12), (lanes["start"], lanes["end"])), (size, size))
    return np.ascontiguousarray(csgraph.shortest_path(table, method="D"))


@kernel_in_place
def _fill(graph: Graph, reach: _Reach, first: Ints, rides: Records[RideArc]) -> None:
    """With no room for rides, it only counts them."""
    count, loads = 0, len(graph.loads)
    for number in range(len(graph.lanes)):
        lane = graph.lanes[number]
        for index in range(loads):
            load = graph.loads[index]
            if may_ride(graph, load, number) and _is_on_a_path(graph, reach, load, lane):
                if len(rides):
                    is_first, is_last = lane.start == load.origin, lane.end == load.destination
                    tail = ORIGIN if is_first else reach.row_of[lane.start] + reach.later * is_last
                    head = DESTINATION if is_last else reach.row_of[lane.end] + reach.later * (not is_first)
                    ride = rides[count]
                    ride.load, ride.tail, ride.head = index, tail * loads + index, head * loads + index
                count += 1
        first[number + 1] = count


@kernel_inlined
def _is_on_a_path(graph: Graph, reach: _Reach, load: LoadRecord, lane: Lane) -> bool:
    others = int(lane.start != load.origin) + int(lane.end != load.destination)
    if others >= graph.most_legs:
        return False
    if others == 2 and graph.most_legs == _LAYERED_LEGS:
        before, after = (
            graph.lane_between[load.origin, lane.start],
            graph.lane_between[lane.end, load.destination],
        )
        if before == END or after == END:
            return False
    if not graph.is_limited:
        return True
    days = reach.days[load.origin, lane.start] + lane.days + reach.days[lane.end, load.destination]
    km = reach.km[load.origin, lane.start] + lane.km + reach.km[lane.end, load.destination]
    return is_within(load, days, km)


def first_potentials(graph: Graph, rides: Rides, prices: RoomPrices) -> Floats:
    """By node: no ride gains more than its room costs, and each load's ends differ by what it pays."""
    ahead, behind = np.full((2, rides.rows, len(prices.sizes)), np.inf)
    ahead[ORIGIN] = behind[DESTINATION] = 0.0
    while _shorten(graph, rides, prices, ahead.ravel(), behind.ravel()):
        pass
    whole = ahead[DESTINATION]
    # Either half would do. Their mean leaves fewer rides on the point of paying.
    return np.ravel(np.minimum(ahead, whole) + np.maximum(whole - behind, 0.0)) / 2


@kernel_in_place
def _shorten(graph: Graph, rides: Rides, prices: RoomPrices, ahead: Floats, behind: Floats) -> bool:
    """One pass over the arcs, for the cost of reaching each node and of going on from it."""
    changed = False
    for lane in range(len(graph.lanes)):
        for position in range(rides.first[lane], rides.first[lane + 1]):
            ride = rides.rides[position]
            cost = prices.sizes[ride.load] * prices.rates[lane] + graph.loads[ride.load].handling
            changed |= _shortens(ahead, behind, ride.tail, ride.head, cost)
    for node in range(len(ahead) - rides.waits, len(ahead)):
        changed |= _shortens(ahead, behind, np.uint32(node - rides.waits), np.uint32(node), 0.0)
    return changed


@kernel_inlined
def _shortens(
    ahead: Floats, behind: Floats, tail: int | np.uint32, head: int | np.uint32, cost: float
) -> bool:
    shorter = ahead[tail] + cost < ahead[head] or behind[head] + cost < behind[tail]
    ahead[head], behind[tail] = min(ahead[head], ahead[tail] + cost), min(behind[tail], behind[head] + cost)
    return bool(shorter)
