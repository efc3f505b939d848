"""Ways to choose the loads that a move lifts. OPERATORS, at the end, lists them with their weights."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hubnet_core.loading.graph import END, count_legs, wide
from hubnet_core.loading.lane_search.lane_plan import (
    LanePlan,
    lift,
    load_of,
    reprice,
    set_per_km,
    shortlist,
    touch,
)
from hubnet_core.loading.packing import pooled_per_km
from hubnet_core.loading.paths.finder import is_sorting
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

_SIZES = (5, 10, 20)
"""About how many loads a move lifts. Small moves are quick, and large ones can empty a crowded lane."""
_FAIR_COUNT = 2
"""Lanes with at least this many loads are drawn equally often, and emptier ones less."""
_TRIES = 10
_NOVELTY = 0.2
"""The chance of offering a lane that is not on the shortlist."""
_MARKUP_CHANCE, _MOST_EXTRA_MARKUP = 0.5, 5
_WHOLE_ROW_CHANCE = 0.8
_MOST_TOGETHER = 60
"""Of the loads that one move takes to another hub or lane."""


class Operator(NamedTuple):
    lift: Callable[[LanePlan, Random, int, int], int]
    """A kernel, given a lane in use and about how many loads to lift. It lifts at least one, and returns a
    lane on which to offer them a vehicle, or END."""
    weight: int
    """How often it is drawn, beside the others."""
    empties_lane: bool
    """Whether it clears the given lane. That lane is then often marked up, or most loads would go back."""


@kernel_helper
def ruin(plan: LanePlan, random: Random, reach: float) -> None:
    """Start a trial on the plan, with an operator drawn by weight."""
    lane, draw = busy_lane(plan, random), uniform(random)
    most = int(reach * _SIZES[below(random, len(_SIZES))])
    plan.tally[0].rough = True
    offered, emptied = _run_drawn_operator(plan, random, lane, most, draw)
    reprice(plan)
    if emptied and uniform(random) < _MARKUP_CHANCE:
        touch(plan, lane).markup = 1 + _MOST_EXTRA_MARKUP * uniform(random)
    if offered != END:
        _offer(plan, random, offered)


@kernel_inlined
def whole_lane(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    _lift_from(plan, random, lane, 2 * most)
    return END


@kernel_inlined
def lane_and_neighbours(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Also lift from a few lanes that share one of its ends."""
    _lift_from(plan, random, lane, most)
    for _ in range(1 + below(random, 3)):
        terminal = plan.graph.lanes[lane].start if uniform(random) < 0.5 else plan.graph.lanes[lane].end
        neighbour = busy_lane_at(plan, random, terminal, uniform(random) < 0.5)
        if plan.tally[0].lifted < most:
            _lift_from(plan, random, neighbour, 1 + below(random, most))
    return END


