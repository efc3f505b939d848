"""Plans on given hubs, on each number of hubs, and without each hub."""

from dataclasses import replace
from math import inf

import pytest

from benchmarks.hubs_cases import seeded_network
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HubSettings, allocate, closing_costs, cost_by_hub_count
from hubnet_core.search import Budget, Search
from tests.hubs.cases import brute_force, cheapest_on, random_case, solve
from tests.support import make_network


def by_count(network, settings, counts=None, iterations=5000):
    plans = cost_by_hub_count(
        network, network.demand(), settings, Search(Budget(iterations=iterations)), counts
    )
    return {len(plan.hubs): plan.cost for plan in plans}


@pytest.mark.parametrize("seed", range(5))
def test_allocating_finds_the_best_plan_on_exactly_those_hubs(seed):
    network, settings = random_case("asymmetric", seed, size=8, hub_count=1, closed=("2",))
    plan = allocate(network, network.demand(), settings, ["5", "2", "7"])
    assert plan.hubs == ("2", "5", "7")
    assert plan.cost == pytest.approx(cheapest_on(network, settings, (1, 4, 6)))


@pytest.mark.parametrize(("hubs", "message"), [([], "at least one hub"), (["9"], "no terminal 9")])
def test_allocating_needs_real_hubs(hubs, message):
    network, settings = random_case("asymmetric", 0)
    with pytest.raises(HubnetError, match=message):
        allocate(network, network.demand(), settings, hubs)


def test_each_count_that_the_rules_allow_gets_its_optimum():
    network, settings = random_case("asymmetric", 1, open=("1", "2"), closed=("3",), hub_count=2)
    optima = {count: brute_force(network, replace(settings, hub_count=count)) for count in (2, 3, 4, 5)}
    assert by_count(network, settings) == pytest.approx(optima)
    assert list(by_count(network, settings, counts=[9, 4, 1, 2])) == [2, 4]


def test_default_counts_surround_both_the_cheapest_and_the_one_asked_for():
    counts = by_count(seeded_network(40), HubSettings(hub_cost=1e6, hub_count=30), iterations=20)
    assert {1, 2, 29, 30, 31} <= counts.keys()


def test_closing_a_hub_costs_what_the_best_plan_on_the_others_adds():
    network, settings = random_case("asymmetric", 2, size=7, hub_count=3, open=("1",))
    plan = solve(network, settings)
    places = {hub: network.index(hub) for hub in plan.hubs}
    others = {hub: tuple(set(places.values()) - {place}) for hub, place in places.items()}
    expected = {hub: pytest.approx(cheapest_on(network, settings, others[hub]) - plan.cost) for hub in places}
    assert closing_costs(network, network.demand(), settings, plan) == expected | {"1": None}


def test_the_last_hub_of_an_island_cannot_close():
    network = make_network([[0, 10, inf], [10, 0, inf], [inf, inf, 0]], [("A", "B", 1), ("C", "C", 1)])
    plan = solve(network, HubSettings())
    assert list(closing_costs(network, network.demand(), HubSettings(), plan).values()) == [None, None]
    assert list(by_count(network, HubSettings())) == [2, 3]


def test_the_only_hub_cannot_close():
    network = make_network([[0, 10], [10, 0]], [("A", "B", 1)])
    plan = allocate(network, network.demand(), HubSettings(), ["A"])
    assert closing_costs(network, network.demand(), HubSettings(), plan) == {"A": None}
