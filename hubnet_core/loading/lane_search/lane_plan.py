"""A plan under search, and trial changes to it that are cheap to take back.

A trial lifts some loads, places them again, and ends in `accept` or `reject`. Each lane keeps a chain of
its accepted legs, heaviest load first, which only `accept` alters; most trials are rejected.
"""

from typing import NamedTuple

import numpy as np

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
from hubnet_core.loading.lane_search.shortlist import clear, enlist, new_shortlist
from hubnet_core.loading.packing import PATIENCE, TINY, Item, Packer, one_vehicle_per_km, pooled_per_km
from hubnet_core.loading.paths.finder import Finder, enter_path, is_sorting, new_finder
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.swap_packing import pack_as_asked
from hubnet_core.loading.variation.tables import Expectations, expected_per_km
from hubnet_core.network import Ints
from hubnet_core.system.compiled import (
    Mask,
    Records,
    Unsigned,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    records,
)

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


class LaneTally:
    cost: float
    """Of the accepted plan."""
    change: float
    """What the trial adds to it so far."""
    lifted: int
    """How much of `LanePlan.lifted` is in use."""
    touched: int
    """How much of `LanePlan.journal` is in use."""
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


class LanePlan(NamedTuple):
    graph: Graph
    packer: Packer
    expectations: Expectations
    finder: Finder
    shortlist: LaneList
    tally: Records[LaneTally]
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


