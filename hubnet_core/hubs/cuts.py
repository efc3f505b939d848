"""Linear lower estimates of the transfer cost.

With i on hub k and j on hub l, the pair costs c[k, l] = flow[i, j] link[k, l] + flow[j, i] link[l, k]. Any
prices with u[k] + v[l] <= c[k, l] make u . x[i] + v . x[j] a lower estimate of that, where x[i] holds i's
share on each hub. The duals of the transport problem from x[i] to x[j] give the highest estimate at x. They
cover only the hubs in use, and are extended to the others twice: from i's hubs and from j's. The mean of the
two is valid too, and favours neither end. This holds for any distances. A cut sums the estimates of a block:
all pairs between two groups of terminals.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, takewhile
from typing import NamedTuple

import numpy as np

from hubnet_core.hubs.problem import HubProblem, hubs_of
from hubnet_core.hubs.transport import Transport, new_transport, solve_transport
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import kernel_in_place

GROUPS = 12
"""More groups take fewer rounds, but each LP is slower."""
LIFT_LIMIT = 10_000
"""Up to this many terminals times hubs, prices are raised as far as they can go. That pays where distances
break the triangle inequality, and takes time in proportion to the square of this figure."""
NEGLIGIBLE = 1e-9
"""A share of a terminal below this is the LP's rounding."""


@dataclass(frozen=True)
class Cut:
    """The transfer cost of a block is at least the sum of its terminals' coefficients."""

    block: int
    terminals: Ints
    hubs: Ints
    coefficients: Floats
    """[place in terminals, place in hubs]"""


class Geometry(NamedTuple):
    """The flows, and the link costs between candidate hubs laid out for extending prices along rows."""

    flow: Floats
    link: Floats
    backlink: Floats
    """`link` transposed."""
    start_shift: Floats
    """[s, k]: the least that any link's cost changes when it starts at k instead of s."""
    end_shift: Floats
    """The same for where a link ends."""


class SparseShares(NamedTuple):
    """A fractional allocation, with each terminal's hubs first in its row."""

    hub_count: Ints
    """How many hubs each terminal has a share on."""
    hub: Ints
    share: Floats


def known_links(problem: HubProblem, hubs: Ints) -> Floats:
    """Link costs between these hubs. The price of an unknown distance is cut to what an LP can bear."""
    highest = problem.link.max(where=problem.link_known, initial=0.0)
    return np.minimum(problem.link[np.ix_(hubs, hubs)], 10 * highest)


def _shifts(link: Floats, starts: Ints, search: Search) -> Floats:
    """Rows of `Geometry.start_shift`. Those that there is no time for get a value that is always safe."""
    shifts = np.full((len(starts), len(link)), -link.max())
    for row, start in enumerate(takewhile(lambda _: not search.over, starts)):
        shifts[row] = (link - link[start]).min(axis=1)
    return shifts


def tangent(problem: HubProblem, hub_of: Ints, search: Search) -> Floats:
    """[terminal, hub]: the whole cost as one estimate, exact at this allocation. Cheap at any size."""
    hubs = hubs_of(hub_of)
    member = (hub_of[:, None] == hubs).astype(float)
    link = known_links(problem, np.arange(len(hub_of)))
    cost = problem.spoke.copy()
    for flow, ahead in ((problem.flow, link), (problem.inflow, link.T.copy())):
        shift = _shifts(ahead, hubs, search)[np.searchsorted(hubs, hub_of)]
        if search.over:
            return problem.spoke
        cost += (flow @ member @ ahead.T[hubs] + flow.sum(axis=1)[:, None] * shift) / 2
    return cost


def nearby_groups(problem: HubProblem) -> list[Ints]:
    """Terminals that tend to share a hub, by halving the group whose freight is most spread out."""
    apart = known_links(problem, np.arange(len(problem.link)))
    apart, weight = apart + apart.T, problem.throughput
    groups = [np.arange(len(apart))]
    while len(groups) < min(GROUPS, len(apart)):
        groups.sort(key=lambda group: ((apart[np.ix_(group, group)] @ weight[group]).min(), len(group)))
        widest = groups.pop()
        among = apart[np.ix_(widest, widest)]
        one, other = np.unravel_index(among.argmax(), among.shape)
        groups += np.array_split(widest[np.argsort(among[one] - among[other], kind="stable")], 2)
    return groups


