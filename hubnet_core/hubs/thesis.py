"""The heuristics of Silva (2010), section 4.2, with its parameters: HubTS and MSTS-1 to MSTS-3."""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from hubnet_core.hubs.allocation import adopt, clusters_cost, new_clusters, reallocation_tabu, relieve
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.hubs.problem import HubProblem, nearest_allocation, preferred_hubs
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Mask, kernel_in_place

SWAP_TENURE = 3
SWAP_ITERATIONS = 5
PROMISING = 1.05
"""The reallocation tabu runs only for hub sets that cost at most this many times the best."""
RUNS, SETS_PER_RUN = 50, 50
BATCHES_PER_RUN, MOST_PER_BATCH = 4, 1000
"""A run takes the first promising sets among so many draws. It may not find enough."""
BATCH_WORK = 20_000_000
"""Draws times terminals squared: a large network's batches are smaller."""
FEW_NEW, RISE = 0.05, 1.1
"""When less than this share of a batch is new, the probabilities are multiplied by so much."""
FIXED_PROBABILITY = 0.15
MOST_EXPECTED_HUBS = 5
"""The thesis sets the probability of MSTS-1 case by case. Here it falls with size, to this many hubs."""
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
        if problem.limits.bind:
            relieve(problem, self._clusters)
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
        # Too few hubs may not reach or hold every terminal, and such a cost says nothing about the trend.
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
    """Draw hub sets at random, and improve the nearest-hub allocation of the promising ones."""
    hub_sets, draws = _HubSets(best, search), _Draws(best.problem, probability)
    for run in range(RUNS):
        random = np.random.Generator(np.random.MT19937([search.seed, run]))
        for hubs in islice(_promising_sets(hub_sets, draws, random), SETS_PER_RUN):
            hub_sets.cost(hubs, done=run / RUNS)


class _Draws:
    """Hub sets that all differ. When few draws give a new one, every terminal's chance rises."""

    def __init__(self, problem: HubProblem, probability: Floats) -> None:
        self._problem, self._probability = problem, probability.copy()
        self._seen: set[bytes] = set()
        self.per_batch = int(np.clip(BATCH_WORK // len(probability) ** 2, 1, MOST_PER_BATCH))

    @property
    def exhausted(self) -> bool:
        return not ((self._probability > 0) & (self._probability < 1)).any()

    def batch(self, random: np.random.Generator) -> Mask:
        """[set, terminal]: those that were never drawn before, and have room for the freight."""
        drawn, limits = self._within_rules(random), self._problem.limits
        if limits.bind:
            drawn = drawn[drawn @ limits.room >= limits.sends.sum()]
        keys = np.packbits(drawn, axis=1)
        rows = dict(zip(keys.view(f"V{keys.shape[1]}").ravel().tolist(), range(len(keys)), strict=True))
        new = [row for key, row in rows.items() if key not in self._seen]
        self._seen.update(rows)
        if len(new) < FEW_NEW * self.per_batch:
            self._probability *= RISE
        return drawn[new]

    def _within_rules(self, random: np.random.Generator) -> Mask:
        """Where the rules want more or fewer hubs than were drawn, the closest draws are overturned."""
        problem = self._problem
        luck = self._probability / (1 - random.random((self.per_batch, len(self._probability))))
        luck[:, problem.must_open], luck[:, ~problem.may_open] = np.inf, -1.0
        drawn = luck >= 1
        counts = drawn.sum(axis=1)
        allowed = counts.clip(problem.min_hubs, problem.max_hubs)
        wrong = counts != allowed
        drawn[wrong] = np.argsort(np.argsort(-luck[wrong], kind="stable")) < allowed[wrong, None]
        return drawn


def _promising_sets(hub_sets: _HubSets, draws: _Draws, random: np.random.Generator) -> Iterator[Ints]:
    """One run's: the cheapest of each batch first, if near enough to the best plan to be worth the tabu."""
    best = hub_sets.best
    for _ in range(BATCHES_PER_RUN):
        if hub_sets.over:
            return
        drawn = draws.batch(random)
        costs, work = np.zeros(len(drawn)), np.zeros((2, len(best.hub_of)), np.int64)
        _price_nearest(best.problem, drawn, PROMISING * best.cost, work, costs)
        for row in np.argsort(costs, kind="stable"):
            if costs[row] > PROMISING * best.cost or hub_sets.over:
                break
            yield np.flatnonzero(drawn[row])
        if draws.exhausted:
            return


@kernel_in_place
def _price_nearest(problem: HubProblem, drawn: Mask, cutoff: float, work: Ints, costs: Floats) -> None:
    """Each set's cost with nearest-hub allocation, limits aside. Adding up stops once it passes `cutoff`."""
    hubs, hub_of = work[0], work[1]
    for row in range(len(drawn)):
        count, cost = 0, 0.0
        for terminal in range(len(hub_of)):
            if drawn[row, terminal]:
                hubs[count] = terminal
                count += 1
        for terminal in range(len(hub_of)):
            spoke, nearest = problem.spoke[terminal], hubs[0]
            for hub in hubs[1:count]:
                nearest = hub if spoke[hub] < spoke[nearest] else nearest
            hub_of[terminal] = terminal if drawn[row, terminal] else nearest
            cost += spoke[hub_of[terminal]]
        for origin, hub in enumerate(hub_of):
            if cost > cutoff:
                break
            for destination, other in enumerate(hub_of):
                cost += problem.flow[origin, destination] * problem.link[hub, other]
        costs[row] = cost


def hub_probability(
    method: str,
    problem: HubProblem,
    km: Floats,
    fixed: float | None = None,
    floor: float = HubSettings.probability_floor,
) -> Floats:
    """Each terminal's chance to be drawn: fixed, by its share of the flow, or by that and its centrality."""
    size = len(km)
    if method == "msts1":
        return np.full(size, fixed or min(FIXED_PROBABILITY, MOST_EXPECTED_HUBS / size))
    share = _shares(problem.throughput)
    if method == "msts2":
        return share
    known = np.where(problem.link_known, km, km.max(where=problem.link_known, initial=0.0))
    remoteness = _shares(known.sum(axis=0) + known.sum(axis=1))
    return share * np.maximum(1 - remoteness, floor)


def _shares(amounts: Floats) -> Floats:
    return amounts / amounts.sum() if amounts.any() else np.full(len(amounts), 1 / len(amounts))
