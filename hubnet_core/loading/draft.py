"""A plan under search, and trial changes to it that are cheap to take back.

A trial lifts some loads, places them again, and ends in `accept` or `reject`. Each lane keeps a chain of
its accepted legs, heaviest load first, which only `accept` alters; most trials are rejected.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import (
    Mask,
    Records,
    Unsigned,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    records,
)
from hubnet_core.loading.graph import (
    ADD,
    END,
    REMOVE,
    Graph,
    LaneList,
    Path,
    PathTable,
    copy_path,
    count_legs,
    same_path,
)
from hubnet_core.loading.packing import PATIENCE, TINY, Item, Packer, one_vehicle_per_km, pack, pooled_per_km
from hubnet_core.loading.paths.finder import Finder, enter_path, is_sorting, new_finder
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.shortlist import clear, enlist, new_shortlist
from hubnet_core.loading.variation.tables import Expectations, expected_per_km
from hubnet_core.network import Ints

_MEMO_SIZE = 1 << 16
_CROWDED, _ELBOW_ROOM = 8, 1.003
"""A lane with so many loads, and room for so many times their total, nearly always packs as it pools."""


class LaneState:
    """A lane with the trial's changes. It repeats its LanePrice, so that pricing a leg reads one record."""

    billed_km: float
    """Where returns count, the search makes it longer or shorter to steer the loads."""
    kg: float
    m3: float
    variance: float
    per_km: float
    """The price of its vehicles, or their expected price if days vary."""
    markup: float
    """Above 1, this trial shies away from adding vehicles here."""
    needed_per_km: float
    """What packing showed it to cost with the load that is being inserted; else zero."""
    tariff: Unsigned
    touched: bool
    """Whether it is in the journal."""
    listed: bool
    """Whether it is on the shortlist."""
    recent: bool
    """Whether it was used since the shortlist was last pruned."""
    awkward: bool
    """Whether its accepted loads cost more than their total suggests."""
    key: int
    """Hashes its tariff and its set of loads."""
    count: int
    """Of its loads."""
    first_leg: int
    """The start of its chain of accepted legs, or END."""
    first_trial_leg: int
    """The same for the legs that the trial placed."""


class SavedLane:
    """The fields of a LaneState that `reject` restores."""

    lane: int
    kg: float
    m3: float
    variance: float
    per_km: float
    key: int
    count: int


class Tally:
    cost: float
    """Of the accepted plan."""
    change: float
    """What the trial adds to it so far."""
    lifted: int
    """How much of `Draft.lifted` is in use."""
    touched: int
    """How much of `Draft.journal` is in use."""
    rough: bool
    """While it is on, crowded lanes may be priced unpacked. Turn it off and `reprice` before `accept`."""


class Memo:
    """A recent packing."""

    key: int
    """As in LaneState."""
    per_km: float


class Anchors(NamedTuple):
    """Paths that it costs `change_cost` a load to leave."""

    paths: PathTable
    change_cost: float


class Draft(NamedTuple):
    graph: Graph
    packer: Packer
    expectations: Expectations
    finder: Finder
    shortlist: LaneList
    tally: Records[Tally]
    """A single one."""
    lanes: Records[LaneState]
    paths: PathTable
    """The accepted ones."""
    trial_paths: PathTable
    anchors: Anchors
    next_leg: Ints
    """Links of the accepted chains. A leg is numbered load x the width of `paths` + its place on the path."""
    next_trial_leg: Ints
    is_lifted: Mask
    lifted: Ints
    journal: Records[SavedLane]
    """The lanes that the trial touched, as they were before it."""
    memo: Records[Memo]
    focus: Ints
    """The loads from which moves start."""


