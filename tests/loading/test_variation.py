"""Planning for days that vary, against days drawn one by one."""

from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from scipy import stats

from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError
from hubnet_core.loading import price_paths
from hubnet_core.loading.lane_search.ledger import LaneSnapshot, cost_of
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.network import ONLY_MONTH
from tests.loading.brute_force import every_routing, loads_of, small_case, trip_cost, with_drawn_prices
from tests.loading.test_against_brute_force import solve
from tests.support import make_network

TWO = [[0, 100], [100, 0]]


def priced(network, settings, paths=None):
    return price_paths(network, network.demand(), network.todays_hubs, settings, paths or {})


def drawn_mean(plan, network, variation, days=4_000):
    """Each day, each lane gets the cheapest of all mixes of up to eight vehicles a type."""
    random, types = np.random.default_rng(0), network.fleet.types
    mixes = np.array(list(product(range(9), repeat=len(types))))
    room = mixes @ [(kind.capacity_kg, kind.capacity_m3 or 1e9) for kind in types]
    factors = cache(lambda pair: random.gamma(variation**-2, variation**2, days))
    totals = {}
    for route in plan.routes:
        for lane in pairwise(map(network.index, route.path)):
            amounts = np.outer(factors(route.key[:2]), (route.weight_kg, route.volume_m3))
            totals[lane] = totals.get(lane, 0) + amounts
    prices = {lane: mixes @ [trip_cost(network, *lane, kind) for kind in types] for lane in totals}
    fits = {lane: (amounts[:, None] <= room).all(axis=2) for lane, amounts in totals.items()}
    return plan.handling_cost + sum(
        np.where(fits[lane], prices[lane], np.inf).min(axis=1).mean() for lane in fits
    )


def test_one_load_pays_for_each_step_by_its_chance():
    network = make_network(TWO, [("A", "B", 11_000)])
    steps = stats.gamma(0.4**-2, scale=11_000 * 0.4**2).sf([0, 12_000, 24_000, 36_000, 48_000])
    plan = priced(network, LoadSettings(variation=0.4))
    assert (plan.cost, plan.expected_cost) == pytest.approx((100, steps @ [100, 40, 100, 40, 100]), rel=1e-5)


@pytest.mark.parametrize("rule", ["handling", "volume", "small is cheaper", "above one vehicle"])
def test_the_expected_cost_is_that_of_drawn_days_and_the_searchs_tables_are_near_it(rule):
    network, settings = small_case(rule, 1)
    network, settings = with_drawn_prices(network, np.random.default_rng(1)), replace(settings, variation=0.4)
    plan = solve(network, settings, "auto")
    assert plan.lower_bound is None
    assert plan.expected_cost == pytest.approx(drawn_mean(plan, network, 0.4), rel=0.015)
    problem = build_problem(network, network.demand(), network.todays_hubs, settings)
    guide = cost_of(problem, LaneSnapshot(problem.path_table(plan.paths)))
    assert guide == pytest.approx(plan.expected_cost, rel=0.08 if rule == "volume" else 0.015)


@pytest.mark.parametrize("seed", range(3))
def test_no_other_paths_are_expected_to_cost_less(seed):
    network, settings = small_case("one transfer", seed)
    settings, loads = replace(settings, variation=0.5, extra_days=1, one_next_stop=True), loads_of(network)
    named = (
        [tuple(network.ids[at] for at in path) for path in paths]
        for paths in every_routing(network, settings, loads)
    )
    best = min(
        priced(network, settings, {(p[0], p[-1], 1): p for p in paths}).expected_cost for paths in named
    )
    assert solve(network, settings, "auto").expected_cost == pytest.approx(best, rel=0.002)


def test_it_gives_up_a_brimming_vehicle_that_the_mean_day_would_take():
    network = make_network(
        [[0, 350, 500], [350, 0, 500], [500, 500, 0]], [("A", "C", 4_000), ("B", "C", 19_900)], "B"
    )
    assert solve(network, LoadSettings(), "auto").transfers == 1
    assert solve(network, LoadSettings(variation=0.2), "auto").transfers == 0


def test_auto_measures_each_pair_from_its_dates():
    network = make_network(TWO, [("A", "B", 12_000), ("B", "A", 11_000)])
    with pytest.raises(HubnetError, match="at least two dates"):
        priced(network, LoadSettings(variation="auto"))
    dated = Shipments.from_rows([1, 2, 1, 2], [0, 0, 1, 1], [1, 1, 0, 0], [12_000, 12_000, 7_700, 14_300])
    network = replace(network, dated={ONLY_MONTH: dated})
    assert network.variations[[0, 1], [1, 0]] == pytest.approx([0, 0.3 * 2**0.5])
    alone = priced(make_network(TWO, [("B", "A", 11_000)]), LoadSettings(variation=0.3 * 2**0.5))
    assert priced(network, LoadSettings(variation="auto")).expected_cost == pytest.approx(
        100 + alone.expected_cost
    )


def test_a_lane_with_thousands_of_vehicles_is_expected_to_cost_about_its_mean_day():
    for vehicles in (100, 5_000):
        plan = priced(make_network(TWO, [("A", "B", vehicles * 24_000)]), LoadSettings(variation=0.4))
        assert plan.cost < plan.expected_cost < plan.cost + 140


@pytest.mark.parametrize("other", [{"returns": "counted"}, {"method": "mip"}])
def test_what_it_cannot_be_combined_with_is_said(other):
    with pytest.raises(HubnetError, match="varying days"):
        LoadSettings(variation=0.4, **other)
