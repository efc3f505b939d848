"""Promises, detours and one next stop, alone and together, against brute force and cases worked by hand."""

import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.loading import (
    evaluate,
    loads,
    price_paths,
    price_routing,
    routing_of,
    service_of,
    solve_broadly,
    solve_loads,
    validate_plan,
)
from hubnet_core.loading.graph import lanes_of
from hubnet_core.loading.paths import finder
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.network import NextStop, PairDays
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import optimum, paths_within_limits
from tests.loading.brute_force_returns import optimum_with_returns
from tests.loading.test_against_brute_force import solve, unclipped_bound
from tests.support import make_network

RULES = {
    "extra days": {"extra_days": 1},
    "promises": {},
    "detour": {"max_detour": 1.6},
    "one next stop": {"one_next_stop": True},
    "all": {"extra_days": 2, "max_detour": 2.5, "one_next_stop": True},
    "all, anywhere": {"extra_days": 2, "max_detour": 3, "one_next_stop": True, "transfer_at": "any"},
}
SEEDS = dict.fromkeys(RULES, range(4)) | {"one next stop": (9, 16, 35, 53, 65, 74)}
"""That rule seldom binds on five loads, so its seeds are some on which it does."""
LINE = [[0, 100, 250, 900], [100, 0, 100, 800], [250, 100, 0, 650], [900, 800, 650, 0]]


def case(rule, seed):
    """Most freight is for one terminal, so that it meets on the way. Some direct lanes are forbidden."""
    random = np.random.default_rng([seed, list(RULES).index(rule)])
    km = random.integers(100, 900, (5, 5)) * (1 - np.eye(5))
    pairs = [*((origin, "E") for origin in "ABCD"), tuple(random.permutation(list("ABCD"))[:2])]
    freight = [
        (*pair, random.integers(500, 15_000) + 24_000 * (pair[0] == "C") * (seed % 2)) for pair in pairs
    ]
    network = make_network(km, freight[: 3 if "anywhere" in rule else None], hubs="AB")
    if rule == "promises" or rule.startswith("all"):
        promises = [PairDays(*pair, int(random.integers(0, 4))) for pair in pairs if random.random() < 0.6]
        listed = [PairDays(*pair, int(random.integers(0, 4))) for pair in permutations("ABCDE", 2)]
        network = replace(network, promises=tuple(promises), lane_days=tuple(listed[seed % 3 :: 3]))
    forbidden = tuple(pair for pair in pairs[1:4] if random.random() < 0.3)
    return network, LoadSettings(km_per_day=500, forbidden_lanes=forbidden, **RULES[rule])


def given(network, settings, paths):
    paths = {(path[0], path[-1], 1): tuple(path) for path in paths}
    return price_paths(network, network.demand(), network.todays_hubs, settings, paths)


@pytest.mark.parametrize(("rule", "seed"), [(rule, seed) for rule in RULES for seed in SEEDS[rule]])
def test_every_method_and_the_bound_agree_with_brute_force(rule, seed):
    network, settings = case(rule, seed)
    best = optimum(network, settings)
    assert solve(network, settings, "auto").cost == pytest.approx(best)
    assert 0.7 * best < unclipped_bound(network, settings, 1.5 * best) <= best + 1e-6
    mip = solve(network, settings, "mip")
    assert mip.lower_bound - 1e-6 <= best <= mip.cost + 1e-6
    assert solve(network, settings, "tabu").cost >= best - 1e-6


def test_each_rule_binds_in_some_of_those_cases():
    for rule in RULES:
        cases = [case(rule, seed) for seed in SEEDS[rule]]
        free = {"extra_days": None, "max_detour": None, "one_next_stop": False}
        assert any(
            optimum(network, rules) > optimum(replace(network, promises=()), replace(rules, **free))
            for network, rules in cases
        ), rule


