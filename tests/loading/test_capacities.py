"""Limits on vehicles and docks: by hand, and against brute force. HUBNET_BRUTE_SEEDS tries more cases."""

import os
from dataclasses import replace

import numpy as np
import pytest

from hubnet_core import HubnetError, LoadSettings
from hubnet_core.loading import NoPath, evaluate, price_paths, validate_plan
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.plan import Line
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.rotations import rotate, rotations_of
from hubnet_core.loading.trip_search.annealing import Annealer, Heat
from hubnet_core.loading.trip_search.snapshots import Snapshots
from hubnet_core.network import CARRETA, TRUCK, Fleet
from hubnet_core.search import Budget, Search
from hubnet_core.system.compiled import new_random
from hubnet_core.timetable import HOUR, ScheduledLine
from tests.limited import SPOT, feeding, shuttle, with_available, with_terminal
from tests.loading.brute_force_limits import fewest_vehicles, limited_case, optimum_within_limits
from tests.loading.test_clock import CLOCK, solve
from tests.support import make_network

SEEDS = range(int(os.environ.get("HUBNET_BRUTE_SEEDS", "4")))


def needed(plan, network, settings=CLOCK):
    return {name: count for name, count in rotations_of(plan, network, settings).needed.items() if count}


def rotated(network, settings, *trips):
    lines = [Line("truck", tuple(calls), (), round(HOUR * departs)) for calls, departs in trips]
    return rotate(lines, network, settings, Clock(network, settings))


@pytest.mark.parametrize(
    ("back", "turn", "vehicles"),
    [(20, 2, 2), (3, 2, 1), (2.5, 2, 2), (13, 2, 1), (13.5, 2, 2), (3, 7, 2), (8, 7, 1)],
)
def test_one_vehicle_drives_out_and_back_only_if_both_turns_fit(back, turn, vehicles):
    """Five hours each way, out at 20:00."""
    found = rotated(shuttle(), replace(CLOCK, turn_hours=turn), ("AB", 20), ("BA", back))
    assert found.needed["truck"] == vehicles and [each.trip for each in found.onward.values()] == [1, 0]


@pytest.mark.parametrize(("km", "vehicles"), [(300, 1), (600, 1), (601, 2), (1_260, 4)])
def test_the_empty_way_back_takes_its_hours_and_rests(km, vehicles):
    found = rotated(shuttle(km), CLOCK, ("AB", 20))
    assert found.needed["truck"] == vehicles and found.onward[0].empty_km == km


def test_slower_listed_hours_hold_for_an_empty_move():
    network = replace(shuttle(), hours=np.array([[0, 5], [12, 0]]))
    assert rotated(network, CLOCK, ("AB", 20)).needed["truck"] == 2


def test_a_vehicle_with_no_road_back_is_stranded():
    network = make_network([[0, 300], [np.inf, 0]], [("A", "B", 9)])
    assert rotated(network, CLOCK, ("AB", 20)).onward[0].empty_km == np.inf


@pytest.mark.parametrize("seed", range(30))
def test_rotations_agree_with_every_order(seed):
    (network, settings), random = limited_case(seed), np.random.default_rng(seed)
    trips = [(random.permutation(4)[: random.integers(2, 5)], random.integers(48) / 2) for _ in range(6)]
    network = replace(network, fleet=Fleet())
    named = [([network.ids[call] for call in calls], departs) for calls, departs in trips]
    assert rotated(network, settings, *named).needed["truck"] == fewest_vehicles(network, settings, trips)


def test_a_single_vehicle_gets_times_at_which_it_can_drive_both_ways():
    network = with_available(shuttle(), truck=1, carreta=0)
    plan = solve(network, CLOCK)
    assert needed(plan, network) == {"truck": 1} and plan.cost == 600
    assert all(trip.departs % 30 == 0 for trip in plan.trips)


def test_own_vehicles_go_where_they_save_most_and_hired_ones_take_the_rest():
    table = [[0, 300, 60], [300, 0, 340], [60, 340, 0]]
    network = make_network(table, [("A", "B", 9_000), ("A", "C", 9_000)], fleet=Fleet((TRUCK, SPOT)))
    network, rules = with_available(network, truck=1), replace(CLOCK, turn_hours=8)
    assert {trip.end: trip.vehicle_type for trip in solve(network, rules).trips} == {
        "B": "truck",
        "C": "spot",
    }
    assert solve(network, replace(rules, limits=False)).cost == solve(network, LoadSettings()).cost == 360


@pytest.mark.parametrize("rules", [LoadSettings(), CLOCK, LoadSettings(stops=1, stop_cost=900)])
@pytest.mark.parametrize(
    ("most", "direct"), [(None, []), (5_000, []), (4_999, ["B"]), (2_999, ["D"]), (0, ["B", "D"])]
)
def test_a_full_dock_sends_the_freight_direct_that_costs_least(rules, most, direct):
    plan = solve(with_terminal(feeding(), "A", max_transfer_kg=most), rules, 2_000)
    assert [
        e.origin for e in plan.routes if e.destination == "C" != e.origin != "A" and not e.transfers
    ] == direct
    assert plan.lower_bound is None or plan.lower_bound <= solve(feeding(), rules).cost


