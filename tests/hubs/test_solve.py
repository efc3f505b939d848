"""Rules, edge cases, budgets and the checks on a plan."""

from dataclasses import replace
from math import inf

import pytest

from benchmarks.hubs_cases import seeded_network
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HUB_METHODS, HubSettings, resolved, solve_hubs, validate_plan
from hubnet_core.network import Fleet
from hubnet_core.search import Budget, Search
from tests.hubs.cases import solve
from tests.support import make_network

LINE = [[0, 100, 300], [100, 0, 200], [300, 200, 0]]
ISLANDS = [[0, 10, inf, inf], [10, 0, inf, inf], [inf, inf, 0, 20], [inf, inf, 20, 0]]
every_method = pytest.mark.parametrize("method", HUB_METHODS)


def test_alpha_and_rate_come_from_the_fleet_unless_given():
    settings = resolved(HubSettings(), Fleet())
    assert (settings.alpha, settings.rate) == pytest.approx((0.7, 1 / 12_000))
    assert resolved(HubSettings(alpha=0, rate=2), Fleet()) == HubSettings(alpha=0, rate=2)


def test_each_leg_is_priced_in_its_own_direction():
    km = [[0, 1, 900, 900], [2, 0, 10, 900], [900, 20, 0, 100], [900, 900, 200, 0]]
    settings = HubSettings(alpha=0.5, chi=3, delta=2, rate=1, hub_cost=7, hub_count=2, open=("B", "C"))
    plan = solve(make_network(km, [("A", "D", 1)]), settings)
    assert plan.allocation == (("A", "B"), ("B", "B"), ("C", "C"), ("D", "C"))
    assert (plan.collection_cost, plan.transfer_cost, plan.distribution_cost, plan.fixed_cost) == (
        3,
        5,
        200,
        14,
    )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"open": ("A",), "closed": ("A", "B")}, "both open and closed: A."),
        ({"closed": ("A", "B", "C")}, "Every terminal is forced closed"),
        ({"hub_count": 1, "open": ("A", "B")}, "is 1, but 2 terminals are forced open"),
        ({"hub_count": 3, "closed": ("A",)}, "is 3, but only 2"),
        ({"hub_count": 4}, "is 4, but only 3"),
        ({"open": ("Z",)}, "no terminal Z"),
        ({"closed": ("Z",)}, "no terminal Z"),
        ({"rate": 1e300}, "too large to add up"),
    ],
)
def test_impossible_settings_are_named(rules, message):
    with pytest.raises(HubnetError, match=message):
        solve(make_network(LINE, [("A", "C", 1000)]), HubSettings(**rules))


@every_method
@pytest.mark.parametrize(
    ("km", "loads", "settings", "cost"),
    [
        pytest.param([[0]], [("A", "A", 5)], {}, 500, id="one terminal"),
        pytest.param([[0, 120], [120, 0]], [("A", "B", 12_000)], {}, 620, id="two terminals"),
        pytest.param(LINE, [], {}, 500, id="no demand"),
        pytest.param(LINE, [("A", "B", 0)], {"hub_cost": 0}, 0, id="nothing costs"),
        pytest.param(LINE, [("A", "C", 12_000)], {"hub_cost": 0}, 210, id="free hubs"),
        pytest.param(LINE, [("A", "C", 12_000)], {"hub_count": 3}, 1710, id="all hubs"),
        pytest.param(LINE, [("A", "C", 12_000)], {"alpha": 0, "hub_cost": 1}, 2, id="free transfers"),
        pytest.param(LINE, [("A", "C", 12_000)], {"alpha": 3, "hub_cost": 1}, 301, id="dear transfers"),
        pytest.param(LINE, [("A", "C", 12_000)], {"open": ("B", "B"), "hub_count": 1}, 800, id="id twice"),
        pytest.param(ISLANDS, [("A", "B", 12_000), ("C", "D", 12_000)], {}, 1030, id="islands"),
        pytest.param(ISLANDS, [("A", "B", 12_000), ("C", "D", 0)], {}, 510, id="idle island"),
    ],
)
def test_edge_cases(method, km, loads, settings, cost):
    plan = solve(make_network(km, loads), HubSettings(**settings), method)
    assert plan.cost == pytest.approx(cost)
    assert plan.status == ("optimal" if method in ("auto", "exact", "mip") else "feasible")


def test_a_terminal_without_freight_is_tied_to_its_nearest_hub():
    plan = solve(make_network(LINE, [("A", "B", 1000)]), HubSettings(open=("A", "B")))
    assert dict(plan.allocation)["C"] == "B"


@every_method
def test_unknown_distances_give_an_error_and_never_a_cost(method):
    with pytest.raises(HubnetError, match="No known distances lead from A to D"):
        solve(make_network(ISLANDS, [("A", "D", 1)]), HubSettings(), method)
    with pytest.raises(HubnetError, match="one is missing from"):
        solve(make_network(ISLANDS, [("A", "B", 1), ("C", "D", 1)]), HubSettings(hub_count=1), method)


def test_mip_refuses_a_model_that_would_not_fit_in_memory():
    with pytest.raises(HubnetError, match="Use the exact method"):
        solve(seeded_network(101), HubSettings(), "mip")


@every_method
def test_a_search_stopped_at_once_still_gives_a_valid_plan(method):
    network, settings, search = seeded_network(20), HubSettings(method, hub_count=4, open=("7",)), Search()
    search.stop()
    plan = solve_hubs(network, network.demand(), settings, search)
    assert (len(plan.hubs), "7" in plan.hubs, plan.lower_bound) == (4, True, None)


def test_stopping_the_proof_keeps_the_best_plan_and_bound():
    network, history = seeded_network(40), []

    def stop_at_first_bound(progress):
        history.append(progress)
        if progress.lower_bound:
            search.stop()

    search = Search(Budget(iterations=500), stop_at_first_bound)
    plan = solve_hubs(network, network.demand(), HubSettings("exact", hub_cost=2000), search)
    costs = [step.cost for step in history]
    assert plan.cost == pytest.approx(min(costs)) and costs[:-1] == sorted(costs[:-1], reverse=True)
    assert plan.status == "feasible"
    assert plan.lower_bound < solve(network, HubSettings(hub_cost=2000)).cost <= plan.cost


@every_method
def test_a_seed_with_iterations_repeats_exactly(method):
    network = seeded_network(8 if method == "mip" else 30)
    first, second = (solve(network, HubSettings(), method, iterations=30, seed=5) for _ in range(2))
    assert replace(first, solve_seconds=0) == replace(second, solve_seconds=0)


def test_without_proof_the_search_of_auto_runs_whatever_the_method():
    plan = solve(seeded_network(101), HubSettings(), "mip", iterations=50, prove=False)
    assert (plan.method, plan.lower_bound) == ("auto", None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"allocation": (("A", "B"), ("B", "B"))}, "exactly one hub"),
        ({"allocation": (("A", "C"), ("B", "B"), ("C", "B"))}, "not a hub"),
        ({"allocation": (("A", "Z"), ("B", "B"), ("C", "B"))}, "no terminal Z"),
        ({"allocation": (("A", "A"), ("B", "A"), ("C", "A"))}, "breaks the rules"),
        ({"transfer_cost": 1.0}, "do not match"),
        ({"lower_bound": 801.0}, "above its cost"),
    ],
)
def test_validation_names_what_is_wrong(change, message):
    network, settings = make_network(LINE, [("A", "C", 12_000)]), HubSettings(open=("B",))
    with pytest.raises(HubnetError, match=message):
        validate_plan(replace(solve(network, settings), **change), network, network.demand(), settings)
