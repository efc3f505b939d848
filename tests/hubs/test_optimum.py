"""The methods against brute force, and against the literature."""

import math
from dataclasses import replace

import pytest

from benchmarks.hubs_cases import literature_cases, seeded_network
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HUB_METHODS, HubSettings, proof
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.problem import build_problem
from hubnet_core.search import Budget, Search
from tests.hubs.cases import KINDS, RULES, brute_force, plain_cost, random_case, solve


@pytest.fixture(scope="module")
def literature(shared):
    return {case.name: case for case in literature_cases(shared / "data" / "hub_benchmarks")}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_proving_methods_agree_with_brute_force(kind, rule):
    network, settings = random_case(kind, seed=list(RULES).index(rule), size=5, **RULES[rule])
    optimum = brute_force(network, settings)
    for method in ("auto", "exact", "mip"):
        if math.isinf(optimum):
            with pytest.raises(HubnetError, match="known distances"):
                solve(network, settings, method)
        else:
            plan = solve(network, settings, method)
            assert (plan.cost, plan.status) == (pytest.approx(optimum, rel=1e-8), "optimal"), method


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_proof_alone_finds_the_optimum_and_never_bounds_above_it(kind, rule):
    network, settings = random_case(kind, seed=10 + list(RULES).index(rule), **RULES[rule])
    optimum, history = brute_force(network, settings), []
    best = Incumbent(build_problem(network, network.demand(), settings))
    proof.prove(best, Search(Budget(iterations=10**6), history.append), max_size=100)
    assert best.proved
    assert (best.cost if best.usable else math.inf) == pytest.approx(optimum, rel=1e-8)
    assert all((step.lower_bound or 0) <= optimum * (1 + 1e-9) for step in history)


def test_branching_alone_is_exact_when_the_lp_solver_fails(monkeypatch):
    monkeypatch.setattr(proof.Relaxation, "solve", lambda *_: None)
    network, settings = random_case("non-metric", seed=3, size=5)
    plan = solve(network, settings, "exact", iterations=10**6)
    assert (plan.cost, plan.status) == (pytest.approx(brute_force(network, settings)), "optimal")


def test_a_case_too_large_to_prove_gets_a_valid_bound():
    network, settings = random_case("asymmetric", seed=2)
    best = Incumbent(build_problem(network, network.demand(), settings))
    proof.prove(best, Search(Budget(iterations=1)), max_size=0)
    assert 0 < best.lower_bound <= brute_force(network, settings) < best.cost


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("method", ["hubts", "msts1", "msts2", "msts3"])
def test_heuristics_keep_the_rules_come_near_the_optimum_and_claim_no_proof(method, rule):
    network, settings = random_case("self-flows", seed=1, **RULES[rule])
    plan = solve(network, settings, method)
    assert set(settings.open) <= set(plan.hubs) <= set(network.ids) - set(settings.closed)
    assert settings.hub_count in (None, len(plan.hubs))
    assert plan.cost == pytest.approx(plain_cost(network, settings, [int(h) - 1 for _, h in plan.allocation]))
    assert plan.cost == pytest.approx(brute_force(network, settings), rel=0.03)
    assert (plan.method, plan.status, plan.lower_bound) == (method, "feasible", None)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_alone_reaches_the_optimum_that_the_proof_finds(seed):
    """`auto` would hide a broken search, since its proof finds plans too."""
    network, settings = seeded_network(30, seed), HubSettings(hub_cost=2000)
    proved = solve(network, settings, "exact", iterations=10**5)
    assert proved.status == "optimal"
    assert solve(network, settings, prove=False).cost == pytest.approx(proved.cost)
    assert solve(network, settings, "hubts").cost == pytest.approx(proved.cost, rel=0.03)


@pytest.mark.parametrize("method", HUB_METHODS)
def test_every_method_solves_a_cab_case(literature, method):
    case = literature["CAB10 alpha=0.2 cost=100"]
    assert solve(case.network, case.settings, method).hubs == ("4", "6", "7")


@pytest.mark.parametrize(
    "name", ["CAB25 alpha=1.0 cost=100", "AP25 p=4", "AP50 tight theta=0.9", "AP100 loose theta=1"]
)
def test_exact_proves_the_best_known_cost(literature, name):
    case = literature[name]
    plan = solve(case.network, case.settings, "exact")
    assert (plan.cost, plan.status) == (pytest.approx(case.best_known, abs=0.05), "optimal")


def test_the_search_crosses_to_a_cheaper_number_of_hubs(literature):
    """The best two hubs are a local optimum here, and the best three share only one of them."""
    case = literature["AP200 tight theta=0.9"]
    plan = solve(case.network, case.settings, iterations=10**6, prove=False)
    assert plan.hubs == ("54", "95", "186")


@pytest.mark.parametrize("seed", range(2))
def test_the_search_shifts_several_hubs_together(literature, seed):
    """Other layouts come within 0.3% of the optimum here, and no single swap improves them."""
    case = literature["AP200 p=5"]
    assert case.reached_by(solve(case.network, case.settings, iterations=4000, seed=seed, prove=False).cost)


def test_hubts_reaches_the_published_cost_of_ap50_loose(literature):
    case = literature["AP50 loose theta=1"]
    assert solve(case.network, case.settings, "hubts").cost == pytest.approx(237_421.98, abs=0.05)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_cost_changes_nothing(literature, factor):
    case = literature["CAB15 alpha=0.2 cost=100"]
    settings = replace(case.settings, rate=factor, hub_cost=100 * factor)
    plan = solve(case.network, settings, "exact")
    assert plan.cost / factor == pytest.approx(case.best_known, abs=0.05)
    assert plan.lower_bound == plan.cost
