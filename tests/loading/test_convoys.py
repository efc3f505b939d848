"""Full vehicles that are left out of the search."""

from dataclasses import replace

import numpy as np
import pytest

from hubnet_core.loading import loads, price_paths, solve_broadly, solve_loads
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.network import CARRETA, TRUCK, Fleet, VehicleType
from hubnet_core.search import Budget, Search
from tests.support import make_network

KM = [[0, 100, 250], [100, 0, 100], [250, 100, 0]]
"""From A to C is shorter through B."""
HEAVY = make_network(KM, [("A", "C", 1000 * 24_000 + 5_000), ("B", "C", 5_000)], hubs="B")


def solve(network, settings=None, **options):
    search = Search(Budget(iterations=4_000))
    return solve_loads(network, network.demand(), network.todays_hubs, settings, search, **options)


def test_the_search_sees_as_many_loads_however_heavy_the_freight():
    def searched(vehicles):
        network = make_network(KM, [("A", "C", vehicles * 24_000)])
        return len(build_problem(network, network.demand(), (), LoadSettings()).loads)

    assert [searched(count) for count in (499, 501, 100_000)] == [499, 500, 500]


@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_every_full_vehicle_takes_its_cheapest_path(method):
    plan = price_paths(HEAVY, HEAVY.demand(), "B", LoadSettings(), {})
    assert plan.cost == pytest.approx(1000 * 1.4 * 200 + 200)
    found = solve_loads(HEAVY, HEAVY.demand(), "B", LoadSettings(method=method), Search(Budget(iterations=3)))
    assert [found.cost, found.history[0][1], found.tabu_cost] == pytest.approx([plan.cost] * 3)


@pytest.mark.parametrize("seed", range(8))
def test_setting_them_aside_changes_neither_the_optimum_nor_its_proof(seed, monkeypatch):
    random = np.random.default_rng(seed)
    km = random.integers(50, 400, (4, 4)) * (1 - np.eye(4))
    freight = [
        (a, b, int(random.choice([4_000, 9_000, 100_000, 130_000]))) for a, b in ("AB", "AD", "CD", "DB")
    ]
    network = make_network(km, [*freight, ("B", "C", 125_000)], hubs="BC")
    settings = LoadSettings(handling_cost=seed % 3, max_transfers=(1, 2, None)[seed % 3])
    whole = solve(network, replace(settings, method="mip"))
    monkeypatch.setattr(loads, "_SEARCHED_FULL_LOADS", 1)
    assert build_problem(network, network.demand(), "BC", settings).convoys
    for method in ("auto", "mip"):
        plan = solve(network, replace(settings, method=method))
        assert plan.cost == pytest.approx(whole.cost) and 0.95 * whole.cost < plan.lower_bound <= plan.cost
    assert plan.status == whole.status == "optimal"


@pytest.mark.parametrize(("change_cost", "path"), [(69.0, "ABC"), (71.0, "AC")])
def test_they_leave_an_earlier_path_only_to_save_more_than_the_change_cost(change_cost, path):
    direct = {("A", "C", part): ("A", "C") for part in range(1, 1001)}
    search = Search(Budget(iterations=1))
    plan = solve_loads(
        HEAVY, HEAVY.demand(), "B", None, search, start=direct, change_cost=change_cost, bound=False
    )
    assert plan.paths["A", "C", 1000] == tuple(path)
    assert price_paths(HEAVY, HEAVY.demand(), "B", LoadSettings(), direct).paths["A", "C", 1000] == ("A", "C")


def test_they_share_a_larger_vehicle_on_offer_and_then_no_bound_is_claimed(monkeypatch):
    monkeypatch.setattr(loads, "_SEARCHED_FULL_LOADS", 1)
    fleet = Fleet((TRUCK, CARRETA, VehicleType("double", 48_000, 2.0)))
    network = make_network(KM, [("A", "B", 40 * 24_000)], fleet=fleet)
    settings = LoadSettings(split_above=24_000)
    plan = solve(network, settings)
    assert plan.vehicle_counts["double"] == len(plan.trips) == 20 and plan.lower_bound is None
    assert (
        solve_broadly(network, network.demand(), (), settings, Search(Budget(iterations=9))).cost == plan.cost
    )
