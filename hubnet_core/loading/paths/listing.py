"""Every allowed path that is short enough, for a proof that must overlook none."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hubnet_core.loading.graph import END, Graph, LoadPath, no_paths
from hubnet_core.loading.paths.rules import allowed_paths
from hubnet_core.network import Floats

_MOST_STEPS = 100_000


def paths_within(graph: Graph, lengths: Floats, longest: Floats, most: int) -> list[LoadPath] | None:
    """Each load's paths up to its `longest`, handling included; None when there are too many to list.

    `lengths` is by load and lane, and may be negative.
    """
    paths: list[LoadPath] = []
    steps = 0
    for index in range(len(graph.loads)):
        for lanes in _walks(graph, index, lengths[index], longest[index]):
            if lanes:
                paths.append((index, lanes))
            steps += 1
            if len(paths) > most or steps > _MOST_STEPS:
                return None
    table = no_paths(graph, len(paths))
    for row, (_, lanes) in zip(table, paths, strict=True):
        row[: len(lanes)] = lanes
    return list(compress(paths, allowed_paths(graph, np.array([load for load, _ in paths], np.int64), table)))


def most_refund(graph: Graph, lengths: Floats) -> float:
    """How much the rest of a path can shorten it, over lanes of negative length."""
    return -min(float(lengths.min()), 0.0) * graph.most_legs


def _walks(graph: Graph, index: int, lengths: Floats, longest: float) -> Iterator[tuple[int, ...]]:
    """For each start of a path that could end within `longest`: its lanes if one more leg does, else none."""
    load, ends, ranges = graph.loads[index], graph.lanes["end"], graph.every_lane.terminals
    destination, handling, reach = load.destination, load.handling, longest + most_refund(graph, lengths)
    first_out, end_onward = ranges["first_out"], ranges["end_onward"]
    pending: list[tuple[tuple[int, ...], tuple[int, ...], float]] = [((load.origin,), (), 0.0)]
    while pending:
        visited, lanes, length = pending.pop()
        here = visited[-1]
        last = int(graph.lane_between[here, destination])
        yield (*lanes, last) if last != END and length + lengths[last] <= longest else ()
        for lane in range(first_out[here], end_onward[here]) if len(visited) < graph.most_legs else ():
            end, further = ends[lane], length + lengths[lane] + handling
            if further <= reach and end not in visited and end != destination:
                pending.append(((*visited, end), (*lanes, lane), further))