def new_draft(problem: LoadProblem, anchors: Anchors | None = None) -> Draft:
    """A draft in which no load has a path yet."""
    graph, paths, prices = problem.graph, problem.no_paths(), problem.costs.lanes
    lanes = records(LaneState, len(graph.lanes))
    lanes["billed_km"], lanes["tariff"], lanes["markup"] = prices["billed_km"], prices["tariff"], 1.0
    lanes["key"] = prices["tariff"]  # The same loads cost something else under another tariff.
    lanes["first_leg"] = lanes["first_trial_leg"] = END
    return Draft(
        graph=graph,
        packer=problem.new_packer(),
        expectations=problem.expectations,
        finder=new_finder(graph, problem.settings.one_next_stop),
        shortlist=new_shortlist(graph),
        tally=records(Tally, 1),
        lanes=lanes,
        paths=paths,
        trial_paths=paths.copy(),
        anchors=anchors if anchors and anchors.change_cost else Anchors(paths.copy(), 0.0),
        next_leg=np.zeros(paths.size, np.int64),
        next_trial_leg=np.zeros(paths.size, np.int64),
        is_lifted=np.zeros(len(paths), bool),
        lifted=np.zeros(len(paths), np.int64),
        journal=records(SavedLane, len(lanes)),
        memo=records(Memo, _MEMO_SIZE),
        focus=np.arange(len(paths)),
    )


