"""The small transport problem between two terminals' fractional allocations."""

from typing import NamedTuple

import numpy as np

from hubnet_core.hubs.allocation import NONE
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask, kernel_in_place

EMPTY = 1e-12
"""A supply, demand or shipment below this is rounding error."""


class Transport(NamedTuple):
    """Room for one problem at a time, in the first rows and columns of each array."""

    cost: Floats
    supply: Floats
    demand: Floats
    shipped: Floats
    source_price: Floats
    sink_price: Floats
    distance: Floats
    """Of each sink from the source being emptied, in reduced costs."""
    reached_from: Ints
    """The source before each sink on its shortest path."""
    entered_by: Ints
    """The sink before each source on its shortest path."""
    settled: Mask


def new_transport(size: int) -> Transport:
    return Transport(
        cost=np.zeros((size, size)),
        supply=np.zeros(size),
        demand=np.zeros(size),
        shipped=np.zeros((size, size)),
        source_price=np.zeros(size),
        sink_price=np.zeros(size),
        distance=np.zeros(size),
        reached_from=np.zeros(size, np.int64),
        entered_by=np.zeros(size, np.int64),
        settled=np.zeros(size, bool),
    )


@kernel_in_place
def solve_transport(work: Transport, sources: int, sinks: int) -> None:
    """Find optimal dual prices by successive shortest paths. Uses up the supply and the demand."""
    for sink in range(sinks):
        work.sink_price[sink] = 0.0
    for source in range(sources):
        work.source_price[source] = 0.0
        for sink in range(sinks):
            work.shipped[source, sink] = 0.0
    for source in range(sources):
        while work.supply[source] > EMPTY:
            sink = _nearest_demand(work, source, sources, sinks)
            if sink == NONE:
                return
            _reprice(work, source, sink, sources, sinks)
            _ship(work, source, sink)


@kernel_in_place
def _nearest_demand(work: Transport, start: int, sources: int, sinks: int) -> int:
    """Dijkstra's search, on from each satisfied sink to the sources that ship to it."""
    for source in range(sources):
        work.entered_by[source] = NONE
    for sink in range(sinks):
        work.settled[sink], work.distance[sink] = False, np.inf
    _relax(work, start, 0.0, sinks)
    for _ in range(sinks):
        nearest, least = NONE, np.inf
        for sink in range(sinks):
            if not work.settled[sink] and work.distance[sink] < least:
                nearest, least = sink, work.distance[sink]
        work.settled[nearest] = True
        if work.demand[nearest] > EMPTY:
            return nearest
        for source in range(sources):
            if source != start and work.entered_by[source] == NONE and work.shipped[source, nearest] > EMPTY:
                work.entered_by[source] = nearest
                _relax(work, source, least, sinks)
    return NONE


@kernel_in_place
def _relax(work: Transport, source: int, distance: float, sinks: int) -> None:
    for sink in range(sinks):
        through = distance + work.cost[source, sink] - work.source_price[source] - work.sink_price[sink]
        if not work.settled[sink] and through < work.distance[sink]:
            work.distance[sink], work.reached_from[sink] = through, source


@kernel_in_place
def _reprice(work: Transport, start: int, end: int, sources: int, sinks: int) -> None:
    """Make the shortest path free, and leave no reduced cost negative."""
    length = work.distance[end]
    work.source_price[start] += length
    for source in range(sources):
        if work.entered_by[source] != NONE:
            work.source_price[source] += length - work.distance[work.entered_by[source]]
    for sink in range(sinks):
        if work.settled[sink]:
            work.sink_price[sink] -= length - work.distance[sink]


@kernel_in_place
def _ship(work: Transport, start: int, end: int) -> None:
    amount = min(work.supply[start], work.demand[end])
    source = work.reached_from[end]
    while source != start:
        amount = min(amount, work.shipped[source, work.entered_by[source]])
        source = work.reached_from[work.entered_by[source]]
    work.supply[start] -= amount
    work.demand[end] -= amount
    source = work.reached_from[end]
    work.shipped[source, end] += amount
    while source != start:
        sink = work.entered_by[source]
        work.shipped[source, sink] -= amount
        source = work.reached_from[sink]
        work.shipped[source, sink] += amount
