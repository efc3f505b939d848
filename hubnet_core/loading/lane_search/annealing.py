"""Ruin and recreate under simulated annealing, on one thread."""

import math
import time
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import LaneSnapshot, count_legs
from hubnet_core.loading.lane_search.best import Best, keep, new_best
from hubnet_core.loading.lane_search.insertion import Placing, insert, room_per_km
from hubnet_core.loading.lane_search.lane_plan import (
    Anchors,
    LanePlan,
    new_lane_plan,
    prune_shortlist,
    reject,
    reprice,
)
from hubnet_core.loading.lane_search.ledger import (
    Choosing,
    Ledger,
    adopt_snapshot,
    book,
    close,
    new_ledger,
    settle,
    snapshot_of,
)
from hubnet_core.loading.lane_search.retyping import retype
from hubnet_core.loading.lane_search.ruin import ruin
from hubnet_core.loading.lane_search.steering import Steering, new_steering, steer
from hubnet_core.loading.lane_search.tuning import Tuning, tuning_for
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats
from hubnet_core.search import Search
from hubnet_core.system.compiled import Random, below, kernel_in_place, kernel_inlined, new_random, uniform

_SLICE_SECONDS = 0.02
_SHUFFLE_CHANCE = 0.25
_SHORTLIST_MOVES_PER_LOAD = 50
"""How long a lane stays on the shortlist without being used."""
_LEAST_ROOM_SHARE = 0.02
_WEIGHT_NOISE = 0.02
"""The charge adds up to this share of the smallest vehicle to a load, so that light ones pay too."""
_RETYPING_CHANCE = 0.3
_MOST_RELUCTANCE = 0.5
_STEERING_SLACK = 2.0
"""Steered prices are rough, so a trial goes on until it looks this many temperatures too dear."""
_POLISHING_MOVES_PER_LANE, _MOST_POLISHING_MOVES = 100, 20_000
"""Polishing knows no clock, so it must stay short."""
_TYPING_HEATS, _TYPING_MOVES_PER_LANE, _MOST_TYPING_MOVES = (0.8, 0.6, 0.5, 0.15), 3_000, 100_000
"""A whole rotation may have to change its type before any saving shows, which takes much heat."""


class Solution(NamedTuple):
    cost: float
    """With the charge for leaving anchors."""
    snapshot: LaneSnapshot
    per_km: Floats
    """The price of each lane's vehicles."""


