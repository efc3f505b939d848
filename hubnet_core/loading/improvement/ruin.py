"""Ways to choose the loads that a move lifts. Each starts a trial on the draft."""

from hubnet_core.compiled import Random, below, kernel_helper, kernel_inlined, uniform
from hubnet_core.loading.draft import Draft, lift, load_of, reprice, set_rate, shortlist, touch
from hubnet_core.loading.packing import least_rate
from hubnet_core.loading.paths import END, count_legs

_SIZES = (5, 10, 20)
"""About how many loads a move lifts. Small moves are quick, and large ones can empty a crowded lane."""
_FAIR_COUNT = 2
"""Lanes with at least this many loads are drawn equally often, and emptier ones less."""
_TRIES = 10
_NOVELTY = 0.2
"""The chance of offering a lane that is not on the shortlist."""


@kernel_helper
def ruin(draft: Draft, random: Random) -> None:
    lane, offered, choice = _busy_lane(draft, random), END, uniform(random)
    most = _SIZES[below(random, len(_SIZES))]
    if choice < 0.15:
        _lift_from(draft, random, lane, 2 * most)
    elif choice < 0.4:
        _lane_and_neighbours(draft, random, lane, most)
    elif choice < 0.6:
        _lane_and_way_round(draft, random, lane, most)
    elif choice < 0.75:
        offered = _swing(draft, random, lane, most)
    elif choice < 0.92:
        offered = _shortcut(draft, random, most)
    else:
        _along_path(draft, random, below(random, len(draft.paths)), most)
    reprice(draft)
    if choice < 0.75 and uniform(random) < 0.5:
        # Or most loads would go straight back.
        touch(draft, lane).markup = 1 + 5 * uniform(random)
    if offered != END:
        _offer(draft, random, offered)


@kernel_inlined
def _lane_and_neighbours(draft: Draft, random: Random, lane: int, most: int) -> None:
    _lift_from(draft, random, lane, most)
    for _ in range(1 + below(random, 3)):
        terminal = draft.graph.lanes[lane].start if uniform(random) < 0.5 else draft.graph.lanes[lane].end
        neighbour = _busy_lane_at(draft, random, terminal, uniform(random) < 0.5)
        if draft.tally[0].lifted < most:
            _lift_from(draft, random, neighbour, 1 + below(random, most))


@kernel_inlined
def _lane_and_way_round(draft: Draft, random: Random, lane: int, most: int) -> None:
    """Also make room on lanes by which one of its loads could leave and arrive."""
    _lift_from(draft, random, lane, most)
    load = draft.graph.loads[draft.lifted[below(random, draft.tally[0].lifted)]]
    for leaving in (True, False):
        other = _busy_lane_at(draft, random, load.origin if leaving else load.destination, leaving)
        _lift_from(draft, random, other, 1 + below(random, 3))


@kernel_inlined
def _along_path(draft: Draft, random: Random, index: int, most: int) -> None:
    lift(draft, index)
    legs = count_legs(draft.paths[index])
    for leg in range(legs):
        _lift_from(draft, random, draft.paths[index, leg], below(random, most // legs + 1))


@kernel_inlined
def _swing(draft: Draft, random: Random, lane: int, most: int) -> int:
    """Empty a lane, and return another that shares one of its ends."""
    graph = draft.graph
    _lift_from(draft, random, lane, 2 * most)
    start, end = graph.terminals[graph.lanes[lane].start], graph.terminals[graph.lanes[lane].end]
    for _ in range(_TRIES):
        if end.end_in > end.first_in and uniform(random) < 0.5:
            other = graph.arriving[end.first_in + below(random, end.end_in - end.first_in)]
        else:
            last = start.end_onward if uniform(random) < 0.8 else start.end_out
            other = start.first_out + below(random, last - start.first_out)
        if (
            other != lane
            and graph.lanes[other].km <= 2 * graph.lanes[lane].km
            and _worth_offering(draft, random, other)
        ):
            return other
    return END


@kernel_inlined
def _shortcut(draft: Draft, random: Random, most: int) -> int:
    """Empty two successive lanes of some path, and return the lane that skips the stop between them."""
    graph, path = draft.graph, draft.paths[below(random, len(draft.paths))]
    for _ in range(_TRIES):
        if path[1] == END:
            path = draft.paths[below(random, len(draft.paths))]
    leg = below(random, count_legs(path) - 1)
    _lift_from(draft, random, path[leg], most)
    _lift_from(draft, random, path[leg + 1], most)
    if path[leg + 1] == END:
        return END
    lane = graph.lane_between[graph.lanes[path[leg]].start, graph.lanes[path[leg + 1]].end]
    return lane if lane != END and _worth_offering(draft, random, lane) else END


@kernel_inlined
def _worth_offering(draft: Draft, random: Random, lane: int) -> bool:
    return draft.lanes[lane].listed or uniform(random) < _NOVELTY


@kernel_inlined
def _offer(draft: Draft, random: Random, index: int) -> None:
    """Pay for a vehicle in advance. No single load would open a lane that only several can justify."""
    lane, kg = touch(draft, index), draft.graph.loads[draft.lifted[below(random, draft.tally[0].lifted)]].kg
    if uniform(random) < 0.5:
        kg = 1.1 * draft.packer.smallest_kg
    set_rate(draft, lane, max(lane.rate, least_rate(draft.packer, lane.kg + kg, lane.m3)))
    shortlist(draft, index)


@kernel_inlined
def _busy_lane(draft: Draft, random: Random) -> int:
    """A lane in use. Lanes are drawn through their loads, so crowded ones are turned down more often."""
    while True:
        path = draft.paths[below(random, len(draft.paths))]
        lane = path[below(random, count_legs(path))]
        if uniform(random) * draft.lanes[lane].count <= _FAIR_COUNT:
            return int(lane)


@kernel_helper
def _busy_lane_at(draft: Draft, random: Random, terminal: int, leaving: bool) -> int:
    """A lane in use that leaves a terminal, or reaches it from a transfer point; else END."""
    here, chosen, seen = draft.graph.terminals[terminal], END, 0
    for position in range(here.first_out, here.end_out) if leaving else range(here.first_in, here.end_in):
        lane = position if leaving else draft.graph.arriving[position]
        if draft.lanes[lane].count > 0:
            seen += 1
            if uniform(random) * seen < 1:
                chosen = lane
    return chosen


@kernel_helper
def _lift_from(draft: Draft, random: Random, lane: int, wanted: int) -> None:
    """Lift up to `wanted` of a lane's loads, each as likely as any other."""
    if lane == END:
        return
    leg, left = draft.lanes[lane].first_leg, draft.lanes[lane].count
    while leg != END and wanted > 0:
        if not draft.is_lifted[load_of(draft, leg)]:
            if wanted >= left or uniform(random) * left < wanted:
                lift(draft, load_of(draft, leg))
                wanted -= 1
            left -= 1
        leg = draft.next_leg[leg]
