"""Shortest paths that transfer only where, and only as often as, the rules allow."""

from typing import Any, NamedTuple

import numpy as np

from hubnet_core.compiled import kernel, kernel_in_place, kernel_inlined, records
from hubnet_core.network import Floats, Ints

END: Any = np.int64(-1)
"""No lane, label or load: it closes a path or a chain. For a plain -1 numba would compile callees twice."""


class Graph(NamedTuple):
    loads: Any
    """`alone` is the rate of the cheapest vehicle that holds the load, `handling` what one transfer costs,
    `direct` its direct lane or END, and `key` a random number for hashing sets of loads."""
    lanes: Any
    """Sorted by start. Within a start, the lanes to transfer points come first, shortest first."""
    terminals: Any
    """Its lanes run from `first_out` to `end_out`, those to transfer points up to `end_onward`."""
    arriving: Ints
    """The lanes that reach a terminal from transfer points run from its `first_in` to its `end_in`."""
    lane_between: Any
    """A square table of lane numbers, END where there is no lane."""
    km_to: Floats
    """The network's distances by destination, then origin; zero where unknown."""
    is_transfer_point: Any
    most_legs: int


class Finder(NamedTuple):
    """Working space for one thread's path searches. A label is a way found to reach a terminal."""

    labels: Any
    stops: Any
    """Per terminal: its cheapest label, and the lane and cost of going on from it to the destination."""
    path: Any
    """The lanes of the path last found, then END."""


def new_finder(graph: Graph) -> Finder:
    size = len(graph.terminals)
    stops = records(size, cost=float, label=int, last_cost=float, last_lane=int)
    stops["cost"] = stops["last_cost"] = np.inf
    return Finder(
        records(size * graph.most_legs + 1, cost=float, terminal=int, lane=int, parent=int),
        stops,
        np.full(graph.most_legs + 1, END, np.int64),
    )


@kernel_inlined
def start_labels(finder: Finder, load: Any) -> None:
    first = finder.labels[0]
    first.cost, first.terminal, first.lane, first.parent = 0.0, load.origin, END, END
    # No path comes back to the origin, or goes on from the destination.
    finder.stops[load.origin].cost = finder.stops[load.destination].cost = -np.inf


@kernel_inlined
def add_label(
    finder: Finder, count: int, layer: int, terminal: int, cost: float, lane: int, parent: int
) -> int:
    """Record a cheaper way to a terminal, and return the new count of labels.

    Labels from `layer` on have equally many legs, so a cheaper one among them replaces the other.
    """
    stop = finder.stops[terminal]
    if stop.cost == np.inf or stop.label < layer:
        stop.label = count
        count += 1
    stop.cost = cost
    label = finder.labels[stop.label]
    label.cost, label.terminal, label.lane, label.parent = cost, terminal, lane, parent
    return count


@kernel_inlined
def trace_path(finder: Finder, label: int, last_lane: int) -> None:
    legs, step = 0, label
    while step > 0:
        legs, step = legs + 1, finder.labels[step].parent
    finder.path[legs], finder.path[legs + 1] = last_lane, END
    while label > 0:
        legs -= 1
        finder.path[legs], label = finder.labels[label].lane, finder.labels[label].parent


@kernel_inlined
def clear_labels(finder: Finder, load: Any, count: int) -> None:
    for label in range(count):
        finder.stops[finder.labels[label].terminal].cost = np.inf
    finder.stops[load.destination].cost = np.inf


@kernel_in_place
def shortest_path(graph: Graph, finder: Finder, index: int, lengths: Floats, per_transfer: float) -> float:
    """Put a load's shortest allowed path in `finder.path` and return its length; infinite if it has none."""
    load = graph.loads[index]
    best = np.inf if load.direct == END else lengths[load.direct]
    trace_path(finder, 0, load.direct)
    destination = graph.terminals[load.destination]
    for position in range(destination.first_in, destination.end_in):
        lane = graph.arriving[position]
        stop = finder.stops[graph.lanes[lane].start]
        stop.last_cost, stop.last_lane = lengths[lane], lane
    start_labels(finder, load)
    first, count = 0, 1
    for _ in range(graph.most_legs - 1):
        layer = count
        for parent in range(first, layer):
            here = graph.terminals[finder.labels[parent].terminal]
            for lane in range(here.first_out, here.end_onward):
                cost = finder.labels[parent].cost + per_transfer + lengths[lane]
                if cost < best and cost < finder.stops[graph.lanes[lane].end].cost:
                    count = add_label(finder, count, layer, graph.lanes[lane].end, cost, lane, parent)
        for label in range(layer, count):
            stop = finder.stops[finder.labels[label].terminal]
            if stop.cost + stop.last_cost < best:
                best = stop.cost + stop.last_cost
                trace_path(finder, label, stop.last_lane)
        first = layer
    for position in range(destination.first_in, destination.end_in):
        finder.stops[graph.lanes[graph.arriving[position]].start].last_cost = np.inf
    clear_labels(finder, load, count)
    return best


@kernel
def shortest_paths(graph: Graph, finder: Finder, lengths: Floats, per_transfer: Floats, paths: Any) -> Floats:
    """`shortest_path` for every load, each with its own row of `lengths` and of `paths`."""
    shortest = np.empty(len(paths))
    for index in range(len(paths)):
        shortest[index] = shortest_path(graph, finder, index, lengths[index], per_transfer[index])
        copy_path(finder.path, paths[index])
    return shortest


@kernel_inlined
def copy_path(source: Any, target: Any) -> None:
    for leg in range(len(source)):
        target[leg] = source[leg]
        if source[leg] == END:
            break


@kernel_inlined
def same_path(one: Any, other: Any) -> bool:
    leg = 0
    while one[leg] == other[leg] and one[leg] != END:
        leg += 1
    return one[leg] == other[leg]


@kernel_inlined
def count_legs(path: Any) -> int:
    legs = 0
    while path[legs] != END:
        legs += 1
    return legs


def lanes_of(path: Any) -> list[int]:
    lanes = path.tolist()
    return lanes[: lanes.index(-1)]


def fewest_legs(graph: Graph) -> Ints:
    """For each load; above `graph.most_legs` where it has no allowed path."""
    finder, ones = new_finder(graph), np.ones(len(graph.lanes))
    legs = np.ones(len(graph.loads), np.int64)
    for index in np.flatnonzero(graph.loads["direct"] == END).tolist():
        legs[index] = min(shortest_path(graph, finder, index, ones, 0.0), graph.most_legs + 1)
    return legs
