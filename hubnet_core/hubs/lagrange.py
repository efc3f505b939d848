"""Lower bounds for a cost that is linear in the allocation, and the allocations that they rule out.

Pricing the rule that each terminal has one hub leaves a choice of hubs that is solved by sorting. Any prices
give a valid bound, so nothing proved here rests on the tolerances of an LP solver.

Under transfer limits each hub also takes a toll on every kg that it is sent, and gives back the toll on all
its room. No plan within the limits pays more than it gets back, so any tolls from zero up keep a bound valid.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hubnet_core.hubs.limits import NO_LIMITS, Limits
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Mask, kernel_helper, kernel_in_place

PATIENCE = 8
"""Subgradient steps without a better bound before the step is halved."""
DEFLECTION = 0.7
"""The share of the last direction kept in the next, against zigzag."""
BREAK_EVEN = 1e-9
"""A terminal whose gain is within this share of its toll is the one that a full hub takes in part."""


@dataclass(frozen=True)
class Domain:
    """The allocations still possible."""

    allowed: Mask
    """[terminal, hub]"""
    min_hubs: int
    max_hubs: int
    limits: Limits = NO_LIMITS

    @classmethod
    def of(cls, problem: HubProblem) -> "Domain":
        allowed = (problem.spoke < problem.ceiling) & problem.may_open & ~problem.must_open[:, None]
        np.fill_diagonal(allowed, problem.may_open)
        return cls(allowed, problem.min_hubs, problem.max_hubs, problem.limits).within(allowed)

    @cached_property
    def candidates(self) -> Ints:
        return np.flatnonzero(self.allowed.diagonal())

    @cached_property
    def certain(self) -> Mask:
        """The terminals that can only be hubs."""
        return self.allowed.diagonal() & (self.allowed.sum(axis=1) == 1)

    @property
    def size(self) -> int:
        """Terminals times candidates."""
        return len(self.allowed) * len(self.candidates)

    @property
    def empty(self) -> bool:
        possible = self.allowed.any(axis=1).all()
        if self.limits.bind and self.limits.shortfall(self.candidates) > 0:
            return True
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
            if self.limits.bind:
                allowed &= self._with_room(allowed)
        return Domain(allowed, self.min_hubs, self.max_hubs, self.limits)

    def _with_room(self, allowed: Mask) -> Mask:
        """The allocations that fit beside the hub itself and the terminals that have no other hub."""
        sends, room = self.limits
        tied = allowed & (allowed.sum(axis=1) == 1)[:, None] | np.eye(len(room), dtype=bool)
        return np.asarray(np.where(tied, 0.0, sends[:, None]) <= room - sends @ tied)


@dataclass(frozen=True)
class Bound:
    value: float
    prices: Floats
    """Of each terminal."""
    margin: Floats
    """What opening each candidate adds to the bound; if negative, what closing it adds."""
    opened: Mask
    """The candidates that the relaxed problem opens."""
    tolls: Floats
    """Of each candidate, per kg."""


class LinearCost:
    """A cost for each allocation in a domain, whose sum never exceeds a plan's true cost."""

    def __init__(self, cost: Floats, domain: Domain) -> None:
        self.domain = domain
        hubs = domain.candidates
        self._own = hubs, np.arange(len(hubs))
        self._fixed = cost[hubs, hubs]
        self._certain = domain.certain[hubs]
        self._cost = np.ascontiguousarray(np.where(domain.allowed, cost, np.inf)[:, hubs])
        self._cost[self._own] = np.inf
        if domain.limits.bind:
            self._spare = (domain.limits.room - domain.limits.sends)[hubs]
            self._by_hub = self._cost.T.copy()

    def bound(self, prices: Floats) -> Bound:
        domain = self.domain
        gains, tolls = np.zeros((2, len(self._fixed)))
        if domain.limits.bind:
            work = np.zeros((2, len(prices)))
            _fill_hubs(self._by_hub, prices, domain.limits.sends, self._spare, work, gains, tolls)
        else:
            _add_gains(self._cost, prices, gains)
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
        return Bound(float(prices.sum() + worth[opened].sum()), prices, margin, opened, tolls)

    def ascend(self, prices: Floats, cutoff: float, steps: int, search: Search) -> Bound:
        """The best bound met in some subgradient steps from these prices."""
        best = bound = self.bound(prices)
        direction, pace, idle = np.zeros(len(prices)), 1.0, 0
        for _ in range(steps):
            unserved = 1.0 - self._served(bound).sum(axis=1)
            direction = unserved + DEFLECTION * direction
            if best.value >= cutoff or not unserved.any() or not direction.any() or search.over:
                break
            step = pace * (cutoff - bound.value) / max((direction**2).sum(), 1.0)
            bound = self.bound(bound.prices + step * direction)
            best, idle = (bound, 0) if bound.value > best.value else (best, idle + 1)
            if idle == PATIENCE:
                pace, idle = pace / 2, 0
        return best

    def drift(self, prices: Floats, step: Floats, steps: int, search: Search) -> tuple[Bound, Floats, Floats]:
        """Take subgradient steps of a set length for each terminal.

        Returns the best bound met, the last prices, and how often each allocation was chosen.
        """
        best = bound = self.bound(prices)
        direction, chosen = np.zeros(len(prices)), np.zeros(self.domain.allowed.shape)
        for _ in range(steps):
            if search.over:
                break
            served = self._served(bound)
            terminal, place = np.nonzero(served)
            chosen[terminal, self.domain.candidates[bound.opened][place]] += served[terminal, place]
            direction += (1 - DEFLECTION) * (1 - served.sum(axis=1) - direction)
            bound = self.bound(bound.prices + step * direction)
            best = bound if bound.value > best.value else best
        return best, bound.prices, chosen

    def _served(self, bound: Bound) -> Mask | Floats:
        """[terminal, opened hub]: the allocations of the relaxed problem."""
        limited = self.domain.limits.bind
        served = self._shares(bound) if limited else self._cost[:, bound.opened] < bound.prices[:, None]
        hubs = self.domain.candidates[bound.opened]
        served[hubs, np.arange(len(hubs))] = True
        return served

    def _shares(self, bound: Bound) -> Floats:
        """Terminals that gain more than their toll are served whole. Those that break even share the rest."""
        sends = self.domain.limits.sends
        toll = np.outer(sends, bound.tolls[bound.opened])
        gain = bound.prices[:, None] - self._cost[:, bound.opened] - toll
        whole, even = gain > BREAK_EVEN * toll, np.abs(gain) < BREAK_EVEN * toll
        left, wanted = self._spare[bound.opened] - sends @ whole, sends @ even
        part = np.divide(left, wanted, out=np.zeros(len(left)), where=wanted > 0).clip(0, 1)
        return np.asarray(whole + even * part)

    def penalties(self, bound: Bound) -> Floats:
        """[terminal, hub]: what each allocation adds to the bound at least."""
        limits = self.domain.limits
        cost = self._cost + np.outer(limits.sends, bound.tolls) if limits.bind else self._cost
        extra = np.maximum(cost - bound.prices[:, None], 0.0)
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


