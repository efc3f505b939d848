"""The search of `auto`: add, drop and swap hubs under annealing, with restarts."""

import math
from typing import NamedTuple

import numpy as np

from hubnet_core.hubs.allocation import (
    NONE,
    Clusters,
    adopt,
    clusters_cost,
    copy_allocation,
    exchange,
    force,
    improved,
    is_limited,
    new_clusters,
    reallocate_unsettled,
)
from hubnet_core.hubs.centring import Sites, centre_hubs, new_sites
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.problem import HubProblem, hubs_of, nearest_allocation, preferred_hubs
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_in_place, new_random, uniform

MOVES_PER_TERMINAL, MIN_MOVES = 5, 400
"""The length of one round of annealing. Under transfer limits it is doubled, for the forced moves."""
RESTARTS = 2 * (1, -1, 0, 1, 2, -1)
"""How many more hubs than the best plan's each restart has. The search ends when they all fail in a row.

A restart keeps its number of hubs. The cost need not be convex in that number, and a free walk would drop an
extra hub long before the others had moved to suit it.
"""
REPLACED_HUBS = 3
HOT, COLD = 0.05, 0.001
"""A round's first and last temperature, as shares of the cost per hub."""
GUIDED, TOURNAMENT = 0.5, 12
"""The share of moves that open the most promising of several terminals, and how many."""
WORTH_CENTRING = 0.2
"""A move's hubs are centred unless it is too dear by more than this share of the cost per hub."""
FORCED = 0.5
"""Under transfer limits, the share of moves that keep the hubs and force a terminal onto another."""
COOLING_STEPS = 20
SLICE_WORK = 20_000_000
"""Moves times terminals squared in one call of the kernel: a few hundredths of a second."""
LIMITED_WORK = 5
"""How many times as long a move takes under transfer limits."""
MOVE_WEIGHTS = {"drop": 1, "add": 2, "swap with its own hub": 4, "swap with any hub": 3}
DROP, ADD, NEAR_SWAP, _ = np.cumsum(list(MOVE_WEIGHTS.values())) / sum(MOVE_WEIGHTS.values())
"""A draw from [0, 1) picks the first of these that it is below."""


class Walk(NamedTuple):
    """A round of annealing, with three allocations: where it stands, its best, and the move being tried."""

    current: Ints
    best: Ints
    trial: Ints
    shortfall: Floats
    """Of each terminal: how near to the record a move that opened it has come. It outlasts a round."""
    random: Random
    sites: Sites


def anneal(best: Incumbent, search: Search) -> None:
    """Improve the incumbent until no restart pays, or the time or the moves run out."""
    random = new_random(search.seed)
    shortfall = np.full(len(best.hub_of), np.inf)
    moves_left = search.iterations or math.inf
    length = max(MIN_MOVES, MOVES_PER_TERMINAL * len(best.hub_of)) * (2 if best.problem.limits.bind else 1)
    idle = 0
    while idle <= len(RESTARTS) and moves_left > 0 and not search.over:
        moves = int(min(moves_left, length))
        moves_left -= moves
        cutoff = best.cutoff
        problem, start = _restart(best, RESTARTS[idle - 1], random) if idle else (best.problem, best.hub_of)
        walk = Walk(start.copy(), start.copy(), start.copy(), shortfall, random, new_sites(len(start)))
        _round(best, problem, walk, moves, search.part())
        idle = 0 if best.cost < cutoff else idle + 1


def _restart(best: Incumbent, extra_hubs: int, random: Random) -> tuple[HubProblem, Ints]:
    """The best plan with a few hubs replaced at random, and a problem that holds their new number fixed."""
    lots = np.array([uniform(random) for _ in best.hub_of])
    hubs = hubs_of(best.hub_of)
    lots[hubs[np.argsort(lots[hubs])[REPLACED_HUBS:]]] = 1.0
    hubs = preferred_hubs(best.problem, lots, len(hubs) + extra_hubs)
    problem = best.problem._replace(min_hubs=len(hubs), max_hubs=len(hubs))
    return problem, nearest_allocation(problem, hubs)


