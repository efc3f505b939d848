"""The cheapest path within a load's days and km that follows the sort table.

The cheapest way to a terminal may be too slow or too long to finish, so a terminal keeps every label that no
earlier one beats in cost, days and km at once.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from hubnet_core.loading.graph import END, Graph, LaneList, LoadRecord
from hubnet_core.loading.paths.finder import Finder, Label, clear_labels, next_lane, trace_path
from hubnet_core.loading.paths.rules import is_within, may_ride
from hubnet_core.system.compiled import kernel_helper, kernel_inlined

Costs = TypeVar("Costs")


def limited_search(
    leg_cost: Callable[[Costs, LoadRecord, int], float],
    least_to_go: Callable[[Costs, int, float], float],
    is_hopeless: Callable[[Costs, LoadRecord, int, float, float, float], bool],
) -> Callable[[Graph, LaneList, Finder, LoadRecord, Costs, float, float], float]:
    """As `path_search` of cheapest.py, which calls it."""

    @kernel_helper
    def search(
        graph: Graph,
        among: LaneList,
        finder: Finder,
        load: LoadRecord,
        costs: Costs,
        per_transfer: float,
        best: float,
    ) -> float:
        finder.terminals[load.destination].overflowed = False
        direct = leg_cost(costs, load, load.direct) if _may_go_direct(graph, finder, load) else np.inf
        if direct < best:
            best = direct
            trace_path(finder, 0, load.direct)
        if best <= 0 or graph.most_legs == 1:
            return best
        least_last, last_days, last_km = price_last_legs(graph, among, finder, load, costs)
        start = finder.labels[0]
        start.cost, start.terminal, start.days, start.km = 0.0, load.origin, 0.0, 0.0
        first, count = 0, 1
        for legs_left in range(graph.most_legs - 1, 0, -1):
            layer = count
            for parent in range(first, layer):
                before = finder.labels[parent]
                so_far, here = before.cost + per_transfer, among.terminals[before.terminal]
                if so_far + least_to_go(costs, before.terminal, least_last) >= best:
                    continue
                sorted_to = next_lane(finder, load, before.terminal)
                for position in range(np.uint64(here.first_out), np.uint64(here.end_onward)):
                    lane, end = among.leaving[position].lane, among.leaving[position].other_end
                    days, km = before.days + graph.lanes[lane].days, before.km + graph.lanes[lane].km
                    if (
                        (sorted_to != END and lane != sorted_to)
                        or not is_within(load, days + last_days, km + last_km)
                        or (legs_left == 1 and finder.terminals[end].last_cost == np.inf)
                        or end == load.destination
                        or is_hopeless(costs, load, lane, so_far, least_last, best)
                    ):
                        continue
                    cost = so_far + leg_cost(costs, load, lane)
                    if cost + least_to_go(costs, end, least_last) < best and may_ride(graph, load, lane):
                        new = finder.labels[count]
                        new.cost, new.terminal, new.lane, new.parent = cost, end, lane, parent
                        new.days, new.km = days, km
                        best = _finish(graph, finder, load, count, best)
                        count += legs_left > 1 and _keep(finder, load, count)
            if count == layer:
                break
            first = layer
        clear_labels(among, finder, load, count)
        return best

    @kernel_inlined
    def price_last_legs(
        graph: Graph, among: LaneList, finder: Finder, load: LoadRecord, costs: Costs
    ) -> tuple[float, float, float]:
        """The least cost, days and km of those that the load may take."""
        destination, cost, days, km = among.terminals[load.destination], np.inf, np.inf, np.inf
        for position in range(np.uint64(destination.first_in), np.uint64(destination.end_in)):
            link = among.arriving[position]
            lane, reach = graph.lanes[link.lane], finder.terminals[link.other_end]
            sorted_to = next_lane(finder, load, lane.start)
            is_open = lane.start != load.origin and (sorted_to == END or sorted_to == link.lane)
            if is_open and is_within(load, lane.days, lane.km):
                reach.last_cost, reach.last_lane = leg_cost(costs, load, link.lane), link.lane
                cost, days, km = min(cost, reach.last_cost), min(days, lane.days), min(km, lane.km)
        return cost, days, km

    return search


@kernel_inlined
def _may_go_direct(graph: Graph, finder: Finder, load: LoadRecord) -> bool:
    if load.direct == END or not is_within(load, graph.lanes[load.direct].days, graph.lanes[load.direct].km):
        return False
    sorted_to = next_lane(finder, load, load.origin)
    return (load.is_full or sorted_to == END or sorted_to == load.direct) and may_ride(
        graph, load, load.direct
    )


@kernel_inlined
def _finish(graph: Graph, finder: Finder, load: LoadRecord, index: int, best: float) -> float:
    """Take a label on to the destination, and keep that path if it beats `best`."""
    label = finder.labels[index]
    reach = finder.terminals[label.terminal]
    if label.cost + reach.last_cost < best and may_ride(graph, load, reach.last_lane):
        last = graph.lanes[reach.last_lane]
        if is_within(load, label.days + last.days, label.km + last.km):
            trace_path(finder, index, reach.last_lane)
            return label.cost + reach.last_cost
    return best


@kernel_inlined
def _keep(finder: Finder, load: LoadRecord, index: int) -> bool:
    """Whether a new label is worth going on from. If so, it becomes its terminal's latest."""
    new = finder.labels[index]
    reach = finder.terminals[new.terminal]
    rival = new.rival = END if reach.cost == np.inf else reach.label
    while rival != END:
        if _beats(finder.labels[rival], new, load):
            return False
        rival = finder.labels[rival].rival
    if index + 1 == len(finder.labels):
        finder.terminals[load.destination].overflowed = True
        return False
    reach.cost, reach.label = min(reach.cost, new.cost), index
    return True


@kernel_inlined
def _beats(earlier: Label, new: Label, load: LoadRecord) -> bool:
    """An earlier label has no more legs. So a way that comes back to a terminal is always beaten."""
    return (
        earlier.cost <= new.cost
        and (earlier.days <= new.days or load.max_days == np.inf)
        and (earlier.km <= new.km or load.max_km == np.inf)
    )
