"""On small random cases, under each rule, plans cost no less than the optimum and bounds no more."""

import math
from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.loading import solve_loads
from hubnet_core.loading.bound.prove import raise_bound
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import RULES, optimum, small_case

SEEDS = range(4)


def solve(network, settings, method):
    search = Search(Budget(iterations=30 if method == "tabu" else 4_000))
    return solve_loads(
        network, network.demand(), network.todays_hubs, replace(settings, method=method), search
    )


def unclipped_bound(network, settings, ceiling):
    """A plan's own bound is cut down to its cost, which would hide one that is too high."""
    search = Search(Budget(iterations=4_000))
    board = Scoreboard(search, "")
    board.post_cost(ceiling)
    raise_bound(build_problem(network, network.demand(), network.todays_hubs, settings), search, board)
    return board.bound


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", SEEDS)
def test_plans_and_bounds_meet_at_the_optimum(rule, seed):
    network, settings = small_case(rule, seed)
    best = optimum(network, settings)
    if math.isinf(best):
        with pytest.raises(HubnetError, match="no allowed path"):
            solve(network, settings, "auto")
        return
    assert solve(network, settings, "auto").cost == pytest.approx(best)
    assert solve(network, settings, "tabu").cost >= best - 1e-6
    assert 0.8 * best < unclipped_bound(network, settings, 1.5 * best) <= best + 1e-6
    mip = solve(network, settings, "mip")
    assert mip.lower_bound <= best + 1e-6 <= mip.cost + 2e-6
    assert mip.status == "feasible" or mip.cost == pytest.approx(best)
