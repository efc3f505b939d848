"""Replanning moves a load only where that pays."""

import math
from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies.changes import CloseHub, apply_changes
from hubnet_core.studies.monthly.earlier import EarlierPlan
from hubnet_core.studies.monthly.replan import default_change_cost, replan, trade_off
from hubnet_core.studies.running.stages import plan_loads
from tests.studies.support import MONTHS, planned
from tests.support import make_network


def next_month(seed=0, **rules):
    january = planned(seed, **rules)
    return january.with_settings(month=MONTHS[1]), EarlierPlan.of(january.load_plan, january.network)


@pytest.mark.parametrize(("change_cost", "cost", "charge"), [(199, 200, 199), (201, 400, 0)])
def test_a_load_moves_exactly_when_it_saves_more_than_the_change_cost(change_cost, cost, charge):
    """A to C went direct for 200, and could ride free on the trucks from A to B and from B to C."""
    loads = [("A", "B", 1000), ("B", "C", 1000), ("A", "C", 1000)]
    network = make_network([[0, 100, 200], [100, 0, 100], [200, 100, 0]], loads, hubs="B")
    scenario = Scenario(network, Settings(hub_source="today", budget=Budget(iterations=300)))
    earlier = EarlierPlan(tuple(((a, b, 1), (a, b)) for a, b, _ in loads), ())
    result = replan(scenario, earlier, change_cost)
    assert (result.plan.cost, result.change_charge) == (cost, charge)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("change_cost", [1e6, 1e300])
def test_with_a_huge_change_cost_only_loads_that_must_move_do(seed, change_cost):
    february, earlier = next_month(seed)
    result = replan(apply_changes(february, [CloseHub("A")]), earlier, change_cost)
    through_a = {key for key, path in earlier.paths if "A" in path[1:-1]} & result.plan.paths.keys()
    assert {reroute.route.key for reroute in result.reroutes} == through_a
    assert all(reroute.forced for reroute in result.reroutes)
    assert replan(february, earlier, change_cost).reroutes == ()


def test_loads_that_come_and_go_are_counted_and_not_charged():
    february, earlier = next_month()
    result = replan(february, earlier, 1e6)
    before, after = dict(earlier.paths).keys(), result.plan.paths.keys()
    assert (result.new_loads, result.ended_loads) == (len(after - before), len(before - after))
    assert result.new_loads and result.ended_loads and result.change_charge == 0


def test_the_default_moves_fewer_loads_than_solving_afresh():
    moved = afresh = 0
    for seed in range(4):
        february, earlier = next_month(seed)
        result = replan(february, earlier)
        moved += len(result.reroutes)
        afresh += len(replace(result, plan=plan_loads(february).load_plan).reroutes)
    assert 0 < moved < afresh


def test_the_default_change_cost_follows_the_currency():
    plan = planned().load_plan
    in_cents = replace(plan, trips=tuple(replace(trip, cost=100 * trip.cost) for trip in plan.trips))
    assert default_change_cost(in_cents) == pytest.approx(100 * default_change_cost(plan))


def test_the_trade_off_runs_from_the_cheapest_plan_to_no_change():
    result = trade_off(*next_month(), change_cost=40)
    costs, moves = [o.plan.cost for o in result.options], [len(o.reroutes) for o in result.options]
    assert costs == sorted(costs) and moves == sorted(moves, reverse=True)
    assert moves[0] > moves[-1] == 0
    assert {0, 40} <= {option.change_cost for option in result.options}


def test_a_stopped_trade_off_still_answers_for_the_change_cost_asked():
    search = Search()
    search.stop()
    assert [option.change_cost for option in trade_off(*next_month(), 40, search).options] == [40]


@pytest.mark.parametrize("change_cost", [-1, math.nan, math.inf])
def test_a_change_cost_must_be_an_amount(change_cost):
    with pytest.raises(HubnetError, match="change cost"):
        replan(*next_month(), change_cost)
