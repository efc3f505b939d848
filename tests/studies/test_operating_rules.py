"""Promises, detours, one next stop and variation hold in every study, and the studies tell of days."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from hubnet_core import loading
from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ONLY_MONTH, PairDays
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures.side_by_side import beside_baseline
from hubnet_core.outputs.figures.studies_tables import months_table, trade_off_table
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.state.comparison import HubComparison, PricedHubs
from hubnet_core.store.encoding import pack, unpack
from hubnet_core.studies import changes as c
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.hub_advice.sweep import sweep
from hubnet_core.studies.hub_advice.transfers import transfer_trade_off
from hubnet_core.studies.monthly.earlier import read_earlier
from hubnet_core.studies.monthly.months import plan_months
from hubnet_core.studies.monthly.replan import trade_off
from hubnet_core.studies.outcome import EXPECTED_COSTS
from hubnet_core.studies.running.pricing import cheapest
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.same_rules import differences
from hubnet_core.studies.verdicts import hub_advice, what_if_verdict
from hubnet_core.studies.what_if import run_what_if
from tests.studies.support import MONTHS, QUICK, in_a_row, random_network
from tests.support import make_network


def scenario_of(network, **rules):
    return Scenario(network, Settings(hub_source="today", loads=LoadSettings(**rules), budget=QUICK))


def with_a_slow_road():
    """From A to C takes 5 days direct, for 400. By B it takes the 2 that are promised, for 600."""
    network = make_network(in_a_row().network.km, [("A", "C", 3000)], "B")
    return scenario_of(
        replace(network, lane_days=(PairDays("A", "C", 5),), promises=(PairDays("A", "C", 2),))
    )


def nearly_full(**rules):
    """By B, two trucks are 98% full. That saves a truck on the mean day, and costs more when days vary."""
    km = [[0, 300, 30], [300, 0, 300], [30, 300, 0]]
    return scenario_of(make_network(km, [("A", "B", 8800), ("B", "C", 8800), ("A", "C", 3000)], "B"), **rules)


@pytest.mark.parametrize("change", [c.SetRules(extra_days=0), c.SetRules(max_detour=1.2)])
def test_a_what_if_gives_its_effect_on_days_beside_that_on_cost(change):
    result = run_what_if(plan_loads(in_a_row()), [change])
    assert result.effect == 400
    assert str(what_if_verdict(result)[1]) == "Mean days to deliver: 1.00 instead of 1.33."
    pairs = beside_baseline(Checked.of(result.baseline), Checked.of(result.scenario)).pairs
    assert {str(pair.label): pair.difference for pair in pairs}["Tonnes in 1 day (%)"] == 33.3


def test_a_looser_promise_is_searched_and_a_tighter_one_that_is_kept_is_not():
    assert run_what_if(plan_loads(in_a_row(extra_days=0)), [c.SetRules(extra_days=None)]).effect == -400
    assert not run_what_if(
        plan_loads(in_a_row()), [c.SetRules(extra_days=1, one_next_stop=True)]
    ).run.searched
    assert run_what_if(plan_loads(with_a_slow_road()), [c.SetRules(drops_promises=True)]).effect == -200


def test_a_hub_that_is_saved_by_breaking_a_promise_shows_the_late_load():
    result = run_what_if(plan_loads(with_a_slow_road()), [c.CloseHub("B")])
    assert result.effect == -700
    assert str(what_if_verdict(result)[1]).endswith("Late loads: 1 instead of 0.")
    plans = result.baseline.load_plan, result.run.plan
    options = PricedHubs("today", plans[0], 500), PricedHubs("refined", plans[1], 0, margin=0)
    advice = hub_advice(HubComparison(options, 2), result.baseline.network, result.baseline.settings.loads)
    assert str(advice[-1]).endswith("Late loads: 1 instead of 0.")


def test_a_late_plan_is_not_lent_to_a_transfer_limit_that_can_keep_the_promise():
    assert [plan.cost for _, plan in transfer_trade_off(with_a_slow_road())] == [400, 600, 600, 600]


def test_a_change_of_rules_touches_only_those_that_it_names():
    old = LoadSettings(extra_days=1, one_next_stop=True)
    change = c.SetRules.between(old, replace(old, extra_days=None, variation=0.4))
    assert (
        str(change.describe()) == "Extra days beyond a direct trip: no limit; Variation from day to day: 40%"
    )
    changed = change.apply(in_a_row().with_settings(loads=old)).settings.loads
    assert changed == LoadSettings(one_next_stop=True, variation=0.4)
    origin = c.Origin("Base", (change, c.SetRules(one_next_stop=False, variation="auto")))
    assert unpack(c.Origin, pack(origin)) == origin
    with pytest.raises(HubnetError, match="at least 1"):
        c.SetRules(max_detour=0.5)


def test_scaled_freight_is_scaled_on_each_date_too():
    first, scenario = date(2024, 1, 2).toordinal(), in_a_row()
    dated = Shipments.from_rows(
        [first, first + 1, first, first], [0, 0, 0, 1], [1, 1, 2, 2], [1e3, 2e3, 3e3, 3e3]
    )
    scenario = replace(scenario, network=replace(scenario.network, dated={ONLY_MONTH: dated}))
    network = c.ScaleDemand(2, ("A",), direction="from").apply(scenario).network
    assert np.bincount(network.dated[ONLY_MONTH].origin, network.dated[ONLY_MONTH].weight_kg).tolist() == [
        12e3,
        3e3,
    ]


def test_an_earlier_plans_files_give_its_promises_and_rules():
    scenario = with_a_slow_road().with_settings(loads=LoadSettings(extra_days=1, one_next_stop=True))
    rules = read_earlier(scenario_files(plan_loads(scenario), "standard", Translator())).rules
    assert rules == scenario.rules
    assert [str(each).partition(":")[0] for each in differences(rules, in_a_row().rules)] == [
        "Extra days beyond a direct trip",
        "One next stop per destination",
        "Pairs with a promise of their own",
        "Lanes with listed days",
    ]


def test_where_days_vary_the_cheapest_plan_is_that_of_least_expected_cost():
    scenario = nearly_full(variation=0.4)
    paths = {(*pair, 1): tuple(pair) for pair in ("AB", "BC", "AC")}
    by_b, direct = (
        carried_over(scenario, paths | {("A", "C", 1): tuple("ABC")}),
        carried_over(scenario, paths),
    )
    assert by_b.cost < direct.cost and cheapest(by_b, direct) is direct
    options = PricedHubs("today", by_b, 0), PricedHubs("refined", direct, 0, margin=0)
    assert HubComparison(options, 2).recommended.plan is direct
    assert hub_advice(HubComparison(options, 2), scenario.network)[-1] == EXPECTED_COSTS
    result = trade_off(scenario, scenario.with_load_plan(by_b).as_earlier(), 0.0)
    assert trade_off_table(result)["expected_cost"][0] == pytest.approx(direct.expected_cost)


def test_switching_variation_is_measured_in_expected_cost_both_ways():
    on = run_what_if(plan_loads(nearly_full()), [c.SetRules(variation=0.4)])
    off = run_what_if(on.scenario, [c.SetRules(variation=0.0)])
    assert on.difference == 30 == -off.difference
    assert on.effect < 0 and off.effect == pytest.approx(-on.effect)
    assert "over varying days in both" in str(what_if_verdict(on)[1])


def test_advice_sweeps_and_months_keep_every_rule_and_give_expected_costs():
    rules = LoadSettings(extra_days=0, max_detour=1.6, one_next_stop=True, variation=0.3)
    settings = Settings(month=MONTHS[0], hub_source="today", loads=rules, budget=Budget(iterations=5))
    scenario = Scenario(random_network(size=4), settings)
    advised = refine_hubs(scenario, one_month=True).comparison
    swept, months = sweep(scenario, ["hub-cost"], [1.0]), plan_months(scenario)
    for plan in (*(each.plan for each in advised.options), swept.baseline_plan, *months.plans.values()):
        service = loading.service_of(plan, scenario.network, rules)
        assert not service.late and all(each.route.km <= 1.6 * each.direct_km for each in service.deliveries)
    assert advised.today.mean_cost == advised.today.plan.expected_cost + 1500
    assert swept.points[0].cost_on_baseline == swept.baseline_plan.expected_cost + 1500
    expected = [plan.expected_cost for plan in months.plans.values()]
    assert list(months_table(scenario, months)["expected_cost"]) == expected
