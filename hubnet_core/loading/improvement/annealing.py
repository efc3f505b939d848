"""Ruin and recreate under simulated annealing, on one thread."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import (
    Mask,
    Random,
    Records,
    below,
    kernel_in_place,
    kernel_inlined,
    records,
    uniform,
)
from hubnet_core.loading.draft import (
    Anchors,
    Draft,
    accept,
    adopt,
    new_draft,
    prune_shortlist,
    reject,
    reprice,
)
from hubnet_core.loading.graph import PathTable, copy_path, count_legs
from hubnet_core.loading.improvement.insertion import Placing, insert
from hubnet_core.loading.improvement.ruin import ruin
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search

_SLICE_SECONDS = 0.02
_THOROUGH_CHANCE = 0.35
_SHUFFLE_CHANCE = 0.25
_SHORTLIST_MOVES_PER_LOAD = 50
"""How long a lane stays on the shortlist without being used."""
_LEAST_ROOM_SHARE, _ROOM_SHARE_SPREAD = 0.02, 0.3
"""A move charges its loads a random share of what their room costs in a full vehicle."""
_WEIGHT_NOISE = 0.02
"""The charge adds up to this share of the smallest vehicle to a load, so that light ones pay too."""


class Solution(NamedTuple):
    cost: float
    """With the charge for leaving anchors."""
    paths: PathTable
    per_km: Floats
    """The price of each lane's vehicles."""


class Cooling(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold`."""

    hot: float
    cold: float


class _BestTally:
    cost: float
    unsaved: int
    """How much of `_Best.unsaved` is in use."""


class _Best(NamedTuple):
    """The cheapest paths of a run. Only loads that moved since they were saved are copied again."""

    tally: Records[_BestTally]
    """A single one."""
    paths: PathTable
    is_unsaved: Mask
    unsaved: Ints


class Annealer:
    def __init__(self, problem: LoadProblem, anchors: Anchors, random: Random) -> None:
        self.moves = 0
        self._draft = new_draft(problem, anchors)
        self._random = random
        self._slice = 1

    def price(self, paths: PathTable) -> Solution:
        adopt(self._draft, paths)
        return Solution(float(self._draft.tally[0].cost), paths, self._draft.lanes["per_km"].copy())

    def anneal(
        self, paths: PathTable, cooling: Cooling, search: Search, report: Callable[[float, PathTable], None]
    ) -> Solution:
        """The best solution met on the way from `paths`, cooling over the search's time or its moves."""
        loads = len(paths)
        best = _Best(records(_BestTally, 1), paths.copy(), np.zeros(loads, bool), np.zeros(loads, np.int64))
        best.tally[0].cost = self.price(paths).cost
        done, total = 0, search.iterations or 2**62
        while done < total and not search.over:
            count, started = min(self._slice, total - done), time.monotonic()
            _make_moves(self._draft, best, self._random, cooling, search.fraction, done, count, total)
            # The slices follow the clock, but where one ends has no effect on the moves.
            fitting = count * _SLICE_SECONDS / max(time.monotonic() - started, 1e-6)
            self._slice = max(1, int(min(fitting, 2 * self._slice)))
            done += count
            self.moves += count
            report(best.tally[0].cost, best.paths)
        return self.price(best.paths)


@kernel_in_place
def _make_moves(
    draft: Draft,
    best: _Best,
    random: Random,
    cooling: Cooling,
    time_passed: float,
    done: int,
    count: int,
    total: int,
) -> None:
    for move in range(done, done + count):
        if move % (_SHORTLIST_MOVES_PER_LOAD * len(draft.paths)) == 0:
            prune_shortlist(draft)
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** max(time_passed, move / total)
        ruin(draft, random)
        if _recreate(draft, random, -temperature * math.log(1 - uniform(random))):
            _keep(draft, best)
        else:
            reject(draft)


@kernel_inlined
def _recreate(draft: Draft, random: Random, allowance: float) -> bool:
    """Place the lifted loads again. Gives up as soon as the plan is dearer by more than `allowance`."""
    tally, packer = draft.tally[0], draft.packer
    _order_lifted(draft, random)
    room_share = _LEAST_ROOM_SHARE + _ROOM_SHARE_SPREAD * uniform(random)
    charge_per_kg = room_share * packer.by_weight.least_per_unit
    thorough = uniform(random) < _THOROUGH_CHANCE
    for index in draft.lifted[: tally.lifted]:
        kg = draft.graph.loads[index].kg + _WEIGHT_NOISE * uniform(random) * packer.smallest_kg
        placing = Placing(charge_per_kg * kg, thorough)
        # The room charge is not a real cost, so the limit allows for that of a fair detour.
        limit = allowance - tally.change + 2 * placing.room_charge * _billed_km(draft, index) + 1e-9
        if not insert(draft, index, placing, limit) or tally.change > allowance:
            return False
    reprice(draft)
    return tally.change <= allowance


@kernel_inlined
def _billed_km(draft: Draft, index: int) -> float:
    km = 0.0
    for leg in range(count_legs(draft.paths[index])):
        km += draft.lanes[draft.paths[index, leg]].billed_km
    return km


@kernel_inlined
def _order_lifted(draft: Draft, random: Random) -> None:
    """Heaviest first, or at random."""
    lifted, shuffle = draft.lifted, uniform(random) < _SHUFFLE_CHANCE
    for position in range(1, draft.tally[0].lifted):
        if shuffle:
            other = below(random, position + 1)
            lifted[position], lifted[other] = lifted[other], lifted[position]
        while not shuffle and position > 0 and lifted[position - 1] > lifted[position]:
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1


@kernel_inlined
def _keep(draft: Draft, best: _Best) -> None:
    tally = best.tally[0]
    for index in draft.lifted[: draft.tally[0].lifted]:
        if not best.is_unsaved[index]:
            best.is_unsaved[index], best.unsaved[tally.unsaved] = True, index
            tally.unsaved += 1
    accept(draft)
    if draft.tally[0].cost < tally.cost - 1e-6:
        for index in best.unsaved[: tally.unsaved]:
            copy_path(draft.paths[index], best.paths[index])
            best.is_unsaved[index] = False
        tally.cost, tally.unsaved = draft.tally[0].cost, 0
