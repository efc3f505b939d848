"""Advice claims only what its own plans bear out."""

from dataclasses import replace

import pytest

from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading import solve_loads
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ContractedPrice, VehicleType
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies import changes as c
from hubnet_core.studies.hub_advice.busy_hubs import transfer_points
from hubnet_core.studies.hub_advice.hub_counts import cost_by_count
from hubnet_core.studies.hub_advice.hub_search import HubSearch
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.verdicts import ANYWHERE, hub_advice, what_if_verdict
from hubnet_core.studies.what_if import run_what_if
from tests.studies.support import QUICK, in_a_row, planned
from tests.support import make_network

THESIS = LoadSettings(lanes="listed", transfer_at="any", max_transfers=None)


def said(result):
    return " ".join(map(str, what_if_verdict(result)))


@pytest.mark.parametrize("lanes", ["listed", "generated"])
def test_no_advice_closes_a_hub_that_still_transfers_freight(lanes):
    network, rules = load_sample("worked_example"), replace(THESIS, lanes=lanes)
    advised = refine_hubs(Scenario(network, Settings(loads=rules, budget=Budget(iterations=300))))
    for option in advised.comparison.options:
        assert transfer_points(option.plan) & {*network.todays_hubs} <= {*option.plan.hubs}
        assert option.fixed_cost == 500 * len(option.plan.hubs)
    assert advised.loads_current and ANYWHERE in hub_advice(advised.comparison, network, rules)


def test_a_what_if_says_when_a_closed_hub_still_transfers():
    result = run_what_if(plan_loads(in_a_row(transfer_at="any")), [c.CloseHub("B")])
    assert "Freight still changes vehicle at B" in said(result)
    assert "still changes" not in said(run_what_if(plan_loads(in_a_row()), [c.CloseHub("B")]))


def test_more_hubs_never_read_dearer_than_a_smaller_set_with_idle_ones():
    scenario = planned().with_settings(budget=QUICK, hubs=replace(planned().settings.hubs, hub_cost=4_000))
    comparison = refine_hubs(scenario, one_month=True).comparison
    found = HubSearch(scenario, [scenario.month])
    found.look_closely([frozenset("DEFG"), frozenset("DEFGHI")], Search(Budget(iterations=1)))
    for curve in (comparison.by_count, cost_by_count(found, comparison)):
        known = [*curve, *((option.plan.hubs, option.mean_cost) for option in comparison.options)]
        for hubs, cost in curve:
            assert all(
                cost <= other + 4_000 * (len(hubs) - len(few)) + 1e-6
                for few, other in known
                if len(few) <= len(hubs)
            )


def test_stops_open_no_lane_to_a_trip_that_makes_none():
    """B is no hub, and no freight goes from A to it, so no lane is generated there."""
    km = [[0, 100, 1000], [100, 0, 900], [1000, 900, 0]]
    network = make_network(km, [("A", "C", 1000), ("B", "C", 1000)])
    for stops in (0, 1):
        rules = LoadSettings(transfer_at="any", stops=stops, stop_cost=5_000)
        assert solve_loads(network, network.demand(), (), rules, Search(Budget(iterations=500))).cost == 1900


def test_contracted_prices_are_said_to_stay_only_if_they_do():
    scenario = in_a_row()
    network = replace(scenario.network, rates=(ContractedPrice("A", "B", "truck", 250),))
    baseline, dearer = (
        plan_loads(replace(scenario, network=network)),
        c.SetVehicle(VehicleType("truck", 12_000, 1.1)),
    )
    assert "stay as they are" in said(run_what_if(baseline, [dearer]))
    assert "Contracted prices stay" not in said(run_what_if(baseline, [dearer, c.ScaleContracts(1.1)]))


def test_one_change_raises_every_types_price_per_km():
    result = run_what_if(planned(), [c.ScaleVehiclePrices(1.1)])
    assert result.effect == pytest.approx(0.1 * planned().load_plan.cost) and result.margin == 0
    fleet = replace(
        planned().network.fleet,
        types=(VehicleType("own", 30_000, 2, None, 100, 1), VehicleType("hired", 9, 3, None, 0, 0)),
    )
    scenario = replace(planned(), network=replace(planned().network, fleet=fleet))
    for per_trip, charge in ((False, 100), (True, 150)):
        own, hired = c.ScaleVehiclePrices(1.5, per_trip).apply(scenario).network.fleet.types
        assert (own.cost_per_km, own.cost_per_trip, own.empty_per_km, hired.empty_per_km) == (
            3,
            charge,
            1.5,
            0,
        )
