"""Today's routing is priced as a plan is, and the comparison says so when the plan is dearer."""

from dataclasses import replace

import pytest

from benchmarks.networks import dense_carrier
from hubnet_core.errors import HubnetError
from hubnet_core.loading import routing_of
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import NextStop, PairDays
from hubnet_core.outputs.figures.side_by_side import beside_today
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.monthly.replan import replan
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.todays_routing.today import (
    against_today,
    priced_today,
    today_verdict,
    todays_earlier,
)
from tests.studies.support import BY_B, DIRECT, in_a_row, planned


def test_the_saving_is_in_cost_vehicles_and_days():
    against = against_today(plan_loads(in_a_row(DIRECT)))
    assert (against.today.cost, against.today.total_cost, against.planned.cost) == (1000, 1500, 600)
    assert str(against.headline) == (
        "The plan saves R$400 a day (26.7%) on today's routing. Trips a day: 2 instead of 3. "
        "Mean days to deliver: 1.33 instead of 1.00."
    )
    differences = {str(pair.label): pair.difference for pair in beside_today(against).pairs}
    assert (differences["Total (R$/day)"], differences["Tonnes in 2 days (%)"]) == (-400, 33.3)


def test_a_plan_that_keeps_a_promise_says_why_it_is_dearer():
    scenario = in_a_row(BY_B)
    promised = replace(scenario, network=replace(scenario.network, promises=(PairDays("A", "C", 1),)))
    against = against_today(plan_loads(promised))
    assert (against.saving, against.today.late, against.planned.late) == (-400, 1, 0)
    assert "R$400 a day (36.4%) more than today's routing, which breaks promises" in str(against.headline)
    assert str(against.headline).endswith("Late loads: 0 instead of 1.")


def test_a_plan_that_keeps_another_rule_says_so():
    against = against_today(plan_loads(in_a_row(BY_B, max_transfers=0)))
    assert "breaks rules that the plan keeps (1 load)" in str(against.headline)


@pytest.mark.parametrize(("transfer_at", "fixed_cost", "notes"), [("hubs", 500, 1), ("any", 0, 0)])
def test_an_unmarked_transfer_point_is_a_hub_only_if_it_would_be_in_a_plan(transfer_at, fixed_cost, notes):
    against = against_today(plan_loads(in_a_row(BY_B, hubs="", transfer_at=transfer_at)))
    assert (against.today.fixed_cost, len(against.notes)) == (fixed_cost, notes)


def test_there_is_no_comparison_without_a_routing_or_a_current_plan():
    outdated = plan_loads(in_a_row(BY_B)).with_settings(days=2)
    for scenario in (plan_loads(in_a_row(())), in_a_row(BY_B), outdated):
        assert (against_today(scenario), today_verdict(scenario)) == (None, ())
    with pytest.raises(HubnetError, match="no routing table"):
        todays_earlier(in_a_row(()))


def test_a_loop_is_named_in_place_of_the_comparison():
    scenario = plan_loads(in_a_row((*BY_B, NextStop("B", "C", "A"))))
    assert against_today(scenario) is None
    assert "A → B → A" in str(*today_verdict(scenario))


def test_the_price_is_remembered_until_what_it_rests_on_changes():
    scenario = in_a_row(BY_B)
    assert priced_today(replace(scenario, name="Renamed")) is priced_today(scenario)
    assert priced_today(scenario.with_settings(loads=LoadSettings(handling_cost=10))).cost == 630
    assert priced_today(in_a_row(DIRECT)).cost == 1000
    free_hubs = replace(Settings().hubs, hub_cost=0)
    assert priced_today(Scenario(scenario.network, Settings(hubs=free_hubs))).total_cost == 600


@pytest.mark.parametrize(("change_cost", "moved"), [(399, 1), (401, 0)])
def test_replanning_from_today_moves_a_load_only_if_that_pays(change_cost, moved):
    scenario = in_a_row(DIRECT)
    earlier = todays_earlier(scenario)
    assert earlier.is_today and earlier.figures.total_cost == 1500
    assert len(replan(scenario, earlier, change_cost).reroutes) == moved


def test_a_plan_that_only_a_short_search_made_dearer_does_not_blame_the_promises():
    base = planned(one_next_stop=True)
    loosest = replace(base.network, routing=routing_of(base.load_plan, base.settings.loads))
    late = min((r for r in base.load_plan.routes if r.transfers), key=lambda route: route.weight_kg)
    direct_days = RideDays(loosest, base.settings.loads).arrivals((late.origin, late.destination))[-1]
    network = replace(loosest, promises=(PairDays(late.origin, late.destination, direct_days),))
    scenario = replace(base.without_results(), network=network)
    direct = {key: key[:2] for key in base.load_plan.paths}
    against = against_today(scenario.with_load_plan(carried_over(scenario, direct)))
    assert against.saving < 0 and against.today.late > against.planned.late
    assert "search for longer" in str(against.headline) and "breaks promises" not in str(against.headline)


@pytest.mark.parametrize(("terminals", "seed"), [(6, 1), (8, 0), (8, 2), (12, 3)])
def test_with_counted_returns_a_plans_own_routing_costs_no_more_than_the_plan(terminals, seed):
    rules = LoadSettings(returns="counted", one_next_stop=True)
    settings = Settings(hub_source="today", loads=rules, budget=Budget(iterations=20_000))
    scenario = plan_loads(Scenario(dense_carrier(terminals, seed), settings))
    network = replace(scenario.network, routing=routing_of(scenario.load_plan, rules))
    assert priced_today(replace(scenario, network=network)).cost <= scenario.load_plan.cost + 0.01
