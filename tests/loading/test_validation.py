"""The validator refuses each way that a plan can be wrong."""

import ast
import inspect
import random
from contextlib import nullcontext
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.loading import evaluate, price_paths, validate_plan
from hubnet_core.loading.checking import limits_check, lines_check, loads_check, validation
from hubnet_core.loading.checking.figures import with_figures
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.loads import Load, split_loads, splitting_fleet
from hubnet_core.loading.plan import Line, LoadSettings
from hubnet_core.network import Fleet, VehicleType
from tests.support import make_network

KM = [[0, 100, 500], [100, 0, 400], [500, 400, 0]]
NETWORK = make_network(KM, [("A", "C", 9_000, 50), ("B", "C", 9_000, 50)], hubs="B")
SETTINGS = LoadSettings(handling_cost=2)


@pytest.fixture(scope="module")
def plan():
    return price_paths(NETWORK, NETWORK.demand(), ["B"], SETTINGS, {("A", "C", 1): ("A", "B", "C")})


def with_trip(plan, **changes):
    return replace(plan, trips=(plan.trips[0], replace(plan.trips[1], **changes)))


def with_route(plan, **changes):
    return replace(plan, routes=(replace(plan.routes[0], **changes), plan.routes[1]))


def test_the_cost_is_trips_plus_handling(plan):
    assert plan.cost == pytest.approx(100 * 1.0 + 400 * 1.4 + 9 * 2)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda plan: with_route(plan, weight_kg=8_000), "not those of the demand"),
        (lambda plan: with_route(plan, volume_m3=99), "not those of the demand"),
        (lambda plan: with_route(plan, part=2), "not those of the demand"),
        (lambda plan: replace(plan, routes=(*plan.routes, plan.routes[0])), "not those of the demand"),
        (lambda plan: replace(plan, trips=(*plan.trips, plan.trips[0])), "each load once"),
        (lambda plan: with_route(plan, km=499), "does not match its path"),
        (lambda plan: with_trip(plan, routes=(0,)), "each load once"),
        (lambda plan: with_trip(plan, vehicle_type="truck"), "overloaded"),
        (lambda plan: with_trip(plan, vehicle_type="barge"), "not from the fleet"),
        (lambda plan: with_trip(plan, cost=1.0), "do not add up"),
        (lambda plan: replace(plan, hubs=("A",)), "outside a hub"),
        (lambda plan: replace(plan, handling_cost=0.0), "handling cost"),
        (lambda plan: replace(plan, lower_bound=1e6), "lower bound"),
    ],
)
def test_a_spoiled_plan_is_refused(plan, spoil, complaint):
    with pytest.raises(HubnetError, match=complaint):
        validate_plan(spoil(plan), NETWORK, NETWORK.demand(), replace(SETTINGS, lanes="listed"))


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [({"max_transfers": 0}, "too many transfers"), ({"forbidden_lanes": (("A", "B"),)}, "not allowed")],
)
def test_a_plan_is_refused_under_stricter_rules(plan, rule, complaint):
    with pytest.raises(HubnetError, match=complaint):
        validate_plan(plan, NETWORK, NETWORK.demand(), replace(SETTINGS, **rule))


def test_volume_overloads_a_vehicle_too(plan):
    fleet = Fleet((plan.fleet["truck"], VehicleType("carreta", 24_000, 1.4, 90)))
    with pytest.raises(HubnetError, match="overloaded"):
        validate_plan(replace(plan, fleet=fleet), replace(NETWORK, fleet=fleet), NETWORK.demand(), SETTINGS)


@pytest.mark.parametrize(("hubs", "allowed"), [("BC", True), ("B", False), ("C", False), ("", False)])
def test_generated_lanes_between_other_terminals_need_a_hub_at_both_ends(hubs, allowed):
    network, anywhere = make_network(1 - np.eye(4), [("A", "D", 1)]), LoadSettings(transfer_at="any")
    arguments = network, network.demand()
    plan = price_paths(*arguments, (), replace(anywhere, lanes="listed"), {("A", "D", 1): tuple("ABCD")})
    with nullcontext() if allowed else pytest.raises(HubnetError, match="not allowed"):
        validate_plan(replace(plan, hubs=tuple(hubs)), *arguments, anywhere)