class Separator:
    """Makes the cuts that are tightest at a given point. They hold for plans that use only `hubs`."""

    def __init__(self, problem: HubProblem, groups: list[Ints], hubs: Ints, search: Search) -> None:
        self.hubs, self._search = hubs, search
        link, every = known_links(problem, hubs), np.arange(len(hubs))
        backlink = link.T.copy()
        shifts = _shifts(link, every, search), _shifts(backlink, every, search)
        self._geometry = Geometry(problem.flow, link, backlink, *shifts)
        self._groups = groups
        self._work = new_transport(len(hubs))

    def cuts(self, shares: Floats) -> Iterator[Cut]:
        """A cut for each block, given each terminal's share on each hub."""
        sparse = _sparse_shares(shares[:, self.hubs])
        sums, prices = np.zeros(sparse.share.shape), np.zeros((2, len(self.hubs)))
        for block, (one, other) in enumerate(combinations_with_replacement(self._groups, 2)):
            if self._search.over:
                return
            terminals = np.union1d(one, other)
            sums[terminals] = 0.0
            _add_estimates(self._geometry, self._work, sparse, one, other, prices, sums)
            yield Cut(block, terminals, self.hubs, sums[terminals])


def _sparse_shares(shares: Floats) -> SparseShares:
    shares = np.where(shares > NEGLIGIBLE, shares, 0.0)
    shares[~shares.any(axis=1), 0] = 1.0
    shares /= shares.sum(axis=1, keepdims=True)
    hub = np.ascontiguousarray(np.argsort(-shares, axis=1, kind="stable"))
    share = np.ascontiguousarray(np.take_along_axis(shares, hub, axis=1))
    return SparseShares(np.count_nonzero(shares, axis=1), hub, share)


@kernel_in_place
def _add_estimates(
    geometry: Geometry,
    work: Transport,
    sparse: SparseShares,
    group: Ints,
    partners: Ints,
    prices: Floats,
    sums: Floats,
) -> None:
    """Add the estimate of each pair between two groups, or within one, to its terminals' rows of `sums`."""
    link = geometry.link
    for place, one in enumerate(group):
        starts = sparse.hub[one, : sparse.hub_count[one]]
        for other in partners[: place if group[0] == partners[0] else len(partners)]:
            out, back = geometry.flow[one, other], geometry.flow[other, one]
            if out + back == 0:
                continue
            ends = sparse.hub[other, : sparse.hub_count[other]]
            for source, start in enumerate(starts):
                work.supply[source] = sparse.share[one, source]
                for sink, end in enumerate(ends):
                    work.cost[source, sink] = out * link[start, end] + back * link[end, start]
                    work.demand[sink] = sparse.share[other, sink]
            solve_transport(work, len(starts), len(ends))
            _extend(geometry, out, back, starts, work.source_price, prices)
            _add_halves(prices, sums[one], sums[other])
            _extend(geometry, back, out, ends, work.sink_price, prices)
            _add_halves(prices, sums[other], sums[one])


@kernel_in_place
def _extend(geometry: Geometry, out: float, back: float, hubs: Ints, known: Floats, prices: Floats) -> None:
    """From the prices of some hubs for one terminal of a pair, valid prices of all hubs for both."""
    near, far = prices[0], prices[1]
    near[:], far[:] = -np.inf, np.inf
    for place, hub in enumerate(hubs):
        price, starting, ending = known[place], geometry.start_shift[hub], geometry.end_shift[hub]
        for other in range(len(near)):
            near[other] = max(near[other], price + out * starting[other] + back * ending[other])
        _lower(far, price, out, geometry.link[hub], back, geometry.backlink[hub])
    if len(geometry.flow) * len(near) <= LIFT_LIMIT:
        near[:] = np.inf
        for hub, price in enumerate(far):
            _lower(near, price, out, geometry.backlink[hub], back, geometry.link[hub])


@kernel_in_place
def _lower(
    prices: Floats, partner: float, out: float, outward: Floats, back: float, backward: Floats
) -> None:
    """Lower each hub's price until, with the partner's price, it is within the pair's cost."""
    for hub in range(len(prices)):
        prices[hub] = min(prices[hub], out * outward[hub] + back * backward[hub] - partner)


@kernel_in_place
def _add_halves(prices: Floats, near: Floats, far: Floats) -> None:
    for hub in range(len(near)):
        near[hub] += prices[0, hub] / 2
    for hub in range(len(far)):
        far[hub] += prices[1, hub] / 2