def _round(best: Incumbent, problem: HubProblem, walk: Walk, moves: int, search: Search) -> None:
    clusters = new_clusters(problem, walk.current)
    work = len(best.hub_of) ** 2 * (LIMITED_WORK if problem.limits.bind else 1)
    per_slice = max(1, min(moves // COOLING_STEPS, SLICE_WORK // work))
    for done in range(0, moves, per_slice):
        if search.over:
            return
        # The clock takes over when the round would not finish, so that it still ends cold.
        share = HOT * (COLD / HOT) ** max(done / moves, search.fraction)
        temperature = share * min(best.cost, problem.ceiling) / len(hubs_of(best.hub_of))
        if _walk(problem, clusters, walk, min(per_slice, moves - done), temperature, best.cost):
            best.offer(walk.best)
        best.report(search, Message("Searching for hubs"))
    best.offer(improved(problem, walk.current))
    best.offer(improved(problem, best.hub_of))


@kernel_in_place
def _walk(
    problem: HubProblem, clusters: Clusters, walk: Walk, moves: int, temperature: float, record: float
) -> bool:
    """Try some moves, and say whether `walk.best` now costs less than `record`."""
    cost = clusters_cost(problem, clusters)
    found = False
    for _ in range(moves):
        limit = cost - temperature * math.log(1 - uniform(walk.random))
        if is_limited(problem) and uniform(walk.random) < FORCED:
            opening = NONE
            _force_any(problem, clusters, walk)
        else:
            opening = _draw_candidate(problem, walk)
            if not _propose(problem, clusters, walk, opening) or _spoke_cost(problem, walk.trial) > limit:
                continue
            adopt(problem, clusters, walk.trial)
        reallocate_unsettled(problem, clusters)
        trial_cost = clusters_cost(problem, clusters)
        if trial_cost < limit + WORTH_CENTRING * cost / clusters.hub_count[0]:
            centre_hubs(problem, clusters, walk.sites)
            exchange(problem, clusters)
            trial_cost = clusters_cost(problem, clusters)
        clusters.unsettled[:] = False
        if opening != NONE and clusters.hub_of[opening] == opening:
            walk.shortfall[opening] = min(walk.shortfall[opening], abs(trial_cost - record))
        if trial_cost > limit:
            adopt(problem, clusters, walk.current)
            clusters.unsettled[:] = False
            continue
        cost = trial_cost
        copy_allocation(clusters.hub_of, walk.current)
        if cost < record:
            record, found = cost, True
            copy_allocation(clusters.hub_of, walk.best)
    return found


@kernel_helper
def _force_any(problem: HubProblem, clusters: Clusters, walk: Walk) -> None:
    """Force a terminal onto another hub. Heavy terminals and near hubs are the likeliest."""
    size, count, sends = len(walk.current), clusters.hub_count[0], problem.limits.sends
    terminal = below(walk.random, size)
    for _ in range(below(walk.random, TOURNAMENT)):
        rival = below(walk.random, size)
        terminal = rival if walk.current[rival] != rival and sends[rival] > sends[terminal] else terminal
    chosen, least = NONE, np.inf
    for _ in range(1 + count // 2):
        hub = clusters.hubs[below(walk.random, count)]
        if hub != walk.current[terminal] and problem.spoke[terminal, hub] < least:
            chosen, least = hub, problem.spoke[terminal, hub]
    if chosen != NONE and walk.current[terminal] != terminal:
        force(problem, clusters, terminal, chosen)


@kernel_in_place
def _propose(problem: HubProblem, clusters: Clusters, walk: Walk, opening: int) -> bool:
    """Write a neighbour of the current allocation to `walk.trial`, unless the rules forbid the move drawn."""
    count = clusters.hub_count[0]
    closing = clusters.hubs[below(walk.random, count)]
    draw = uniform(walk.random)
    drops, adds = draw < DROP and count > problem.min_hubs, DROP <= draw < ADD and count < problem.max_hubs
    inherits = ADD <= draw < NEAR_SWAP
    if not drops and opening == NONE:
        return False
    if inherits:
        closing = walk.current[opening]
    if not adds and problem.must_open[closing]:
        return False
    copy_allocation(walk.current, walk.trial)
    if not drops:
        _open_hub(problem, walk.trial, opening)
    if not adds:
        _close_hub(problem, clusters, walk.trial, closing, NONE if drops else opening, inherits)
    return True


@kernel_in_place
def _draw_candidate(problem: HubProblem, walk: Walk) -> int:
    """Any terminal that can open, or the most promising of several: good sites can be rare."""
    chosen = _any_candidate(problem, walk)
    if chosen != NONE and uniform(walk.random) < GUIDED:
        for _ in range(TOURNAMENT):
            rival = _any_candidate(problem, walk)
            if walk.shortfall[rival] < walk.shortfall[chosen]:
                chosen = rival
    return chosen


@kernel_in_place
def _any_candidate(problem: HubProblem, walk: Walk) -> int:
    """A terminal that is not a hub but may be one, or NONE."""
    size = len(walk.current)
    start = below(walk.random, size)
    for step in range(size):
        terminal = (start + step) % size
        if problem.may_open[terminal] and walk.current[terminal] != terminal:
            return terminal
    return NONE


@kernel_in_place
def _open_hub(problem: HubProblem, hub_of: Ints, opening: int) -> None:
    for terminal, hub in enumerate(hub_of):
        if hub != terminal and problem.spoke[terminal, opening] < problem.spoke[terminal, hub]:
            hub_of[terminal] = opening
    hub_of[opening] = opening


@kernel_in_place
def _close_hub(
    problem: HubProblem, clusters: Clusters, hub_of: Ints, closing: int, opening: int, inherits: bool
) -> None:
    """Send a hub's terminals to their nearest other hub, or all to the opening one if it inherits them."""
    others = clusters.hubs[: 0 if inherits else clusters.hub_count[0]]
    for terminal, present in enumerate(hub_of):
        if present == closing:
            nearest = opening
            least = np.inf if opening == NONE else problem.spoke[terminal, opening]
            for hub in others:
                if hub != closing and problem.spoke[terminal, hub] < least:
                    nearest, least = hub, problem.spoke[terminal, hub]
            hub_of[terminal] = nearest


@kernel_in_place
def _spoke_cost(problem: HubProblem, hub_of: Ints) -> float:
    """The cost without transfers, which rejects most poor moves before any flow is updated."""
    cost = 0.0
    for terminal, hub in enumerate(hub_of):
        cost += problem.spoke[terminal, hub]
    return cost
