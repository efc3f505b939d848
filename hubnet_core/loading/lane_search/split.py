"""One anneal of a large network, split between the workers by region.

In each round every worker moves the loads of its own region, on its own copy of the plan. The first then
tries the others' accepted moves again on its copy, and keeps those that are still about as good. The others
take that plan for the next round. Rounds are counted in moves, so the threads' timing changes nothing.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.annealing import Annealer, Cooling, Moves, Solution
from hubnet_core.loading.lane_search.best import Best, keep
from hubnet_core.loading.lane_search.lane_plan import (
    LanePlan,
    Memo,
    adopt,
    borrow_packings,
    lift,
    place,
    reject,
    reprice,
)
from hubnet_core.loading.lane_search.ledger import Ledger
from hubnet_core.loading.paths.finder import follows_table, is_sorting
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Ints
from hubnet_core.search import Search, awaited
from hubnet_core.system.compiled import Records, kernel_in_place, kernel_inlined

_ROUND_MOVES = 400
_LOGGED_PER_MOVE = 10


def anneal_together(
    problem: LoadProblem,
    annealers: Sequence[Annealer],
    pool: Executor,
    start: LaneSnapshot,
    cooling: Cooling,
    search: Search,
    report: Callable[[float, LaneSnapshot], None],
) -> Solution:
    """As `Annealer.anneal`, where returns do not count. Each worker makes all of the search's moves."""
    leader, *others = annealers
    best, snapshot = leader.begin(start)
    logs = [other.begin(start, _LOGGED_PER_MOVE * _ROUND_MOVES)[0] for other in others]
    splits = [_regions(problem, end, len(annealers)) for end in ("origin", "destination")]
    everything, total, agreed = leader.plan.focus, search.iterations or 2**62, leader.plan.paths.copy()

    def follow(annealer: Annealer, log: Best, moves: Moves) -> None:
        adopt(annealer.plan, agreed)
        log.tally[0].logged = 0
        annealer.move(log, cooling, moves)

    for number, first in enumerate(range(0, total, _ROUND_MOVES)):
        if search.over:
            break
        moves = Moves(first, min(first + _ROUND_MOVES, total), total, search.fraction)
        for annealer, region in zip(annealers, splits[number % 2], strict=True):
            annealer.plan = annealer.plan._replace(focus=region)
            annealer.moves += moves.end - first
        running = [pool.submit(follow, *each, moves) for each in zip(others, logs, strict=True)]
        leader.move(best, cooling, moves)
        for other, log, run in zip(others, logs, running, strict=True):
            awaited(run)
            _try_again(leader.plan, leader.ledger, best, log, other.plan.memo, cooling.cold)
        agreed[:] = leader.plan.paths
        for other in others:
            np.copyto(np.asarray(other.plan.memo), np.asarray(leader.plan.memo))
        report(best.tally[0].cost, snapshot)
    for annealer in annealers:
        annealer.plan = annealer.plan._replace(focus=everything)
    return leader.price(snapshot)


def _regions(problem: LoadProblem, end: str, count: int) -> list[Ints]:
    """Equally many loads each, by halving them along the line between two far-apart terminals."""
    km, ends = problem.graph.km_to, problem.graph.loads[end]
    regions = [(np.arange(len(ends)), count)]
    while (parts := regions[0][1]) > 1:
        loads = regions.pop(0)[0]
        one = ends[loads[km[ends[loads[0]], ends[loads]].argmax()]]
        other = ends[loads[km[one, ends[loads]].argmax()]]
        loads = loads[np.argsort((km[one] - km[other])[ends[loads]], kind="stable")]
        cut = len(loads) * (parts // 2) // parts
        regions += [(loads[:cut], parts // 2), (loads[cut:], parts - parts // 2)]
        regions.sort(key=lambda region: -region[1])
    return [np.sort(loads) for loads, _ in regions]


@kernel_in_place
def _try_again(
    plan: LanePlan, ledger: Ledger, best: Best, theirs: Best, memo: Records[Memo], slack: float
) -> None:
    """Make another worker's logged moves, unless they now cost more than `slack` beyond what they did."""
    first = 0
    while first < theirs.tally[0].logged:
        entry, end = theirs.log[first], first + theirs.log[first].left + 1
        for position in range(first, end):
            lift(plan, theirs.log[position].load)
        is_good = _place_logged(plan, theirs, first, end)
        if is_good:
            borrow_packings(plan, memo)
            reprice(plan)
        if is_good and plan.tally[0].change <= max(entry.change, 0.0) + slack:
            keep(plan, ledger, best)
        else:
            reject(plan)
        first = end


@kernel_inlined
def _place_logged(plan: LanePlan, theirs: Best, first: int, end: int) -> bool:
    """False if a path no longer follows the sort table."""
    for position in range(first, end):
        index, path = theirs.log[position].load, theirs.logged_paths[position]
        if is_sorting(plan.finder) and not follows_table(
            plan.graph, plan.finder, plan.graph.loads[index], path
        ):
            return False
        place(plan, index, path)
    return True
