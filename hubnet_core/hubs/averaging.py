"""A bound that keeps rising without an LP, for networks on which the LP is slow.

Any weighted mean of valid linear estimates is valid. Each round moves the Lagrangian prices for the present
mean, sees which allocations they choose, and mixes in the estimate that is highest at those.
"""

import itertools

import numpy as np

from hubnet_core.hubs.allocation import rounded
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.lagrange import Domain, LinearCost
from hubnet_core.hubs.potentials import Potentials
from hubnet_core.hubs.problem import hubs_of
from hubnet_core.language import Message
from hubnet_core.network import Floats
from hubnet_core.search import Search

STEPS = 60
"""Of the prices, in each round."""
PACE, FULL_PACE_ROUNDS, SLOWING = 0.01, 5, 0.7
"""A step as a share of a terminal's usual price, the rounds that it lasts, and how fast it then falls."""
SHARES_RENEWAL = 0.3
"""The weight of the latest round in the fractional allocation."""
ROUNDING_INTERVAL = 10
"""The rounds between two plans made from the fractional allocation."""
WINDOW = 20
"""The rounds over which progress is judged."""
STALL, STALL_BEFORE_LP = 0.002, 0.1
"""The rounds end when a window closes less than this share of the gap: with no LP to follow, and with one."""
QUICK_LP = 5_000
"""Terminals times candidates. Up to this the LP is the quicker way."""


def tighten(
    best: Incumbent, domain: Domain, search: Search, rounds: float, lp_size: int
) -> tuple[Domain, Floats] | None:
    """Raise the incumbent's bound until that stalls, or until an LP of up to `lp_size` would do better.

    Returns the allocations left and what each adds to the bound, or None if no round was run.
    """
    quick = min(QUICK_LP, lp_size)
    if domain.size <= quick or not best.usable or not best.problem.flow.any():
        return None
    size = len(best.hub_of)
    pool, plan = Potentials(best.problem, domain.candidates, search), np.eye(size)[best.hub_of]
    pool.add_landmarks(hubs_of(best.hub_of))
    shares = (plan + np.eye(size)) / 2  # Spread out, so that the first potentials suit every site.
    if (cost := pool.estimate(shares)) is None:
        return None
    usual = _usual_prices(best)
    prices = _first_prices(best, cost)
    bounds: list[float] = []
    for done in itertools.count(1):
        linear = LinearCost(cost, domain)
        step = usual * PACE * min(1.0, FULL_PACE_ROUNDS / done) ** SLOWING
        bound, prices, chosen = linear.drift(prices, step, STEPS, search)
        domain = domain.within(linear.promising(bound, best.cutoff))
        best.raise_bound(best.cost if domain.empty else bound.value)
        best.report(search, Message("Proving the hubs optimal"))
        bounds.append(max([bound.value, *bounds[-1:]]))
        stall = STALL_BEFORE_LP if domain.size <= lp_size else STALL
        finished = best.proved or search.over or done >= rounds or domain.size <= quick
        if finished or _stalled(bounds, best.cutoff, stall):
            break
        shares += SHARES_RENEWAL * (_whole_rows(chosen, shares) - shares)
        if done % ROUNDING_INTERVAL == 0:
            best.offer(rounded(best.problem, shares))
        if len(domain.candidates) < 0.9 * len(pool.hubs):
            pool.restrict(domain.candidates)
        if (estimate := pool.estimate(shares)) is None:
            break
        change = 2 / (done + 3) * (estimate - cost)
        cost, prices = cost + change, prices + (change * shares).sum(axis=1)
    return domain, linear.penalties(bound)


def _usual_prices(best: Incumbent) -> Floats:
    """The plan's spokes and fixed costs, split by freight. None is zero, or its price could not move."""
    problem, terminals = best.problem, np.arange(len(best.hub_of))
    weight = problem.throughput + problem.throughput.mean() / 100
    total = max(problem.spoke[terminals, best.hub_of].sum(), best.cost / 10)
    return np.asarray(total * weight / weight.sum())


def _first_prices(best: Incumbent, cost: Floats) -> Floats:
    """What each terminal costs in the plan, with the fixed costs split by freight."""
    problem, hubs = best.problem, hubs_of(best.hub_of)
    prices, fixed = cost[np.arange(len(cost)), best.hub_of], problem.spoke[hubs, hubs]
    prices[hubs] -= fixed
    return np.asarray(prices + fixed.sum() * problem.throughput / problem.throughput.sum())


def _whole_rows(chosen: Floats, otherwise: Floats) -> Floats:
    """Shares that add up to one for each terminal. One that was never served keeps those it had."""
    total = chosen.sum(axis=1, keepdims=True)
    return np.divide(chosen, total, out=otherwise.copy(), where=total > 0)


def _stalled(bounds: list[float], cutoff: float, share: float) -> bool:
    return len(bounds) > WINDOW and bounds[-1] - bounds[-1 - WINDOW] < share * (cutoff - bounds[-1])
