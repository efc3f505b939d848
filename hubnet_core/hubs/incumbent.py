"""The best answer and the best bound so far, which every method works on."""

import numpy as np

from hubnet_core.hubs.allocation import allocation_cost, fitted, overload
from hubnet_core.hubs.problem import HubProblem, first_allocation, nearest_allocation
from hubnet_core.language import Message
from hubnet_core.network import Ints
from hubnet_core.search import Search

TOLERANCE = 1e-9
"""A bound within this share of the best cost rules out a better plan."""


class Incumbent:
    """Holds a plan from the start, so that a method may be stopped at any moment."""

    def __init__(self, problem: HubProblem) -> None:
        self.problem = problem
        self.hub_of = first_allocation(problem)
        self.cost = allocation_cost(problem, self.hub_of)
        self.lower_bound: float | None = None
        if overload(problem, self.hub_of):
            self._make_room()

    def _make_room(self) -> None:
        """Try the roomiest terminals as hubs: the fewest that may do, then more and more of them."""
        problem, count = self.problem, self.problem.min_hubs
        hubs = problem.limits.roomiest(problem.must_open, problem.may_open)[: problem.max_hubs]
        while True:
            self.offer(fitted(problem, nearest_allocation(problem, np.sort(hubs[:count]))))
            if self.usable or count >= len(hubs):
                return
            count += 1 + count // 2

    @property
    def usable(self) -> bool:
        """Whether the plan uses only known distances, and keeps the transfer limits."""
        return self.cost < self.problem.ceiling

    @property
    def cutoff(self) -> float:
        """Plans that cost this much or more are of no interest."""
        return min(self.cost, self.problem.ceiling) * (1 - TOLERANCE)

    @property
    def proved(self) -> bool:
        return self.lower_bound is not None and self.lower_bound >= self.cutoff

    def offer(self, hub_of: Ints) -> bool:
        """Keep a copy of an allocation if it is cheaper, and say whether it was."""
        cost = allocation_cost(self.problem, hub_of)
        if cost >= self.cost:
            return False
        self.hub_of, self.cost = hub_of.copy(), cost
        return True

    def raise_bound(self, bound: float) -> None:
        if bound > 0 or self.cost == 0:
            self.lower_bound = min(max(float(bound), self.lower_bound or 0.0), self.cost)

    def report(self, search: Search, stage: Message, done: float = 0.0) -> None:
        cost, bound = (self.cost, self.lower_bound) if self.usable else (None, None)
        search.report(stage, cost, bound, done)
