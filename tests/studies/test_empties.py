"""Empty moves balance the plan, at the least cost."""

from collections import Counter
from itertools import pairwise, permutations
from math import inf

import numpy as np
import pulp
import pytest

from hubnet_core import loading
from hubnet_core.language import Translator
from hubnet_core.loading import empties as flows_module
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.figures.studies_tables import empty_moves
from hubnet_core.outputs.maps.studies import empties_layer
from hubnet_core.studies.empties import plan_empties
from tests.studies.support import planned
from tests.support import make_network


def direct_plan(network):
    return loading.price_paths(network, network.demand(), (), LoadSettings(), {})


def cheapest_by_lp(network, plan, forbidden):
    """Empty vehicles of each type on every allowed pair, so that each terminal sends what it receives."""
    problem = pulp.LpProblem("empties")
    lanes = [lane for lane in permutations(network.ids, 2) if lane not in forbidden]
    costs = []
    for kind in plan.fleet.types:
        loaded = Counter(trip.lane for trip in plan.trips if trip.vehicle_type == kind.name)
        empty = {lane: problem.add_variable(f"{kind.name}_{lane[0]}_{lane[1]}", 0) for lane in lanes}
        for terminal in network.ids:
            leave, arrive = (
                pulp.lpSum(empty[lane] + loaded[lane] for lane in lanes if lane[end] == terminal)
                for end in (0, 1)
            )
            problem += leave == arrive
        costs += [
            kind.cost_per_km * network.km[network.index(a), network.index(b)] * empty[a, b] for a, b in lanes
        ]
    problem += pulp.lpSum(costs)
    problem.solve(pulp.HiGHS(msg=False, threads=1))
    return problem.objective.value()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("forbidden", [(), (("A", "B"), ("B", "A"), ("D", "A"), ("E", "C"))])
def test_empty_moves_balance_every_terminal_and_match_a_linear_programme(seed, forbidden):
    scenario = planned(seed, iterations=50, forbidden_lanes=forbidden)
    plan = scenario.load_plan
    empties = plan_empties(scenario.network, plan, forbidden)
    arrivals = Counter((trip.vehicle_type, trip.end) for trip in plan.trips)
    departures = Counter((trip.vehicle_type, trip.start) for trip in plan.trips)
    for move in empties.moves:
        departures[move.vehicle_type, move.path[0]] += move.vehicles
        arrivals[move.vehicle_type, move.path[-1]] += move.vehicles
        legs = list(pairwise(move.path))
        assert not set(legs) & set(forbidden)
        assert move.km == sum(scenario.network.km[tuple(map(scenario.network.index, leg))] for leg in legs)
    assert arrivals == departures and empties.stranded == 0
    assert empties.cost == pytest.approx(cheapest_by_lp(scenario.network, plan, forbidden))


def test_a_truck_cannot_stand_in_for_a_carreta():
    network = make_network([[0, 100.1], [120.3, 0]], [("A", "B", 20_000), ("B", "A", 5_000)])
    empties = plan_empties(network, direct_plan(network))
    assert empty_moves(empties).to_numpy().tolist() == [
        ["truck", "A", "B", 1, 100.1, 100.1, "A > B"],
        ["carreta", "B", "A", 1, 120.3, pytest.approx(168.42), "B > A"],
    ]
    lines = empties_layer(network, empties, Translator()).lines
    assert [(line.start, line.end, line.tooltip[1]) for line in lines] == [
        ("A", "B", "Empty: 1 × truck"),
        ("B", "A", "Empty: 1 × carreta"),
    ]


def test_a_balanced_plan_needs_no_empty_move():
    network = make_network([[0, 100], [100, 0]], [("A", "B", 5_000), ("B", "A", 5_000)])
    empties = plan_empties(network, direct_plan(network))
    assert (empties.moves, empties.cost, empties.stranded) == ((), 0, 0)


def test_a_vehicle_with_no_road_back_is_counted_and_the_others_return():
    network = make_network([[0, 100, 50], [100, 0, 70], [50, 70, 0]], [("A", "B", 5_000), ("A", "C", 5_000)])
    empties = plan_empties(network, direct_plan(network), [("B", "A"), ("B", "C")])
    assert ([move.path for move in empties.moves], empties.stranded) == ([("C", "A")], 1)


@pytest.mark.parametrize(
    ("direct", "by_b", "by_c", "path", "km"),
    [
        pytest.param(9, (0, 5), (3, 3), "DBA", 5, id="0 km is a road"),
        pytest.param(0.8, (0.1, 0.7), (inf, inf), "DA", 0.8, id="rounding makes no detour"),
        pytest.param(9, (0.4, 0.4), (0.1, 0.7), "DBA", 0.8, id="a tie goes to the first terminal"),
        pytest.param(inf, (4, 4), (3, 4), "DCA", 7, id="the shorter detour"),
    ],
)
def test_an_empty_vehicle_takes_the_shortest_road_and_the_plainest_on_a_tie(direct, by_b, by_c, path, km):
    table = [[0, inf, inf, 1], [by_b[1], 0, inf, inf], [by_c[1], inf, 0, inf], [direct, by_b[0], by_c[0], 0]]
    network = make_network(table, [("A", "D", 5_000)])
    (move,) = plan_empties(network, direct_plan(network)).moves
    assert (move.path, move.km) == (tuple(path), km)


@pytest.mark.parametrize("seed", range(8))
def test_matching_vehicles_is_as_good_as_the_network_simplex_with_roads_missing(monkeypatch, seed):
    random = np.random.default_rng(seed)
    km = random.uniform(0, 900, (12, 12)).round(1)
    km[random.random(km.shape) < seed / 10] = inf
    np.fill_diagonal(km, 0)
    spare = Counter(random.integers(12, size=90).tolist())
    spare.subtract(random.integers(12, size=90).tolist())
    by_simplex = flows_module._cheapest_flows(spare, km)
    monkeypatch.setattr(flows_module, "_MANY_ROADS", 0)
    matched = flows_module._cheapest_flows(spare, km)
    assert sum(matched.values()) == sum(by_simplex.values()) > 0
    lengths = [sum(km[pair] * count for pair, count in flows.items()) for flows in (matched, by_simplex)]
    assert lengths[0] == pytest.approx(lengths[1])
    for terminal, count in spare.items():
        assert sum(moved for pair, moved in matched.items() if terminal in pair) <= abs(count)
