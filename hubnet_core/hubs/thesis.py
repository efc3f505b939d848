"""The heuristics of Silva (2010), section 4.2, with its parameters: HubTS and MSTS-1 to MSTS-3."""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from hubnet_core.hubs.allocation import adopt, clusters_cost, new_clusters, reallocation_tabu
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.problem import HubProblem, nearest_allocation, preferred_hubs
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search

SWAP_TENURE = 3
SWAP_ITERATIONS = 5
PROMISING = 1.05
"""HubTS reallocates only for hub sets that cost at most this many times the best."""
RUNS, SETS_PER_RUN = 50, 50
DRAWS_PER_RUN = 1000
"""A run takes the first different sets among these. A small network may not have enough."""
FIXED_PROBABILITY = 0.15
MOST_EXPECTED_HUBS = 5
"""The thesis sets the probability of MSTS-1 case by case. Here it falls with size, to this many hubs."""
PROBABILITY_FLOOR = 0.5
"""MSTS-3 leaves a terminal at least this share of its MSTS-2 probability."""
REPORT_EVERY = 200


class _HubSets:
    """Prices hub sets within a budget, where one set is one iteration, and keeps the best."""

    def __init__(self, best: Incumbent, search: Search) -> None:
        self.best, self.search = best, search
        self._clusters = new_clusters(best.problem, best.hub_of)
        self._priced = 0

    @property
    def over(self) -> bool:
        return self.search.over or self._priced == self.search.iterations

    def cost(self, hubs: Ints, reallocate_below: float = math.inf, done: float = 0.0) -> float:
        problem = self.best.problem
        adopt(problem, self._clusters, nearest_allocation(problem, hubs))
        cost = clusters_cost(problem, self._clusters)
        if cost <= reallocate_below:
            cost = reallocation_tabu(problem, self._clusters)
        better = cost < self.best.cost and self.best.offer(self._clusters.hub_of)
        if better or self._priced % REPORT_EVERY == 0:
            self.best.report(self.search, Message("Searching for hubs"), done)
        self._priced += 1
        return cost


def hubts(best: Incumbent, search: Search) -> None:
    """Add one hub at a time, until the cost no longer falls."""
    problem, hub_sets, previous = best.problem, _HubSets(best, search), math.inf
    for count in range(problem.min_hubs, problem.max_hubs + 1):
        if hub_sets.over:
            return
        cost = _swap_tabu(hub_sets, preferred_hubs(problem, problem.throughput, count))
        # Too few hubs may not reach every terminal, and such a cost says nothing about the trend.
        if previous <= cost and previous < problem.ceiling:
            return
        previous = cost


def _swap_tabu(hub_sets: _HubSets, hubs: Ints) -> float:
    """The thesis's TabuLoc: the least cost that it finds for this number of hubs."""
    problem = hub_sets.best.problem
    record = hub_sets.cost(hubs)
    tabu_until = np.zeros(len(problem.spoke), int)
    for iteration in range(SWAP_ITERATIONS):
        chosen, least = None, (math.inf, math.inf)
        outside = np.setdiff1d(np.flatnonzero(problem.may_open), hubs)
        for leaving, entering in product(hubs[~problem.must_open[hubs]], outside):
            if hub_sets.over:
                return record
            swapped = np.where(hubs == leaving, entering, hubs)
            cost = hub_sets.cost(swapped, PROMISING * record)
            # With few hubs every swap can be tabu. The hub that has waited longest is then released.
            wait = 0 if cost < record else max(0, tabu_until[leaving] - iteration)
            if (wait, cost) < least:
                chosen, least = (swapped, entering), (wait, cost)
        if chosen:
            hubs, entered = chosen
            tabu_until[entered] = iteration + 1 + SWAP_TENURE
            record = min(record, least[1])
    return record


def msts(best: Incumbent, search: Search, probability: Floats) -> None:
    """Draw hub sets at random, and improve the nearest-hub allocation of each."""
    hub_sets, seen = _HubSets(best, search), set()
    for run in range(RUNS):
        random = np.random.Generator(np.random.MT19937([search.seed, run]))
        for drawn in islice(_different_sets(best.problem, probability, random), SETS_PER_RUN):
            if hub_sets.over:
                return
            if drawn not in seen:
                seen.add(drawn)
                hub_sets.cost(np.flatnonzero(np.frombuffer(drawn, bool)), done=run / RUNS)


def _different_sets(problem: HubProblem, probability: Floats, random: np.random.Generator) -> Iterator[bytes]:
    """Masks of hubs. Where the rules want more or fewer than were drawn, the closest draws are overturned."""
    yielded: set[bytes] = set()
    for _ in range(DRAWS_PER_RUN // SETS_PER_RUN):
        luck = probability / (1 - random.random((SETS_PER_RUN, len(probability))))
        luck[:, problem.must_open], luck[:, ~problem.may_open] = np.inf, -1.0
        counts = (luck >= 1).sum(axis=1, keepdims=True).clip(problem.min_hubs, problem.max_hubs)
        ranks = np.argsort(np.argsort(-luck, kind="stable"))
        for drawn in map(np.ndarray.tobytes, ranks < counts):
            if drawn not in yielded:
                yielded.add(drawn)
                yield drawn


def hub_probability(method: str, problem: HubProblem, km: Floats) -> Floats:
    """Each terminal's chance to be drawn: fixed, by its share of the flow, or by that and its centrality."""
    size = len(km)
    if method == "msts1":
        return np.full(size, min(FIXED_PROBABILITY, MOST_EXPECTED_HUBS / size))
    share = _shares(problem.throughput)
    if method == "msts2":
        return share
    known = np.where(problem.link_known, km, km.max(where=problem.link_known, initial=0.0))
    remoteness = _shares(known.sum(axis=0) + known.sum(axis=1))
    return share * np.maximum(1 - remoteness, PROBABILITY_FLOOR)


def _shares(amounts: Floats) -> Floats:
    return amounts / amounts.sum() if amounts.any() else np.full(len(amounts), 1 / len(amounts))
