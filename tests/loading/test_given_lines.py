"""Sheets of lines priced as they stand, and plans that start from them or keep some of them."""

import os
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from hubnet_core import HubnetError, LoadSettings
from hubnet_core.loading import (
    NoPath,
    price_sheet,
    price_today,
    routing_of,
    service_of,
    sheet_of,
    validate_plan,
)
from hubnet_core.network import NextStop, PairDays
from hubnet_core.timetable import ScheduledLine
from tests.loading.test_clock import CLOCK, by_the_hub, solve
from tests.scheduled import RULES, with_todays_lines
from tests.support import make_network

IN, OUT, DIRECT = (ScheduledLine(calls, tuple(calls), "truck") for calls in ("BA", "AC", "BC"))
FREE = replace(by_the_hub(), promises=())


def price(sheet, network=FREE, settings=None, **options):
    plan = price_sheet(sheet, network, network.demand(), settings, **options)
    validate_plan(plan, network, network.demand(), settings or LoadSettings())
    return plan


def broken(plan):
    return [breach[:3] for breach in plan.breaches]


def test_the_scheduled_carrier_costs_what_it_pays(shared):
    network = with_todays_lines(shared)
    paid, daily = (price_today(network, network.demand(), RULES, each) for each in (False, True))
    assert (paid.vehicle_cost, daily.cost) == pytest.approx((152_946.56, 163_870.17), abs=0.005)
    assert paid.breaches == daily.breaches == ()


def test_freight_takes_the_fewest_transfers_unless_the_routing_says_otherwise():
    assert price([IN, OUT, DIRECT]).paths["B", "C", 1] == ("B", "C")
    plan = price([IN, OUT, DIRECT], routing=[NextStop("B", "C", "A")])
    assert plan.paths["B", "C", 1] == ("B", "A", "C")
    assert (plan.cost, plan.breaches, plan.trips[2].routes) == (354, (), ())


def test_nothing_is_hired_for_freight_with_no_room_or_no_way():
    heavy = make_network(FREE.km, [("B", "A", 13_000), ("C", "B", 40)], hubs="A")
    plan = price([IN], heavy)
    assert broken(plan) == [("no_way", ("C", "B"), 40), ("weight", ("B", "A"), 1_000)]
    assert (plan.cost, list(plan.paths)) == (103, [("B", "A", 1)])
    assert price([], heavy).routes == ()


def test_freight_makes_a_transfer_rather_than_overload_a_vehicle_by_a_kg():
    loads = [("B", "C", 12_001), ("B", "A", 100)]
    plan = price(
        [DIRECT, *(e._replace(vehicle_type="carreta") for e in (IN, OUT))], make_network(FREE.km, loads, "A")
    )
    assert plan.breaches == () and plan.paths["B", "C", 1] == ("B", "A", "C")


def test_no_vehicle_is_overloaded_for_a_load_that_may_be_late():
    network = make_network(FREE.km, [("B", "C", 12_001)], "A")
    network, sheet = (
        replace(network, promises=(PairDays("B", "C", 1),)),
        [DIRECT, *(e._replace(vehicle_type="carreta") for e in (IN, OUT))],
    )
    assert broken(price(sheet, network)) == [("weight", ("B", "C"), 1)]
    assert price(sheet, network, LoadSettings(late_cost=9.0)).breaches == ()
    network, rules = replace(network, lines=tuple(sheet[1:])), LoadSettings(as_today=True)
    start = price(sheet[1:], network, rules)
    assert start.breaches == price(sheet, network, rules, start=start).breaches == ()


def test_a_transfer_outside_a_hub_is_a_breach_and_not_a_dead_end():
    assert broken(price([IN, OUT], hubs=())) == [("no_hub", ("A",), 1)]


@pytest.mark.parametrize(
    ("weekdays", "share", "gap"), [((0, 2, 4), 0.6, 2), ((1, 3), 0.4, 3), ((5,), 0.2, 5), (range(6), 1.2, 1)]
)
def test_a_line_that_skips_days_costs_its_share_and_holds_its_longest_gap(weekdays, share, gap):
    network, rules = make_network(FREE.km, [("B", "A", 5_000)]), LoadSettings(returns="counted")
    plan = price([IN._replace(weekdays=tuple(weekdays), cost=200.0)], network, rules)
    assert (plan.vehicle_cost, plan.returns_cost) == pytest.approx((200 * share, 103 * share))
    assert service_of(plan, network, rules).deliveries[0].days == gap
    assert broken(plan) == [("weight", ("B", "A"), 5_000 * gap - 12_000)] * (gap > 2)


def test_a_line_may_have_more_calls_than_any_search_gives_one():
    ids = "ABCDEFG"
    network = make_network(10 * abs(np.arange(7)[:, None] - np.arange(7)), [("A", "G", 9), ("C", "E", 9)])
    plan = price([ScheduledLine("long", tuple(ids), "truck")], network, LoadSettings(stops=3, stop_cost=2))
    assert (plan.cost, broken(plan)) == (70, [("stops", tuple(ids), 2)])


def test_lines_are_judged_at_their_own_times_and_the_others_get_the_best():
    network, early = by_the_hub(), [line._replace(departs=20 * 60) for line in (IN, OUT)]
    assert broken(price(early, network, CLOCK)) == [("late", ("B", "C"), 1)]
    plan = price([early[0], OUT], network, CLOCK)
    assert plan.breaches == () and plan.trips[0].departs == 20 * 60 and plan.trips[1].listed.departs is None