def test_the_validator_takes_neither_prices_nor_rules_from_the_solvers():
    nodes = ast.walk(
        ast.parse("".join(map(inspect.getsource, (validation, loads_check, lines_check, limits_check))))
    )
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    stage = {module for module in imported if module.startswith(("hubnet_core.loading", "hubnet_core.rules"))}
    # It reads `days` only to check what that shows, and asks `problem` only where promises clash.
    # From `rotations` it takes each vehicle's next trip, and counts the vehicles itself.
    allowed = (
        "plan",
        "checking.loads_check",
        "checking.lines_check",
        "checking.limits_check",
        "rotations",
        "variation.expected",
        "days",
        "problem",
    )
    assert stage == {f"hubnet_core.loading.{name}" for name in allowed}


@pytest.mark.parametrize("shown", [[0, 3, 2], [0, 1, 2]], ids=["an earlier arrival", "other days"])
def test_a_line_whose_days_would_be_shown_wrong_is_refused(monkeypatch, shown):
    line = Line("carreta", ("A", "B", "C"), ((("A", "C", 1), 0, 2), (("B", "C", 1), 1, 2)))
    arguments = NETWORK, NETWORK.demand(), LoadSettings(stops=1)
    plan = evaluate([line], *arguments).plan
    validate_plan(plan, *arguments)
    monkeypatch.setattr(RideDays, "arrivals", lambda self, calls: shown)
    with pytest.raises(HubnetError, match="days of line A → B → C"):
        validate_plan(replace(plan), *arguments)


@pytest.mark.parametrize(
    ("parts", "is_right"),
    [
        ([24_000, 6_000], True),
        ([15_000, 15_000], False),
        ([6_000, 24_000], False),
        ([24_000, 3_000, 3_000], False),
    ],
)
def test_heavy_freight_is_full_vehicles_and_then_one_rest(parts, is_right):
    network, settings = make_network(KM, [("A", "C", 30_000)]), LoadSettings()
    loads = [Load(0, 2, part, kg, 0.0) for part, kg in enumerate(parts, start=1)]
    lines = [Line("carreta", ("A", "C"), ((("A", "C", load.part), 0, 1),)) for load in loads]
    with nullcontext() if is_right else pytest.raises(HubnetError, match="not those of the demand"):
        validate_plan(with_figures(lines, loads, network, settings, ()), network, network.demand(), settings)


@pytest.mark.parametrize("seed", range(40))
def test_the_validator_splits_as_the_solvers_do(seed):
    rng = random.Random(seed)
    kinds = [
        VehicleType(name, rng.choice([6, 12, 24]) * 1000, rng.uniform(1, 2), rng.choice([None, 40, 90]))
        for name in "xyz"
    ]
    amounts = [
        (rng.choice([0, 6_000, 48_000, rng.uniform(1, 9e4)]), rng.choice([0, 90, rng.uniform(1, 400)]))
        for _ in range(6)
    ]
    rows = [(*pair, *each) for pair, each in zip(permutations("ABC", 2), amounts, strict=True)]
    network = make_network(KM, rows, fleet=Fleet(tuple(kinds)))
    rules = {
        "split_above": rng.choice([None, 5_000, 12_000, 13_000]),
        "optional_types": tuple(rng.sample("xyz", seed % 4)),
    }
    settings = LoadSettings(**rules)
    loads = split_loads(network.demand(), splitting_fleet(network.fleet, settings))
    plan = with_figures([], loads, network, settings, ())
    assert loads_check.splitting_fault(plan, network, network.demand(), settings) is None
    assert loads_check.splitting_fault(
        replace(plan, routes=plan.routes[:-1]), network, network.demand(), settings
    )


def test_a_plan_that_has_just_passed_is_checked_again_against_any_other_data_or_rules(plan):
    demand = NETWORK.demand()
    for others in (
        (replace(NETWORK, km=2 * NETWORK.km), demand, SETTINGS),
        (NETWORK, demand.scaled(0.5), SETTINGS),
        (NETWORK, demand, replace(SETTINGS, max_transfers=0)),
    ):
        validate_plan(plan, NETWORK, demand, SETTINGS)
        with pytest.raises(HubnetError, match="not valid"):
            validate_plan(plan, *others)
