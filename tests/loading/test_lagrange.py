"""The bounds that need no LP: never above the optimum, and close to it."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from benchmarks.networks import FAMILY, family_network
from hubnet_core.loading import solve_loads
from hubnet_core.loading.bound import prove
from hubnet_core.loading.bound.cutsets import Separator
from hubnet_core.loading.bound.knapsack import most_gain, new_knapsack
from hubnet_core.loading.bound.lagrange import Relaxation
from hubnet_core.loading.bound.rides import list_rides, most_rides
from hubnet_core.loading.bound.room import room_prices
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.search import Budget, Search
from hubnet_core.system.compiled import new_random
from tests.loading.brute_force import RULES, optimum, small_case, with_drawn_prices
from tests.loading.test_bound import plan_point, planned_case

LIMITS = [{}, {"extra_days": 0}, {"max_detour": 1.3, "one_next_stop": True}]


def bounds_of(problem, steps):
    """That of the room, and the highest of the ascent. Neither is cut down to any plan's cost."""
    search, posted = Search(Budget(iterations=1)), []
    room = room_prices(problem, search)
    Relaxation(problem, room, seed=0).ascend(steps, search, posted.append)
    return room.paid.sum(), max(posted)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_both_bounds_stay_below_the_optimum(rule, seed):
    network, settings = small_case(rule, seed)
    settings = replace(settings, **LIMITS[seed % 3])
    if seed >= 3:
        network = with_drawn_prices(network, np.random.default_rng(seed))
    best = optimum(network, settings)
    if math.isinf(best):
        network, settings = small_case("default", seed)
        best = optimum(network, settings)
    problem = build_problem(network, network.demand(), network.todays_hubs, settings)
    by_room, by_ascent = bounds_of(problem, 600)
    assert 0 < by_room <= best + 1e-6
    assert 0.8 * best < by_ascent <= best + 1e-6
    assert len(list_rides(problem).rides) <= most_rides(problem)


@pytest.mark.parametrize("rule", RULES)
def test_cutsets_hold_for_a_real_plan_and_the_bound_stays_below_it(rule):
    problem, plan = planned_case(rule, 0)
    _, vehicles = plan_point(problem, plan)
    separator = Separator(problem, new_random(0))
    rows = separator.broken_rows(0.7 * vehicles, separator.no_rows(), 100)
    assert len(rows.needed) and (rows.shortfalls(0.7 * vehicles) > 0).all()
    assert rows.shortfalls(vehicles).max() <= 1e-9
    assert 0.8 * plan.cost < bounds_of(problem, 600)[1] <= plan.cost + 1e-6


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_a_lane_gains_no_less_than_by_any_choice_of_loads_and_vehicles(seed, whole):
    random, count = np.random.default_rng(seed), 6
    capacities, prices = random.uniform(0.5, 1, (2, 2)), random.uniform(0.4, 1.5, 2)
    sizes, fares, blend = (
        random.uniform(0.05, 0.5, (2, count)),
        random.uniform(0.05, 0.9, count),
        random.random(),
    )
    sack = new_knapsack(count, *capacities)
    sack.offers["fare"], sack.offers["kg"], sack.offers["m3"] = fares, *sizes
    sack.offers["room"], sack.hires["room"] = [blend, 1 - blend] @ sizes, [blend, 1 - blend] @ capacities
    sack.hires["price"], sack.choice["offers"], sack.choice["whole"] = prices, count, whole
    best = max(
        fares[list(taken)].sum() - prices @ mix
        for size in range(count + 1)
        for taken in combinations(range(count), size)
        for mix in product(range(5), repeat=2)
        if (sizes[:, list(taken)].sum(axis=1) <= capacities @ mix).all()
    )
    assert best - 1e-9 <= most_gain(sack) <= (best + 1e-3 if whole else fares.sum())


def gap_of(network, iterations):
    search = Search(Budget(iterations=iterations))
    return solve_loads(network, network.demand(), network.todays_hubs, LoadSettings(), search).gap


def test_bulky_light_freight_gets_a_close_bound():
    kind = next(kind for kind in FAMILY if kind.light and kind.bulky and not kind.dense)
    assert gap_of(family_network(kind, 0), 30_000) < 0.1


def test_a_network_with_too_many_rides_still_gets_a_bound(monkeypatch):
    monkeypatch.setattr(prove, "_MOST_RIDES", 0)
    kind = next(kind for kind in FAMILY if kind.dense and not kind.light)
    assert 0 < gap_of(family_network(kind, 0), 2_000) < 0.6
