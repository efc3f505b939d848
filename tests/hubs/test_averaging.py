"""The bound that needs no LP: valid on awkward data, and tight on ordinary data."""

import math

import numpy as np
import pytest

from benchmarks.hubs_cases import seeded_network
from hubnet_core.hubs import HubSettings, proof
from hubnet_core.hubs.allocation import allocation_cost
from hubnet_core.hubs.annealing import anneal
from hubnet_core.hubs.averaging import tighten
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.lagrange import Domain
from hubnet_core.hubs.potentials import Potentials
from hubnet_core.hubs.problem import build_problem
from hubnet_core.search import Budget, Search
from tests.hubs.cases import KINDS, RULES, brute_force, random_case, solve
from tests.hubs.test_kernels import every_allocation


def incumbent_of(network, settings):
    return Incumbent(build_problem(network, network.demand(), settings))


@pytest.mark.parametrize("kind", KINDS)
def test_estimates_are_below_the_cost_of_every_plan_on_the_pools_hubs(kind):
    problem, random = incumbent_of(*random_case(kind, seed=3, size=5)).problem, np.random.default_rng(0)
    pool = Potentials(problem, np.arange(5), Search())
    pool.add_landmarks(np.array([1, 2]))
    for hubs in ([0, 1, 2, 3, 4], [0, 2, 3], [2]):
        pool.restrict(np.array(hubs))
        cost = pool.estimate(random.dirichlet(np.full(5, 0.3), 5))
        for hub_of in every_allocation(5):
            if set(hub_of) <= set(hubs):
                assert cost[np.arange(5), hub_of].sum() <= allocation_cost(problem, hub_of) * (1 + 1e-10)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_never_exceeds_the_optimum(kind, rule):
    """The incumbent is only a first guess, so that its cost does not hide a bound that is too high."""
    network, settings = random_case(kind, seed=20 + list(RULES).index(rule), size=5, **RULES[rule])
    best = incumbent_of(network, settings)
    tighten(best, Domain.of(best.problem), Search(), rounds=8, lp_size=0)
    assert (best.lower_bound is not None) == best.usable
    assert (best.lower_bound or 0) <= brute_force(network, settings) * (1 + 1e-9)


def test_the_lp_finishes_what_averaging_leaves():
    plan = solve(seeded_network(80, 1), HubSettings(hub_count=2))
    assert plan.status == "optimal"


def test_a_network_too_large_for_the_lp_gets_a_close_bound_that_repeats():
    network, settings = seeded_network(60), HubSettings(hub_cost=10_000)
    first, second = (incumbent_of(network, settings) for _ in range(2))
    for best in (first, second):
        search = Search(Budget(iterations=400, seed=4))
        anneal(best, search)
        proof.prove(best, search, max_size=0)
    assert (first.cost, first.lower_bound) == (second.cost, second.lower_bound)
    assert first.cost < 1.02 * first.lower_bound


def test_a_stop_ends_the_rounds_and_keeps_the_bound():
    best, history = incumbent_of(seeded_network(40), HubSettings()), []
    search = Search(Budget(iterations=1), lambda progress: (history.append(progress), search.stop()))
    tighten(best, Domain.of(best.problem), search, rounds=math.inf, lp_size=0)
    assert [step.lower_bound for step in history] == [best.lower_bound]
