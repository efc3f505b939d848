"""A plan's true cost when returns count: which vehicles run on each lane, and the empty moves they cause.

A plan prices a lane by its cheapest vehicles. With returns a dearer type may be better, such as a carreta
that has to go that way in any case. So a trial is *settled* before it is judged: each lane that it changed
gets a mix of vehicles, and the trial's change in cost becomes the true one.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END, LaneSnapshot, Mixes, PathTable
from hubnet_core.loading.lane_search.lane_plan import (
    Anchors,
    LanePlan,
    accept,
    adopt,
    gather,
    new_lane_plan,
    touch,
    try_paths,
)
from hubnet_core.loading.packing import FINAL_PATIENCE, PATIENCE, TINY
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns.flows import Flows, add_trips, end_trial, least_added, new_flows, repair
from hubnet_core.loading.returns.stowing import Berth, has_room, stow
from hubnet_core.loading.swap_packing import pack_as_asked
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Records, kernel_helper, kernel_in_place, kernel_inlined, records


class Choosing(NamedTuple):
    """How a lane's mix is chosen."""

    trust: float
    """The share of what the potentials promise that is believed."""
    reluctance: float
    """What each vehicle added or dropped must save, as a share of the lane's cheapest trip."""


STEADY = Choosing(0.7, 0.1)


class Ledger(NamedTuple):
    counted: bool
    """If not, the rest is empty, and the plan's own prices are the true ones."""
    per_trip: Floats
    """[lane, vehicle type]"""
    mixes: Mixes
    """The accepted ones."""
    trial_mixes: Mixes
    flows: Flows
    berths: Records[Berth]
    candidate: Ints
    """Working space for a mix."""
    appeal: Floats
    """Working space: each type's price on one lane, with what it is taken to add in empty moves."""


def new_ledger(problem: LoadProblem) -> Ledger:
    """For a plan in which no load has a path yet."""
    counted, per_km = problem.pays_returns, problem.empty_per_km
    per_trip = problem.costs.per_trip if counted else np.zeros((0, len(per_km)))
    mixes = np.zeros(per_trip.shape, np.int64)
    flows = new_flows(problem.empty_km if counted else np.zeros((0, 0)), per_km)
    if counted:
        flows.spare[:] = problem.convoy_spare * (per_km > 0)[:, None]  # The first adoption balances them.
    berths = records(Berth, len(problem.loads) * counted)
    candidate = np.zeros(len(per_km), np.int64)
    return Ledger(counted, per_trip, mixes, mixes.copy(), flows, berths, candidate, np.zeros(len(per_km)))


def adopt_snapshot(plan: LanePlan, ledger: Ledger, snapshot: LaneSnapshot) -> None:
    """A lane whose loads do not go into the snapshot's mix gets a similar one."""
    if ledger.counted:
        mixes = np.zeros_like(ledger.mixes) if snapshot.mixes is None else snapshot.mixes
        _adopt_with_mixes(plan, ledger, snapshot.paths, mixes)
    else:
        adopt(plan, snapshot.paths)


def snapshot_of(plan: LanePlan, ledger: Ledger) -> LaneSnapshot:
    return LaneSnapshot(plan.paths, ledger.mixes if ledger.counted else None).copy()


def cost_of(problem: LoadProblem, snapshot: LaneSnapshot, anchors: Anchors | None = None) -> float:
    plan = new_lane_plan(problem, anchors)
    adopt_snapshot(plan, new_ledger(problem), snapshot)
    return float(plan.tally[0].cost)


def without_idle_vehicles(problem: LoadProblem, snapshot: LaneSnapshot) -> LaneSnapshot:
    """An earlier plan's mixes may be too large for today's loads. They go if the plan is cheaper without."""
    if snapshot.mixes is None:
        return snapshot
    return min(snapshot, LaneSnapshot(snapshot.paths), key=lambda each: cost_of(problem, each))


@kernel_in_place
def _adopt_with_mixes(plan: LanePlan, ledger: Ledger, paths: PathTable, mixes: Mixes) -> None:
    try_paths(plan, paths)
    for index in range(len(mixes)):
        for kind in range(mixes.shape[1]):
            if mixes[index, kind] != ledger.mixes[index, kind]:
                touch(plan, index)
                ledger.trial_mixes[index, kind] = mixes[index, kind]
        mix = ledger.trial_mixes[index]
        if plan.lanes[index].touched and not carries(plan, ledger, index, mix, np.int64(FINAL_PATIENCE)):
            _choose_mix(plan, ledger, index, Choosing(0.0, STEADY.reluctance))
    book(plan, ledger, np.inf, True)
    close(plan, ledger, True)
    accept(plan)


@kernel_helper
def settle(plan: LanePlan, ledger: Ledger, choosing: Choosing, allowance: float) -> bool:
    """Choose mixes for a trial that has been repriced, and `book` it."""
    for position in range(plan.tally[0].touched):
        saved = plan.journal[position]
        if plan.lanes[saved.lane].key != saved.key:
            _choose_mix(plan, ledger, saved.lane, choosing)
    return book(plan, ledger, allowance, False)


