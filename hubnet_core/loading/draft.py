"""A plan under search, and trial changes to it that are cheap to take back.

A trial lifts some loads, places them again, and ends in `accept` or `reject`. Each lane keeps a chain of
its accepted legs, heaviest load first, which only `accept` alters; most trials are rejected.
"""

from typing import Any, NamedTuple

import numpy as np

from hubnet_core.compiled import kernel_helper, kernel_in_place, kernel_inlined, records
from hubnet_core.loading.packing import TINY, Packer, least_rate, pack, single_vehicle_rate
from hubnet_core.loading.paths import END, Finder, Graph, copy_path, count_legs, new_finder, same_path
from hubnet_core.loading.problem import LoadProblem, PathTable
from hubnet_core.loading.shortlist import LaneList, empty, enlist, every_lane, no_lanes

PATIENCE = 150
_MEMO_SIZE = 1 << 16
_LANE = np.dtype(
    [
        ("km", float),
        ("kg", float),
        ("m3", float),
        ("rate", float),  # The cost per km of its vehicles.
        ("markup", float),  # Above 1, this trial shies away from adding vehicles here.
        ("at_least", float),  # The rate that the load being inserted was found to need.
        ("key", int),  # Hashes its set of loads.
        ("count", np.int64),
        ("end", np.int64),
        ("first_leg", np.int64),
        ("first_trial_leg", np.int64),
        ("touched", bool),
        ("listed", bool),
        ("recent", bool),
    ],
    align=True,
)


class Anchors(NamedTuple):
    """Paths that it costs `change_cost` a load to leave."""

    paths: PathTable
    change_cost: float


class Draft(NamedTuple):
    graph: Graph
    packer: Packer
    finder: Finder
    every_lane: LaneList
    shortlist: LaneList
    tally: Any
    """One record: the accepted `cost`, what the trial adds to it so far, and how much the trial touched."""
    lanes: Any
    paths: PathTable
    trial_paths: PathTable
    anchors: Anchors
    next_leg: Any
    """Links of the accepted chains. A leg is numbered load x the width of `paths` + its place on the path."""
    next_trial_leg: Any
    is_lifted: Any
    lifted: Any
    journal: Any
    """The lanes that the trial touched, as they were before it."""
    memo: Any
    """Rates of recent packings, by key."""


def new_draft(problem: LoadProblem, anchors: Anchors | None = None) -> Draft:
    """A draft in which no load has a path yet."""
    graph, paths = problem.graph, problem.no_paths()
    lanes = np.zeros(len(graph.lanes), _LANE)
    lanes["end"], lanes["km"], lanes["markup"] = graph.lanes["end"], graph.lanes["km"], 1.0
    lanes["first_leg"] = lanes["first_trial_leg"] = END
    return Draft(
        graph=graph,
        packer=problem.new_packer(),
        finder=new_finder(graph),
        every_lane=every_lane(graph),
        shortlist=no_lanes(graph),
        tally=records(1, cost=float, change=float, lifted=int, touched=int),
        lanes=lanes,
        paths=paths,
        trial_paths=paths.copy(),
        anchors=anchors if anchors and anchors.change_cost else Anchors(paths.copy(), 0.0),
        next_leg=np.zeros(paths.size, np.int64),
        next_trial_leg=np.zeros(paths.size, np.int64),
        is_lifted=np.zeros(len(paths), bool),
        lifted=np.zeros(len(paths), np.int64),
        journal=records(len(lanes), lane=int, kg=float, m3=float, rate=float, key=int, count=int),
        memo=records(_MEMO_SIZE, key=int, rate=float),
    )


