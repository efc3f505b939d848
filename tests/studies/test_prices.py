"""What-ifs and sweeps with contracted prices and counted returns."""

from dataclasses import replace

import pytest

from benchmarks.networks import large_network
from hubnet_core import Budget, LoadSettings, Scenario, Settings, plan_loads, run_what_if
from hubnet_core.inputs import antt
from hubnet_core.network import ContractedPrice, Fleet, VehicleType
from hubnet_core.search import Search
from hubnet_core.studies.changes import ForbidLane, ScaleContracts, SetReturns
from hubnet_core.studies.hub_advice.sweep import varied
from hubnet_core.studies.monthly.replan import replan
from hubnet_core.studies.verdicts import what_if_verdict
from tests.support import make_network

TRIANGLE = [[0, 100, 80], [100, 0, 80], [80, 80, 0]]


def planned(network, **rules):
    return plan_loads(
        Scenario(
            network, Settings(loads=LoadSettings(**rules), hub_source="today", budget=Budget(iterations=300))
        )
    )


def test_forbidding_the_way_back_costs_something_where_returns_count():
    network = make_network(TRIANGLE, [("A", "B", 9_000)])
    assert run_what_if(planned(network), [ForbidLane("B", "A")]).effect == 0
    assert run_what_if(planned(network, returns="counted"), [ForbidLane("B", "A")]).effect == pytest.approx(
        60
    )


def test_counting_returns_is_set_beside_the_baseline_with_its_own():
    baseline = planned(make_network(TRIANGLE, [("A", "B", 20_000), ("B", "A", 1_000)]))
    result = run_what_if(baseline, [SetReturns("counted")])
    assert (result.difference, result.effect) == pytest.approx((280 - 240, 280 - 480))
    headline, note, _ = map(str, what_if_verdict(result))
    assert headline == "The changes save R$200 a day (41.7%)."
    assert "R$480 a day for the baseline, and R$280 for the what-if" in note


def test_a_contract_that_gets_too_dear_is_left():
    network = replace(
        make_network(TRIANGLE, [("A", "B", 9_000)]), rates=(ContractedPrice("A", "B", "truck", 90),)
    )
    assert run_what_if(planned(network), [ScaleContracts(1.1)]).effect == pytest.approx(9)
    assert run_what_if(planned(network), [ScaleContracts(2)]).effect == pytest.approx(140 - 90)


def test_a_sweep_of_the_carreta_multiplies_each_of_its_prices():
    fleet = Fleet((VehicleType("carreta", 24_000, 7, None, 600, 6), VehicleType("van", 1_500, 2)))
    rates = ContractedPrice("A", "B", "carreta", 900), ContractedPrice("A", "B", "van", 150)
    network = replace(make_network(TRIANGLE, [("A", "B", 9_000)], fleet=fleet), rates=rates)
    doubled = varied(Scenario(network), "carreta-cost", 2).network
    assert doubled.fleet["carreta"] == VehicleType("carreta", 24_000, 14, None, 1_200, 12)
    assert [rate.cost for rate in doubled.rates] == [1_800, 150]


def test_a_replan_of_the_same_month_starts_from_the_vehicles_that_were_chosen():
    network = replace(large_network(20, 3, 120), fleet=antt.FLEET)
    first = plan_loads(planned(network, returns="counted"), Search(Budget(iterations=20_000)))
    again = replan(first, first.as_earlier(), 1e9, Search(Budget(iterations=1)))
    assert not again.reroutes and again.plan.cost <= first.load_plan.cost + 0.01
