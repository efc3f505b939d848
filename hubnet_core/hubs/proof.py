"""Proving a plan optimal by branch, cut and price, which also finds any plan that is cheaper."""

import heapq
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from hubnet_core.hubs.allocation import rounded
from hubnet_core.hubs.averaging import tighten
from hubnet_core.hubs.cuts import Separator, nearby_groups, tangent
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.lagrange import Domain, LinearCost
from hubnet_core.hubs.relaxation import LpSolution, Relaxation
from hubnet_core.language import Message
from hubnet_core.network import Floats
from hubnet_core.search import Search

FIRST_STEPS, LATER_STEPS = 300, 40
"""Subgradient steps before the first LP, and after each."""
FIRST_COLUMNS = 4
"""Per terminal."""
STALL = 0.08
"""A round that closes less than this share of the gap is followed by a branch."""
WHOLE = 1e-6
"""A share this close to 0 or 1 is not in doubt."""


@dataclass(order=True)
class _Node:
    bound: float
    age: int
    allowed: bytes = field(compare=False)
    """The domain as bits: a long proof keeps many nodes."""


def prove(best: Incumbent, search: Search, max_size: int) -> None:
    """Raise the incumbent's bound until it meets its cost, or the time or the rounds run out.

    The first bounds need no LP. The LP follows if they leave at most `max_size` terminals times candidates.
    """
    if search.over:
        return
    domain = Domain.of(best.problem)
    if best.cost == 0 or domain.empty:
        best.raise_bound(best.cost)
        return
    cost = tangent(best.problem, best.hub_of, search)
    linear, cheapest = LinearCost(cost, domain), np.where(domain.allowed, cost, np.inf).min(axis=1)
    bound = linear.ascend(cheapest, best.cutoff, FIRST_STEPS, search)
    domain = domain.within(linear.promising(bound, best.cutoff))
    best.raise_bound(best.cost if domain.empty else bound.value)
    if best.proved or search.over:
        return
    penalties = linear.penalties(bound)
    if left := tighten(best, domain, search, _rounds(best, search), max_size):
        domain, penalties = left
    if not (best.proved or search.over) and domain.size <= max_size:
        _Tree(best, domain, penalties, search).explore(best.lower_bound or bound.value)


def _rounds(best: Incumbent, search: Search) -> float:
    """A round's work grows with the network, so larger ones get fewer for the same iterations."""
    return 10 + 2 * search.iterations // len(best.hub_of) if search.iterations else math.inf


