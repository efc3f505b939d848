"""Planning with the empty returns counted."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from benchmarks.networks import large_network
from hubnet_core import Scenario, Settings, read_network
from hubnet_core.errors import HubnetError
from hubnet_core.inputs import antt
from hubnet_core.loading import price_paths, solve_broadly, solve_loads, validate_plan
from hubnet_core.loading.empties import plan_empties
from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.ledger import cost_of, without_idle_vehicles
from hubnet_core.loading.packing import new_packer
from hubnet_core.loading.plan import LoadSettings, Outline
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.returns import flows
from hubnet_core.loading.returns.stowing import Berth, has_room, stow
from hubnet_core.network import CARRETA, TRUCK, ContractedPrice, Fleet, VehicleType
from hubnet_core.search import Budget, Search
from hubnet_core.system.compiled import records
from tests.loading.brute_force import BULKY_FLEET, small_case, with_drawn_prices
from tests.loading.brute_force_returns import mixes_for, optimum_with_returns, shortest_km
from tests.loading.test_against_brute_force import unclipped_bound
from tests.support import make_network

COUNTED = LoadSettings(returns="counted")
HIRED = VehicleType("hired", 24_000, 2.0, empty_cost_per_km=0)
FLEETS = {
    "own": Fleet(),
    "cheap when empty": Fleet(
        (replace(TRUCK, empty_cost_per_km=0.4), replace(CARRETA, empty_cost_per_km=1.2))
    ),
    "own and hired": Fleet((CARRETA, HIRED)),
    "hired trucks": Fleet((replace(TRUCK, cost_per_km=1.5, empty_cost_per_km=0), CARRETA)),
}
TWO_TOWNS = [[0, 100], [100, 0]]


def solve(network, settings=COUNTED, iterations=4_000, **options):
    search = Search(Budget(iterations=iterations))
    return solve_loads(network, network.demand(), network.todays_hubs, settings, search, **options)


@pytest.mark.parametrize("priced", [False, True], ids=["by km", "trip charges and rates"])
@pytest.mark.parametrize(
    ("rule", "fleet"),
    [*product(["default"], FLEETS), ("handling", "own"), ("forbidden lanes", "own and hired")],
)
@pytest.mark.parametrize("seed", range(3))
def test_plans_and_bounds_agree_with_brute_force(rule, fleet, priced, seed):
    network, settings = small_case(rule, seed)
    network, settings = replace(network, fleet=FLEETS[fleet]), replace(settings, returns="counted")
    network = with_drawn_prices(network, np.random.default_rng(seed)) if priced else network
    best = optimum_with_returns(network, settings)
    assert solve(network, settings).cost == pytest.approx(best)
    assert 0.9 * best < unclipped_bound(network, settings, 1.5 * best) <= best + 1e-6
    mip = solve(network, replace(settings, method="mip"))
    assert (mip.cost, mip.lower_bound) == pytest.approx((best, best))


@pytest.mark.parametrize("method", ["auto", "tabu", "mip"])
def test_own_vehicles_go_where_they_come_back_loaded_and_hired_ones_elsewhere(method):
    network = make_network(
        TWO_TOWNS, [("A", "B", 5 * 24_000), ("B", "A", 2 * 24_000)], fleet=FLEETS["own and hired"]
    )
    plan = solve(network, replace(COUNTED, method=method))
    assert plan.vehicle_counts == {"carreta": 4, "hired": 3}
    assert (plan.cost, plan.empties.moves) == (pytest.approx(4 * 140 + 3 * 200), ())


def test_a_light_load_rides_the_carreta_that_must_come_back_anyway():
    network = make_network(TWO_TOWNS, [("A", "B", 20_000), ("B", "A", 1_000)])
    assert solve(network, LoadSettings()).vehicle_counts == {"truck": 1, "carreta": 1}
    plan = solve(network)
    assert (plan.vehicle_counts, plan.cost, plan.status) == ({"truck": 0, "carreta": 2}, 280, "optimal")


def test_an_empty_move_pays_neither_the_trip_charge_nor_a_contracted_price():
    fleet = Fleet((VehicleType("own", 24_000, 2.0, cost_per_trip=50, empty_cost_per_km=1.5),))
    network = replace(
        make_network(TWO_TOWNS, [("A", "B", 9_000)], fleet=fleet),
        rates=(ContractedPrice("B", "A", "own", 7),),
    )
    plan = solve(network)
    assert (plan.vehicle_cost, plan.returns_cost, plan.cost) == (250, 150, 400)


def test_with_no_road_back_a_load_needs_a_hired_vehicle():
    settings = replace(COUNTED, forbidden_lanes=(("B", "A"),))
    with pytest.raises(HubnetError, match="of 1 load have no allowed road back: A → B"):
        solve(make_network(TWO_TOWNS, [("A", "B", 9_000)]), settings)
    plan = solve(make_network(TWO_TOWNS, [("A", "B", 9_000)], fleet=Fleet((TRUCK, HIRED))), settings)
    assert (plan.vehicle_counts, plan.cost) == ({"truck": 0, "hired": 1}, 200)


def test_full_vehicles_outside_the_search_come_back_too():
    loads = [("A", "B", 900 * 24_000), ("B", "A", 300 * 24_000 + 1_000)]
    plan = solve(make_network(TWO_TOWNS, loads), iterations=300)
    assert (plan.cost, plan.lower_bound) == (pytest.approx(900 * 280), None)
    assert plan.history[-2][1] == pytest.approx(plan.cost)


@pytest.mark.parametrize("fleet", FLEETS)
def test_the_search_keeps_true_books_and_beats_a_plan_that_ignores_returns(fleet):
    network = replace(large_network(terminals=14, hubs=3, loads=60), fleet=FLEETS[fleet])
    arguments = network, network.demand(), network.todays_hubs, COUNTED
    apart, plan = solve(network, LoadSettings(), bound=False), solve(network, iterations=20_000, bound=False)
    assert plan.history[-2][1] == pytest.approx(plan.cost)
    assert plan.cost < 0.98 * (apart.cost + plan_empties(network, apart).cost)
    assert solve(network, iterations=20_000, bound=False).trips == plan.trips
    # Its types are no lane's cheapest, and must survive being handed on.
    assert price_paths(*arguments, plan).cost <= plan.cost + 1e-6
    assert solve(network, iterations=1, start=plan, bound=False).cost <= plan.cost + 1e-6
    assert solve_broadly(*arguments, Search(Budget(iterations=3)), starts=[plan]).cost <= plan.cost + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_flows_follow_trips_that_are_kept_or_taken_back(seed):
    random = np.random.default_rng(seed)
    km = shortest_km(make_network(random.integers(0, 90, (7, 7)) * (1 - np.eye(7)), [("A", "B", 1)]), ())
    state, trips, cost = flows.new_flows(km, np.array([1.5])), [], 0.0
    for _ in range(60):
        added = [tuple(random.choice(7, 2, replace=False)) for _ in range(random.integers(1, 4))]
        dropped = random.integers(3)
        trial = trips[dropped:] + added
        change = sum(flows.add_trips(state, 0, *trip, 1) for trip in added)
        change += sum(flows.add_trips(state, 0, *trip, -1) for trip in trips[:dropped])
        change += flows.repair(state, np.inf, False)
        between = np.array([[km[end, start] for start, _ in trial] for _, end in trial])
        assert cost + change == pytest.approx(1.5 * between[linear_sum_assignment(between)].sum())
        flows.end_trial(state, kept := random.random() < 0.6)
        trips, cost = (trial, cost + change) if kept else (trips, cost)


@pytest.mark.parametrize("seed", range(10))
def test_loads_are_stowed_in_just_the_mixes_that_can_carry_them(seed):
    random = np.random.default_rng(seed)
    items = sorted(zip(random.integers(900, 14_000, 5), random.integers(1, 45, 5), strict=True), reverse=True)
    packer, possible = new_packer(BULKY_FLEET, np.ones((1, 3)), 5), mixes_for(items, BULKY_FLEET)
    packer.items["kg"][:5], packer.items["m3"][:5] = np.transpose(items)
    for mix in map(np.array, product(range(4), repeat=3)):
        fits = has_room(packer, mix, *np.sum(items, axis=0), 5) and stow(
            packer, records(Berth, 5), mix, 5, 10**6
        )
        assert fits == (tuple(np.repeat(range(3), mix)) in possible)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda move: (), "does not get back the truck"),
        (lambda move: (replace(move, cost=1.0),), "figures do not add up"),
        (lambda move: (replace(move, km=1.0, cost=1.0),), "figures do not add up"),
        (lambda move: (replace(move, vehicle_type="carreta", cost=140.0),), "does not get back"),
    ],
)
def test_the_validator_checks_the_empty_moves(spoil, reason):
    network = make_network(TWO_TOWNS, [("A", "B", 9_000)])
    plan = replace(solve(network), lower_bound=None)
    spoilt = replace(plan, empties=replace(plan.empties, moves=spoil(plan.empties.moves[0])))
    with pytest.raises(HubnetError, match=reason):
        validate_plan(spoilt, network, network.demand(), COUNTED)
    with pytest.raises(HubnetError, match="counts returns where the rules do not"):
        validate_plan(plan, network, network.demand(), LoadSettings())


@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_one_own_carreta_gives_way_to_three_hired_vans(method):
    fleet = Fleet((CARRETA, VehicleType("van", 8_000, 0.8, empty_cost_per_km=0)))
    network = make_network(TWO_TOWNS, [("A", "B", 24_000)], fleet=fleet)
    plan = solve(network, replace(COUNTED, method=method, split_above=8_000), iterations=200)
    assert (plan.vehicle_counts, plan.cost) == ({"carreta": 0, "van": 3}, 240)


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_with_few_moves_per_load_counting_returns_still_beats_ignoring_them(workers):
    network = replace(large_network(60, 6, 800), fleet=antt.FLEET)
    ignoring = solve(network, LoadSettings(), 10_000, bound=False, workers=workers)
    counting = solve(network, COUNTED, 10_000, bound=False, workers=workers)
    assert counting.cost < ignoring.cost + plan_empties(network, ignoring).cost
    assert solve(network, COUNTED, 10_000, bound=False, workers=workers).trips == counting.trips


def test_a_dense_network_gets_its_good_layout_with_any_seed(shared):
    """From the tabu's plan alone, most seeds end above 173,000. The best known is about 164,200."""
    network = read_network(shared / "data" / "regional" / "october").network
    demand = Scenario(network, Settings(days=22)).demand
    for seed in range(3):
        search = Search(Budget(iterations=100_000, seed=seed))
        assert solve_loads(network, demand, network.todays_hubs, COUNTED, search, bound=False).cost < 169_000


def test_a_lighter_month_does_not_inherit_the_vehicles_of_a_heavier_one():
    network = make_network(TWO_TOWNS, [("A", "B", 30_000)])
    problem = build_problem(network, network.demand(), [], COUNTED)
    paths = problem.path_table(dict.fromkeys(problem.keys, ("A", "B")))
    costs = [
        cost_of(
            problem,
            without_idle_vehicles(problem, LaneSnapshot(paths, problem.mixes_of(Outline({}, vehicles)))),
        )
        for vehicles in ({("A", "B", "carreta"): 2}, {("A", "B", "carreta"): 1, ("A", "B", "truck"): 1})
    ]
    assert costs == pytest.approx([2 * 100 * (1.4 + 1.0)] * 2)
