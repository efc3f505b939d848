"""The LP's bound on cases too large for brute force, where its rounding rows come into play."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from hubnet_core.language import Message
from hubnet_core.loading import solve_loads
from hubnet_core.loading.bound import branching
from hubnet_core.loading.bound.master import Master, Prices
from hubnet_core.loading.bound.pricing import Pricer
from hubnet_core.loading.graph import lanes_of
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import RULES, allowed_paths, small_case
from tests.studies.support import MONTHS, random_network


@pytest.mark.parametrize("seed", range(5))
def test_pricing_finds_the_shortest_path_even_over_negative_lanes(seed):
    network, settings = small_case("default", seed)
    problem = build_problem(network, network.demand(), network.todays_hubs, settings)
    lengths = np.random.default_rng(seed).uniform(-50, 100, (len(problem.loads), len(problem.graph.lanes)))
    every_length = [
        [
            sum(row[problem.graph.lane_between[leg]] for leg in pairwise(path))
            for path in allowed_paths(network, settings, load.origin, load.destination)
        ]
        for load, row in zip(problem.loads, lengths, strict=True)
    ]
    pricer = Pricer(problem)
    pricer.better_paths(Prices(lengths, 1e4, np.zeros(len(lengths))))
    assert pricer.best.shortest == pytest.approx(list(map(min, every_length)))
    near = sum(length <= min(options) + 40 for options in every_length for length in options)
    assert len(pricer.paths_under(pricer.best.bound + 40, 1_000)) == near


def plan_point(problem, plan):
    flows = np.zeros((len(problem.loads), len(problem.graph.lanes)))
    for load, path in enumerate(problem.path_table(plan.paths)):
        flows[load, lanes_of(path)] = 1
    vehicles, names = np.zeros((len(problem.graph.lanes), len(plan.fleet.types))), list(plan.vehicle_counts)
    for trip in plan.trips:
        lane = problem.graph.lane_between[tuple(map(problem.network.index, trip.lane))]
        vehicles[lane, names.index(trip.vehicle_type)] += 1
    return flows, vehicles


@cache
def planned_case(rule, seed):
    settings, fleet = RULES[rule]
    network = replace(random_network(seed, size=8), fleet=fleet)
    demand = network.demand(MONTHS[1])
    demand = replace(demand, volume_m3=demand.weight_kg / np.where(demand.origin % 2, 150, 600))
    problem = build_problem(network, demand, network.todays_hubs, replace(settings, forbidden_lanes=()))
    search = Search(Budget(iterations=20_000))
    plan = solve_loads(network, demand, network.todays_hubs, problem.settings, search, bound=False)
    return problem, plan


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(2))
def test_every_row_holds_for_a_real_plan_and_the_bound_stays_below_it(rule, seed, monkeypatch):
    problem, plan = planned_case(rule, seed)
    search = Search(Budget(iterations=20_000))
    flows, vehicles = plan_point(problem, plan)
    add_rows = Master.add_rows

    def checked(master, rows, keep=False):
        for row in rows:
            used = row.weights @ flows[np.ix_(row.loads, row.lanes)].sum(axis=1)
            assert used <= (vehicles[row.vehicle_lanes] @ row.per_vehicle).sum() + row.limit + 1e-6
        add_rows(master, rows, keep)

    monkeypatch.setattr(Master, "add_rows", checked)
    monkeypatch.setattr(branching, "_MOST_BRANCHED_PATHS", 0)
    board = Scoreboard(search, Message("bound"))
    board.post_cost(2 * plan.cost)
    branching.branch(problem, search, board)
    assert 0.8 * plan.cost < board.bound <= plan.cost + 1e-6
