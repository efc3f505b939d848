"""The rules for paths, and the searches that keep them, against a list of every allowed path."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest

from hubnet_core.loading.graph import END, lanes_of
from hubnet_core.loading.paths.cheapest import fewest_legs, shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.listing import paths_within
from hubnet_core.loading.paths.rules import usable_lanes
from hubnet_core.loading.problem import build_problem
from tests.loading.brute_force import RULES, allowed_paths, small_case

SEED = 1


@pytest.fixture(params=RULES)
def case(request):
    """A problem, and for each of its loads the allowed paths as lanes."""
    network, settings = small_case(request.param, SEED)
    problem = build_problem(network, network.demand(), network.todays_hubs, settings)
    between = problem.graph.lane_between
    return problem, [
        {
            tuple(between[leg] for leg in pairwise(path))
            for path in allowed_paths(network, settings, *load[:2])
        }
        for load in problem.loads
    ]


def test_the_shortest_path_is_the_least_of_all_allowed_ones(case):
    problem, allowed = case
    graph, random = problem.graph, np.random.default_rng(0)
    finder = new_finder(graph)
    for index, _ in product(range(len(allowed)), range(10)):
        lengths = random.lognormal(0, 2, len(graph.lanes))
        every = {lanes: lengths[list(lanes)].sum() + 0.1 * (len(lanes) - 1) for lanes in allowed[index]}
        assert shortest_path(graph, finder, index, lengths, 0.1) == pytest.approx(min(every.values()))
        assert tuple(lanes_of(finder.path)) == min(every, key=every.get)
    assert fewest_legs(graph, finder, problem.no_paths()).tolist() == [
        min(map(len, paths)) for paths in allowed
    ]


def test_listing_gives_every_allowed_path_or_gives_up(case):
    problem, allowed = case
    every = sorted((index, lanes) for index, paths in enumerate(allowed) for lanes in paths)
    arguments = problem.graph, np.ones((len(allowed), len(problem.graph.lanes))), np.full(len(allowed), 1e9)
    assert sorted(paths_within(*arguments, most=len(every))) == every
    assert paths_within(*arguments, most=len(every) - 1) is None


def test_a_load_may_ride_every_lane_of_its_allowed_paths_but_none_back_to_its_origin(case):
    problem, allowed = case
    for index, paths in enumerate(allowed):
        usable = usable_lanes(problem.graph, index)
        assert usable[[lane for lanes in paths for lane in lanes]].all()
        assert problem.loads[index].origin not in problem.graph.lanes["end"][usable]


def test_a_given_path_is_kept_exactly_when_it_is_allowed(case):
    problem, allowed = case
    ids, kept = problem.network.ids, set()
    loops = [(a, b, c, b, d) for a, b, c, d in permutations(ids, 4)]
    for path in [*loops, *(path for length in range(6) for path in permutations(ids, length))]:
        row = problem.path_table({problem.keys[0]: path})[0]
        if row[0] != END:
            kept.add(tuple(lanes_of(row)))
    assert kept == allowed[0]
