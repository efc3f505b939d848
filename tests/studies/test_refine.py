"""Hub sets priced in vehicles."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.networks import large_network
from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.inputs import read_network
from hubnet_core.loading import price_paths, solve
from hubnet_core.loading.lane_search import solve as lane_solve
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Demand
from hubnet_core.outputs.export import scenario_files
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies.hub_advice.hub_moves import keeps_rules, neighbours, paths_moved
from hubnet_core.studies.hub_advice.hub_search import explore_hubs
from hubnet_core.studies.hub_advice.refine import (
    compare_with_today,
    plan_and_check,
    refine_hubs,
    transfer_trade_off,
)
from hubnet_core.studies.hub_advice.sweep import sweep
from hubnet_core.studies.running.pricing import search_afresh
from hubnet_core.studies.running.stages import plan_both, plan_loads
from hubnet_core.studies.verdicts import hub_advice
from tests.support import make_network


def small(seed=0, **rules):
    settings = Settings(hubs=HubSettings(**rules), budget=Budget(iterations=300))
    return Scenario(large_network(terminals=8, hubs=3, loads=20, seed=seed), settings)


def totals(scenario):
    return {option.kind: option.total_cost for option in scenario.comparison.options}


@pytest.mark.parametrize("seed", range(3))
def test_the_recommended_set_is_adopted_and_is_never_above_todays(seed):
    refined = refine_hubs(small(seed))
    assert list(totals(refined)) == ["today", "model", "refined"]
    assert refined.total_cost == refined.comparison.recommended.total_cost <= totals(refined)["today"]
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
    assert picked.kind == "picked" and picked.margin is not None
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


def two_regions(**months):
    """Hubs at A and D suit loads within each region's reach. Today's only hub is A."""
    places = np.array([0, 40, 90, 900, 960, 1000])
    network = make_network(abs(places[:, None] - places), [("A", "B", 1)], hubs="A")
    pairs = np.argwhere(~np.eye(6, dtype=bool)).T
    demands = {month: Demand.from_rows(*pairs, np.full(30, kg)) for month, kg in months.items()}
    return Scenario(
        replace(network, months=demands), Settings(next(iter(months)), budget=Budget(iterations=500))
    )


def test_the_advice_is_for_all_months_and_counts_those_that_it_wins():
    # Full vehicles go direct, so in that month a second hub only adds its fixed cost.
    scenario = two_regions(full=24_000, light=2000, lighter=1500)
    alone, together = refine_hubs(scenario, one_month=True).comparison, refine_hubs(scenario).comparison
    assert alone.recommended is alone.today and not alone.today.month_costs
    best = together.recommended
    assert len(best.plan.hubs) == 2 and best.months_below(together.today) == 2
    assert best.total_cost == pytest.approx(together.today.total_cost + 500)
    assert "in 2 of the 3 months" in " ".join(map(str, hub_advice(together, scenario.network)))
    assert {len(hubs) for hubs, _ in together.by_count} >= {1, 2, 3}


def test_hubs_that_leave_an_island_without_one_are_still_recommended():
    far = np.inf
    km = [[0, 50, far, far], [50, 0, far, far], [far, far, 0, 70], [far, far, 70, 0]]
    network = make_network(km, [("A", "B", 900), ("C", "D", 900)], hubs="AC")
    refined = refine_hubs(replace(small(), network=network))
    assert len(refined.load_hubs) == 1 and refined.total_cost == 50 + 70 + 500
    assert (
        refined.loads_current
        and refined.comparison_current
        and "hub_comparison.csv" in scenario_files(refined)
    )


@pytest.mark.parametrize(
    "study", [refine_hubs, transfer_trade_off, partial(plan_and_check, search=Search(Budget(iterations=9)))]
)
def test_a_plan_that_fails_the_validator_is_an_error_and_never_just_no_plan(study, monkeypatch):
    validate = solve.validate_plan

    def faulty(plan, network, demand, settings):
        broken = plan.hubs == network.todays_hubs and settings.max_transfers == 2
        validate(replace(plan, handling_cost=1.0) if broken else plan, network, demand, settings)

    for module in (solve, lane_solve):
        monkeypatch.setattr(module, "validate_plan", faulty)
    with pytest.raises(HubnetError, match="not valid"):
        study(small().with_settings(hub_source="today"))


def stopped():
    search = Search()
    search.stop()
    return search


def test_stop_before_the_search_gives_a_plan_on_todays_hubs_and_no_advice():
    refined = refine_hubs(two_regions(light=2000, lighter=1500), stopped())
    assert refined.loads_current and refined.load_hubs == ("A",) and not refined.comparison.advises
    (said,) = hub_advice(refined.comparison, refined.network)
    assert "too rough for advice" in str(said)


def test_stop_leaves_the_load_plan_in_use_and_charts_no_unsearched_plan():
    planned = plan_both(two_regions(light=2000))
    after = refine_hubs(planned, stopped())
    assert after.loads_current and after.load_plan == planned.load_plan
    assert transfer_trade_off(planned, stopped()) == ()
    points = sweep(planned, search=stopped()).points
    assert {(point.chosen_hubs, point.cost_on_baseline) for point in points} == {(None, None)}


def test_stop_while_bounds_are_proved_keeps_the_measured_advice():
    search = Search(Budget(iterations=500), lambda now: "Proving how" in str(now.stage) and search.stop())
    comparison = refine_hubs(two_regions(light=2000), search).comparison
    assert search.stopped and comparison.advises and len(comparison.recommended.plan.hubs) == 2


def test_the_hubs_in_use_are_priced_on_every_month_of_the_panel():
    scenario = two_regions(light=2000, lighter=1500).with_settings(
        hub_source="picked", picked_hubs=("A", "B", "C")
    )
    _, found = explore_hubs(scenario, ["light", "lighter"], stopped())
    assert frozenset("ABC") in found.ranked()


def test_a_replan_stays_in_use_when_its_hubs_are_recommended():
    first = refine_hubs(two_regions(light=2000, lighter=1500))
    second, hubs = first.with_settings(month="lighter"), first.load_hubs
    direct = price_paths(
        second.network, second.demand, hubs, LoadSettings(), {k: k[:2] for k in first.load_plan.paths}
    )
    replanned = replace(second.with_load_plan(direct), earlier=first.as_earlier())
    advised = refine_hubs(replanned)
    assert advised.load_plan == direct and advised.comparison_current
    assert advised.comparison.recommended.plan.cost < direct.cost


def test_a_hub_more_never_costs_more_than_its_fixed_cost_in_the_chart():
    comparison = refine_hubs(small()).comparison
    best, named = comparison.recommended, {len(option.plan.hubs) for option in comparison.options}
    larger = {len(hubs): cost for hubs, cost in comparison.by_count if len(hubs) > len(best.plan.hubs)}
    assert larger.keys() - named
    for count in larger.keys() - named:
        assert larger[count] <= best.mean_cost + 500 * (count - len(best.plan.hubs)) + 1e-6


def test_the_advice_names_the_hubs_when_there_are_none_today():
    scenario = two_regions(light=2000)
    terminals = tuple(replace(terminal, hub=False) for terminal in scenario.network.terminals)
    refined = refine_hubs(replace(scenario, network=replace(scenario.network, terminals=terminals)))
    assert str(hub_advice(refined.comparison, refined.network)[1]) == f"Hubs: {', '.join(refined.load_hubs)}."


@pytest.mark.parametrize(
    ("todays_extra", "margin", "rules_kept", "recommended", "said"),
    [
        (-1, 50, "both", "today", "no set that was priced costs less"),
        (40, 50, "both", "today", "saves R$40 a day, give or take R$50, which is too little to trust"),
        (60, 50, "both", "picked", "Hubs picked by hand: a saving of R$60 a day"),
        (60, None, "both", "picked", "luck was not measured"),
        (60, 50, "neither", "picked", "None of the sets that were compared keeps your hub rules"),
        (-5, 50, "picked", "picked", "Today's hubs cost R$5 a day less, but break your hub rules"),
        (900, 50, "today", "today", "no set priced within your rules costs less"),
        (900, 50, "today", "today", "Hubs picked by hand cost R$900 a day less, but break your hub rules"),
    ],
)
def test_the_verdict_follows_the_costs_the_luck_and_the_rules(
    todays_extra, margin, rules_kept, recommended, said
):
    network = small().network
    plan = price_paths(network, network.demand(), ["T0"], LoadSettings(), {})
    today = PricedHubs("today", plan, 1000 + todays_extra, rules_kept in ("both", "today"))
    comparison = HubComparison(
        (today, PricedHubs("picked", plan, 1000, rules_kept in ("both", "picked"), margin=margin)), 2
    )
    assert comparison.recommended.kind == recommended
    assert said in " ".join(map(str, hub_advice(comparison, network)))


def test_fresh_starts_leave_the_valley_that_one_anneal_stays_in(shared):
    """On these hubs most single anneals leave Curitiba unused, and end near 163,200. The best is 158,300."""
    network = read_network(shared / "data" / "regional" / "october").network
    scenario = Scenario(network, Settings(days=22, hub_source="today"))
    costs = [search_afresh(scenario, Search(Budget(iterations=40_000, seed=seed))).cost for seed in range(3)]
    assert max(costs) < 161_000