@kernel_in_place
def _add_gains(cost: Floats, prices: Floats, gains: Floats) -> None:
    """For each hub, sum how far the terminals' costs on it fall short of their prices."""
    for terminal, price in enumerate(prices):
        row = cost[terminal]
        for hub in range(len(gains)):
            gains[hub] += min(row[hub] - price, 0.0)


@kernel_in_place
def _fill_hubs(
    cost: Floats, prices: Floats, sends: Floats, spare: Floats, work: Floats, gains: Floats, tolls: Floats
) -> None:
    """The same under limits, with `cost` by hub: each takes the terminals that gain most per kg."""
    per_kg, kg = work[0], work[1]
    for hub in range(len(cost)):
        count = 0
        for terminal, price in enumerate(prices):
            gain = price - cost[hub, terminal]
            if gain > 0 and sends[terminal] > 0:
                per_kg[count], kg[count] = gain / sends[terminal], sends[terminal]
                count += 1
            elif gain > 0:
                gains[hub] -= gain
        tolls[hub] = _toll(per_kg[:count], kg[:count], spare[hub])
        gains[hub] -= tolls[hub] * spare[hub]
        for place in range(count):
            gains[hub] -= max(per_kg[place] - tolls[hub], 0.0) * kg[place]


@kernel_helper
def _toll(per_kg: Floats, kg: Floats, spare: float) -> float:
    """The least at which the terminals that still gain fit in `spare`. Each trial narrows its range."""
    low, high = -1.0, np.inf
    for place in range(-1, len(kg)):
        trial = per_kg[place] if place >= 0 else 0.0
        if low < trial < high:
            wanted = 0.0
            for other in range(len(kg)):
                wanted += kg[other] if per_kg[other] > trial else 0.0
            low, high = (trial, high) if wanted > spare else (low, trial)
    return high
