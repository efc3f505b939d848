"""Unlike first plans. An anneal keeps much of the layout that it starts with."""

import numpy as np

from hubnet_core.loading.graph import Sketch
from hubnet_core.loading.improvement.insertion import completed
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.problem import LoadProblem

SPOKE_NOISE = 0.15
"""How much the km to each hub are distorted, for spokes other than the nearest."""


def scattered(problem: LoadProblem, random: np.random.Generator) -> Sketch:
    """Shortest paths over distances distorted at random, so that loads gather on random lanes."""
    graph, paths, finder = problem.graph, problem.no_paths(), new_finder(problem.graph)
    billed_km = problem.costs.lanes["billed_km"]
    lengths = billed_km * random.lognormal(0.0, 1.0, len(billed_km))
    for index, path in enumerate(paths):
        shortest_path(graph, finder, index, lengths, 0.0)
        path[:] = finder.path
    return Sketch(completed(problem, paths) if graph.is_limited else paths)


def spokes(problem: LoadProblem, random: np.random.Generator, noise: float) -> Sketch:
    """Each load through its origin's hub and its destination's, as far as the rules allow."""
    if not problem.hubs:
        return scattered(problem, random)
    network = problem.network
    km = network.km[:, [network.index(hub) for hub in problem.hubs]]
    nearest = (km * random.lognormal(0.0, noise, km.shape)).argmin(axis=1)
    hub_of = dict(zip(network.ids, (problem.hubs[place] for place in nearest), strict=True))

    def path(origin: str, destination: str) -> tuple[str, ...]:
        between = dict.fromkeys(hub for hub in (hub_of[origin], hub_of[destination]) if hub != origin)
        allowed = [hub for hub in between if hub != destination][: problem.legal_legs - 1]
        return origin, *allowed, destination

    return Sketch(completed(problem, problem.path_table({key: path(*key[:2]) for key in problem.keys})))