@kernel_inlined
def load_of(draft: Draft, leg: int) -> int:
    return int(np.uint32(leg) // np.uint32(draft.paths.shape[1]))


@kernel_inlined
def touch(draft: Draft, index: int) -> Any:
    """The lane, after saving it for `reject`."""
    lane, tally = draft.lanes[index], draft.tally[0]
    if not lane.touched:
        saved = draft.journal[tally.touched]
        saved.lane, saved.kg, saved.m3 = index, lane.kg, lane.m3
        saved.rate, saved.key, saved.count = lane.rate, lane.key, lane.count
        lane.touched = True
        tally.touched += 1
    return lane


@kernel_inlined
def set_rate(draft: Draft, lane: Any, rate: float) -> None:
    draft.tally[0].change += (rate - lane.rate) * lane.km
    lane.rate = rate


@kernel_inlined
def _path_charges(draft: Draft, index: int, path: Any) -> float:
    """What a path costs apart from vehicles: handling, and the charge for leaving the anchor."""
    charges = draft.graph.loads[index].handling * (count_legs(path) - 1)
    if draft.anchors.paths[index, 0] != END and not same_path(path, draft.anchors.paths[index]):
        charges += draft.anchors.change_cost
    return charges


@kernel_helper
def _carry(draft: Draft, index: int, path: Any, sign: int) -> None:
    """Add a load to the totals of a path's lanes (sign 1), or take it off them (-1)."""
    load = draft.graph.loads[index]
    for leg in range(count_legs(path)):
        lane = touch(draft, path[leg])
        lane.kg += sign * load.kg
        lane.m3 += sign * load.m3
        lane.count += sign
        lane.key ^= load.key
    draft.tally[0].change += sign * _path_charges(draft, index, path)


@kernel_helper
def lift(draft: Draft, index: int) -> None:
    """Take a load off its path. Its lanes keep their rates until `reprice`."""
    if draft.is_lifted[index]:
        return
    tally = draft.tally[0]
    draft.is_lifted[index] = True
    draft.lifted[tally.lifted] = index
    tally.lifted += 1
    if draft.paths[index, 0] != END:
        _carry(draft, index, draft.paths[index], -1)


@kernel_helper
def place(draft: Draft, index: int, path: Any) -> None:
    """Put a lifted load on a path. Its lanes keep their rates until `reprice`."""
    copy_path(path, draft.trial_paths[index])
    _carry(draft, index, path, 1)
    for position in range(count_legs(path)):
        lane, leg = draft.lanes[path[position]], index * draft.paths.shape[1] + position
        draft.next_trial_leg[leg], lane.first_trial_leg = lane.first_trial_leg, leg


@kernel_helper
def reprice(draft: Draft) -> None:
    for position in range(draft.tally[0].touched):
        lane = draft.lanes[draft.journal[position].lane]
        set_rate(draft, lane, packed_rate(draft, lane, END))


@kernel_inlined
def packed_rate(draft: Draft, lane: Any, extra: int) -> float:
    """The rate of really packing the lane's loads, with one `extra` load unless that is END."""
    kg, m3, key = lane.kg, lane.m3, lane.key
    if extra != END:
        load = draft.graph.loads[extra]
        kg, m3, key = kg + load.kg, m3 + load.m3, key ^ load.key
    elif lane.count == 0:
        return 0.0
    rate = single_vehicle_rate(draft.packer, kg, m3)
    if rate <= least_rate(draft.packer, kg, m3) + TINY:
        return rate
    memo = draft.memo[key & (_MEMO_SIZE - 1)]
    if memo.key != key:
        memo.key, memo.rate = key, _pack_lane(draft, lane, extra)
    return memo.rate


@kernel_helper
def _pack_lane(draft: Draft, lane: Any, extra: int) -> float:
    items, count = draft.packer.items, 0
    leg = lane.first_leg
    while leg != END:
        if not draft.is_lifted[load_of(draft, leg)]:
            count = _insert_item(items, count, load_of(draft, leg))
        leg = draft.next_leg[leg]
    leg = lane.first_trial_leg
    while leg != END:
        count = _insert_item(items, count, load_of(draft, leg))
        leg = draft.next_trial_leg[leg]
    if extra != END:
        count = _insert_item(items, count, extra)
    for position in range(count):
        item = items[position]
        item.kg, item.m3 = draft.graph.loads[item.load].kg, draft.graph.loads[item.load].m3
    return pack(draft.packer, count, PATIENCE)


@kernel_inlined
def _insert_item(items: Any, count: int, index: int) -> int:
    position = count
    while position > 0 and items[position - 1].load > index:
        items[position].load = items[position - 1].load
        position -= 1
    items[position].load = index
    return count + 1


@kernel_helper
def accept(draft: Draft) -> None:
    """Keep the trial. Every lifted load must have been placed."""
    tally = draft.tally[0]
    for position in range(tally.lifted):
        index = draft.lifted[position]
        if not same_path(draft.paths[index], draft.trial_paths[index]):
            _relink(draft, index, False)
            copy_path(draft.trial_paths[index], draft.paths[index])
            _relink(draft, index, True)
    for position in range(tally.touched):
        lane = draft.lanes[draft.journal[position].lane]
        if lane.count > 0:
            lane.recent = True
            shortlist(draft, draft.journal[position].lane)
    tally.cost += tally.change
    _end_trial(draft)


@kernel_inlined
def shortlist(draft: Draft, index: int) -> None:
    if not draft.lanes[index].listed:
        draft.lanes[index].listed = True
        enlist(draft.graph, draft.shortlist, index)


@kernel_helper
def prune_shortlist(draft: Draft) -> None:
    """Keep the lanes that were used since the last pruning."""
    empty(draft.shortlist)
    for index in range(len(draft.lanes)):
        lane = draft.lanes[index]
        lane.listed = False
        if lane.recent or lane.count > 0:
            shortlist(draft, index)
        lane.recent = False


@kernel_inlined
def _relink(draft: Draft, index: int, joining: bool) -> None:
    """Add a load's legs to their lanes' chains, or take them out."""
    for position in range(count_legs(draft.paths[index])):
        lane, leg = draft.lanes[draft.paths[index, position]], index * draft.paths.shape[1] + position
        before, after = END, lane.first_leg
        while after != END and after < leg:
            before, after = after, draft.next_leg[after]
        if joining:
            draft.next_leg[leg] = after
        successor = leg if joining else draft.next_leg[leg]
        if before == END:
            lane.first_leg = successor
        else:
            draft.next_leg[before] = successor


@kernel_helper
def reject(draft: Draft) -> None:
    for position in range(draft.tally[0].touched):
        saved = draft.journal[position]
        lane = draft.lanes[saved.lane]
        lane.kg, lane.m3, lane.rate, lane.key, lane.count = (
            saved.kg,
            saved.m3,
            saved.rate,
            saved.key,
            saved.count,
        )
    _end_trial(draft)


@kernel_inlined
def _end_trial(draft: Draft) -> None:
    tally = draft.tally[0]
    for position in range(tally.touched):
        lane = draft.lanes[draft.journal[position].lane]
        lane.touched, lane.markup, lane.first_trial_leg = False, 1.0, END
    for position in range(tally.lifted):
        draft.is_lifted[draft.lifted[position]] = False
    tally.change, tally.lifted, tally.touched = 0.0, 0, 0


@kernel_in_place
def adopt(draft: Draft, paths: PathTable) -> None:
    """Move every load that has a path in `paths` onto it."""
    for index in range(len(paths) - 1, -1, -1):
        if paths[index, 0] != END and not same_path(paths[index], draft.paths[index]):
            lift(draft, index)
    for position in range(draft.tally[0].lifted):
        place(draft, draft.lifted[position], paths[draft.lifted[position]])
    reprice(draft)
    accept(draft)
