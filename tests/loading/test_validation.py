"""The validator refuses each way that a plan can be wrong."""

from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.loading import price_paths, validate_plan
from hubnet_core.loading.plan import LoadSettings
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