class _Tree:
    """The nodes share one LP: a cut found in any of them holds in all."""

    def __init__(self, best: Incumbent, root: Domain, penalties: Floats, search: Search) -> None:
        self.best, self.root, self.search = best, root, search
        self.nodes: list[_Node] = []
        self.ages = itertools.count(0, -1)
        self.branched = False
        self.rounds_left = _rounds(best, search)
        self.groups = nearby_groups(best.problem)
        self.separator = Separator(best.problem, self.groups, root.candidates, search)
        self.lp = Relaxation(best.problem, root, math.comb(len(self.groups) + 1, 2), best.cutoff)
        shares = np.eye(len(penalties))[best.hub_of]
        likely = shares > 0
        np.put_along_axis(likely, np.argsort(penalties, kind="stable")[:, :FIRST_COLUMNS], True, axis=1)
        self.lp.add_allocations(likely & root.allowed)
        self.lp.add_cuts(self.separator.cuts(shares), None)

    @property
    def over(self) -> bool:
        return self.search.over or self.rounds_left <= 0

    def explore(self, bound: float) -> None:
        """Work on the node of lowest bound until none can hold a cheaper plan."""
        self._push(self.root, bound)
        while self.nodes and self.nodes[0].bound < self.best.cutoff:
            self.best.raise_bound(self.nodes[0].bound)
            if self.over:
                return
            self._work_on(*self._pop())
        self.best.raise_bound(self.best.cost)

    def _push(self, domain: Domain, bound: float) -> None:
        heapq.heappush(self.nodes, _Node(bound, next(self.ages), np.packbits(domain.allowed).tobytes()))

    def _pop(self) -> tuple[Domain, float]:
        node, whole = heapq.heappop(self.nodes), self.root.allowed
        bits = np.unpackbits(np.frombuffer(node.allowed, np.uint8), count=whole.size)
        return self.root.within(bits.reshape(whole.shape).astype(bool)), node.bound

    def _work_on(self, domain: Domain, bound: float) -> None:
        """Add cuts and columns while that pays. Then the node is closed, or its halves wait their turn."""
        shares, last_value, paying = np.zeros(domain.allowed.shape), -math.inf, True
        while not self._settle(domain, bound):
            if not paying:
                self.branched = True
                for half in _halves(domain, shares):
                    self._push(half, bound)
                return
            self.rounds_left -= 1
            solution = self.lp.solve(domain, self.search)
            paying = solution is not None
            if solution:
                shares = solution.shares
                self.best.offer(rounded(self.best.problem, shares))
                domain, bound = self._narrow(domain, bound, solution)
                finished = self.over or domain.empty or bound >= self.best.cutoff
                paying = not finished and self._strengthen(domain, bound, solution, last_value)
                last_value = solution.value

    def _settle(self, domain: Domain, bound: float) -> bool:
        """Whether a node needs no more work. One with a single plan left is priced exactly."""
        if domain.empty or bound >= self.best.cutoff:
            return True
        single = np.count_nonzero(domain.allowed) == len(domain.allowed)
        if single:
            self.best.offer(domain.allowed.argmax(axis=1))
        return bool(single)

    def _narrow(self, domain: Domain, bound: float, solution: LpSolution) -> tuple[Domain, float]:
        """Turn the LP's duals into a bound over all columns, and drop the allocations that it rules out."""
        best, linear = self.best, LinearCost(solution.cost, domain)
        plain = linear.bound(solution.prices)
        raised = linear.ascend(solution.prices, min(best.cutoff, solution.value), LATER_STEPS, self.search)
        bound = max(bound, raised.value)
        domain = domain.within(linear.promising(plain, best.cutoff) & linear.promising(raised, best.cutoff))
        if not self.branched:
            self.root = domain
        best.raise_bound(min(bound, self.nodes[0].bound) if self.nodes else bound)
        best.report(self.search, Message("Proving the hubs optimal"))
        return domain, bound

    def _strengthen(self, domain: Domain, bound: float, solution: LpSolution, last_value: float) -> bool:
        """Renew the LP's columns and cuts, and say whether solving it again promises more than branching."""
        if len(self.root.candidates) < 0.8 * len(self.separator.hubs):
            self.separator = Separator(self.best.problem, self.groups, self.root.candidates, self.search)
        # Discarding while the value stands still could cycle.
        if solution.value > last_value + WHOLE * self.best.cutoff:
            self.lp.discard(self.root.allowed)
        columns = self.lp.price_in(solution, domain)
        cuts = self.lp.add_cuts(self.separator.cuts(solution.shares), solution)
        fractional = (np.minimum(solution.shares, 1 - solution.shares) > WHOLE).any()
        movement = max(abs(solution.value - last_value), solution.value - bound)
        stalled = fractional and movement < STALL * (self.best.cutoff - solution.value)
        return bool(columns or cuts) and not stalled


def _halves(domain: Domain, shares: Floats) -> tuple[Domain, Domain]:
    """Split on the hub that is most in doubt, else on an allocation."""
    undecided = domain.allowed & (domain.allowed.sum(axis=1) > 1)[:, None]
    doubt = np.where(undecided, np.minimum(shares, 1 - shares) + WHOLE * shares / 2, -1.0)
    if doubt.diagonal().max() > WHOLE:
        terminal = hub = int(doubt.diagonal().argmax())
    else:
        if domain.limits.bind:  # A heavy terminal decides most about what else fits.
            weight = 1 + domain.limits.sends[:, None] / domain.limits.sends.mean()
            doubt = np.where(doubt > WHOLE, doubt * weight, doubt)
        terminal, hub = divmod(int(doubt.argmax()), len(doubt))
    without, only = np.ones((2, *doubt.shape), bool)
    without[terminal, hub] = only[terminal] = False
    only[terminal, hub] = True
    return domain.within(without), domain.within(only)
