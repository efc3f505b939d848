"""Loads go into single vehicles, as cheaply as brute force puts them."""

import numpy as np
import pytest

from hubnet_core import LoadSettings, load_sample
from hubnet_core.errors import HubnetError
from hubnet_core.loading import solve_loads
from hubnet_core.loading.loads import holds, split_loads
from hubnet_core.loading.packing import PATIENCE, exact_amounts, new_packer
from hubnet_core.loading.swap_packing import pack_as_asked
from hubnet_core.network import Demand, Fleet, VehicleType
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import BULKY_FLEET, RULES, cheapest_packing


def packed(items, fleet, patience=100 * PATIENCE, by_swaps=False):
    """The price per km, after checking that the vehicles it names hold the items and cost as much."""
    items, tariff = sorted(items, reverse=True), [kind.cost_per_km for kind in fleet.types]
    packer = new_packer(fleet, np.array([tariff], float), len(items))._replace(by_swaps=by_swaps)
    aboard = packer.items[: len(items)]
    aboard["kg"], aboard["m3"] = (exact_amounts(column) for column in zip(*items, strict=True))
    per_km = pack_as_asked(packer, np.uint32(0), len(items), patience)
    kinds = {v: fleet.types[packer.vehicles[v]["type"]] for v in aboard["vehicle"]}
    for vehicle, kind in kinds.items():
        assert holds(kind, *np.array(items)[aboard["vehicle"] == vehicle].sum(axis=0), slack=1e-6)
    assert per_km == pytest.approx(sum(kind.cost_per_km for kind in kinds.values()))
    return per_km


@pytest.mark.parametrize(
    ("tonnes", "per_km"),
    [
        ([12], 1.0),
        ([12.001], 1.4),
        ([16, 16, 16], 4.2),
        ([12, 8, 8, 8], 2.4),
        ([24 / 7] * 7, 1.4),
        ([24] * 40 + [1], 57.0),
    ],
)
def test_capacity_is_never_pooled_and_never_wasted(tonnes, per_km):
    assert packed([(1000 * t, 0) for t in tonnes], Fleet()) == pytest.approx(per_km)


@pytest.mark.parametrize("rule", ["default", "three types", "one type", "small is cheaper", "volume"])
def test_packing_agrees_with_brute_force(rule):
    fleet, random = RULES[rule][1], np.random.default_rng(1)
    for _ in range(60):
        items = [(random.uniform(300, 19_000), random.uniform(0, 60)) for _ in range(random.integers(1, 9))]
        assert packed(items, fleet) == pytest.approx(cheapest_packing(items, fleet))


@pytest.mark.parametrize("fleet", [Fleet(), BULKY_FLEET])
def test_a_crowded_lane_is_packed_well_even_without_patience(fleet):
    random = np.random.default_rng(2)
    items = [(kg, kg / 300) for kg in random.uniform(10, 9_000, 400)]
    assert packed(items, fleet, patience=0) < 1.3 * sum(kg for kg, _ in items) * fleet.largest.rate


def parts(kg, m3, fleet):
    return [load[2:] for load in split_loads(Demand.from_rows([0], [1], [kg], [m3]), fleet)]


def test_a_load_above_the_largest_vehicle_becomes_full_ones_and_a_remainder():
    assert parts(50_000, 0, Fleet()) == [(1, 24_000, 0), (2, 24_000, 0), (3, 2_000, 0)]
    assert parts(48_000, 0, Fleet()) == [(1, 24_000, 0), (2, 24_000, 0)]


def test_a_bulky_load_is_split_by_volume_unless_some_type_holds_it_whole():
    assert parts(10_000, 85, BULKY_FLEET) == [(1, 10_000, 85)]
    assert parts(10_000, 100, BULKY_FLEET) == [(1, 7_000, 70), (2, 3_000, 30)]


def test_local_and_empty_freight_needs_no_vehicle():
    assert split_loads(Demand.from_rows([0, 0], [0, 1], [500, 0]), Fleet()) == []


def test_a_capacity_in_tonnes_is_refused_rather_than_planned_for_hours():
    with pytest.raises(HubnetError, match="capacities are in kg"):
        parts(9_000_000, 0, Fleet((VehicleType("carreta", 24, 1.4),)))


def test_a_huge_volume_that_stands_for_no_limit_is_none():
    fleet = Fleet((VehicleType("truck", 12_000, 1.0, 99_999_999), VehicleType("carreta", 24_000, 1.4)))
    assert packed([(12_000, 90), (8_000, 70), (8_000, 70), (8_000, 70)], fleet) == pytest.approx(2.4)


@pytest.mark.parametrize(
    ("tonnes", "per_km"), [([12, 8, 8, 8], 2.4), ([14, 13, 11, 10], 2.8), ([16] * 3, 4.2)]
)
def test_swaps_mend_the_order_of_boarding(tonnes, per_km):
    assert packed([(1000 * t, 0) for t in tonnes], Fleet(), by_swaps=True) == pytest.approx(per_km)


def test_swaps_give_real_packings_near_the_cheapest():
    random = np.random.default_rng(0)
    lanes = [
        list(zip(random.uniform(500, 11_000, 7), random.uniform(1, 35, 7), strict=True)) for _ in range(20)
    ]
    ratios = [packed(items, BULKY_FLEET, by_swaps=True) / packed(items, BULKY_FLEET) for items in lanes]
    assert min(ratios) >= 1 - 1e-9 and np.mean(ratios) < 1.05


@pytest.mark.parametrize("packing", ["search", "swap"])
def test_the_tabu_reaches_the_worked_examples_optimum_with_either_packing(packing):
    network, rules = load_sample("worked_example"), LoadSettings("tabu", "listed", packing=packing)
    plan = solve_loads(network, network.demand(), network.todays_hubs, rules, Search(Budget(iterations=5000)))
    assert plan.cost == pytest.approx(11_416)