@pytest.mark.parametrize("seed", range(3))
def test_they_hold_with_counted_returns(seed):
    network, settings = case("all", 2 * seed)
    settings = replace(settings, returns="counted")
    assert solve(network, settings, "auto").cost == pytest.approx(optimum_with_returns(network, settings))


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_cheapest_path_within_the_limits(seed):
    network, settings = case("all, anywhere", seed)
    settings = replace(settings, one_next_stop=False, max_transfers=None, lanes="listed")
    problem, random = build_problem(network, network.demand(), (), settings), np.random.default_rng(seed)
    graph = problem.graph
    space = finder.new_finder(graph)
    for index, load in [*enumerate(problem.loads)] * 20:
        lengths = random.lognormal(0, 2, len(graph.lanes))
        paths = paths_within_limits(network, settings, *load[:2])
        every = [[graph.lane_between[leg] for leg in pairwise(path)] for path in paths]
        shortest_path(graph, space, index, lengths, 0.0)
        assert lanes_of(space.path) == min(every, key=lambda lanes: lengths[lanes].sum())


def crowded(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(0, 1_200, (10, 2))
    km = np.linalg.norm(places[:, None] - places, axis=2).round()
    pairs = random.permutation(list(permutations("ABCDEFGHIJ", 2)))[:40]
    network = make_network(km, [(*pair, int(random.lognormal(8.5, 1.3))) for pair in pairs], hubs="ABC")
    forbidden = tuple(tuple(map(str, pair)) for pair in pairs[:10] if not set(pair) & set("ABC"))
    rules = {"max_transfers": (2, None, 1)[seed % 3], "transfer_at": ("hubs", "any")[seed % 2]}
    return network, LoadSettings(
        extra_days=seed % 3,
        max_detour=2,
        one_next_stop=True,
        forbidden_lanes=forbidden,
        handling_cost=2,
        **rules,
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_made_without_the_rules_is_mended_and_its_sort_table_costs_what_it_does(seed):
    network, settings = crowded(seed)
    demand, free = network.demand(), replace(settings, extra_days=None, max_detour=None, one_next_stop=False)
    loose = solve_loads(network, demand, "ABC", free, Search(Budget(iterations=2_000)), bound=False)
    mended = price_paths(network, demand, "ABC", settings, loose)
    plan = solve_broadly(network, demand, "ABC", settings, Search(Budget(iterations=3_000)), starts=[loose])
    assert plan.cost <= mended.cost + 1e-6
    again = price_routing(network, demand, settings, routing_of(plan, settings))
    assert (again.paths, again.cost) == (plan.paths, pytest.approx(plan.cost))


def test_running_out_of_labels_costs_the_bound_and_never_the_plan(monkeypatch):
    network, settings = crowded(1)
    problem = build_problem(network, network.demand(), "ABC", settings)
    space = finder.new_finder(problem.graph)
    space = space._replace(labels=space.labels[:3])
    for index, load in enumerate(problem.loads):
        shortest_path(problem.graph, space, index, problem.graph.lanes["km"] ** 2, 0.0)
        if space.terminals[load.destination].overflowed:
            break
    else:
        pytest.fail("three labels were enough")
    monkeypatch.setattr(finder, "_LABELS_PER_TERMINAL", 1 - problem.graph.most_legs)
    plan = solve(network, settings, "auto")
    assert len(plan.routes) == len(problem.loads)


def test_a_promise_that_cannot_be_kept_takes_the_fewest_days_and_is_listed():
    network = make_network(LINE, [("A", "D", 1_000), ("A", "B", 1_000), ("B", "D", 1_000)], hubs="B")
    assert solve(network, LoadSettings(), "auto").paths["A", "D", 1] == ("A", "B", "D")
    promised = replace(network, promises=(PairDays("A", "D", 1),))
    service = service_of(solve(promised, LoadSettings(), "auto"), promised, LoadSettings())
    assert [(late.route.path, late.days, late.max_days) for late in service.late] == [(("A", "D"), 2, 1)]
    assert service.kg_by_days == {1: 1_000, 2: 2_000}


def test_a_long_detour_is_listed_with_its_reason():
    network = make_network(LINE, [("A", "B", 1_000), ("A", "C", 1_000), ("C", "B", 1_000)], hubs="C")
    closed = LoadSettings(forbidden_lanes=(("A", "B"),))
    slow = replace(network, lane_days=(PairDays("A", "B", 3),), promises=(PairDays("A", "B", 2),))
    for reason, (data, settings) in {
        "saves_cost": (network, LoadSettings()),
        "no_direct_lane": (network, closed),
        "no_shorter_path": (network, replace(closed, max_detour=2)),
        "direct_is_late": (slow, LoadSettings()),
    }.items():
        (detour,) = service_of(given(data, settings, ["ACB"]), data, settings).detours
        assert (detour.delivery.route.km, detour.reason, detour.direct_cost) == (350, reason, 100)


def test_promises_that_no_sort_table_can_keep_together_leave_the_least_freight_late():
    """C must send through A, and has no transfer left for A's quick way through B."""
    network = make_network(LINE, [("A", "D", 1_000), ("C", "D", 5_000)], hubs="AB")
    days = tuple(PairDays(*row) for row in [("A", "D", 5), ("A", "B", 1), ("B", "D", 1)])
    network = replace(network, lane_days=days, promises=(PairDays("A", "D", 2),))
    settings = LoadSettings(max_transfers=1, forbidden_lanes=(("C", "D"), ("C", "B")), one_next_stop=True)
    assert math.isinf(optimum(network, settings))
    plan = solve(network, settings, "auto")
    (late,) = service_of(plan, network, settings).late
    assert (late.route.path, late.days) == (("A", "D"), 5)
    assert evaluate(plan.lines, network, network.demand(), settings).breaches == ()


def test_a_sort_table_is_found_that_is_neither_the_fastest_nor_the_shortest():
    """From B: direct is short and slow, through C quick and long. A's load needs the way through D."""
    km = np.full((5, 5), math.inf)
    lanes = {"AB": (100, 1), "AE": (200, 9), "BE": (100, 5), "BC": (300, 1), "CE": (300, 0), "BD": (100, 1)}
    lanes["DE"] = (100, 1)
    for lane, (length, _) in lanes.items():
        km["ABCDE".index(lane[0]), "ABCDE".index(lane[1])] = length
    np.fill_diagonal(km, 0)
    network = replace(
        make_network(km, [("A", "E", 1_000), ("B", "E", 9_000)], hubs="BCD"),
        lane_days=tuple(PairDays(*lane, days) for lane, (_, days) in lanes.items()),
        promises=(PairDays("A", "E", 3),),
    )
    plan = solve(network, LoadSettings(max_detour=2, one_next_stop=True), "auto")
    assert [route.path for route in plan.routes] == [tuple("ABDE"), tuple("BDE")]


def test_the_validator_refuses_each_broken_rule():
    freight = [("A", "D", 1_000), ("B", "D", 1_000)]
    network = make_network(LINE, freight, hubs="BC")
    plan = given(network, LoadSettings(), ["ABD", "BCD"])
    for fault, rules in [
        ("more days or km", {"extra_days": 0}),
        ("more than one next stop", {"one_next_stop": True}),
        ("expected cost", {"variation": 0.3}),
    ]:
        with pytest.raises(HubnetError, match=fault):
            validate_plan(plan, network, network.demand(), LoadSettings(**rules))
    with pytest.raises(HubnetError, match="more days or km"):
        validate_plan(
            given(network, LoadSettings(), ["ACBD"]), network, network.demand(), LoadSettings(max_detour=1.2)
        )


def test_full_vehicles_left_out_of_the_search_keep_one_next_stop(monkeypatch):
    monkeypatch.setattr(loads, "_SEARCHED_FULL_LOADS", 2)
    network = make_network(LINE, [("A", "D", 6 * 24_000), ("B", "D", 1_000)], hubs="BC")
    network = replace(network, promises=(PairDays("B", "D", 1),), lane_days=(PairDays("B", "D", 1),))
    settings = LoadSettings(one_next_stop=True, forbidden_lanes=(("A", "D"),))
    assert solve(network, replace(settings, one_next_stop=False), "auto").paths["A", "D", 6] == tuple("ABCD")
    assert len({path for key, path in solve(network, settings, "auto").paths.items() if key[0] == "A"}) == 1


def test_a_loop_in_a_sort_table_is_named():
    network = make_network(LINE, [("A", "D", 1_000)])
    loop = [NextStop("A", "D", "B"), NextStop("B", "D", "C"), NextStop("C", "D", "B")]
    with pytest.raises(HubnetError, match="A → B → C → B"):
        price_routing(network, network.demand(), LoadSettings(), loop)
