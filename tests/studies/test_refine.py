"""Hub sets priced in vehicles."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.networks import large_network
from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.loading import price_paths
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies.hub_moves import keeps_rules, neighbours, paths_moved
from hubnet_core.studies.refine import compare_with_today, refine_hubs, transfer_trade_off
from hubnet_core.studies.stages import plan_both, plan_loads
from tests.support import make_network


def small(seed=0, **rules):
    settings = Settings(hubs=HubSettings(**rules), budget=Budget(iterations=300))
    return Scenario(large_network(terminals=8, hubs=3, loads=20, seed=seed), settings)


def totals(scenario):
    return {option.kind: option.total_cost for option in scenario.comparison.options}


@pytest.mark.parametrize("seed", range(3))
def test_the_cheapest_set_is_adopted_and_is_never_above_todays(seed):
    refined = refine_hubs(small(seed))
    assert list(totals(refined)) == ["today", "model", "refined"]
    assert refined.total_cost == pytest.approx(min(totals(refined).values()))
    assert refined.hub_plan.hubs == refined.load_plan.hubs
    assert refined.hubs_current and refined.loads_current and refined.comparison_current


def test_a_hub_that_does_not_pay_its_way_is_dropped():
    refined = refine_hubs(small(hub_cost=50_000))
    assert len(refined.load_plan.hubs) == 1
    assert refined.total_cost < totals(refined)["today"] - 90_000


def test_the_rules_hold_even_when_todays_hubs_break_them():
    refined = refine_hubs(small(hub_count=2, open=("T7",), closed=("T0",)))
    hubs = refined.load_plan.hubs
    assert len(hubs) == 2 and "T7" in hubs and "T0" not in hubs
    assert [option.keeps_rules for option in refined.comparison.options] == [False, True, True]


def test_refining_repeats_exactly_and_never_loses_the_current_plan():
    planned = plan_both(small(), Search(Budget(iterations=20_000)))
    one, again = refine_hubs(planned), refine_hubs(planned)
    assert one.load_plan.trips == again.load_plan.trips
    assert totals(one)["model"] <= planned.total_cost + 1e-6


def test_neighbours_are_one_move_away_and_keep_the_rules():
    scenario, hubs = small(open=("T0",), closed=("T5",)), frozenset({"T0", "T1", "T2"})
    found = neighbours(scenario, hubs, 2)
    assert {(len(hubs - other), len(other - hubs)) for other in found} == {(1, 0), (0, 1), (1, 1)}
    assert all(keeps_rules(other, scenario.settings.hubs) for other in found)


def test_a_swap_hands_the_old_hubs_transfers_to_the_new_one():
    network = make_network(1 - np.eye(4), [("A", "C", 9), ("A", "D", 9), ("B", "C", 9)], hubs="B")
    paths = {("A", "C", 1): ("A", "B", "C"), ("A", "D", 1): ("A", "B", "D"), ("B", "C", 1): ("B", "C")}
    plan = price_paths(network, network.demand(), ["B"], LoadSettings(), paths)
    assert list(paths_moved(plan, frozenset("D")).values()) == [("A", "D", "C"), ("A", "D"), ("B", "C")]


def test_a_plan_is_compared_with_todays_hubs_only_once_it_exists():
    scenario = small().with_settings(hub_source="picked", picked_hubs=("T4",))
    with pytest.raises(HubnetError, match="Plan the loads first"):
        compare_with_today(scenario)
    today, picked = compare_with_today(plan_loads(scenario)).comparison.options
    assert (today.plan.hubs, today.fixed_cost, picked.fixed_cost) == (("T0", "T1", "T2"), 1_500, 500)


def test_more_transfers_never_cost_more():
    plans = dict(transfer_trade_off(small().with_settings(hub_source="today")))
    assert all(max(route.transfers for route in plan.routes) <= limit for limit, plan in plans.items())
    assert all(more.cost <= fewer.cost + 1e-6 for fewer, more in pairwise(plans.values()))
    assert plans[3].cost < plans[0].cost


def test_a_transfer_limit_that_strands_a_load_has_no_plan():
    network = make_network([[0, 5, np.inf], [5, 0, 5], [np.inf, 5, 0]], [("A", "C", 9)], hubs="B")
    scenario = replace(small(), network=network).with_settings(
        hub_source="today", loads=LoadSettings(lanes="listed")
    )
    assert [plan and plan.cost for _, plan in transfer_trade_off(scenario)] == [None, 10, 10, 10]
