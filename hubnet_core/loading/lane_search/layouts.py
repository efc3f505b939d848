"""Unlike layouts to anneal. An anneal keeps much of the one that it starts with."""

import numpy as np

from hubnet_core.loading.graph import END, LaneSnapshot, PathTable
from hubnet_core.loading.lane_search.insertion import completed
from hubnet_core.loading.lane_search.tuning import is_large
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.rules import allowed_paths
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Ints

SPOKE_NOISE = 0.15
"""How much the km to each hub are distorted, for spokes other than the nearest."""
_NEAR = 3.0
"""A hub's work goes, on average, to about the nearest but so many."""
_WHOLE_HUB_CHANCE = 0.5


def from_nothing(problem: LoadProblem) -> LaneSnapshot:
    """The first plan. Placing a large network's loads one by one takes long, and gives a poorer one."""
    if is_large(problem) and problem.hubs:
        return spokes(problem, np.random.default_rng(0), 0.0)
    return LaneSnapshot(completed(problem, problem.no_paths()))


def scattered(problem: LoadProblem, random: np.random.Generator) -> LaneSnapshot:
    """Shortest paths over distances distorted at random, so that loads gather on random lanes."""
    graph, paths, finder = problem.graph, problem.no_paths(), new_finder(problem.graph)
    billed_km = problem.costs.lanes["billed_km"]
    lengths = billed_km * random.lognormal(0.0, 1.0, len(billed_km))
    for index, path in enumerate(paths):
        shortest_path(graph, finder, index, lengths, 0.0)
        path[:] = finder.path
    return LaneSnapshot(completed(problem, paths) if graph.is_limited else paths)


def spokes(problem: LoadProblem, random: np.random.Generator, noise: float) -> LaneSnapshot:
    """Each load through its origin's hub and its destination's, as far as the rules allow."""
    if not problem.hubs:
        return scattered(problem, random)
    hubs = np.array([problem.network.index(hub) for hub in problem.hubs])
    km = problem.network.km[:, hubs]
    hub_of = hubs[(km * random.lognormal(0.0, noise, km.shape)).argmin(axis=1)]
    origins, destinations = problem.graph.loads["origin"], problem.graph.loads["destination"]
    first, second = hub_of[origins], hub_of[destinations]
    if problem.legal_legs < 3:
        first = second = np.where((first == origins) | (first == destinations), second, first)
    calls = np.column_stack([origins, first, second, destinations])
    return LaneSnapshot(completed(problem, _through(problem, calls)))


def relocated(problem: LoadProblem, snapshot: LaneSnapshot, random: np.random.Generator) -> LaneSnapshot:
    """With the transfers at some hub made at another nearby: all of them, or those that it suits better."""
    graph, paths = problem.graph, snapshot.paths
    origins, destinations = graph.loads["origin"], graph.loads["destination"]
    later = np.where(paths == END, destinations[:, None], graph.lanes["end"][paths])
    is_transfer, points = later != destinations[:, None], np.flatnonzero(graph.is_transfer_point)
    if len(points) < 2 or not is_transfer.any():
        return snapshot
    old = random.choice(np.unique(later[is_transfer]))
    km, others = problem.network.km, points[points != old]
    new = others[np.argsort(km[old, others])][int(random.exponential(_NEAR)) % len(others)]
    moves = is_transfer & (later == old)
    if random.random() > _WHOLE_HUB_CHANCE:
        ends = (
            (origins, destinations) if (draw := random.integers(3)) == 2 else [(origins, destinations)[draw]]
        )
        moves &= np.any([km[end, new] < km[end, old] for end in ends], axis=0)[:, None]
    calls = np.column_stack([origins, np.where(moves, new, later)])
    return snapshot._replace(paths=completed(problem, _through(problem, calls)))


def _through(problem: LoadProblem, calls: Ints) -> PathTable:
    """Each load's path by its row of terminals, with loops cut out. It is empty where the rules forbid it."""
    graph, rows = problem.graph, np.arange(len(calls))
    paths, width = np.full((len(calls), calls.shape[1] + graph.most_legs), END), calls.shape[1]
    place = np.zeros(len(calls), int)
    for leg in range(width - 1):
        here = calls[rows, place]
        place = np.minimum(width - (calls == here[:, None])[:, ::-1].argmax(axis=1), width - 1)
        paths[:, leg] = graph.lane_between[here, calls[rows, place]]
    paths = np.ascontiguousarray(paths[:, : graph.most_legs + 1])
    paths[:, -1] = END
    paths[np.logical_or.accumulate(paths == END, axis=1) | ~allowed_paths(graph, rows, paths)[:, None]] = END
    return paths
