"""The two halves of a move: lifting loads, and placing them again."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.networks import large_network
from hubnet_core.loading.graph import END, LaneSnapshot
from hubnet_core.loading.lane_search.insertion import Placing, completed, insert
from hubnet_core.loading.lane_search.lane_plan import accept, adopt, lift, new_lane_plan, reject, reprice
from hubnet_core.loading.lane_search.ledger import cost_of
from hubnet_core.loading.lane_search.ruin import OPERATORS, Operator, drawn_by_weight
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.system.compiled import kernel_inlined, new_random
from tests.loading.brute_force import allowed_paths


@pytest.fixture(scope="module")
def problem():
    network = large_network(terminals=10, hubs=3, loads=40)
    return build_problem(network, network.demand(), network.todays_hubs, LoadSettings(handling_cost=3))


@pytest.fixture
def plan(problem):
    plan = new_lane_plan(problem)
    adopt(plan, completed(problem, problem.no_paths()))
    return plan


def test_operators_are_drawn_by_their_weights():
    def offering(offered):
        return kernel_inlined(lambda plan, random, lane, most: offered)

    operators = (
        Operator(offering(7), 1, True),
        Operator(offering(8), 6, False),
        Operator(offering(9), 3, True),
    )
    run = drawn_by_weight(operators)
    drawn = Counter(run(None, None, 0, 0, draw / 100) for draw in range(100))
    assert drawn == {(7, True): 10, (8, False): 60, (9, True): 30}


@pytest.mark.parametrize("operator", OPERATORS, ids=lambda operator: operator.lift.__name__)
def test_an_operator_lifts_loads_and_a_rejected_trial_leaves_no_trace(plan, operator):
    before, random = plan.lanes.tolist(), new_random(0)
    for lane in np.flatnonzero(plan.lanes["count"]):
        offered = operator.lift(plan, random, lane, 20)
        assert plan.tally[0].lifted > 0
        assert offered == END or 0 <= offered < len(before)
        if operator.empties_lane:
            assert plan.lanes[lane].count == 0
        reprice(plan)
        reject(plan)
        assert plan.lanes.tolist() == before


def test_a_load_is_placed_on_the_path_that_makes_the_plan_cheapest(problem, plan):
    def cost_with(index, path):
        paths, lanes = plan.paths.copy(), [problem.graph.lane_between[leg] for leg in pairwise(path)]
        paths[index, : len(lanes) + 1] = *lanes, END
        return cost_of(problem, LaneSnapshot(paths))

    first_cost = plan.tally[0].cost
    for index, load in enumerate(problem.loads):
        options = allowed_paths(problem.network, problem.settings, load.origin, load.destination)
        least = min(cost_with(index, path) for path in options)
        lift(plan, index)
        reprice(plan)
        assert insert(plan, index, Placing(room_charge=0.0, thorough=True), np.inf)
        accept(plan)
        assert plan.tally[0].cost == pytest.approx(least)
    assert plan.tally[0].cost < first_cost