@kernel_inlined
def load_of(draft: Draft, leg: int) -> int:
    # 32 bits divide quicker. The result is widened, or numba would compile `lift` and others twice.
    return int(np.int64(np.uint32(leg) // np.uint32(draft.paths.shape[1])))


@kernel_inlined
def touch(draft: Draft, index: int) -> LaneState:
    """The lane, after saving it for `reject`."""
    lane, tally = draft.lanes[index], draft.tally[0]
    if not lane.touched:
        saved = draft.journal[tally.touched]
        saved.lane, saved.kg, saved.m3, saved.variance = index, lane.kg, lane.m3, lane.variance
        saved.per_km, saved.key, saved.count = lane.per_km, lane.key, lane.count
        lane.touched = True
        tally.touched += 1
    return lane


@kernel_inlined
def set_per_km(draft: Draft, lane: LaneState, per_km: float) -> None:
    draft.tally[0].change += (per_km - lane.per_km) * lane.billed_km
    lane.per_km = per_km


@kernel_inlined
def _path_charges(draft: Draft, index: int, path: Path) -> float:
    """What a path costs apart from vehicles: handling, and the charge for leaving the anchor."""
    charges = draft.graph.loads[index].handling * (count_legs(path) - 1)
    if draft.anchors.paths[index, 0] != END and not same_path(path, draft.anchors.paths[index]):
        charges += draft.anchors.change_cost
    return charges


@kernel_helper
def _carry(draft: Draft, index: int, path: Path, sign: int) -> None:
    """Add a load to the totals of a path's lanes (sign 1), or take it off them (-1)."""
    load = draft.graph.loads[index]
    for leg in range(count_legs(path)):
        lane = touch(draft, path[leg])
        lane.kg += sign * load.kg
        lane.m3 += sign * load.m3
        lane.variance += sign * load.variance
        lane.count += sign
        lane.key ^= load.key
    if is_sorting(draft.finder):
        enter_path(draft.graph, draft.finder, load, path, sign)
    draft.tally[0].change += sign * _path_charges(draft, index, path)


@kernel_helper
def lift(draft: Draft, index: int) -> None:
    """Take a load off its path. Its lanes keep their prices until `reprice`."""
    if draft.is_lifted[index]:
        return
    tally = draft.tally[0]
    draft.is_lifted[index] = True
    draft.lifted[tally.lifted] = index
    tally.lifted += 1
    draft.trial_paths[index, 0] = END
    if draft.paths[index, 0] != END:
        _carry(draft, index, draft.paths[index], REMOVE)


@kernel_helper
def place(draft: Draft, index: int, path: Path) -> None:
    """Put a lifted load on a path. Its lanes keep their prices until `reprice`."""
    copy_path(path, draft.trial_paths[index])
    _carry(draft, index, path, ADD)
    for position in range(count_legs(path)):
        lane, leg = draft.lanes[path[position]], index * draft.paths.shape[1] + position
        draft.next_trial_leg[leg], lane.first_trial_leg = lane.first_trial_leg, leg


@kernel_helper
def reprice(draft: Draft) -> None:
    for position in range(draft.tally[0].touched):
        lane = draft.lanes[draft.journal[position].lane]
        set_per_km(draft, lane, packed_per_km(draft, lane, END))


@kernel_inlined
def packed_per_km(draft: Draft, lane: LaneState, extra: int) -> float:
    """The price of really packing the lane's loads, with one `extra` load unless that is END."""
    kg, m3, variance, key = lane.kg, lane.m3, lane.variance, lane.key
    if extra != END:
        load = draft.graph.loads[extra]
        kg, m3, variance, key = kg + load.kg, m3 + load.m3, variance + load.variance, key ^ load.key
    elif lane.count == 0:
        return 0.0
    if draft.expectations.varies:
        return expected_per_km(draft.expectations, lane.tariff, kg, m3, variance)
    pooled = pooled_per_km(draft.packer, lane.tariff, kg, m3)
    per_km = one_vehicle_per_km(draft.packer, lane.tariff, kg, m3)
    if per_km <= pooled + TINY:
        return per_km
    is_easy = draft.tally[0].rough and lane.count >= _CROWDED and not lane.awkward
    if is_easy and pooled_per_km(draft.packer, lane.tariff, kg * _ELBOW_ROOM, m3 * _ELBOW_ROOM) == pooled:
        return pooled
    memo = draft.memo[key & (_MEMO_SIZE - 1)]
    if memo.key != key:
        memo.key, memo.per_km = key, _pack_lane(draft, lane, extra)
    return memo.per_km


@kernel_inlined
def borrow_packings(draft: Draft, lender: Records[Memo]) -> None:
    """Take what another draft remembers of the trial's lanes, so that `reprice` need not pack them."""
    for position in range(draft.tally[0].touched):
        key = draft.lanes[draft.journal[position].lane].key
        memo, lent = draft.memo[key & (_MEMO_SIZE - 1)], lender[key & (_MEMO_SIZE - 1)]
        if lent.key == key:
            memo.key, memo.per_km = key, lent.per_km


@kernel_helper
def _pack_lane(draft: Draft, lane: LaneState, extra: int) -> float:
    return pack(draft.packer, lane.tariff, gather(draft, lane, extra), PATIENCE)


@kernel_inlined
def gather(draft: Draft, lane: LaneState, extra: int) -> int:
    """Put the lane's loads, and one `extra` unless that is END, in the packer. Returns how many they are."""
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
    return count


@kernel_inlined
def _insert_item(items: Records[Item], count: int, index: int) -> int:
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
        lane.awkward = lane.per_km > pooled_per_km(draft.packer, lane.tariff, lane.kg, lane.m3) + TINY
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
    clear(draft.shortlist)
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
        lane.kg, lane.m3, lane.variance = saved.kg, saved.m3, saved.variance
        lane.per_km, lane.key, lane.count = saved.per_km, saved.key, saved.count
    if is_sorting(draft.finder):
        _restore_sort_table(draft)
    _end_trial(draft)


@kernel_inlined
def _restore_sort_table(draft: Draft) -> None:
    graph, lifted = draft.graph, draft.lifted[: draft.tally[0].lifted]
    for index in lifted:
        enter_path(graph, draft.finder, graph.loads[index], draft.trial_paths[index], REMOVE)
    for index in lifted:
        enter_path(graph, draft.finder, graph.loads[index], draft.paths[index], ADD)


@kernel_inlined
def _end_trial(draft: Draft) -> None:
    tally = draft.tally[0]
    for position in range(tally.touched):
        lane = draft.lanes[draft.journal[position].lane]
        lane.touched, lane.markup, lane.first_trial_leg = False, 1.0, END
    for position in range(tally.lifted):
        draft.is_lifted[draft.lifted[position]] = False
    tally.change, tally.lifted, tally.touched, tally.rough = 0.0, 0, 0, False


@kernel_in_place
def adopt(draft: Draft, paths: PathTable) -> None:
    """Move every load that has a path in `paths` onto it. Under one next stop, they must agree."""
    try_paths(draft, paths)
    accept(draft)


@kernel_helper
def try_paths(draft: Draft, paths: PathTable) -> None:
    """The same, as a trial."""
    for index in range(len(paths) - 1, -1, -1):
        if paths[index, 0] != END and not same_path(paths[index], draft.paths[index]):
            lift(draft, index)
    for position in range(draft.tally[0].lifted):
        place(draft, draft.lifted[position], paths[draft.lifted[position]])
    reprice(draft)
