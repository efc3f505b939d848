"""A draft's true cost when returns count: which vehicles run on each lane, and the empty moves they cause.

A draft prices a lane by its cheapest vehicles. With returns a dearer type may be better, such as a carreta
that has to go that way in any case. So a trial is *settled* before it is judged: each lane that it changed
gets a mix of vehicles, and the trial's change in cost becomes the true one.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import Records, kernel_helper, kernel_in_place, kernel_inlined, records
from hubnet_core.loading.draft import Anchors, Draft, accept, adopt, gather, new_draft, touch, try_paths
from hubnet_core.loading.graph import END, Mixes, PathTable, Sketch
from hubnet_core.loading.packing import FINAL_PATIENCE, PATIENCE, TINY, pack
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns.flows import Flows, add_trips, end_trial, least_added, new_flows, repair
from hubnet_core.loading.returns.stowing import Berth, has_room, stow
from hubnet_core.network import Floats, Ints


class Choosing(NamedTuple):
    """How a lane's mix is chosen."""

    trust: float
    """The share of what the potentials promise that is believed."""
    reluctance: float
    """What each vehicle added or dropped must save, as a share of the lane's cheapest trip."""


STEADY = Choosing(0.7, 0.1)


class Ledger(NamedTuple):
    counted: bool
    """If not, the rest is empty, and the draft's own prices are the true ones."""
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
    """For a draft in which no load has a path yet."""
    counted, per_km = problem.pays_returns, problem.empty_per_km
    per_trip = problem.costs.per_trip if counted else np.zeros((0, len(per_km)))
    mixes = np.zeros(per_trip.shape, np.int64)
    flows = new_flows(problem.empty_km if counted else np.zeros((0, 0)), per_km)
    if counted:
        flows.spare[:] = problem.convoy_spare * (per_km > 0)[:, None]  # The first adoption balances them.
    berths = records(Berth, len(problem.loads) * counted)
    candidate = np.zeros(len(per_km), np.int64)
    return Ledger(counted, per_trip, mixes, mixes.copy(), flows, berths, candidate, np.zeros(len(per_km)))


def adopt_sketch(draft: Draft, ledger: Ledger, sketch: Sketch) -> None:
    """A lane whose loads do not go into the sketch's mix gets a similar one."""
    if ledger.counted:
        mixes = np.zeros_like(ledger.mixes) if sketch.mixes is None else sketch.mixes
        _adopt_with_mixes(draft, ledger, sketch.paths, mixes)
    else:
        adopt(draft, sketch.paths)


def sketch_of(draft: Draft, ledger: Ledger) -> Sketch:
    return Sketch(draft.paths, ledger.mixes if ledger.counted else None).copy()


def cost_of(problem: LoadProblem, sketch: Sketch, anchors: Anchors | None = None) -> float:
    draft = new_draft(problem, anchors)
    adopt_sketch(draft, new_ledger(problem), sketch)
    return float(draft.tally[0].cost)


def without_idle_vehicles(problem: LoadProblem, sketch: Sketch) -> Sketch:
    """An earlier plan's mixes may be too large for today's loads. They go if the plan is cheaper without."""
    if sketch.mixes is None:
        return sketch
    return min(sketch, Sketch(sketch.paths), key=lambda each: cost_of(problem, each))


@kernel_in_place
def _adopt_with_mixes(draft: Draft, ledger: Ledger, paths: PathTable, mixes: Mixes) -> None:
    try_paths(draft, paths)
    for index in range(len(mixes)):
        for kind in range(mixes.shape[1]):
            if mixes[index, kind] != ledger.mixes[index, kind]:
                touch(draft, index)
                ledger.trial_mixes[index, kind] = mixes[index, kind]
        mix = ledger.trial_mixes[index]
        if draft.lanes[index].touched and not carries(draft, ledger, index, mix, np.int64(FINAL_PATIENCE)):
            _choose_mix(draft, ledger, index, Choosing(0.0, STEADY.reluctance))
    book(draft, ledger, np.inf, True)
    close(draft, ledger, True)
    accept(draft)