def test_a_plan_that_hides_a_breach_or_a_cost_is_not_valid():
    network = by_the_hub()
    plan = price([IN, OUT], network)
    cheaper = replace(plan, trips=(replace(plan.trips[0], cost=1.0), plan.trips[1]))
    for wrong in replace(plan, breaches=()), cheaper:
        with pytest.raises(HubnetError, match="not valid"):
            validate_plan(wrong, network, network.demand(), LoadSettings())


def test_a_line_with_no_price_is_named():
    with pytest.raises(HubnetError, match=r"Line BA cannot be priced. The fleet has no type van"):
        price([IN._replace(vehicle_type="van")])


def test_a_kept_line_runs_even_empty_and_at_its_own_price():
    idle = ScheduledLine("back", ("C", "B"), "carreta", 2, weekdays=(0, 2), cost=10.0, keep=True)
    network = replace(FREE, lines=(idle, DIRECT._replace(keep=True)))
    plan = solve(network, LoadSettings())
    assert plan.cost == 20 + 177 + 103 + 74
    assert {idle.daily, DIRECT._replace(keep=True)} <= set(sheet_of(plan, network))
    with pytest.raises(HubnetError, match="kept line"):
        validate_plan(solve(FREE, LoadSettings()), network, network.demand(), LoadSettings())


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (LoadSettings(), "Its stops: 1"),
        (LoadSettings(stops=1, forbidden_lanes=(("A", "C"),)), "forbidden lane"),
        (LoadSettings(method="tabu"), "cannot keep lines"),
        (LoadSettings(variation=0.3), "varying days"),
    ],
)
def test_a_kept_line_that_the_rules_forbid_is_refused_with_the_reason(rules, reason):
    network = replace(FREE, lines=(ScheduledLine("L9", ("B", "A", "C"), "truck", keep=True),))
    with pytest.raises(NoPath, match=f"kept line L9 cannot run.*{reason}"):
        solve(network, rules)


@pytest.mark.parametrize(
    "rules", [LoadSettings(), LoadSettings(stops=1, stop_cost=500, one_next_stop=True), CLOCK]
)
def test_a_kept_route_is_followed(rules):
    plan = solve(FREE, replace(rules, kept_routes=(("B", "C", "C"),)))
    assert plan.paths["B", "C", 1] == ("B", "C") != solve(FREE, rules).paths["B", "C", 1]


def test_a_lines_own_price_is_for_that_many_vehicles_alone():
    network = make_network(FREE.km, [("B", "C", 30_000)])
    network = replace(network, lines=(DIRECT._replace(vehicle_type="carreta", cost=50.0),))
    assert sorted(trip.cost for trip in solve(network, LoadSettings()).trips) == [50, 177]


def test_an_edit_moves_only_the_freight_that_it_must(shared):
    network = with_todays_lines(shared)
    plan = solve(network, RULES, 400)
    sheet = sheet_of(plan, network)
    same = price(sheet, network, RULES, start=plan)
    assert (same.method, same.paths, same.breaches) == ("edited", plan.paths, ())
    assert same.cost == pytest.approx(plan.cost)
    assert len({line.name for line in sheet}) == len(sheet) and {"L33", "L34"} <= {
        line.name for line in sheet
    }


def mixed_case(seed):
    random = np.random.default_rng(seed)
    ids, spots = "ABCDEFGH"[: random.integers(4, 9)], random.uniform(0, 600, (8, 2))
    km = np.linalg.norm(spots[: len(ids), None] - spots[: len(ids)], axis=2).round(1)
    heaviest = random.choice([3_000, 9_000, 40_000], len(ids) ** 2, p=[0.6, 0.35, 0.05])
    loads = [
        (*pair, random.integers(5, kg)) for pair, kg in zip(permutations(ids, 2), heaviest, strict=False)
    ]
    network = make_network(km, loads, hubs=ids[: random.integers(1, 4)])
    choices = {
        "clock": (False, True),
        "stops": (0, 0, 1, 2, 3),
        "stop_cost": (0, 30),
        "extra_days": (None, 0, 1, 2),
        "max_detour": (None, None, 1.6),
        "returns": ("apart", "counted"),
        "handling_cost": (0, 8),
        "transfer_at": ("hubs", "any"),
        "max_transfers": (1, 2, None),
        "split_above": (None, 12_000),
        "one_next_stop": (True, True, False),
        "late_cost": (None, None, None, 30.0),
    }
    rules = LoadSettings(**{name: each[random.integers(len(each))] for name, each in choices.items()})
    return replace(network, promises=(PairDays("A", "D", 1),)), rules


@pytest.mark.parametrize("seed", range(int(os.environ.get("HUBNET_RULE_SEEDS", "20"))))
def test_a_plans_own_sheet_reads_back_at_its_cost_and_no_plan_from_it_is_dearer(seed):
    network, rules = mixed_case(seed)
    plan = solve(network, rules, 600)
    routing = routing_of(plan, rules) if rules.one_next_stop else ()
    today = replace(network, lines=sheet_of(plan, network), routing=routing)
    back = price_today(today, today.demand(), rules)
    assert back.breaches == ()
    assert Counter(line[:2] for line in back.lines) == Counter(line[:2] for line in plan.lines)
    if rules.one_next_stop:
        assert back.cost == pytest.approx(plan.cost)
    elif rules.late_cost is None:  # With no sort table, freight may find a way with less handling.
        assert back.cost <= plan.cost + 1e-6
    assert solve(today, rules, 1).judged_cost <= back.judged_cost + 1e-6
