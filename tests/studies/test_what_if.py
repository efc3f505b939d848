"""A what-if shows the effect of its changes, and not that of the search."""

from dataclasses import replace

import pytest

from benchmarks.networks import CARRIERS_RULES, dense_carrier
from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.network import CARRETA, RODOTREM, TRUCK, Fleet, Terminal, VehicleType
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.store import Store
from hubnet_core.studies import changes as c
from hubnet_core.studies.compare import LaneChange, lane_changes, vehicle_counts
from hubnet_core.studies.running.pricing import TOO_SHORT
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.verdicts import what_if_verdict
from hubnet_core.studies.what_if import WhatIf, run_what_if
from tests.studies.support import planned
from tests.support import make_network


def changed_lanes(result):
    return lane_changes(vehicle_counts(result.baseline.load_plan), vehicle_counts(result.run.plan))


def all_direct():
    """A baseline that any search would improve."""
    baseline = planned()
    direct = {key: key[:2] for key in baseline.load_plan.paths}
    return baseline.with_load_plan(carried_over(baseline, direct))


@pytest.mark.parametrize("changes", [[], [c.ScaleDemand(1.0)], [c.OpenHub("D"), c.CloseHub("D")]])
def test_no_change_makes_no_difference_even_to_a_poor_baseline(changes):
    result = run_what_if(all_direct(), changes)
    assert (result.difference, result.effect, changed_lanes(result)) == (0, 0, ())
    assert result.scenario.load_plan == result.baseline.load_plan
    assert result.scenario.loads_current and not result.too_small_to_trust


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "change",
    [
        c.SetTransfers("hubs", 2, 5.0),
        c.SetTransfers("hubs", None, 5.0),
        c.SetTransfers("any", 1, 5.0),
        c.SetTransfers("hubs", 1, 0.0),
        c.AllowLane("A", "B"),
        c.SetVehicle(VehicleType("van", 3000, 0.5)),
        c.SetVehicle(VehicleType("carreta", 24_000, 1.3)),
        c.SetVehicle(RODOTREM),
        c.SetVehicle(VehicleType("vanderleia", 26_000, 3.0)),
        c.OpenHub("D"),
    ],
    ids=lambda change: str(change.describe()),
)
def test_relaxing_a_rule_never_costs_more(change, seed):
    baseline = planned(seed, max_transfers=1, handling_cost=5.0, forbidden_lanes=(("A", "B"),))
    result = run_what_if(baseline, [change], Search(Budget(iterations=30, seed=seed)))
    hub_cost = result.scenario.fixed_cost - baseline.fixed_cost
    assert result.difference - hub_cost <= 1e-6
    assert result.effect - hub_cost <= 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_tightening_a_rule_is_never_shown_as_a_saving(seed):
    baseline = planned(seed, iterations=1)
    result = run_what_if(
        baseline, [c.ForbidLane(*baseline.load_plan.trips[0].lane)], Search(Budget(iterations=500))
    )
    assert result.run.searched and result.effect >= -1e-6


def test_what_the_extra_search_saves_is_not_called_an_effect():
    hardly_dearer = VehicleType("carreta", CARRETA.capacity_kg, CARRETA.cost_per_km + 0.0001)
    result = run_what_if(all_direct(), [c.SetVehicle(hardly_dearer)])
    assert result.difference < -0.1 * result.baseline.total_cost
    assert result.effect == pytest.approx(0, abs=5)
    assert result.too_small_to_trust


def test_closing_a_hub_that_nothing_uses_saves_exactly_its_fixed_cost():
    result = run_what_if(all_direct(), [c.CloseHub("B")])
    assert (result.effect, changed_lanes(result), result.scenario.load_hubs) == (
        pytest.approx(-500),
        (),
        ("A", "C"),
    )


def test_a_large_effect_is_trusted():
    result = run_what_if(planned(), [c.ScaleDemand(2.0)])
    assert result.effect > 0.2 * result.baseline.total_cost and not result.too_small_to_trust


@pytest.mark.parametrize(
    "changes",
    [
        [c.CloseHub("A"), c.CloseHub("B"), c.CloseHub("C")],
        [c.AddTerminal(Terminal("N", lat=-21, lon=-46), "A", 1.0, takes_over=True), c.OpenHub("N")],
        [c.SetVehicle(RODOTREM)],
        [c.RemoveVehicle("carreta")],
        [c.ScaleDemand(0.0)],
        [c.SetTransfers("hubs", 0)],
    ],
)
def test_the_plan_is_valid_for_the_changed_scenario(changes):
    result = run_what_if(planned(), changes, Search(Budget(iterations=200)))
    scenario = result.scenario
    loading.validate_plan(scenario.load_plan, scenario.network, scenario.demand, scenario.settings.loads)
    assert scenario.loads_current and result.origin == c.Origin("Base", tuple(changes))


def test_stop_before_the_search_still_gives_a_plan():
    search = Search()
    search.stop()
    assert run_what_if(planned(), [c.CloseHub("A")], search).scenario.loads_current