@kernel_helper
def book(plan: LanePlan, ledger: Ledger, allowance: float, for_good: bool) -> bool:
    """Make the trial's change that of its mixes and their returns. False once that is above `allowance`."""
    tally = plan.tally[0]
    for position in range(tally.touched):
        saved = plan.journal[position]
        lane, ends = plan.lanes[saved.lane], plan.graph.lanes[saved.lane]
        tally.change -= (lane.per_km - saved.per_km) * lane.billed_km
        lane.per_km = _per_km(plan, saved.lane, ledger.trial_mixes[saved.lane])
        for kind in range(ledger.mixes.shape[1]):
            added = ledger.trial_mixes[saved.lane, kind] - ledger.mixes[saved.lane, kind]
            if added != 0:
                tally.change += added * ledger.per_trip[saved.lane, kind]
                tally.change += add_trips(ledger.flows, kind, ends.start, ends.end, added)
    if tally.change <= allowance:
        tally.change += repair(ledger.flows, allowance - tally.change, for_good)
    return tally.change <= allowance and tally.change < np.inf


@kernel_helper
def close(plan: LanePlan, ledger: Ledger, kept: bool) -> None:
    """End a trial that was booked, just before the plan accepts or rejects it."""
    source, target = (ledger.trial_mixes, ledger.mixes) if kept else (ledger.mixes, ledger.trial_mixes)
    for position in range(plan.tally[0].touched):
        copy_mix(source[plan.journal[position].lane], target[plan.journal[position].lane])
    end_trial(ledger.flows, kept)


@kernel_inlined
def copy_mix(source: Ints, target: Ints) -> None:
    for kind in range(len(source)):
        target[kind] = source[kind]


@kernel_helper
def carries(plan: LanePlan, ledger: Ledger, index: int, mix: Ints, patience: np.int64) -> bool:
    """Whether a lane's loads go into these vehicles."""
    lane, vehicles = plan.lanes[index], 0
    if not has_room(plan.packer, mix, lane.kg, lane.m3, lane.count):
        return False
    for count in mix:
        vehicles += count
    return vehicles == 1 or stow(plan.packer, ledger.berths, mix, gather(plan, lane, END), int(patience))


@kernel_inlined
def _per_km(plan: LanePlan, index: int, mix: Ints) -> float:
    per_km, types = 0.0, plan.packer.types[plan.lanes[index].tariff]
    for kind in range(len(mix)):
        per_km += mix[kind] * types[kind].per_km
    return per_km


@kernel_helper
def _choose_mix(plan: LanePlan, ledger: Ledger, index: int, choosing: Choosing) -> None:
    """Its trial mix as it is, or with one vehicle dropped, added or swapped, or the cheapest packing's."""
    lane, ends, mix = plan.lanes[index], plan.graph.lanes[index], ledger.trial_mixes[index]
    candidate, bother = ledger.candidate, np.inf
    for kind in range(len(mix)):
        price = ledger.per_trip[index, kind]
        ledger.appeal[kind] = price + choosing.trust * least_added(ledger.flows, kind, ends.start, ends.end)
        bother = min(bother, choosing.reluctance * price)
    best, best_dropped, best_added = np.inf, END, END
    for dropped in range(END, len(mix) if lane.count else END):
        for added in range(END, len(mix)):
            if dropped == END or (mix[dropped] > 0 and dropped != added):
                _swap(mix, dropped, added, candidate)
                score = _score(ledger, mix, bother)
                if score < best and carries(plan, ledger, index, candidate, np.int64(PATIENCE)):
                    best, best_dropped, best_added = score, dropped, added
    _swap(mix, best_dropped, best_added, candidate)
    if best == np.inf or _per_km(plan, index, candidate) > lane.per_km + TINY:
        _pack_anew(plan, index, candidate)
        if _score(ledger, mix, bother) >= best:
            _swap(mix, best_dropped, best_added, candidate)
    copy_mix(candidate, mix)


@kernel_inlined
def _swap(mix: Ints, dropped: int, added: int, result: Ints) -> None:
    """Either type may be END, for none."""
    for kind in range(len(mix)):
        result[kind] = mix[kind] - (kind == dropped) + (kind == added)


@kernel_inlined
def _score(ledger: Ledger, mix: Ints, bother: float) -> float:
    """Of going from a mix to the candidate."""
    score = 0.0
    for kind in range(len(mix)):
        added = ledger.candidate[kind] - mix[kind]
        score += added * ledger.appeal[kind] + abs(added) * bother
    return score


@kernel_inlined
def _pack_anew(plan: LanePlan, index: int, mix: Ints) -> None:
    lane, packer, vehicles = plan.lanes[index], plan.packer, 0
    for kind in range(len(mix)):
        mix[kind] = 0
    if lane.count:
        pack_as_asked(packer, lane.tariff, gather(plan, lane, END), PATIENCE)
    for position in range(lane.count):
        vehicles = max(vehicles, packer.items[position].vehicle + 1)
    for position in range(vehicles):
        mix[packer.vehicles[position].type] += 1