def test_a_yard_that_takes_only_trucks_gets_two_of_them():
    network = with_terminal(shuttle(kg=20_000), "B", largest_vehicle="truck")
    with pytest.raises(NoPath, match=r"B takes nothing larger than truck.*Split loads above 12,000 kg"):
        solve(network, LoadSettings())
    assert solve(network, LoadSettings(split_above=12_000)).vehicle_counts == {"truck": 4, "carreta": 0}


def test_limits_that_cannot_be_kept_say_what_to_raise():
    network = with_available(replace(shuttle(1_260), fleet=Fleet((TRUCK,))), truck=1)
    with pytest.raises(NoPath, match="raise truck from 1 to 4"):
        solve(network, CLOCK)
    closed = LoadSettings(forbidden_lanes=(("B", "C"), ("D", "C")))
    with pytest.raises(NoPath, match=r"raise the transfer capacity of A from 1\.0 to 5\.0 t a day"):
        solve(with_terminal(feeding(), "A", max_transfer_kg=1_000), closed)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (LoadSettings("tabu"), "tabu method cannot keep limits"),
        (LoadSettings(variation=0.3), "varying days cannot be combined with limits"),
        (
            LoadSettings(kept_lines=(ScheduledLine("K", ("A", "B"), "carreta"),)),
            "K cannot run. Its vehicle is too large",
        ),
    ],
)
def test_what_cannot_keep_the_limits_is_refused_until_they_are_off(rules, words):
    network = with_terminal(shuttle(), "B", largest_vehicle="truck")
    with pytest.raises(HubnetError, match=words):
        solve(network, rules)
    assert solve(network, replace(rules, limits=False), 5).trips


@pytest.mark.parametrize(
    ("limited", "breach", "fault"),
    [
        (with_available(feeding(), truck=1), ("vehicles", ("truck",)), "more of truck"),
        (with_terminal(feeding(), "A", max_transfer_kg=4_000), ("dock", ("A",), 1_000), "A transfers more"),
        (with_terminal(feeding(), "C", largest_vehicle="truck"), ("too_large", ("C",), 1), "too large for C"),
    ],
)
def test_the_evaluator_and_the_validator_find_each_breach_and_a_start_is_mended(limited, breach, fault):
    free, demand = solve(feeding(), CLOCK), limited.demand()
    lines = [line._replace(vehicle_type=CARRETA.name) if "C" in line.calls else line for line in free.lines]
    found = evaluate(lines, limited, demand, CLOCK)
    assert [each[: len(breach)] for each in found.breaches] == [breach]
    with pytest.raises(HubnetError, match=fault):
        validate_plan(found.plan, limited, demand, CLOCK)
    assert not evaluate(
        price_paths(limited, demand, "A", CLOCK, found.plan).lines, limited, demand, CLOCK
    ).breaches


@pytest.mark.parametrize("seed", SEEDS)
def test_small_cases_agree_with_brute_force(seed):
    network, settings = limited_case(seed)
    plan = solve(network, settings, 160_000)
    assert plan.cost == pytest.approx(optimum := optimum_within_limits(network, settings, plan.cost + 1))
    assert (plan.lower_bound or 0.0) <= optimum + 1e-6
    for kind in (kind for kind in network.fleet.types if kind.empty_per_km):
        own = [
            ([*map(network.index, e.calls)], e.departs / HOUR)
            for e in plan.trips
            if e.vehicle_type == kind.name
        ]
        assert needed(plan, network, settings).get(kind.name, 0) == fewest_vehicles(network, settings, own)


@pytest.mark.parametrize("seed", range(6))
def test_the_searchs_own_count_of_what_is_over_stays_true(seed):
    random = np.random.default_rng(seed)
    spots, ids = random.uniform(0, 700, (8, 2)), "ABCDEFGH"
    loads = [(a, b, random.integers(200, 6_000)) for a in ids for b in ids if a != b]
    free = make_network(np.linalg.norm(spots[:, None] - spots, axis=2), loads, "AB")
    network = with_terminal(with_available(free, truck=2, carreta=3), "A", max_transfer_kg=5_000)
    rules = replace(CLOCK, stops=seed % 3, returns="counted" if seed % 2 else "apart")
    problem = build_problem(network, network.demand(), "AB", rules)
    snapshots = Snapshots(problem)
    annealer = Annealer(problem, snapshots.data, None, new_random(seed))
    start = annealer.completed(snapshots.of_lines(solve(free, rules, 5).lines))
    best, _ = annealer.anneal(start, Heat(300.0, 10.0, 1.0), Search(Budget(iterations=5_000)), lambda _: None)
    over = evaluate(snapshots.lines(best), network, network.demand(), rules).breaches
    assert 0 < best.excess < start.excess
    assert best.excess == pytest.approx(sum(e.amount / (24_000 if e.kind == "dock" else 1) for e in over))
