"""Hubs with transfer capacities, against brute force and the literature."""

import math
from itertools import combinations

import numpy as np
import pytest

from benchmarks import hubs_limits
from benchmarks.hubs_cases import (
    capacitated_cases,
    dense_network,
    seeded_network,
    with_limits,
    with_seeded_limits,
)
from hubnet_core import hubs
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HUB_METHODS, HubSettings, averaging, proof
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.problem import build_problem
from hubnet_core.search import Budget, Search
from tests.hubs.cases import KINDS, RULES, allocations, plain_cost, random_case, solve


def limited_case(kind, seed, **rules):
    network, settings = random_case(kind, seed, size=5, **rules)
    return with_seeded_limits(network, hubs_needed=3.5, seed=seed), settings


def fits(network, hub_of):
    sent = dict.fromkeys(hub_of, 0.0)
    for origin, _, kg, _ in zip(*network.demand().columns, strict=True):
        sent[hub_of[origin]] += kg * (hub_of[origin] != origin)
    return all(kg <= network.terminals[hub].max_transfer_kg for hub, kg in sent.items())


def brute_force(network, settings):
    size = len(network.ids)
    allowed = [place for place in range(size) if network.ids[place] not in settings.closed]
    counts = [settings.hub_count] if settings.hub_count else range(1, size + 1)
    sets = (each for count in counts for each in combinations(allowed, count))
    sets = (each for each in sets if set(map(network.index, settings.open)) <= set(each))
    plans = (hub_of for each in sets for hub_of in allocations(size, each) if fits(network, hub_of))
    return min((plain_cost(network, settings, hub_of) for hub_of in plans), default=math.inf)


def senders(kg, limits):
    """Terminals 100 km apart, each sending so many kg to the next."""
    flow = np.roll(np.diag(np.array(kg, float)), 1, axis=1)
    return with_limits(dense_network(100 * (1 - np.eye(len(kg))), flow), np.array(limits, float))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_proofs_agree_with_brute_force_and_never_bound_above_it(kind, rule):
    network, settings = limited_case(kind, list(RULES).index(rule) + KINDS.index(kind), **RULES[rule])
    optimum, history = brute_force(network, settings), []
    for method in ("exact", "mip"):
        if math.isinf(optimum):
            with pytest.raises(HubnetError, match=r"transfer capacities|known distances"):
                solve(network, settings, method, iterations=400)
        else:
            plan = solve(network, settings, method, iterations=400)
            assert (plan.cost, plan.status) == (pytest.approx(optimum, rel=1e-8), "optimal"), method
    if math.isfinite(optimum):
        unsearched = Incumbent(build_problem(network, network.demand(), settings))
        proof.prove(unsearched, Search(Budget(iterations=10**6), history.append), max_size=100)
        assert unsearched.proved and unsearched.cost == pytest.approx(optimum, rel=1e-8)
        assert all((step.lower_bound or 0) <= optimum * (1 + 1e-9) for step in history)


def test_averaging_passes_the_unlimited_optimum_and_stays_below_the_limited_one(monkeypatch):
    free, settings = seeded_network(12), HubSettings(hub_cost=4000)
    network = with_seeded_limits(free, hubs_needed=8)
    optimum = solve(network, settings, "exact", iterations=10**5)
    monkeypatch.setattr(averaging, "QUICK_LP", 0)
    best = Incumbent(build_problem(network, network.demand(), settings))
    proof.prove(best, Search(Budget(iterations=150)), max_size=0)
    assert optimum.status == "optimal"
    assert solve(free, settings).cost < best.lower_bound <= optimum.cost * (1 + 1e-9)


@pytest.mark.parametrize("method", ["hubts", "msts1", "msts2", "msts3"])
def test_the_thesiss_heuristics_keep_the_limits(method):
    free, settings = seeded_network(8), HubSettings(hub_cost=8000)
    network = with_seeded_limits(free, hubs_needed=4)
    plan, unlimited = solve(network, settings, method, iterations=150), solve(free, settings)
    assert fits(network, [network.index(hub) for _, hub in plan.allocation])
    assert plan.cost <= 1.1 * solve(network, settings).cost
    with pytest.raises(HubnetError, match="more than its transfer capacity"):
        hubs.validate_plan(unlimited, network, network.demand(), settings)


def test_limits_that_cannot_bind_change_nothing():
    network, settings = random_case("asymmetric", seed=1)
    roomy = with_limits(network, np.full(6, 1e9))
    assert solve(roomy, settings).allocation == solve(network, settings).allocation
    assert roomy.fingerprint != network.fingerprint


def test_a_hub_may_be_exactly_full_and_its_own_freight_does_not_count():
    network = senders([9000, 0.1, 0.2], [0.3, 0, 0])
    plan = solve(network, HubSettings(hub_count=1))
    assert hubs.spoke_kg(network, network.demand(), plan) == {"1": pytest.approx(0.3)}


@pytest.mark.parametrize("method", HUB_METHODS)
def test_impossible_limits_say_by_how_much(method):
    with pytest.raises(HubnetError, match="short by at least 500 kg"):
        solve(senders([1000] * 4, [2500] * 4), HubSettings(hub_count=1), method)
    # Two hubs have room for three spokes between them, but neither has for two.
    with pytest.raises(HubnetError, match="400 kg a day over"):
        solve(senders([1000] * 5, [1600] * 5), HubSettings(hub_count=2), method, iterations=50)


def test_given_hubs_are_filled_to_the_last_kg_where_a_greedy_packing_fails():
    network = senders([1, 1, 5, 4, 3, 3, 3, 2], [10, 10, 0, 0, 0, 0, 0, 0])
    demand = network.demand()
    assert hubs.misfit(network, demand, ["1", "2"]) is None
    plan = hubs.allocate(network, demand, HubSettings(), ["1", "2"])
    assert hubs.spoke_kg(network, demand, plan) == {"1": 10, "2": 10}
    assert hubs.closing_costs(network, demand, HubSettings(), plan) == {"1": None, "2": None}
    assert "11 kg a day less" in str(hubs.misfit(network, demand, ["1"]))
    with pytest.raises(HubnetError, match="11 kg a day over, at 1"):
        hubs.allocate(network, demand, HubSettings(), ["1"])


def test_the_literatures_tight_cases(shared):
    cases = {case.name: case for case in capacitated_cases(shared / "data" / "hub_benchmarks")}
    small, large = (cases[f"AP{size} tight cost, tight capacity"] for size in (20, 50))
    plan = solve(small.network, small.settings, iterations=10**5)
    assert (plan.cost, plan.status) == (pytest.approx(small.best_known, abs=0.05), "optimal")
    hubs_limits.check(small, plan)
    assert large.reached_by(solve(large.network, large.settings, iterations=10**6, prove=False).cost)
