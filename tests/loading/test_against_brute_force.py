"""On small random cases, under each rule, each method finds the best plan that it can express."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.loading import solve_loads
from hubnet_core.loading.bound.prove import Prover
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import RULES, optimum, small_case, with_drawn_prices

SEEDS = range(4)


def solve(network, settings, method):
    search = Search(Budget(iterations=400 if method == "tabu" else 4_000))
    return solve_loads(
        network, network.demand(), network.todays_hubs, replace(settings, method=method), search
    )


def unclipped_bound(network, settings, ceiling):
    """A plan's own bound is cut down to its cost, which would hide one that is too high."""
    search = Search(Budget(iterations=4_000))
    board = Scoreboard(search, "")
    board.post_cost(ceiling)
    Prover(build_problem(network, network.demand(), network.todays_hubs, settings)).finish(search, board)
    return board.bound


def assert_auto_mip_and_bound_agree(network, settings):
    best = optimum(network, settings)
    assert solve(network, settings, "auto").cost == pytest.approx(best)
    assert 0.95 * best < unclipped_bound(network, settings, 1.5 * best) <= best + 1e-6
    # In these cases pooling a lane's capacity gains nothing, so the model is exact.
    mip = solve(network, settings, "mip")
    assert (mip.cost, mip.lower_bound) == pytest.approx((best, best))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", SEEDS)
def test_plans_and_bounds_meet_at_the_optimum(rule, seed):
    network, settings = small_case(rule, seed)
    if math.isinf(least := optimum(network, settings)):
        with pytest.raises(HubnetError, match="no allowed path"):
            solve(network, settings, "auto")
        return
    assert_auto_mip_and_bound_agree(network, settings)
    # Polishing may take the tabu below the best plan on shortest open paths.
    most = optimum(network, settings, by_distance=True)
    assert least - 1e-6 <= solve(network, settings, "tabu").cost <= most + 1e-6


@pytest.mark.parametrize("rule", ["default", "handling", "three types", "volume"])
@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_and_the_bound_follow_trip_charges_and_contracted_prices(rule, seed):
    network, settings = small_case(rule, seed)
    network = with_drawn_prices(network, np.random.default_rng(seed))
    assert_auto_mip_and_bound_agree(network, settings)
    tabu = solve(network, settings, "tabu")
    cost_in_its_own_books = tabu.history[-2][1]
    assert cost_in_its_own_books == pytest.approx(tabu.cost)