def new_lane_plan(problem: LoadProblem, anchors: Anchors | None = None) -> LanePlan:
    """A plan in which no load has a path yet."""
    graph, paths, prices = problem.graph, problem.no_paths(), problem.costs.lanes
    lanes = records(LaneState, len(graph.lanes))
    lanes["billed_km"], lanes["tariff"], lanes["markup"] = prices["billed_km"], prices["tariff"], 1.0
    lanes["key"] = prices["tariff"]  # The same loads cost something else under another tariff.
    lanes["first_leg"] = lanes["first_trial_leg"] = END
    return LanePlan(
        graph=graph,
        packer=problem.new_packer(),
        expectations=problem.expectations,
        finder=new_finder(graph, problem.settings.one_next_stop),
        shortlist=new_shortlist(graph),
        tally=records(LaneTally, 1),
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
def load_of(plan: LanePlan, leg: int) -> int:
    # 32 bits divide quicker. The result is widened, or numba would compile `lift` and others twice.
    return int(np.int64(np.uint32(leg) // np.uint32(plan.paths.shape[1])))


@kernel_inlined
def touch(plan: LanePlan, index: int) -> LaneState:
    """The lane, after saving it for `reject`."""
    lane, tally = plan.lanes[index], plan.tally[0]
    if not lane.touched:
        saved = plan.journal[tally.touched]
        saved.lane, saved.kg, saved.m3, saved.variance = index, lane.kg, lane.m3, lane.variance
        saved.per_km, saved.key, saved.count = lane.per_km, lane.key, lane.count
        lane.touched = True
        tally.touched += 1
    return lane


@kernel_inlined
def set_per_km(plan: LanePlan, lane: LaneState, per_km: float) -> None:
    plan.tally[0].change += (per_km - lane.per_km) * lane.billed_km
    lane.per_km = per_km


@kernel_inlined
def _path_charges(plan: LanePlan, index: int, path: Path) -> float:
    """What a path costs apart from vehicles: handling, and the charge for leaving the anchor."""
    charges = plan.graph.loads[index].handling * (count_legs(path) - 1)
    if plan.anchors.paths[index, 0] != END and not same_path(path, plan.anchors.paths[index]):
        charges += plan.anchors.change_cost
    return charges


@kernel_helper
def _carry(plan: LanePlan, index: int, path: Path, sign: int) -> None:
    """Add a load to the totals of a path's lanes (sign 1), or take it off them (-1)."""
    load = plan.graph.loads[index]
    for leg in range(count_legs(path)):
        lane = touch(plan, path[leg])
        lane.kg += sign * load.kg
        lane.m3 += sign * load.m3
        lane.variance += sign * load.variance
        lane.count += sign
        lane.key ^= load.key
    if is_sorting(plan.finder):
        enter_path(plan.graph, plan.finder, load, path, sign)
    plan.tally[0].change += sign * _path_charges(plan, index, path)


@kernel_helper
def lift(plan: LanePlan, index: int) -> None:
    """Take a load off its path. Its lanes keep their prices until `reprice`."""
    if plan.is_lifted[index]:
        return
    tally = plan.tally[0]
    plan.is_lifted[index] = True
    plan.lifted[tally.lifted] = index
    tally.lifted += 1
    plan.trial_paths[index, 0] = END
    if plan.paths[index, 0] != END:
        _carry(plan, index, plan.paths[index], REMOVE)


@kernel_helper
def place(plan: LanePlan, index: int, path: Path) -> None:
    """Put a lifted load on a path. Its lanes keep their prices until `reprice`."""
    copy_path(path, plan.trial_paths[index])
    _carry(plan, index, path, ADD)
    for position in range(count_legs(path)):
        lane, leg = plan.lanes[path[position]], index * plan.paths.shape[1] + position
        plan.next_trial_leg[leg], lane.first_trial_leg = lane.first_trial_leg, leg


@kernel_helper
def reprice(plan: LanePlan) -> None:
    for position in range(plan.tally[0].touched):
        lane = plan.lanes[plan.journal[position].lane]
        set_per_km(plan, lane, packed_per_km(plan, lane, END))


@kernel_inlined
def packed_per_km(plan: LanePlan, lane: LaneState, extra: int) -> float:
    """The price of really packing the lane's loads, with one `extra` load unless that is END."""
    kg, m3, variance, key = lane.kg, lane.m3, lane.variance, lane.key
    if extra != END:
        load = plan.graph.loads[extra]
        kg, m3, variance, key = kg + load.kg, m3 + load.m3, variance + load.variance, key ^ load.key
    elif lane.count == 0:
        return 0.0
    if plan.expectations.varies:
        return expected_per_km(plan.expectations, lane.tariff, kg, m3, variance)
    pooled = pooled_per_km(plan.packer, lane.tariff, kg, m3)
    per_km = one_vehicle_per_km(plan.packer, lane.tariff, kg, m3)
    if per_km <= pooled + TINY:
        return per_km
    is_easy = plan.tally[0].rough and lane.count >= _CROWDED and not lane.awkward
    if is_easy and pooled_per_km(plan.packer, lane.tariff, kg * _ELBOW_ROOM, m3 * _ELBOW_ROOM) == pooled:
        return pooled
    memo = plan.memo[key & (_MEMO_SIZE - 1)]
    if memo.key != key:
        memo.key, memo.per_km = key, _pack_lane(plan, lane, extra)
    return memo.per_km


@kernel_inlined
def borrow_packings(plan: LanePlan, lender: Records[Memo]) -> None:
    """Take what another plan remembers of the trial's lanes, so that `reprice` need not pack them."""
    for position in range(plan.tally[0].touched):
        key = plan.lanes[plan.journal[position].lane].key
        memo, lent = plan.memo[key & (_MEMO_SIZE - 1)], lender[key & (_MEMO_SIZE - 1)]
        if lent.key == key:
            memo.key, memo.per_km = key, lent.per_km


@kernel_helper
def _pack_lane(plan: LanePlan, lane: LaneState, extra: int) -> float:
    return pack_as_asked(plan.packer, lane.tariff, gather(plan, lane, extra), PATIENCE)


@kernel_inlined
def gather(plan: LanePlan, lane: LaneState, extra: int) -> int:
    """Put the lane's loads, and one `extra` unless that is END, in the packer. Returns how many they are."""
    items, count = plan.packer.items, 0
    leg = lane.first_leg
    while leg != END:
        if not plan.is_lifted[load_of(plan, leg)]:
            count = _insert_item(items, count, load_of(plan, leg))
        leg = plan.next_leg[leg]
    leg = lane.first_trial_leg
    while leg != END:
        count = _insert_item(items, count, load_of(plan, leg))
        leg = plan.next_trial_leg[leg]
    if extra != END:
        count = _insert_item(items, count, extra)
    for position in range(count):
        item = items[position]
        item.kg, item.m3 = plan.graph.loads[item.load].kg, plan.graph.loads[item.load].m3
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
def accept(plan: LanePlan) -> None:
    """Keep the trial. Every lifted load must have been placed."""
    tally = plan.tally[0]
    for position in range(tally.lifted):
        index = plan.lifted[position]
        if not same_path(plan.paths[index], plan.trial_paths[index]):
            _relink(plan, index, False)
            copy_path(plan.trial_paths[index], plan.paths[index])
            _relink(plan, index, True)
    for position in range(tally.touched):
        lane = plan.lanes[plan.journal[position].lane]
        lane.awkward = lane.per_km > pooled_per_km(plan.packer, lane.tariff, lane.kg, lane.m3) + TINY
        if lane.count > 0:
            lane.recent = True
            shortlist(plan, plan.journal[position].lane)
    tally.cost += tally.change
    _end_trial(plan)


@kernel_inlined
def shortlist(plan: LanePlan, index: int) -> None:
    if not plan.lanes[index].listed:
        plan.lanes[index].listed = True
        enlist(plan.graph, plan.shortlist, index)


@kernel_helper
def prune_shortlist(plan: LanePlan) -> None:
    """Keep the lanes that were used since the last pruning."""
    clear(plan.shortlist)
    for index in range(len(plan.lanes)):
        lane = plan.lanes[index]
        lane.listed = False
        if lane.recent or lane.count > 0:
            shortlist(plan, index)
        lane.recent = False


@kernel_inlined
def _relink(plan: LanePlan, index: int, joining: bool) -> None:
    """Add a load's legs to their lanes' chains, or take them out."""
    for position in range(count_legs(plan.paths[index])):
        lane, leg = plan.lanes[plan.paths[index, position]], index * plan.paths.shape[1] + position
        before, after = END, lane.first_leg
        while after != END and after < leg:
            before, after = after, plan.next_leg[after]
        if joining:
            plan.next_leg[leg] = after
        successor = leg if joining else plan.next_leg[leg]
        if before == END:
            lane.first_leg = successor
        else:
            plan.next_leg[before] = successor


@kernel_helper
def reject(plan: LanePlan) -> None:
    for position in range(plan.tally[0].touched):
        saved = plan.journal[position]
        lane = plan.lanes[saved.lane]
        lane.kg, lane.m3, lane.variance = saved.kg, saved.m3, saved.variance
        lane.per_km, lane.key, lane.count = saved.per_km, saved.key, saved.count
    if is_sorting(plan.finder):
        _restore_sort_table(plan)
    _end_trial(plan)


@kernel_inlined
def _restore_sort_table(plan: LanePlan) -> None:
    graph, lifted = plan.graph, plan.lifted[: plan.tally[0].lifted]
    for index in lifted:
        enter_path(graph, plan.finder, graph.loads[index], plan.trial_paths[index], REMOVE)
    for index in lifted:
        enter_path(graph, plan.finder, graph.loads[index], plan.paths[index], ADD)


@kernel_inlined
def _end_trial(plan: LanePlan) -> None:
    tally = plan.tally[0]
    for position in range(tally.touched):
        lane = plan.lanes[plan.journal[position].lane]
        lane.touched, lane.markup, lane.first_trial_leg = False, 1.0, END
    for position in range(tally.lifted):
        plan.is_lifted[plan.lifted[position]] = False
    tally.change, tally.lifted, tally.touched, tally.rough = 0.0, 0, 0, False


@kernel_in_place
def adopt(plan: LanePlan, paths: PathTable) -> None:
    """Move every load that has a path in `paths` onto it. Under one next stop, they must agree."""
    try_paths(plan, paths)
    accept(plan)


@kernel_helper
def try_paths(plan: LanePlan, paths: PathTable) -> None:
    """The same, as a trial."""
    for index in range(len(paths) - 1, -1, -1):
        if paths[index, 0] != END and not same_path(paths[index], plan.paths[index]):
            lift(plan, index)
    for position in range(plan.tally[0].lifted):
        place(plan, plan.lifted[position], paths[plan.lifted[position]])
    reprice(plan)