def test_a_baseline_that_is_out_of_date_is_refused():
    with pytest.raises(HubnetError, match="up to date"):
        run_what_if(planned().with_settings(days=2), [])


def test_lanes_are_added_dropped_or_resized():
    before = {
        ("A", "B", "truck"): 1,
        ("B", "C", "truck"): 2,
        ("C", "A", "carreta"): 1,
        ("A", "C", "truck"): 0,
    }
    after = {("A", "B", "carreta"): 1, ("B", "A", "truck"): 1, ("C", "A", "carreta"): 1}
    assert {change.kind: change for change in lane_changes(before, after)} == {
        "added": LaneChange("B", "A", {}, {"truck": 1}),
        "dropped": LaneChange("B", "C", {"truck": 2}, {}),
        "resized": LaneChange("A", "B", {"truck": 1}, {"carreta": 1}),
    }
    assert len(lane_changes(before, after)) == 3


@pytest.mark.parametrize(
    ("fleet", "m3_per_tonne", "offered"),
    [
        (Fleet(), 0, RODOTREM),
        (
            Fleet((replace(TRUCK, capacity_m3=50), replace(CARRETA, capacity_m3=100))),
            4.4,
            VehicleType("baú", 24_000, 2.2, 150),
        ),
    ],
)
def test_a_vehicle_on_offer_leaves_heavy_loads_split_as_they_were(fleet, m3_per_tonne, offered):
    tonnes = {"AC": 25 if not m3_per_tonne else 23.5, "AB": 10, "BC": 10}
    loads = [(*pair, 1000 * weight, m3_per_tonne * weight) for pair, weight in tonnes.items()]
    network = make_network([[0, 800, 1000], [800, 0, 800], [1000, 800, 0]], loads, "B", fleet)
    baseline = plan_loads(Scenario(network, Settings(hub_source="today", budget=Budget(iterations=300))))
    result = run_what_if(baseline, [c.SetVehicle(offered)])
    assert (baseline.load_plan.cost, result.run.plan.cost) == (3000, 3000)
    assert Store().open(Store().save(replace(result.scenario, name="Offer")).id).scenario.loads_current


def test_the_margin_is_measured_and_shrinks_with_the_search():
    short, long = (
        run_what_if(planned(), [c.CloseHub("A")], Search(Budget(iterations=moves))) for moves in (10, 20_000)
    )
    assert long.margin < short.margin / 3 and abs(short.effect - long.effect) <= short.margin


def headline(result):
    return str(what_if_verdict(result)[0])


@pytest.mark.parametrize("stops", [0, 2])
def test_searches_too_short_to_move_give_no_margin_and_ask_for_a_longer_one(stops):
    rules = replace(CARRIERS_RULES, stops=stops)
    settings = Settings(hub_source="today", loads=rules, budget=Budget(iterations=10))
    result = run_what_if(plan_loads(Scenario(dense_carrier(12, 0), settings)), [c.ScaleDemand(1.4)])
    assert result.run.margin is None and result.needs_longer_search and not result.too_small_to_trust
    assert "seem to cost" in headline(result) and "give or take" not in headline(result)
    assert TOO_SHORT in what_if_verdict(result)


def test_a_large_effect_inside_a_wide_margin_keeps_its_sign_and_is_not_called_small():
    result = run_what_if(planned(), [c.ScaleDemand(0.7)])
    wide = WhatIf.of(result.baseline, replace(result.run, margin=2 * abs(result.effect)))
    assert wide.needs_longer_search and not wide.too_small_to_trust
    assert "seem to save" in headline(wide) and "small" not in headline(wide)


@pytest.mark.parametrize("rules", [{}, {"stops": 2, "stop_cost": 0, "returns": "counted"}])
def test_raising_every_price_alike_is_arithmetic_and_has_no_margin(rules):
    baseline = planned(1, 500, **rules)
    dearer = (replace(kind, cost_per_km=1.1 * kind.cost_per_km) for kind in baseline.network.fleet.types)
    result = run_what_if(baseline, [c.SetVehicle(kind) for kind in dearer])
    assert result.effect == pytest.approx(0.1 * baseline.load_plan.cost) and result.margin == 0
    assert not result.run.searched and "give or take" not in headline(result)


def test_after_stop_there_is_no_margin():
    search = Search()
    search.stop()
    result = run_what_if(planned(), [c.CloseHub("A")], search)
    assert (result.margin, result.too_small_to_trust, result.needs_longer_search) == (0, False, False)
    assert "give or take" not in headline(result)


def test_a_cheaper_baseline_is_offered_and_taking_it_leaves_the_effect():
    result = run_what_if(all_direct(), [c.ScaleDemand(1.1)])
    taken = result.on_cheaper_baseline()
    assert taken.baseline.loads_current and taken.baseline.total_cost < 0.9 * all_direct().total_cost
    assert taken.difference == taken.effect == pytest.approx(result.effect)
    assert (
        "A baseline plan was found" in str(what_if_verdict(result)[-1]) and len(what_if_verdict(taken)) == 2
    )