@kernel_inlined
def lane_and_way_round(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Also make room on lanes by which one of its loads could leave and arrive."""
    _lift_from(plan, random, lane, most)
    load = plan.graph.loads[plan.lifted[below(random, plan.tally[0].lifted)]]
    for leaving in (True, False):
        other = busy_lane_at(plan, random, load.origin if leaving else load.destination, leaving)
        _lift_from(plan, random, other, 1 + below(random, 3))
    return END


@kernel_inlined
def replace_lane(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Empty a lane, and offer another that shares one of its ends."""
    lanes, every = plan.graph.lanes, plan.graph.every_lane
    _lift_from(plan, random, lane, 2 * most)
    start, end = every.terminals[lanes[lane].start], every.terminals[lanes[lane].end]
    for _ in range(_TRIES):
        if end.end_in > end.first_in and uniform(random) < 0.5:
            other = every.arriving[end.first_in + below(random, end.end_in - end.first_in)].lane
        else:
            last = start.end_onward if uniform(random) < 0.8 else start.end_out
            other = start.first_out + below(random, last - start.first_out)
        is_near = plan.lanes[other].billed_km <= 2 * plan.lanes[lane].billed_km
        if other != lane and is_near and _worth_offering(plan, random, other):
            return other
    return END


@kernel_inlined
def skip_transfer(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Empty two successive lanes of some path, and offer the lane that skips the transfer between them."""
    graph, path = plan.graph, plan.paths[_any_load(plan, random)]
    for _ in range(_TRIES):
        if path[1] == END:
            path = plan.paths[_any_load(plan, random)]
    leg = below(random, count_legs(path) - 1)
    _lift_from(plan, random, path[leg], most)
    _lift_from(plan, random, path[leg + 1], most)
    if path[leg + 1] == END:
        return END
    direct = graph.lane_between[graph.lanes[path[leg]].start, graph.lanes[path[leg + 1]].end]
    return direct if direct != END and _worth_offering(plan, random, direct) else END


@kernel_inlined
def along_path(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Lift some load, and a few of those that share each of its lanes."""
    index = _any_load(plan, random)
    lift(plan, index)
    legs = count_legs(plan.paths[index])
    for leg in range(legs):
        _lift_from(plan, random, plan.paths[index, leg], below(random, most // legs + 1))
    return END


@kernel_inlined
def bypass(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Lift the loads that share two successive lanes of a path, and offer the lane that joins their ends."""
    graph, index = plan.graph, _any_load(plan, random)
    path = plan.paths[index]
    position = below(random, count_legs(path) - 1)
    lift(plan, index)
    if path[position + 1] == END:
        return END
    leg = plan.lanes[path[position]].first_leg
    while leg != END and plan.tally[0].lifted < _MOST_TOGETHER:
        other = load_of(plan, leg)
        if plan.paths[other, leg - other * len(path) + 1] == path[position + 1]:
            lift(plan, other)
        leg = plan.next_leg[leg]
    direct = graph.lane_between[graph.lanes[path[position]].start, graph.lanes[path[position + 1]].end]
    if direct != END and plan.lanes[direct].count > 0:
        _lift_from(plan, random, wide(direct), below(random, most))
    return direct


@kernel_inlined
def move_terminal(plan: LanePlan, random: Random, lane: int, most: int) -> int:
    """Lift all that a terminal sends, or all that it receives, and offer a lane to a near transfer point."""
    graph, every, index = plan.graph, plan.graph.every_lane, _any_load(plan, random)
    sends = uniform(random) < 0.5
    terminal = graph.loads[index].origin if sends else graph.loads[index].destination
    here, links = every.terminals[terminal], every.leaving if sends else every.arriving
    lift(plan, index)
    for position in range(here.first_out, here.end_out) if sends else range(here.first_in, here.end_in):
        leg = plan.lanes[links[position].lane].first_leg
        while leg != END and plan.tally[0].lifted < _MOST_TOGETHER:
            load = graph.loads[load_of(plan, leg)]
            if (load.origin if sends else load.destination) == terminal:
                lift(plan, load_of(plan, leg))
            leg = plan.next_leg[leg]
    if here.end_onward == here.first_out:
        return END
    near = every.leaving[here.first_out + int(uniform(random) ** 3 * (here.end_onward - here.first_out))]
    return wide(near.lane) if sends else wide(graph.lane_between[near.other_end, terminal])


@kernel_inlined
def _any_load(plan: LanePlan, random: Random) -> int:
    return int(plan.focus[below(random, len(plan.focus))])


@kernel_inlined
def _worth_offering(plan: LanePlan, random: Random, lane: int) -> bool:
    return plan.lanes[lane].listed or uniform(random) < _NOVELTY


@kernel_inlined
def _offer(plan: LanePlan, random: Random, index: int) -> None:
    """Pay for a vehicle in advance. No single load would open a lane that only several can justify."""
    lane, kg = touch(plan, index), plan.graph.loads[plan.lifted[below(random, plan.tally[0].lifted)]].kg
    if uniform(random) < 0.5:
        kg = 1.1 * plan.packer.smallest_kg  # Enough to call for a larger type.
    set_per_km(plan, lane, max(lane.per_km, pooled_per_km(plan.packer, lane.tariff, lane.kg + kg, lane.m3)))
    shortlist(plan, index)


@kernel_inlined
def busy_lane(plan: LanePlan, random: Random) -> int:
    """A lane in use. Lanes are drawn through their loads, so crowded ones are turned down more often."""
    while True:
        path = plan.paths[_any_load(plan, random)]
        lane = path[below(random, count_legs(path))]
        if uniform(random) * plan.lanes[lane].count <= _FAIR_COUNT:
            return int(lane)


@kernel_helper
def busy_lane_at(plan: LanePlan, random: Random, terminal: int, leaving: bool) -> int:
    """A lane in use that leaves a terminal, or reaches it from a transfer point; else END."""
    every, chosen, seen = plan.graph.every_lane, END, 0
    here, links = every.terminals[terminal], every.leaving if leaving else every.arriving
    for position in range(here.first_out, here.end_out) if leaving else range(here.first_in, here.end_in):
        lane = links[position].lane
        if plan.lanes[lane].count > 0:
            seen += 1
            if uniform(random) * seen < 1:
                chosen = lane
    return chosen


@kernel_helper
def _lift_from(plan: LanePlan, random: Random, lane: int, wanted: int) -> None:
    """Lift up to `wanted` of a lane's loads, each as likely as any other."""
    if lane == END:
        return
    leg, left, first = plan.lanes[lane].first_leg, plan.lanes[lane].count, plan.tally[0].lifted
    while leg != END and wanted > 0:
        if not plan.is_lifted[load_of(plan, leg)]:
            if wanted >= left or uniform(random) * left < wanted:
                lift(plan, load_of(plan, leg))
                wanted -= 1
            left -= 1
        leg = plan.next_leg[leg]
    if is_sorting(plan.finder) and uniform(random) < _WHOLE_ROW_CHANCE:
        _lift_rows(plan, lane, first)


@kernel_inlined
def _lift_rows(plan: LanePlan, lane: int, first: int) -> None:
    """Free the sort table's rows of the loads lifted from `first` on, by lifting the lane's others too."""
    loads, leg, lifted = (
        plan.graph.loads,
        plan.lanes[lane].first_leg,
        plan.lifted[first : plan.tally[0].lifted],
    )
    while leg != END:
        for index in lifted:
            if loads[index].destination == loads[load_of(plan, leg)].destination:
                lift(plan, load_of(plan, leg))
                break
        leg = plan.next_leg[leg]


def drawn_by_weight(
    operators: Sequence[Operator], position: int = 0
) -> Callable[[LanePlan, Random, int, int, float], tuple[int, bool]]:
    """A kernel that runs the operator on which a draw from [0, 1) falls, and adds its `empties_lane`.

    A kernel cannot index a list of kernels, so each operator gets one that runs it or asks the next.
    """
    if position == len(operators):
        return _no_operator
    (run, _, empties_lane), a_later_one = operators[position], drawn_by_weight(operators, position + 1)
    weights = [operator.weight for operator in operators]
    threshold = sum(weights[: position + 1]) / sum(weights)

    @kernel_inlined
    def this_or_later(plan: LanePlan, random: Random, lane: int, most: int, draw: float) -> tuple[int, bool]:
        if draw < threshold:
            return run(plan, random, lane, most), empties_lane
        return a_later_one(plan, random, lane, most, draw)

    return this_or_later


@kernel_inlined
def _no_operator(plan: LanePlan, random: Random, lane: int, most: int, draw: float) -> tuple[int, bool]:
    """Ends the chain. No draw gets here, since the last threshold is 1."""
    return END, False


OPERATORS = (
    Operator(whole_lane, weight=15, empties_lane=True),
    Operator(lane_and_neighbours, weight=25, empties_lane=True),
    Operator(lane_and_way_round, weight=20, empties_lane=True),
    Operator(replace_lane, weight=15, empties_lane=True),
    Operator(skip_transfer, weight=17, empties_lane=False),
    Operator(along_path, weight=8, empties_lane=False),
    Operator(bypass, weight=12, empties_lane=False),
    Operator(move_terminal, weight=9, empties_lane=False),
)
_run_drawn_operator = drawn_by_weight(OPERATORS)