@kernel_helper
def settle(draft: Draft, ledger: Ledger, choosing: Choosing, allowance: float) -> bool:
    """Choose mixes for a trial that has been repriced, and `book` it."""
    for position in range(draft.tally[0].touched):
        saved = draft.journal[position]
        if draft.lanes[saved.lane].key != saved.key:
            _choose_mix(draft, ledger, saved.lane, choosing)
    return book(draft, ledger, allowance, False)


@kernel_helper
def book(draft: Draft, ledger: Ledger, allowance: float, for_good: bool) -> bool:
    """Make the trial's change that of its mixes and their returns. False once that is above `allowance`."""
    tally = draft.tally[0]
    for position in range(tally.touched):
        saved = draft.journal[position]
        lane, ends = draft.lanes[saved.lane], draft.graph.lanes[saved.lane]
        tally.change -= (lane.per_km - saved.per_km) * lane.billed_km
        lane.per_km = _per_km(draft, saved.lane, ledger.trial_mixes[saved.lane])
        for kind in range(ledger.mixes.shape[1]):
            added = ledger.trial_mixes[saved.lane, kind] - ledger.mixes[saved.lane, kind]
            if added != 0:
                tally.change += added * ledger.per_trip[saved.lane, kind]
                tally.change += add_trips(ledger.flows, kind, ends.start, ends.end, added)
    if tally.change <= allowance:
        tally.change += repair(ledger.flows, allowance - tally.change, for_good)
    return tally.change <= allowance and tally.change < np.inf


@kernel_helper
def close(draft: Draft, ledger: Ledger, kept: bool) -> None:
    """End a trial that was booked, just before the draft accepts or rejects it."""
    source, target = (ledger.trial_mixes, ledger.mixes) if kept else (ledger.mixes, ledger.trial_mixes)
    for position in range(draft.tally[0].touched):
        copy_mix(source[draft.journal[position].lane], target[draft.journal[position].lane])
    end_trial(ledger.flows, kept)


@kernel_inlined
def copy_mix(source: Ints, target: Ints) -> None:
    for kind in range(len(source)):
        target[kind] = source[kind]


@kernel_helper
def carries(draft: Draft, ledger: Ledger, index: int, mix: Ints, patience: np.int64) -> bool:
    """Whether a lane's loads go into these vehicles."""
    lane, vehicles = draft.lanes[index], 0
    if not has_room(draft.packer, mix, lane.kg, lane.m3, lane.count):
        return False
    for count in mix:
        vehicles += count
    return vehicles == 1 or stow(draft.packer, ledger.berths, mix, gather(draft, lane, END), int(patience))


@kernel_inlined
def _per_km(draft: Draft, index: int, mix: Ints) -> float:
    per_km, types = 0.0, draft.packer.types[draft.lanes[index].tariff]
    for kind in range(len(mix)):
        per_km += mix[kind] * types[kind].per_km
    return per_km


@kernel_helper
def _choose_mix(draft: Draft, ledger: Ledger, index: int, choosing: Choosing) -> None:
    """Its trial mix as it is, or with one vehicle dropped, added or swapped, or the cheapest packing's."""
    lane, ends, mix = draft.lanes[index], draft.graph.lanes[index], ledger.trial_mixes[index]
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
                if score < best and carries(draft, ledger, index, candidate, np.int64(PATIENCE)):
                    best, best_dropped, best_added = score, dropped, added
    _swap(mix, best_dropped, best_added, candidate)
    if best == np.inf or _per_km(draft, index, candidate) > lane.per_km + TINY:
        _pack_anew(draft, index, candidate)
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
def _pack_anew(draft: Draft, index: int, mix: Ints) -> None:
    lane, packer, vehicles = draft.lanes[index], draft.packer, 0
    for kind in range(len(mix)):
        mix[kind] = 0
    if lane.count:
        pack(packer, lane.tariff, gather(draft, lane, END), PATIENCE)
    for position in range(lane.count):
        vehicles = max(vehicles, packer.items[position].vehicle + 1)
    for position in range(vehicles):
        mix[packer.vehicles[position].type] += 1