class Cooling(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold`."""

    hot: float
    cold: float


class Moves(NamedTuple):
    """A slice of an anneal."""

    first: int
    end: int
    total: int
    """Of the whole anneal."""
    time_passed: float
    """The share of its time."""
    retyping_chance: float = _RETYPING_CHANCE


class Annealer:
    def __init__(self, problem: LoadProblem, anchors: Anchors | None, random: Random) -> None:
        self.moves = 0
        self.plan, self.ledger = new_lane_plan(problem, anchors), new_ledger(problem)
        self._steering = new_steering(problem, self.plan, self.ledger)
        self._tuning, self._random = tuning_for(problem), random
        self._slice = 1

    def price(self, snapshot: LaneSnapshot) -> Solution:
        plan = self.plan
        adopt_snapshot(plan, self.ledger, snapshot)
        return Solution(
            float(plan.tally[0].cost), snapshot_of(plan, self.ledger), plan.lanes["per_km"].copy()
        )

    def anneal(
        self,
        start: LaneSnapshot,
        cooling: Cooling,
        search: Search,
        report: Callable[[float, LaneSnapshot], None],
    ) -> Solution:
        """The best solution met on the way from `start`, cooling over the search's time or its moves."""
        best, snapshot = self.begin(start)
        done, total = 0, search.iterations or 2**62
        while done < total and not search.over:
            count, started = min(self._slice, total - done), time.monotonic()
            self.move(best, cooling, Moves(done, done + count, total, search.fraction))
            # The slices follow the clock, but where one ends has no effect on the moves.
            fitting = count * _SLICE_SECONDS / max(time.monotonic() - started, 1e-6)
            self._slice = max(1, int(min(fitting, 2 * self._slice)))
            done += count
            self.moves += count
            report(best.tally[0].cost, snapshot)
        return self.price(snapshot)

    def polish(self, start: LaneSnapshot) -> LaneSnapshot:
        """The same paths, after a quick descent over the types of their vehicles."""
        best, snapshot = self.begin(start)
        lanes = int(np.count_nonzero(self.plan.lanes["count"]))
        count = min(_POLISHING_MOVES_PER_LANE * lanes, _MOST_POLISHING_MOVES)
        self.move(best, Cooling(1e-9, 1e-9), Moves(0, count, count, 0.0, 1.0))
        return snapshot

    def choose_types(self, start: LaneSnapshot, heat: float) -> LaneSnapshot:
        """The same, after an anneal. `heat` is its first temperature, as a share of a mean trip's price."""
        best, snapshot = self.begin(start)
        mixes, lanes = self.ledger.mixes, int(np.count_nonzero(self.plan.lanes["count"]))
        hot = max(heat * float((mixes * self.ledger.per_trip).sum() / max(mixes.sum(), 1)), 1e-9)
        count = min(_TYPING_MOVES_PER_LANE * lanes, _MOST_TYPING_MOVES)
        self.move(best, Cooling(hot, hot / 15), Moves(0, count, count, 0.0, 1.0))
        return snapshot

    def begin(self, start: LaneSnapshot, logged: int = 0) -> tuple[Best, LaneSnapshot]:
        """The snapshot is a view of the best. The log has room for so many changes of path."""
        cost, (paths, mixes), _ = self.price(start)
        best = new_best(cost, paths, self.ledger.mixes if mixes is None else mixes, logged)
        return best, LaneSnapshot(paths, mixes)

    def move(self, best: Best, cooling: Cooling, moves: Moves) -> None:
        _make_moves(self.plan, self.ledger, self._steering, self._tuning, best, self._random, cooling, moves)


def with_good_mixes(problem: LoadProblem, snapshot: LaneSnapshot) -> LaneSnapshot:
    """For paths that no anneal has given their vehicles. It is the same on every run."""
    if not problem.pays_returns or not problem.loads:
        return snapshot
    return Annealer(problem, None, new_random(0)).polish(snapshot)


def with_best_mixes(problem: LoadProblem, snapshot: LaneSnapshot) -> LaneSnapshot:
    """The same, with up to a second or two of search, for a price that plans are to be compared with."""
    if not problem.pays_returns or not problem.loads:
        return snapshot
    annealer = Annealer(problem, None, new_random(0))
    return annealer.polish(reduce(annealer.choose_types, _TYPING_HEATS, annealer.polish(snapshot)))


@kernel_in_place
def _make_moves(
    plan: LanePlan,
    ledger: Ledger,
    steering: Steering,
    tuning: Tuning,
    best: Best,
    random: Random,
    cooling: Cooling,
    moves: Moves,
) -> None:
    for move in range(moves.first, moves.end):
        if move % (_SHORTLIST_MOVES_PER_LOAD * len(plan.paths)) == 0:
            prune_shortlist(plan)
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** max(moves.time_passed, move / moves.total)
        if ledger.counted and move % steering.period == 0:
            steer(plan, ledger, steering, random)
        if ledger.counted and uniform(random) < moves.retyping_chance:
            retype(plan, ledger, random)
            kept = book(plan, ledger, _allowance(random, temperature), False)
            close(plan, ledger, kept)
        else:
            ruin(plan, random, tuning.reach)
            allowance = _allowance(random, temperature)
            slack = ledger.counted * _STEERING_SLACK * temperature
            kept = _recreate(plan, tuning, random, allowance + slack)
            if kept and ledger.counted:
                choosing = Choosing(uniform(random), _MOST_RELUCTANCE * uniform(random) ** 2)
                kept = settle(plan, ledger, choosing, allowance)
                close(plan, ledger, kept)
        if kept:
            keep(plan, ledger, best)
        else:
            reject(plan)


@kernel_inlined
def _allowance(random: Random, temperature: float) -> float:
    """How much dearer a trial may make the plan."""
    return -temperature * math.log(1 - uniform(random))


@kernel_inlined
def _recreate(plan: LanePlan, tuning: Tuning, random: Random, allowance: float) -> bool:
    """Place the lifted loads again. Gives up as soon as the plan is dearer by more than `allowance`."""
    tally, packer = plan.tally[0], plan.packer
    _order_lifted(plan, random)
    room_share = _LEAST_ROOM_SHARE + tuning.room_spread * uniform(random)
    thorough = uniform(random) < tuning.thorough_chance
    most_noise = _WEIGHT_NOISE * packer.smallest_kg * packer.by_weight.least_per_unit
    for index in plan.lifted[: tally.lifted]:
        room = room_per_km(packer, plan.graph.loads[index]) + most_noise * uniform(random)
        placing = Placing(room_share * room, thorough)
        # The room charge is not a real cost, so the limit allows for that of a fair detour.
        limit = allowance - tally.change + 2 * placing.room_charge * _billed_km(plan, index) + 1e-9
        if not insert(plan, index, placing, limit) or tally.change > allowance:
            return False
    tally.rough = False
    reprice(plan)
    return tally.change <= allowance


@kernel_inlined
def _billed_km(plan: LanePlan, index: int) -> float:
    km = 0.0
    for leg in range(count_legs(plan.paths[index])):
        km += plan.lanes[plan.paths[index, leg]].billed_km
    return km


@kernel_inlined
def _order_lifted(plan: LanePlan, random: Random) -> None:
    """Heaviest first, or at random."""
    lifted, shuffle = plan.lifted, uniform(random) < _SHUFFLE_CHANCE
    for position in range(1, plan.tally[0].lifted):
        if shuffle:
            other = below(random, position + 1)
            lifted[position], lifted[other] = lifted[other], lifted[position]
        while not shuffle and position > 0 and lifted[position - 1] > lifted[position]:
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1
