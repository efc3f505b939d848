"""Placing one load on the path that adds least to the cost of vehicles."""

from typing import Any, NamedTuple

import numpy as np

from hubnet_core.compiled import kernel_helper, kernel_inlined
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


class Taste(NamedTuple):
    """What an insertion prefers, beside cheap vehicles."""

    toll: float
    """A charge per km, for the room that the load takes from others."""
    thorough: bool
    """Look at every lane and prune exactly. Otherwise keep to the shortlist, and trust the network's km."""


@kernel_inlined
def _hoped_rate(draft: Draft, lane: Any, load: Any) -> float:
    """The lane's rate with the load aboard, if packing turns out as well as the totals suggest."""
    pooled = least_rate(draft.packer, lane.kg + load.kg, lane.m3 + load.m3)
    return max(max(pooled, load.alone), max(lane.rate, lane.at_least))


@kernel_inlined
def _leg_cost(draft: Draft, lane: Any, load: Any, taste: Taste) -> float:
    return lane.km * ((_hoped_rate(draft, lane, load) - lane.rate) * lane.markup + taste.toll)


@kernel_inlined
def _try_path(draft: Draft, load: Any, path: Any, taste: Taste, best: float) -> float:
    """The lower of `best` and a known path's cost. A path that wins goes into `finder.path`."""
    if path[0] == END:
        return best
    cost = -load.handling
    for leg in range(count_legs(path)):
        cost += _leg_cost(draft, draft.lanes[path[leg]], load, taste) + load.handling
    if cost < best:
        copy_path(path, draft.finder.path)
    return min(cost, best)


@kernel_inlined
def _cheapest_path(draft: Draft, index: int, taste: Taste, limit: float) -> bool:
    """Put the path of least hoped-for cost in `finder.path`. False if none costs less than `limit`."""
    finder, load, anchor = draft.finder, draft.graph.loads[index], draft.anchors.paths[index]
    finder.path[0] = END
    best = _try_path(draft, load, anchor, taste, limit)
    if anchor[0] != END:
        best -= draft.anchors.change_cost
    best = _try_path(draft, load, draft.paths[index], taste, best)
    direct = np.inf if load.direct == END else _leg_cost(draft, draft.lanes[load.direct], load, taste)
    if direct < best:
        best = direct
        trace_path(finder, 0, load.direct)
    if best > 0 and draft.graph.most_legs > 1:
        _try_transfers(draft, load, taste, best)
    return finder.path[0] != END


@kernel_inlined
def _try_transfers(draft: Draft, load: Any, taste: Taste, best: float) -> None:
    """Grow labels one leg at a time, and keep in `finder.path` any path that beats `best`."""
    graph, finder, lanes = draft.graph, draft.finder, draft.lanes
    among = draft.every_lane if taste.thorough else draft.shortlist
    destination, least_last = among.terminals[load.destination], np.inf
    for lane in among.arriving[destination.first_in : destination.end_in]:
        stop = finder.stops[graph.lanes[lane].start]
        stop.last_cost, stop.last_lane = _leg_cost(draft, lanes[lane], load, taste), lane
        least_last = min(least_last, stop.last_cost)
    km_to_go, toll_to_go = graph.km_to[load.destination], 0.0 if taste.thorough else taste.toll
    start_labels(finder, load)
    first, count = 0, 1
    for _ in range(graph.most_legs - 1):
        layer = count
        for parent in range(first, layer):
            so_far, terminal = finder.labels[parent].cost + load.handling, finder.labels[parent].terminal
            if so_far + max(least_last, toll_to_go * km_to_go[terminal]) >= best:
                continue
            here = among.terminals[terminal]
            for lane in among.onward[here.first_out : here.end_onward]:
                if lanes[lane].rate == 0 and so_far + lanes[lane].km * load.alone + least_last >= best:
                    continue
                cost, end = so_far + _leg_cost(draft, lanes[lane], load, taste), lanes[lane].end
                if cost < min(best - max(least_last, toll_to_go * km_to_go[end]), finder.stops[end].cost):
                    count = add_label(finder, count, layer, end, cost, lane, parent)
        for label in range(layer, count):
            stop = finder.stops[finder.labels[label].terminal]
            if stop.cost + stop.last_cost < best:
                best = stop.cost + stop.last_cost
                trace_path(finder, label, stop.last_lane)
        if count == layer:
            break
        first = layer
    for lane in among.arriving[destination.first_in : destination.end_in]:
        finder.stops[graph.lanes[lane].start].last_cost = np.inf
    clear_labels(finder, load, count)


@kernel_helper
def insert(draft: Draft, index: int, taste: Taste, limit: float) -> bool:
    """Place a lifted load on its cheapest path. False if that costs `limit` or more, tolls included.

    Paths are priced by lane totals, and only the winner's lanes are really packed. Where that costs more
    than hoped, the lane remembers it in `at_least` and the search runs again.
    """
    load, path = draft.graph.loads[index], draft.finder.path
    found, settled, misled = True, False, False
    while found and not settled:
        found = settled = _cheapest_path(draft, index, taste, limit)
        for leg in range(count_legs(path)):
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
