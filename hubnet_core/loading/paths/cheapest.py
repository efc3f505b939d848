"""The search for a load's cheapest allowed path, whatever its legs are taken to cost."""

from collections.abc import Callable

import numpy as np

from hubnet_core.loading.graph import (
    END,
    Graph,
    LaneList,
    LoadRecord,
    PathTable,
    copy_path,
    count_legs,
)
from hubnet_core.loading.paths.finder import Finder, clear_labels, trace_path
from hubnet_core.loading.paths.limited import Costs, limited_search
from hubnet_core.loading.paths.rules import may_ride
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import kernel, kernel_in_place, kernel_inlined


def path_search(
    leg_cost: Callable[[Costs, LoadRecord, int], float],
    least_to_go: Callable[[Costs, int, float], float],
    is_hopeless: Callable[[Costs, LoadRecord, int, float, float, float], bool],
) -> Callable[[Graph, LaneList, Finder, LoadRecord, Costs, float, float], float]:
    """The search, as a kernel with these three compiled into it. The last two only save it work.

    leg_cost(costs, load, lane) is zero or more.
    least_to_go(costs, terminal, least_last) is the least that the rest of a path from there can cost.
    is_hopeless(costs, load, lane, so_far, least_last, best) turns a lane down before it is priced.

    `least_last` is the cost of the cheapest leg from a transfer point to the destination.
    """
    search_within_limits = limited_search(leg_cost, least_to_go, is_hopeless)

    @kernel_inlined
    def search(
        graph: Graph,
        among: LaneList,
        finder: Finder,
        load: LoadRecord,
        costs: Costs,
        per_transfer: float,
        best: float,
    ) -> float:
        """The lower of `best` and the cheapest path's cost. A path that wins goes into `finder.path`."""
        if graph.is_limited:
            return search_within_limits(graph, among, finder, load, costs, per_transfer, best)
        direct = np.inf if load.direct == END else leg_cost(costs, load, load.direct)
        if direct < best and may_ride(graph, load, load.direct):
            best = direct
            trace_path(finder, 0, load.direct)
        if best <= 0 or graph.most_legs == 1:
            return best
        least_last = price_last_legs(among, finder, load, costs)
        _start_labels(finder, load)
        first, count = 0, 1
        for _ in range(graph.most_legs - 1):  # Each layer of labels has one more leg.
            layer = count
            for parent in range(first, layer):
                so_far, terminal = finder.labels[parent].cost + per_transfer, finder.labels[parent].terminal
                if so_far + least_to_go(costs, terminal, least_last) >= best:
                    continue
                here = among.terminals[terminal]
                for position in range(np.uint64(here.first_out), np.uint64(here.end_onward)):
                    lane, end = among.leaving[position].lane, among.leaving[position].other_end
                    if is_hopeless(costs, load, lane, so_far, least_last, best):
                        continue
                    cost = so_far + leg_cost(costs, load, lane)
                    to_beat = min(best - least_to_go(costs, end, least_last), finder.terminals[end].cost)
                    if cost < to_beat and may_ride(graph, load, lane):
                        count = _add_label(finder, count, layer, end, cost, lane, parent)
            if count == layer:
                break
            best, first = _finish_labels(graph, finder, load, layer, count, best), layer
        clear_labels(among, finder, load, count)
        return best

    @kernel_inlined
    def price_last_legs(among: LaneList, finder: Finder, load: LoadRecord, costs: Costs) -> float:
        destination, least = among.terminals[load.destination], np.inf
        for position in range(np.uint64(destination.first_in), np.uint64(destination.end_in)):
            link = among.arriving[position]
            reach = finder.terminals[link.other_end]
            reach.last_cost, reach.last_lane = leg_cost(costs, load, link.lane), link.lane
            least = min(least, reach.last_cost)
        return least

    return search


@kernel_inlined
def _start_labels(finder: Finder, load: LoadRecord) -> None:
    first = finder.labels[0]
    first.cost, first.terminal, first.lane, first.parent = 0.0, load.origin, END, END
    # No path comes back to the origin, or goes on from the destination, so neither needs another label.
    finder.terminals[load.origin].cost = finder.terminals[load.destination].cost = -np.inf


@kernel_inlined
def _add_label(
    finder: Finder, count: int, layer: int, terminal: int, cost: float, lane: int, parent: int
) -> int:
    """Record a cheaper way to a terminal, and return the new count of labels.

    Labels from `layer` on have equally many legs, so a cheaper one among them replaces the other.
    """
    reach = finder.terminals[terminal]
    if reach.cost == np.inf or reach.label < layer:
        reach.label = count
        count += 1
    reach.cost = cost
    label = finder.labels[reach.label]
    label.cost, label.terminal, label.lane, label.parent = cost, terminal, lane, parent
    return count


@kernel_inlined
def _finish_labels(
    graph: Graph, finder: Finder, load: LoadRecord, first: int, end: int, best: float
) -> float:
    """Take these labels on to the destination, and keep any path that beats `best`."""
    for label in range(first, end):
        reach = finder.terminals[finder.labels[label].terminal]
        if reach.cost + reach.last_cost < best and may_ride(graph, load, reach.last_lane):
            best = reach.cost + reach.last_cost
            trace_path(finder, label, reach.last_lane)
    return best


@kernel_inlined
def _length(lengths: Floats, load: LoadRecord, lane: int) -> float:
    return lengths[lane]


@kernel_inlined
def _nothing_to_go(lengths: Floats, terminal: int, least_last: float) -> float:
    """Not `least_last`: the bound's transfers can cost less than nothing."""
    return 0.0


@kernel_inlined
def _never(
    lengths: Floats, load: LoadRecord, lane: int, so_far: float, least_last: float, best: float
) -> bool:
    return False


_search_by_length = path_search(_length, _nothing_to_go, _never)


@kernel_in_place
def shortest_path(graph: Graph, finder: Finder, index: int, lengths: Floats, per_transfer: float) -> float:
    """Put a load's shortest allowed path in `finder.path` and return its length; infinite if it has none."""
    finder.path[0] = END
    load = graph.loads[index]
    return _search_by_length(graph, graph.every_lane, finder, load, lengths, per_transfer, np.inf)


@kernel
def shortest_paths(
    graph: Graph, finder: Finder, lengths: Floats, per_transfer: Floats, paths: PathTable
) -> Floats:
    """`shortest_path` for every load, each with its own row of `lengths` and of `paths`.

    The length is minus infinity where the search cannot vouch that no path is shorter.
    """
    shortest = np.empty(len(paths))
    for index in range(len(paths)):
        shortest[index] = shortest_path(graph, finder, index, lengths[index], per_transfer[index])
        copy_path(finder.path, paths[index])
        if finder.terminals[graph.loads[index].destination].overflowed:
            shortest[index] = -np.inf
    return shortest


@kernel
def fewest_legs(graph: Graph, finder: Finder, paths: PathTable) -> Ints:
    """For each load; zero where it has no allowed path. As many such paths as `paths` has rows go into it."""
    legs, ones = np.empty(len(graph.loads), np.int64), np.ones(len(graph.lanes))
    for index in range(len(legs)):
        shortest_path(graph, finder, index, ones, 0.0)
        legs[index] = count_legs(finder.path)
        if index < len(paths):
            copy_path(finder.path, paths[index])
    return legs
