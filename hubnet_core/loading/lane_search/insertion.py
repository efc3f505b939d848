"""Placing one load on the path that adds least to the cost of vehicles."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END, LoadRecord, Path, PathTable, copy_path, count_legs
from hubnet_core.loading.lane_search.lane_plan import (
    LanePlan,
    LaneState,
    accept,
    adopt,
    lift,
    new_lane_plan,
    packed_per_km,
    place,
    reject,
    reprice,
    set_per_km,
    touch,
)
from hubnet_core.loading.packing import TINY, Packer, pooled_per_km
from hubnet_core.loading.paths.cheapest import path_search
from hubnet_core.loading.paths.finder import follows_table, is_sorting
from hubnet_core.loading.paths.sorting import disagreeing, yield_to
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.variation.tables import Expectations, expected_per_km
from hubnet_core.network import Floats
from hubnet_core.system.compiled import Records, kernel_helper, kernel_in_place, kernel_inlined

_FIRST_ROOM_SHARE = 0.3
"""A load with no path yet is charged this share of what its room costs in a full vehicle."""


class Placing(NamedTuple):
    """How an insertion chooses a path."""

    room_charge: float
    """Per km, for the room that the load takes from others. It steers the choice, and no plan pays it."""
    thorough: bool
    """Look at every lane and prune exactly. Otherwise keep to the shortlist, and trust the network's km."""


class _LegCosts(NamedTuple):
    """What the path search needs to price one load's legs."""

    lanes: Records[LaneState]
    packer: Packer
    expectations: Expectations
    room_charge: float
    km_to_go: Floats
    """From each terminal to the load's destination."""
    charge_to_go: float
    """What each of those km is taken to cost at least."""


@kernel_inlined
def room_per_km(packer: Packer, load: LoadRecord) -> float:
    """What a load's room costs in a full vehicle."""
    return max(load.kg * packer.by_weight.least_per_unit, load.m3 * packer.by_volume.least_per_unit)


@kernel_inlined
def _estimated_per_km(packer: Packer, expectations: Expectations, lane: LaneState, load: LoadRecord) -> float:
    """The lane's price with the load aboard, if packing turns out as well as the totals suggest."""
    kg, m3 = lane.kg + load.kg, lane.m3 + load.m3
    if expectations.varies:
        return max(
            expected_per_km(expectations, lane.tariff, kg, m3, lane.variance + load.variance), lane.per_km
        )
    pooled = pooled_per_km(packer, lane.tariff, kg, m3)
    return max(max(pooled, load.alone_per_km), max(lane.per_km, lane.needed_per_km))


@kernel_inlined
def _leg_cost(costs: _LegCosts, load: LoadRecord, index: int) -> float:
    lane = costs.lanes[index]
    added = _estimated_per_km(costs.packer, costs.expectations, lane, load) - lane.per_km
    return lane.billed_km * (added * lane.markup + costs.room_charge)


@kernel_inlined
def _least_to_go(costs: _LegCosts, terminal: int, least_last: float) -> float:
    return max(least_last, costs.charge_to_go * costs.km_to_go[terminal])


@kernel_inlined
def _too_dear_to_open(
    costs: _LegCosts, load: LoadRecord, index: int, so_far: float, least_last: float, best: float
) -> bool:
    lane = costs.lanes[index]
    return lane.per_km == 0 and so_far + lane.billed_km * load.alone_per_km + least_last >= best


_search_by_added_cost = path_search(_leg_cost, _least_to_go, _too_dear_to_open)


@kernel_inlined
def _try_path(plan: LanePlan, costs: _LegCosts, load: LoadRecord, path: Path, best: float) -> float:
    """The lower of `best` and a known path's cost. A path that wins goes into `finder.path`."""
    if path[0] == END or (is_sorting(plan.finder) and not follows_table(plan.graph, plan.finder, load, path)):
        return best
    cost = -load.handling
    for leg in range(count_legs(path)):
        cost += _leg_cost(costs, load, path[leg]) + load.handling
    if cost < best:
        copy_path(path, plan.finder.path)
    return min(cost, best)


@kernel_inlined
def _cheapest_path(plan: LanePlan, index: int, placing: Placing, limit: float) -> bool:
    """Put the path of least estimated cost in `finder.path`. False if none costs less than `limit`."""
    graph, finder = plan.graph, plan.finder
    load, anchor = graph.loads[index], plan.anchors.paths[index]
    charge_to_go = 0.0 if placing.thorough else placing.room_charge
    costs = _LegCosts(
        plan.lanes,
        plan.packer,
        plan.expectations,
        placing.room_charge,
        graph.km_to[load.destination],
        charge_to_go,
    )
    finder.path[0] = END
    best = _try_path(plan, costs, load, anchor, limit)
    if anchor[0] != END:
        best -= plan.anchors.change_cost
    best = _try_path(plan, costs, load, plan.paths[index], best)
    among = graph.every_lane if placing.thorough else plan.shortlist
    _search_by_added_cost(graph, among, finder, load, costs, load.handling, best)
    return finder.path[0] != END


@kernel_helper
def insert(plan: LanePlan, index: int, placing: Placing, limit: float) -> bool:
    """Place a lifted load on its cheapest path. False if that costs `limit` or more, room charge included.

    Paths are priced by lane totals, and only the winner's lanes are really packed. Where that costs more
    than estimated, the lane remembers it in `needed_per_km` and the search runs again.
    """
    load, path = plan.graph.loads[index], plan.finder.path
    found, settled, misled = True, False, False
    while found and not settled:
        found = settled = _cheapest_path(plan, index, placing, limit)
        for leg in range(0 if plan.expectations.varies else count_legs(path)):
            lane = plan.lanes[path[leg]]
            per_km = packed_per_km(plan, lane, index)
            if per_km > _estimated_per_km(plan.packer, plan.expectations, lane, load) + TINY:
                touch(plan, path[leg]).needed_per_km = per_km
                settled, misled = False, True
    if found:
        for leg in range(count_legs(path)):
            lane = touch(plan, path[leg])
            set_per_km(plan, lane, _estimated_per_km(plan.packer, plan.expectations, lane, load))
        place(plan, index, path)
    for position in range(plan.tally[0].touched if misled else 0):
        plan.lanes[plan.journal[position].lane].needed_per_km = 0.0
    return found


def completed(problem: LoadProblem, paths: PathTable) -> PathTable:
    """The paths, with the cheapest one for each load that has none, heaviest first.

    Under one next stop, a load that disagrees with a heavier one loses its path first.
    """
    sorts = problem.settings.one_next_stop
    kept = np.where(disagreeing(problem.graph, paths)[:, None], END, paths) if sorts else paths
    if (kept[:, 0] != END).all():
        return np.where(np.logical_or.accumulate(kept == END, axis=1), END, kept)
    plan = new_lane_plan(problem)
    adopt(plan, kept)
    _complete(plan)
    if problem.sure_paths is not None and (stuck := plan.paths[:, 0] == END).any():
        plan.paths[stuck] = problem.sure_paths[stuck]
        if sorts:
            yield_to(problem.graph, plan.paths, problem.sure_paths, stuck)
    return plan.paths


@kernel_in_place
def _complete(plan: LanePlan) -> None:
    for index in range(len(plan.paths)):
        if plan.paths[index, 0] == END:
            plan.tally[0].rough = True  # Only the paths are wanted, and not their cost.
            lift(plan, index)
            room_charge = _FIRST_ROOM_SHARE * room_per_km(plan.packer, plan.graph.loads[index])
            if insert(plan, index, Placing(room_charge, True), np.inf):
                reprice(plan)
                accept(plan)
            else:
                reject(plan)
