"""The lanes that plans have used lately. Most path searches save time by looking at these alone."""

from typing import Any, NamedTuple

import numpy as np

from hubnet_core.compiled import kernel_inlined
from hubnet_core.loading.paths import Graph
from hubnet_core.network import Ints


class LaneList(NamedTuple):
    """Laid out like the Graph's lanes: a terminal's run from `first_out` to `end_onward`, and so on."""

    terminals: Any
    onward: Ints
    arriving: Ints


def every_lane(graph: Graph) -> LaneList:
    return LaneList(graph.terminals, np.arange(len(graph.lanes)), graph.arriving)


def no_lanes(graph: Graph) -> LaneList:
    terminals = graph.terminals.copy()
    terminals["end_onward"], terminals["end_in"] = terminals["first_out"], terminals["first_in"]
    return LaneList(terminals, np.zeros(len(graph.lanes), np.int64), np.zeros_like(graph.arriving))


@kernel_inlined
def enlist(graph: Graph, lanes: LaneList, lane: int) -> None:
    start, end = graph.lanes[lane].start, graph.lanes[lane].end
    if graph.is_transfer_point[end]:
        lanes.onward[lanes.terminals[start].end_onward] = lane
        lanes.terminals[start].end_onward += 1
    if graph.is_transfer_point[start]:
        lanes.arriving[lanes.terminals[end].end_in] = lane
        lanes.terminals[end].end_in += 1


@kernel_inlined
def empty(lanes: LaneList) -> None:
    for position in range(len(lanes.terminals)):
        terminal = lanes.terminals[position]
        terminal.end_onward, terminal.end_in = terminal.first_out, terminal.first_in
