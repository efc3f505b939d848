"""Placing one load on the path that adds least to the cost of vehicles."""

from typing import Any

import numpy as np

from hubnet_core.compiled import kernel_in_place, kernel_inlined
from hubnet_core.loading.draft import Draft, packed_rate, place, set_rate, touch
from hubnet_core.loading.packing import TINY, least_rate
from hubnet_core.loading.paths import (
    END,
    add_label,
    clear_labels,
    copy_path,
    count_legs,
    start_labels,
    trace_path,
)


@kernel_inlined
def _hoped_rate(draft: Draft, lane: Any, load: Any) -> float:
    """The lane's rate with the load aboard, if packing turns out as well as the totals suggest."""
    pooled = least_rate(draft.packer, lane.kg + load.kg, lane.m3 + load.m3)
    return max(max(pooled, load.alone), max(lane.rate, lane.at_least))


@kernel_inlined
def _leg_cost(draft: Draft, lane: Any, load: Any, toll: float) -> float:
    return lane.km * ((_hoped_rate(draft, lane, load) - lane.rate) * lane.markup + toll)


@kernel_inlined
def _cheapest_path(draft: Draft, index: int, toll: float, limit: float) -> bool:
    """Put the path of least hoped-for cost in `finder.path`. False if none costs less than `limit`."""
    graph, finder, lanes = draft.graph, draft.finder, draft.lanes
    load, anchor = graph.loads[index], draft.anchors[index]
    best, found = limit, False
    if anchor[0] != END:
        cost = -load.handling
        for leg in range(count_legs(anchor)):
            cost += _leg_cost(draft, lanes[anchor[leg]], load, toll) + load.handling
        if cost < best:
            best, found = cost, True
            copy_path(anchor, finder.path)
        best -= draft.tally[0].change_cost
    cost = np.inf if load.direct == END else _leg_cost(draft, lanes[load.direct], load, toll)
    if cost < best:
        best, found = cost, True
        trace_path(finder, 0, load.direct)

    least_last = np.inf
    destination = graph.terminals[load.destination]
    for position in range(destination.first_in, destination.end_in):
        lane = graph.arriving[position]
        stop = finder.stops[graph.lanes[lane].start]
        stop.last_cost, stop.last_lane = _leg_cost(draft, lanes[lane], load, toll), lane
        least_last = min(least_last, stop.last_cost)
    start_labels(finder, load)
    first, count = 0, 1
    for _ in range(graph.most_legs - 1):
        layer = count
        for parent in range(first, layer):
            so_far = finder.labels[parent].cost + load.handling
            allowance = best - least_last - so_far
            if allowance <= 0:
                continue
            here = graph.terminals[finder.labels[parent].terminal]
            for lane in range(here.first_out, here.end_onward):
                if lanes[lane].rate == 0 and lanes[lane].km * (load.alone + toll) >= allowance:
                    continue
                cost = _leg_cost(draft, lanes[lane], load, toll)
                if cost < allowance and so_far + cost < finder.stops[lanes[lane].end].cost:
                    count = add_label(finder, count, layer, lanes[lane].end, so_far + cost, lane, parent)
        for label in range(layer, count):
            stop = finder.stops[finder.labels[label].terminal]
            if stop.cost + stop.last_cost < best:
                best, found = stop.cost + stop.last_cost, True
                trace_path(finder, label, stop.last_lane)
        if count == layer:
            break
        first = layer
    clear_labels(graph, finder, load, count)
    return found


@kernel_in_place
def insert(draft: Draft, index: int, toll: float, limit: float) -> bool:
    """Place a lifted load on its cheapest path, counting `toll` per km. False if that costs `limit` or more.

    Paths are priced by lane totals, and only the winner's lanes are really packed. Where that costs more
    than hoped, the lane remembers it in `at_least` and the search runs again.
    """
    load, path = draft.graph.loads[index], draft.finder.path
    found, settled, misled = True, False, False
    while found and not settled:
        found = settled = _cheapest_path(draft, index, toll, limit)
        for leg in range(count_legs(path) if found else 0):
            lane = draft.lanes[path[leg]]
            rate = packed_rate(draft, lane, index)
            if rate > _hoped_rate(draft, lane, load) + TINY:
                touch(draft, path[leg]).at_least = rate
                settled, misled = False, True
    if found:
        for leg in range(count_legs(path)):
            lane = touch(draft, path[leg])
            set_rate(draft, lane, _hoped_rate(draft, lane, load))
        place(draft, index, path)
    for position in range(draft.tally[0].touched if misled else 0):
        draft.lanes[draft.journal[position].lane].at_least = 0.0
    return found
