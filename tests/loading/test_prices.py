"""Charges per trip and contracted prices."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.networks import large_network
from benchmarks.returns import with_rates_for_km
from hubnet_core.errors import HubnetError
from hubnet_core.loading import solve_loads, validate_plan
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import CARRETA, TRUCK, ContractedPrice, Fleet
from hubnet_core.search import Budget, Search
from tests.support import make_network

IN_LINE = [[0, 100, 200], [100, 0, 100], [200, 100, 0]]


def solve(network, iterations=2_000, **options):
    search = Search(Budget(iterations=iterations))
    return solve_loads(network, network.demand(), network.todays_hubs, LoadSettings(), search, **options)


def test_a_charge_per_trip_makes_one_long_trip_better_than_two_short_ones():
    network = make_network([[0, 90, 200], [90, 0, 90], [200, 90, 0]], [("A", "C", 9_000)], hubs="B")
    assert (solve(network).cost, solve(network).transfers) == (180, 1)
    plan = solve(replace(network, fleet=Fleet((replace(TRUCK, cost_per_trip=50),))))
    assert (plan.cost, plan.transfers) == (250, 0)


def test_a_contracted_price_holds_for_one_type_in_one_direction():
    network = make_network(IN_LINE, [("A", "C", 9_000), ("C", "A", 9_000)])
    network = replace(
        network,
        rates=(ContractedPrice("A", "C", "carreta", 120.5), ContractedPrice("C", "A", "sold long ago", 1)),
    )
    plan = solve(network)
    assert [(trip.vehicle_type, trip.cost, trip.contracted) for trip in plan.trips] == [
        ("carreta", 120.5, True),
        ("truck", 200, False),
    ]
    with pytest.raises(HubnetError, match="do not add up"):
        validate_plan(plan, replace(network, rates=()), network.demand(), LoadSettings())


def test_a_lane_of_0_km_may_be_free_for_one_type_and_not_for_another():
    fleet = Fleet((TRUCK, replace(CARRETA, cost_per_trip=80)))
    plan = solve(make_network(np.zeros((2, 2)), [("A", "B", 20_000), ("B", "A", 5_000)], fleet=fleet))
    assert (plan.cost, plan.status, plan.vehicle_counts) == (80, "optimal", {"truck": 1, "carreta": 1})


@pytest.mark.parametrize("longest_km", [1, 900, 90_000])
def test_rates_of_five_times_km_give_five_times_the_cost_whatever_the_km_say(longest_km):
    network = large_network(terminals=14, hubs=3, loads=60)
    km = np.random.default_rng(0).uniform(0, longest_km, network.km.shape) * (network.km > 0)
    plan = solve(replace(with_rates_for_km(network, 5), km=km), 60_000, bound=False)
    assert plan.cost == pytest.approx(5 * solve(network, 60_000, bound=False).cost, rel=0.005)
    assert plan.contracted_trips == len(plan.trips)
