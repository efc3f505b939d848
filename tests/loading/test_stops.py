"""Trips with stops, against brute force and cases worked by hand."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from benchmarks.networks import EVERY_RULE, dense_carrier
from hubnet_core.errors import HubnetError
from hubnet_core.inputs import read_network
from hubnet_core.loading import loads, price_paths, service_of, solve_loads, validate_plan
from hubnet_core.loading.bound.legs import WIDEST_GAP, bound_by_legs
from hubnet_core.loading.checking.validation import BeyondLimits
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.network import PairDays
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import BULKY_FLEET, with_drawn_prices
from tests.loading.brute_force_stops import optimum_with_stops
from tests.loading.test_path_rules import crowded
from tests.support import make_network

RULES = {
    "one stop": {"stops": 1},
    "three stops": {"stops": 3, "stop_cost": 0},
    "volume": {},
    "prices": {"handling_cost": 3},
    "days and detours": {"extra_days": 1, "max_detour": 1.7, "km_per_day": 400},
    "one next stop": {"one_next_stop": True},
    "returns": {"returns": "counted"},
    "forbidden lanes": {"forbidden_lanes": (("A", "B"), ("C", "A"))},
    "listed days": {"extra_days": 1, "km_per_day": 400},
    "every rule": {"extra_days": 1, "one_next_stop": True, "returns": "counted", "handling_cost": 3},
}
ROW = [[0, 100, 200, 300], [100, 0, 100, 200], [200, 100, 0, 100], [300, 200, 100, 0]]
ONE_STOP = LoadSettings(stops=1, stop_cost=10)


def case(rule, seed):
    """Distances that are neither symmetric nor quite those of a map."""
    random = np.random.default_rng([seed, list(RULES).index(rule)])
    places = random.uniform(0, 600, (5, 2))
    km = (np.linalg.norm(places[:, None] - places, axis=2) * random.uniform(1, 1.4, (5, 5))).round()
    pairs = [
        pair for pair in permutations("ABCDE", 2) if pair not in RULES["forbidden lanes"]["forbidden_lanes"]
    ]
    freight = [
        (*pair, random.integers(500, 13_000), random.uniform(1, 45)) for pair in random.permutation(pairs)[:4]
    ]
    network = make_network(km, freight, hubs="A", fleet=BULKY_FLEET if rule == "volume" else None)
    if rule in ("listed days", "every rule"):
        listed = (PairDays(*pair, int(random.integers(1, 4))) for pair in pairs if random.random() < 0.4)
        network = replace(network, lane_days=tuple(listed))
    settings = LoadSettings(**{"stops": 2, "stop_cost": 20, "max_transfers": 1} | RULES[rule])
    return with_drawn_prices(network, random) if rule == "prices" else network, settings


def solve(network, settings, iterations=6_000, **options):
    search = Search(Budget(iterations=iterations))
    return solve_loads(
        network, network.demand(), network.todays_hubs, settings, search, bound=False, **options
    )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_optimum(rule, seed):
    network, settings = case(rule, seed)
    plan = solve(network, settings)
    assert (plan.cost, plan.lower_bound) == (pytest.approx(optimum_with_stops(network, settings)), None)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_never_above_the_optimum(rule, seed):
    network, settings = case(rule, seed)
    problem = build_problem(network, network.demand(), network.todays_hubs, settings)
    optimum = optimum_with_stops(network, settings)
    assert 0 < bound_by_legs(problem, 1.1 * optimum, Search(Budget(iterations=300))) <= optimum + 1e-6


def test_a_bound_is_shown_only_if_it_is_near():
    def planned(network, settings):
        return solve_loads(network, network.demand(), (), settings, Search(Budget(iterations=300)))

    network = make_network(ROW, [("A", "C", 1_000), ("B", "C", 1_000)])
    near = planned(network, ONE_STOP)
    assert near.has_stops and near.cost / (1 + WIDEST_GAP) <= near.lower_bound <= near.cost
    assert planned(network, replace(ONE_STOP, max_detour=1, extra_days=0, km_per_day=150)).lower_bound is None


def test_room_that_a_drop_frees_is_used_again_and_staying_aboard_is_no_transfer():
    network = make_network(ROW, [("A", "B", 9_000), ("B", "C", 8_000), ("A", "C", 3_000)])
    plan = solve(network, replace(ONE_STOP, max_transfers=0, handling_cost=50))
    (trip,) = plan.trips
    assert (trip.vehicle_type, trip.calls, plan.cost, plan.transfers) == ("truck", tuple("ABC"), 210, 0)
    assert [leg.weight_kg for leg in trip.legs] == [12_000, 11_000]


def test_a_rides_days_count_from_its_trips_first_terminal():
    network = make_network(ROW, [("A", "C", 1_000), ("B", "C", 1_000)])
    slow = replace(ONE_STOP, km_per_day=150)
    assert [each.days for each in service_of(solve(network, slow), network, slow).deliveries] == [2, 2]
    assert not solve(network, replace(slow, extra_days=0)).has_stops


def test_a_stop_does_not_erase_a_lanes_listed_days():
    network = make_network(ROW, [("A", "B", 3_000), ("A", "C", 3_000)])
    network = replace(network, lane_days=(PairDays("A", "B", 3), PairDays("A", "C", 3)))
    by_b = solve(network, ONE_STOP)
    assert [each.days for each in service_of(by_b, network, ONE_STOP).deliveries] == [3, 4]

    promised = replace(network, promises=(PairDays("A", "C", 3),))
    assert not solve(promised, ONE_STOP).has_stops
    assert not price_paths(promised, promised.demand(), (), ONE_STOP, by_b).has_stops
    with pytest.raises(BeyondLimits):
        validate_plan(by_b, promised, promised.demand(), ONE_STOP)


@pytest.mark.parametrize("seed", range(2))
def test_on_a_dense_network_counting_the_returns_beats_adding_them_afterwards(seed):
    network, counting = dense_carrier(14, seed), EVERY_RULE
    blind = solve(network, replace(counting, returns="apart"), 10_000)
    afterwards = price_paths(network, network.demand(), network.todays_hubs, counting, blind)
    counted = solve(network, counting, 10_000)
    assert counted.has_stops and counted.cost < afterwards.cost
    assert counted.cost < 0.95 * solve(network, replace(counting, stops=0), 10_000).cost


@pytest.mark.parametrize("iterations", [1, 30, 100, 300])
def test_a_search_that_is_cut_short_leaves_no_vehicle_overloaded(iterations):
    network, settings = dense_carrier(14, 2), EVERY_RULE
    plan = solve(network, settings, iterations)
    for trip in plan.trips:
        kind = network.fleet[trip.vehicle_type]
        assert all(leg.weight_kg <= kind.capacity_kg for leg in trip.legs)
        assert all(leg.volume_m3 <= kind.capacity_m3 + 1e-6 for leg in trip.legs)


@pytest.mark.parametrize("seed", range(4))
def test_stops_never_cost_more_and_a_plan_is_carried_over_whole(seed):
    network, settings = crowded(seed)
    settings = replace(settings, stops=1 + seed % 3, stop_cost=30, returns=("apart", "counted")[seed // 2])
    plan = solve(network, settings, 1_500)
    assert plan.has_stops
    assert plan.cost <= solve(network, replace(settings, stops=0), 1_500).cost
    again = price_paths(network, network.demand(), "ABC", settings, plan)
    assert (again.routes, again.trips) == (plan.routes, plan.trips)
    assert solve(network, settings, 500, start=plan, change_cost=1e6).paths == plan.paths


def test_the_same_seed_and_iterations_give_the_same_plan():
    network, settings = crowded(0)
    first, second = (solve(network, replace(settings, stops=2), 2_000) for _ in range(2))
    assert first.trips == second.trips


def test_a_changed_line_is_charged_for_every_load_aboard():
    network = make_network(ROW, [("A", "C", 1_000), ("B", "C", 1_000)])
    direct = solve(network, replace(ONE_STOP, stops=0))
    costs = [solve(network, ONE_STOP, start=direct, change_cost=charge).cost for charge in (44, 46)]
    assert costs == [210, 300]


def test_full_vehicles_that_the_search_without_stops_sets_aside_are_planned_too(monkeypatch):
    monkeypatch.setattr(loads, "_SEARCHED_FULL_LOADS", 2)
    network = make_network(ROW, [("A", "C", 5 * 24_000 + 1_000), ("B", "C", 1_000)])
    assert solve(network, ONE_STOP).cost == pytest.approx(5 * 280 + 210)


def test_the_validator_refuses_stops_that_break_a_rule():
    network = make_network(ROW, [("A", "B", 9_000), ("B", "C", 8_000), ("A", "C", 3_000)])
    plan, demand = solve(network, ONE_STOP), network.demand()
    (trip,) = plan.trips
    lighter = (trip.legs[0]._replace(weight_kg=1), trip.legs[1])
    for fault, trips, rules in [
        ("stops of a vehicle", plan.trips, {"stops": 0}),
        ("lane that is not allowed", plan.trips, {"forbidden_lanes": (("B", "C"),)}),
        ("do not add up", plan.trips, {"stop_cost": 11}),
        ("do not add up", (replace(trip, stop_legs=lighter),), {}),
        ("each load once", (replace(trip, stop_rides=trip.stop_rides[::-1]),), {}),
    ]:
        with pytest.raises(HubnetError, match=fault):
            validate_plan(replace(plan, trips=trips), network, demand, replace(ONE_STOP, **rules))


@pytest.mark.parametrize("other", [{"method": "tabu"}, {"method": "mip"}, {"variation": 0.4}, {"stops": 4}])
def test_what_stops_cannot_be_combined_with_is_said(other):
    with pytest.raises(HubnetError, match="stops"):
        replace(ONE_STOP, **other)


@pytest.fixture(scope="module")
def scheduled(shared):
    return replace(read_network(shared / "data" / "scheduled" / "clean").network, promises=())


def test_with_one_transfer_no_plan_is_dearer_than_a_star(scheduled):
    settings, demand = replace(EVERY_RULE, max_transfers=1), scheduled.demand()
    plan = solve(scheduled, settings, 50)
    paths = {key: tuple(dict.fromkeys([key[0], "SAO", key[1]])) for key in plan.paths}
    paths |= {key: key[:2] for key in paths if key[0] == "SAO"}
    assert plan.cost <= 1.02 * price_paths(scheduled, demand, scheduled.todays_hubs, settings, paths).cost


def test_a_full_load_whose_lane_is_forbidden_does_not_trap_the_search_in_an_overload(scheduled):
    """Through a stop it would overload its vehicle by a few litres, and such anneals end above 160,000."""
    settings = replace(EVERY_RULE, forbidden_lanes=(("SAO", "CWB"),))
    assert solve(scheduled, settings, 40_000).cost < 155_000
