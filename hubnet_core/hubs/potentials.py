"""Linear lower estimates of the whole transfer cost, cheap enough for thousands of terminals.

A potential prices each hub as the start of a link and as its end, with start[k] + end[l] <= link[k, l]. It
makes flow[i, j] (start . x[i] + end . x[j]) a lower estimate of a load's transfer cost, where x[i] holds i's
share on each hub. On a flat map the best potential measures progress along the load's direction, so one
serves many loads. They share a small pool, and each takes the potential that is highest at x.

New potentials come from the transport problem between the surroundings of a load's two ends. The prices of
one end are always computed from the other's over all links, so they hold for any distances.
"""

import numpy as np

from hubnet_core.hubs.cuts import known_links
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.hubs.transport import new_transport, solve_transport
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import kernel_in_place

POOL, FRESH = 160, 32
"""The potentials kept, and those added for each estimate."""
SURROUNDINGS = 0.025
"""The share of all terminals that count as being around one."""
SUPPORT = 24
"""The most hubs at each end of a transport problem."""
MEMORY = 0.7
"""The weight of earlier estimates in a potential's use."""
SLICE_WORK = 200_000_000
"""Steps in one call of a kernel: about a tenth of a second."""


class Potentials:
    """The pool. Its estimates hold for plans that use only `hubs`. The problem must have some flow."""

    def __init__(self, problem: HubProblem, hubs: Ints, search: Search) -> None:
        self._problem, self._search = problem, search
        self._random = np.random.default_rng(search.seed)
        self._work = new_transport(SUPPORT)
        self._flow_so_far = problem.flow.cumsum()
        self.hubs = hubs
        self._link = known_links(problem, hubs)
        self._backlink = self._link.T.copy()
        # The potential of zeros keeps every load's estimate from being negative.
        self._start, self._end = np.zeros((2, 1, len(hubs)))
        self._use = np.zeros(1)
        """The kg that have lately taken each potential."""

    def restrict(self, hubs: Ints) -> None:
        """Keep only these of the hubs. With fewer links to respect, prices can rise."""
        kept = np.searchsorted(self.hubs, hubs)
        self.hubs, self._link = hubs, known_links(self._problem, hubs)
        self._backlink = self._link.T.copy()
        self._start, self._end = self._lifted(self._start[:, kept])

    def add_landmarks(self, landmarks: Ints) -> None:
        """Add the potentials that are exact for every link that ends at one of these hubs."""
        self._add(self._backlink[np.isin(self.hubs, landmarks)][:POOL])

    def estimate(self, shares: Floats) -> Floats | None:
        """[terminal, hub]: a linear cost, spokes included, that is high at `shares`. None if time ran out."""
        problem, shares = self._problem, shares[:, self.hubs]
        self._add(self._fresh_starts(shares))
        leaving, arriving = self._start @ shares.T, self._end @ shares.T
        sent, received = np.zeros((2, *leaving.shape))
        size = len(shares)
        room, step = (np.zeros(size), np.zeros(size, np.int64)), max(1, SLICE_WORK // (size * len(leaving)))
        for first in range(0, size, step):
            if self._search.over:
                return None
            _choose(problem.flow, first, min(first + step, size), (leaving, arriving), (sent, received), room)
        cost = problem.spoke.copy()
        cost[:, self.hubs] += sent.T @ self._start + received.T @ self._end
        self._keep_most_used(sent.sum(axis=1))
        return cost

    def _add(self, start: Floats) -> None:
        start, end = self._lifted(start)
        self._start, self._end = np.r_[self._start, start], np.r_[self._end, end]

    def _keep_most_used(self, carried: Floats) -> None:
        """A new potential has no past, so it is judged by this estimate alone."""
        use, old = carried.copy(), len(self._use)
        use[:old] = MEMORY * self._use + (1 - MEMORY) * carried[:old]
        kept = np.r_[0, 1 + np.argsort(-use[1:], kind="stable")[:POOL]]
        self._start, self._end, self._use = self._start[kept], self._end[kept], use[kept]

    def _fresh_starts(self, shares: Floats) -> Floats:
        """Start prices that suit some loads drawn by weight: the mean of what each end's duals imply."""
        draws = self._random.random(FRESH) * self._flow_so_far[-1]
        starts, ends = np.zeros((2, FRESH, len(self.hubs)))
        work = self._work
        for row, load in enumerate(np.searchsorted(self._flow_so_far, draws)):
            origin, destination = divmod(int(load), len(shares))
            sources = self._hubs_around(origin, shares, work.supply)
            sinks = self._hubs_around(destination, shares, work.demand)
            work.cost[: len(sources), : len(sinks)] = self._link[np.ix_(sources, sinks)]
            solve_transport(work, len(sources), len(sinks))
            starts[row] = (self._backlink[sinks] - work.sink_price[: len(sinks), None]).min(axis=0)
            ends[row] = (self._link[sources] - work.source_price[: len(sources), None]).min(axis=0)
        return (starts + self._opposite(self._backlink, ends)) / 2

    def _hubs_around(self, terminal: int, shares: Floats, amounts: Floats) -> Ints:
        """The hubs that serve most of the freight near a terminal. Their shares of it go in `amounts`."""
        problem = self._problem
        apart = problem.link[terminal] + problem.link[:, terminal]
        near = np.r_[terminal, np.argsort(apart, kind="stable")[1 : int(SURROUNDINGS * len(apart))]]
        served = problem.throughput[near] @ shares[near]
        hubs = np.argsort(-served, kind="stable")[:SUPPORT]
        amounts[: len(hubs)] = served[hubs] / (served[hubs].sum() or 1.0)
        return hubs

    def _lifted(self, start: Floats) -> tuple[Floats, Floats]:
        """Valid potentials from any start prices, with no price that could be higher."""
        end = self._opposite(self._link, start)
        return self._opposite(self._backlink, end), end

    def _opposite(self, link: Floats, prices: Floats) -> Floats:
        """The highest prices at the links' other end. Once time is up they are not valid, and never used."""
        opposite = np.zeros(prices.shape)
        prices, step = np.ascontiguousarray(prices), max(1, SLICE_WORK // link.size)
        for first in range(0, len(prices), step):
            if not self._search.over:
                _fill_opposite(link, prices[first : first + step], opposite[first : first + step])
        return opposite


@kernel_in_place
def _fill_opposite(link: Floats, prices: Floats, opposite: Floats) -> None:
    for hub in range(len(link)):
        costs = link[hub]
        for potential in range(len(prices)):
            price, row = prices[potential, hub], opposite[potential]
            for other in range(len(costs)):
                left = costs[other] - price
                row[other] = left if hub == 0 or left < row[other] else row[other]


@kernel_in_place
def _choose(
    flow: Floats,
    first: int,
    last: int,
    values: tuple[Floats, Floats],
    weights: tuple[Floats, Floats],
    room: tuple[Floats, Ints],
) -> None:
    """Give each load of some origins its highest potential.

    `values` holds each potential's start and end price at each terminal's shares. `weights` gathers the kg
    that each terminal sends and receives on each potential.
    """
    (leaving, arriving), (sent, received), (highest, chosen) = values, weights, room
    for origin in range(first, last):
        for destination in range(len(flow)):
            highest[destination] = -np.inf
        for potential in range(len(leaving)):
            start, ends = leaving[potential, origin], arriving[potential]
            for destination in range(len(flow)):
                value = start + ends[destination]
                higher = value > highest[destination]
                chosen[destination] = potential if higher else chosen[destination]
                highest[destination] = value if higher else highest[destination]
        for destination, kg in enumerate(flow[origin]):
            sent[chosen[destination], origin] += kg
            received[chosen[destination], destination] += kg
