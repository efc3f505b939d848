"""Lower bounds for a cost that is linear in the allocation, and the allocations that they rule out.

Pricing the rule that each terminal has one hub leaves a choice of hubs that is solved by sorting. Any prices
give a valid bound, so nothing proved here rests on the tolerances of an LP solver.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hubnet_core.compiled import Mask
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search

PATIENCE = 8
"""Subgradient steps without a better bound before the step is halved."""
DEFLECTION = 0.7
"""The share of the last direction kept in the next, against zigzag."""


@dataclass(frozen=True)
class Domain:
    """The allocations still possible."""

    allowed: Mask
    """[terminal, hub]"""
    min_hubs: int
    max_hubs: int

    @classmethod
    def of(cls, problem: HubProblem) -> "Domain":
        allowed = (problem.spoke < problem.ceiling) & problem.may_open & ~problem.must_open[:, None]
        np.fill_diagonal(allowed, problem.may_open)
        return cls(allowed, problem.min_hubs, problem.max_hubs).within(allowed)

    @cached_property
    def candidates(self) -> Ints:
        return np.flatnonzero(self.allowed.diagonal())

    @cached_property
    def certain(self) -> Mask:
        """The terminals that can only be hubs."""
        return self.allowed.diagonal() & (self.allowed.sum(axis=1) == 1)

    @property
    def empty(self) -> bool:
        possible = self.allowed.any(axis=1).all()
        return not possible or len(self.candidates) < self.min_hubs or int(self.certain.sum()) > self.max_hubs

    def within(self, keep: Mask) -> "Domain":
        """Without what `keep` excludes, and without what follows from that."""
        allowed, count = self.allowed & keep, -1
        while allowed.sum() != count:
            count = int(allowed.sum())
            allowed &= allowed.diagonal().copy()
            needed = np.flatnonzero(allowed[allowed.sum(axis=1) == 1].any(axis=0))
            allowed[needed] = False
            allowed[needed, needed] = True
        return Domain(allowed, self.min_hubs, self.max_hubs)


@dataclass(frozen=True)
class Bound:
    value: float
    prices: Floats
    """Of each terminal."""
    margin: Floats
    """What opening each candidate adds to the bound; if negative, what closing it adds."""
    opened: Mask
    """The candidates that the relaxed problem opens."""


class LinearCost:
    """A cost for each allocation in a domain, whose sum never exceeds a plan's true cost."""

    def __init__(self, cost: Floats, domain: Domain) -> None:
        self.domain = domain
        hubs = domain.candidates
        self._own = hubs, np.arange(len(hubs))
        self._fixed = cost[hubs, hubs]
        self._certain = domain.certain[hubs]
        self._cost = np.where(domain.allowed[:, hubs], cost[:, hubs], np.inf)
        self._cost[self._own] = np.inf

    def bound(self, prices: Floats) -> Bound:
        domain = self.domain
        gains = np.minimum(self._cost - prices[:, None], 0.0).sum(axis=0)
        worth = self._fixed - prices[domain.candidates] + gains
        order = np.argsort(np.where(self._certain, -np.inf, worth), kind="stable")
        wanted = np.count_nonzero(self._certain | (worth < 0))
        count = min(max(wanted, domain.min_hubs), domain.max_hubs)
        opened = np.zeros(len(worth), bool)
        opened[order[:count]] = True
        # At a limit on the count, a hub can only open or close in exchange for another.
        displaced = worth[opened & ~self._certain].max(initial=-np.inf)
        substitute = worth[~opened].min(initial=np.inf)
        displaced = displaced if count == domain.max_hubs else max(displaced, 0.0)
        substitute = substitute if count == domain.min_hubs else min(substitute, 0.0)
        margin = worth - np.where(opened, substitute, displaced)
        return Bound(float(prices.sum() + worth[opened].sum()), prices, margin, opened)

    def ascend(self, prices: Floats, cutoff: float, steps: int, search: Search) -> Bound:
        """The best bound met in some subgradient steps from these prices."""
        best = bound = self.bound(prices)
        direction, pace, idle = np.zeros(len(prices)), 1.0, 0
        for _ in range(steps):
            unserved = self._unserved(bound)
            direction = unserved + DEFLECTION * direction
            if best.value >= cutoff or not unserved.any() or not direction.any() or search.over:
                break
            step = pace * (cutoff - bound.value) / max((direction**2).sum(), 1.0)
            bound = self.bound(bound.prices + step * direction)
            best, idle = (bound, 0) if bound.value > best.value else (best, idle + 1)
            if idle == PATIENCE:
                pace, idle = pace / 2, 0
        return best

    def _unserved(self, bound: Bound) -> Floats:
        unserved = 1.0 - (self._cost[:, bound.opened] < bound.prices[:, None]).sum(axis=1)
        unserved[self.domain.candidates[bound.opened]] -= 1
        return np.asarray(unserved, np.float64)

    def penalties(self, bound: Bound) -> Floats:
        """[terminal, hub]: what each allocation adds to the bound at least."""
        extra = np.maximum(self._cost - bound.prices[:, None], 0.0)
        extra[self._own] = 0.0
        penalties = np.full(self.domain.allowed.shape, np.inf)
        penalties[:, self.domain.candidates] = extra + np.where(bound.opened, 0.0, bound.margin)
        return penalties

    def promising(self, bound: Bound, cutoff: float) -> Mask:
        """The allocations that a plan cheaper than `cutoff` can use."""
        room = cutoff - bound.value
        keep = self.penalties(bound) < room
        needed = self.domain.candidates[bound.opened & (-bound.margin >= room)]
        keep[needed] = False
        keep[needed, needed] = True
        return keep
