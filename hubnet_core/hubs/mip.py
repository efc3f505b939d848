"""The three-index flow model of Silva (2010), section 4.1, in PuLP.

x[i, k] = 1 ties terminal i to hub k, and y[i, k, l] is the share of i's freight from hub k to hub l.

minimise    sum of spoke[i, k] x[i, k]  +  sum of sent[i] link[k, l] y[i, k, l]
subject to  sum over k of x[i, k] = 1
            x[i, k] <= x[k, k]
            sum over i of sends[i] x[i, k] <= room[k] x[k, k], under transfer limits
            sum over l of (y[i, k, l] - y[i, l, k]) = x[i, k] - sum over j of x[j, k] flow[i, j] / sent[i]
            sum over l of y[i, k, l] <= x[i, k]

The last row is not in the thesis. Without it freight may pass a third hub, which under-prices a plan wherever
distances break the triangle inequality.
"""

from typing import Any

import numpy as np

from hubnet_core.errors import require
from hubnet_core.hubs.annealing import MIN_MOVES, anneal
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.lagrange import Domain
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.language import Message
from hubnet_core.search import Search
from hubnet_core.system.highs import SCALED_COST, MipOutcome, solve_pulp

MAX_FLOWS = 1_000_000
"""Flow variables, as on 100 terminals. Each takes a few kilobytes."""
PRECISION = 1e-7
"""How far the cost that HiGHS calls optimal may lie from the recomputed one, as a share."""


def solve_mip(best: Incumbent, search: Search) -> None:
    problem, domain = best.problem, Domain.of(best.problem)
    require(
        len(best.hub_of) * len(domain.candidates) ** 2 <= MAX_FLOWS,
        Message("This network is too large for the mip method. Use the exact method for a proof."),
    )
    if best.cost == 0 or domain.empty:
        best.raise_bound(best.cost)
        return
    best.report(search, Message("Building the hub model"))
    scale = SCALED_COST / _typical_cost(problem, search)
    model = _Model(problem, domain, scale)
    for origin in np.flatnonzero(problem.flow.any(axis=1)):
        if search.over:
            return
        model.add_flows(int(origin))

    def take(outcome: MipOutcome) -> None:
        if outcome.values is not None:
            shares = np.zeros(domain.allowed.shape)
            shares[domain.allowed] = outcome.values
            best.offer(shares.argmax(axis=1))
        if outcome.infeasible and not best.usable:
            best.raise_bound(best.cost)
        if outcome.lower_bound is not None:
            bound = outcome.lower_bound / scale
            best.raise_bound(best.cost if outcome.optimal and bound >= best.cost * (1 - PRECISION) else bound)
        best.report(search, Message("Solving the hub model"))

    take(solve_pulp(model.finished(), list(model.x.values()), search, take))


def _typical_cost(problem: HubProblem, search: Search) -> float:
    """From a brief search whose plan is not kept: the method's answers stay its own."""
    sample = Incumbent(problem)
    anneal(sample, search.part(iterations=MIN_MOVES, quiet=True))
    return sample.cutoff or 1.0


class _Model:
    def __init__(self, problem: HubProblem, domain: Domain, scale: float) -> None:
        import pulp  # Slow to import, and only this method needs it.

        self._pulp, self._problem, self._scale = pulp, problem, scale
        self._model = pulp.LpProblem("hubs", pulp.LpMinimize)
        self._hubs: list[int] = domain.candidates.tolist()
        pairs = np.argwhere(domain.allowed).tolist()
        x = self.x = {(i, k): self._model.add_variable(f"x_{i}_{k}", 0, 1, "Integer") for i, k in pairs}
        self._costs = [(x[i, k], scale * float(problem.spoke[i, k])) for i, k in x]
        for i in range(len(problem.spoke)):
            self._model += pulp.lpSum(x[i, k] for k in self._hubs if (i, k) in x) == 1
        for i, k in x:
            if i != k:
                self._model += x[i, k] <= x[k, k]
        self._model += pulp.lpSum(x[k, k] for k in self._hubs) >= problem.min_hubs
        self._model += pulp.lpSum(x[k, k] for k in self._hubs) <= problem.max_hubs
        sends, room = (column.tolist() for column in problem.limits)
        for k in self._hubs if room else ():
            sent = pulp.lpSum(kg * x[i, k] for i, kg in enumerate(sends) if (i, k) in x)
            self._model += sent <= room[k] * x[k, k]

    def add_flows(self, i: int) -> None:
        problem, x, total = self._problem, self.x, self._pulp.lpSum
        sent = float(problem.flow[i].sum())
        links = [(k, m) for k in self._hubs if (i, k) in x for m in self._hubs if k != m]
        y = {
            (k, m): self._model.add_variable(f"y_{i}_{k}_{m}", 0)
            for k, m in links
            if problem.link_known[k, m]
        }
        self._costs += [(y[link], self._scale * sent * float(problem.link[link])) for link in y]
        shares = [(j, kg / sent) for j, kg in enumerate(problem.flow[i].tolist()) if kg]
        for k in self._hubs:
            leaving = [y[k, m] for m in self._hubs if (k, m) in y]
            arriving = [y[m, k] for m in self._hubs if (m, k) in y]
            delivered = [share * x[j, k] for j, share in shares if (j, k) in x]
            if (i, k) in x:
                self._model += total(leaving) <= x[i, k]
                self._model += total(leaving) + total(delivered) == total(arriving) + x[i, k]
            elif delivered or arriving:
                self._model += total(delivered) == total(arriving)

    def finished(self) -> Any:
        self._model += self._pulp.lpSum(cost * variable for variable, cost in self._costs)
        return self._model
