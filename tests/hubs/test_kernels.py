"""Each kernel and each piece of the proof against a plain version."""

from itertools import product

import numpy as np
import pytest

from hubnet_core.hubs.allocation import (
    adopt,
    allocation_cost,
    best_reallocation,
    clusters_cost,
    improved,
    new_clusters,
)
from hubnet_core.hubs.centring import centre_hubs, new_sites
from hubnet_core.hubs.cuts import Separator, nearby_groups, tangent
from hubnet_core.hubs.lagrange import Domain, LinearCost
from hubnet_core.hubs.problem import build_problem, hubs_of
from hubnet_core.hubs.thesis import hub_probability
from hubnet_core.hubs.transport import new_transport, solve_transport
from hubnet_core.search import Search
from tests.hubs.cases import RULES, plain_cost, random_case


def problem_of(network, settings):
    return build_problem(network, network.demand(), settings)


def random_allocation(random, size):
    hubs = random.choice(size, random.integers(2, size), replace=False)
    hub_of = random.choice(hubs, size)
    hub_of[hubs] = hubs
    return hub_of


def every_allocation(size):
    return [np.array(h) for h in product(range(size), repeat=size) if all(h[hub] == hub for hub in h)]


@pytest.mark.parametrize("kind", ["non-metric", "self-flows", "zero-km"])
def test_costs_and_reallocations_match_the_formula(kind):
    network, settings = random_case(kind, seed=0, size=9)
    problem, random = problem_of(network, settings), np.random.default_rng(0)
    clusters = new_clusters(problem, random_allocation(random, 9))
    for _ in range(10):
        hub_of = random_allocation(random, 9)
        adopt(problem, clusters, hub_of)
        cost = plain_cost(network, settings, hub_of)
        assert [allocation_cost(problem, hub_of), clusters_cost(problem, clusters)] == pytest.approx(
            [cost] * 2
        )
        terminal = np.setdiff1d(range(9), hub_of)[0]
        moved = [np.where(np.arange(9) == terminal, hub, hub_of) for hub in set(hub_of) - {hub_of[terminal]}]
        least = min(plain_cost(network, settings, other) for other in moved)
        assert cost + best_reallocation(problem, clusters, terminal)[1] == pytest.approx(least)


def test_improving_keeps_the_hubs_and_leaves_no_saving_move():
    network, settings = random_case("non-metric", seed=1, size=12)
    problem, random = problem_of(network, settings), np.random.default_rng(1)
    for _ in range(10):
        start = random_allocation(random, 12)
        hub_of = improved(problem, start)
        assert np.array_equal(hubs_of(hub_of), hubs_of(start))
        clusters = new_clusters(problem, hub_of)
        assert all(best_reallocation(problem, clusters, terminal)[1] >= 0 for terminal in range(12))


@pytest.mark.parametrize("kind", ["asymmetric", "non-metric", "self-flows"])
def test_centring_keeps_the_rules_and_leaves_no_better_site_in_any_cluster(kind):
    problem = problem_of(*random_case(kind, seed=2, size=15, open=("1",), closed=("4", "5")))
    start = np.arange(15) % 3
    clusters = new_clusters(problem, start)
    centre_hubs(problem, clusters, new_sites(15))
    hub_of, cost = clusters.hub_of, clusters_cost(problem, clusters)
    assert cost == pytest.approx(allocation_cost(problem, hub_of)) and cost < allocation_cost(problem, start)
    assert hub_of[0] == 0 and problem.may_open[hub_of].all() and len(hubs_of(hub_of)) == 3
    for site in np.flatnonzero(problem.may_open & (hub_of != 0)):
        assert allocation_cost(problem, np.where(hub_of == hub_of[site], site, hub_of)) >= cost * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_transport_prices_and_shipments_prove_each_other_optimal(seed):
    random, work = np.random.default_rng(seed), new_transport(7)
    sources, sinks = random.integers(1, 8, 2).tolist()
    supply, demand = random.dirichlet(np.ones(sources)), random.dirichlet(np.ones(sinks))
    cost = work.cost[:sources, :sinks] = random.integers(0, 6, (sources, sinks))
    work.supply[:sources], work.demand[:sinks] = supply, demand
    solve_transport(work, sources, sinks)
    shipped, u, v = work.shipped[:sources, :sinks], work.source_price[:sources], work.sink_price[:sinks]
    assert (shipped.sum(axis=1), shipped.sum(axis=0)) == (pytest.approx(supply), pytest.approx(demand))
    assert shipped.min() >= 0 and (u[:, None] + v <= cost + 1e-9).all()
    assert u @ supply + v @ demand == pytest.approx((shipped * cost).sum())


@pytest.mark.parametrize("size", [5, 110], ids=["lifted", "shifted"])
def test_estimates_are_exact_where_made_and_below_the_cost_elsewhere(size):
    problem, random = problem_of(*random_case("non-metric", seed=1, size=size)), np.random.default_rng(2)
    separator = Separator(problem, nearby_groups(problem), np.arange(size), Search())

    def from_cuts(shares):
        cost = problem.spoke.copy()
        for cut in separator.cuts(shares):
            cost[cut.terminals] += cut.coefficients
        return cost

    plans = [random_allocation(random, size) for _ in range(50)]
    costs = np.array([allocation_cost(problem, hub_of) for hub_of in plans])
    here, mixed = np.eye(size)[plans[0]], np.eye(size)[plans[:3]].mean(axis=0)
    estimates = [tangent(problem, plans[0], Search()), from_cuts(here), from_cuts(mixed)]
    values = np.array([[cost[np.arange(size), hub_of].sum() for hub_of in plans] for cost in estimates])
    assert values[:2, 0] == pytest.approx([costs[0]] * 2)
    assert (values <= costs * (1 + 1e-12)).all()


@pytest.mark.parametrize("rule", RULES)
def test_any_prices_bound_every_plan_and_keep_the_cheap_ones(rule):
    problem = problem_of(*random_case("non-metric", seed=4, size=5, **RULES[rule]))
    domain, random, rows = Domain.of(problem), np.random.default_rng(3), np.arange(5)
    plans = [h for h in every_allocation(5) if problem.min_hubs <= len(set(h)) <= problem.max_hubs]
    plans = [h for h in plans if problem.may_open[h].all() and (h == rows)[problem.must_open].all()]
    for _ in range(20):
        cost = random.uniform(-5, 10, (5, 5))
        linear, costs = LinearCost(cost, domain), [cost[rows, hub_of].sum() for hub_of in plans]
        bound = linear.ascend(random.uniform(-5, 10, 5), min(costs), random.integers(30), Search())
        assert bound.value <= min(costs) + 1e-9
        cutoff = min(costs) + random.uniform(0.1, 3)
        left = domain.within(linear.promising(bound, cutoff))
        assert all(left.allowed[rows, h].all() for h, c in zip(plans, costs, strict=True) if c < cutoff)


def test_hub_probabilities_follow_the_thesis():
    network, settings = random_case("self-flows", seed=0)
    problem, flow, km = problem_of(network, settings), network.demand().matrix(6), network.km
    share = (flow.sum(axis=0) + flow.sum(axis=1)) / (2 * flow.sum())
    remoteness = (km.sum(axis=0) + km.sum(axis=1)) / (2 * km.sum())
    assert hub_probability("msts1", problem, km) == pytest.approx([0.15] * 6)
    assert hub_probability("msts2", problem, km) == pytest.approx(share)
    assert hub_probability("msts3", problem, km) == pytest.approx(share * (1 - remoteness))
