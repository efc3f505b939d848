"""Checking a plan against the data and the rules, with none of the search's own bookkeeping.

Prices, rules, days and splitting are stated again on purpose, here and in the modules named *_check.py:
a slip in a search or in `evaluate` must not pass. It takes on trust only the expected cost, and which loads
may be late under one next stop, kept routes or no worse than today.
"""

import math
import weakref
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import compress, islice, pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.checking.limits_check import capacity_fault
from hubnet_core.loading.checking.lines_check import listed_fault, times_fault
from hubnet_core.loading.checking.loads_check import SLACK, Limits, sorting_fault, splitting_fault
from hubnet_core.loading.plan import EmptyMove, LoadPlan, LoadSettings, Route, Trip
from hubnet_core.loading.variation.expected import expected_cost
from hubnet_core.network import Demand, Floats, KmSource, Network, VehicleType
from hubnet_core.system.memory import collecting_seldom

_Figures = tuple[float, float, float]
"""Of a leg: its km, and the kg and m3 aboard."""


class BeyondLimits(HubnetError):
    """A plan is sound, but for a load that takes more days or km than the rules allow."""


class _Passed(NamedTuple):
    """A valid plan, and what it was checked against. All four are immutable."""

    plan: weakref.ref[LoadPlan]
    network: weakref.ref[Network]
    demand: Demand
    settings: LoadSettings


_latest: deque[_Passed] = deque(maxlen=1)
"""A plan is validated when it is made or opened, and that very plan again before it is written."""


def validate_plan(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> None:
    """Raise HubnetError at the first rule that the plan breaks, or the first figure that it gets wrong."""
    for passed in tuple(_latest):
        if passed.plan() is plan and passed.network() is network and passed[2:] == (demand, settings):
            return
    with collecting_seldom():
        lane_km = _lanes(network, demand, plan.hubs, settings)
        limits = Limits(plan, network, settings, lane_km)
        fault = _first_fault(plan, network, demand, settings, lane_km) or limits.days_fault()
        beyond = None if fault else limits.limits_fault(demand)
    if fault or beyond:
        error = BeyondLimits if beyond else HubnetError
        raise error(Message("This load plan is not valid. {fault}", fault=fault or beyond))
    _latest.append(_Passed(weakref.ref(plan), weakref.ref(network), demand, settings))


def validate_prices(plan: LoadPlan, network: Network, settings: LoadSettings) -> None:
    """Only what holds whatever rules a plan breaks: its trips' prices and times, and its handling."""
    fault = _cost_fault(plan, settings) or times_fault(plan, network, settings)
    for trip in plan.trips:
        km = sum(network.km.item(*map(network.index, leg)) for leg in pairwise(trip.calls))
        if not _same(trip.cost, _price(trip, network.fleet[trip.vehicle_type], km, network, settings)[0]):
            fault = Message(
                "The figures of a vehicle on lane {lane} do not add up.", lane=" → ".join(trip.calls)
            )
    require(not fault, Message("This load plan is not valid. {fault}", fault=fault))


def _first_fault(
    plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings, lane_km: Floats
) -> Message | None:
    if fault := _stops_fault(plan, settings) or splitting_fault(plan, network, demand, settings):
        return fault
    kinds = {kind.name: kind for kind in network.fleet.types} if plan.fleet == network.fleet else {}
    if settings.stops and settings.lanes == "generated":  # Legs may then join any terminals.
        lane_km = _lanes(network, demand, network.ids, settings)
    if any(trip.listed for trip in plan.trips):
        lane_km = _with_listed(lane_km, plan, network, settings)
    fault, hubs = _carrying_fault(plan) or _cost_fault(plan, settings), set(plan.hubs)
    fault = fault or listed_fault(plan, network, settings) or times_fault(plan, network, settings)
    if fault:
        return fault
    legs, ridden_km = _legs(plan, network, lane_km)
    for trip in plan.trips:
        own = list(islice(legs, len(trip.stop_legs) or 1))
        fault = fault or _trip_fault(trip, kinds.get(trip.vehicle_type), own, network, settings)
    for route, km in zip(plan.routes, ridden_km, strict=True):
        fault = fault or _route_fault(route, km, settings, hubs)
    fault = fault or _returns_fault(plan, network, settings) or sorting_fault(plan, network, settings)
    return fault or capacity_fault(plan, network, settings) or _expected_fault(plan, network, settings)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=SLACK)


def _all_same(some: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return some == others or all(map(_same, some, others))


def _stops_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    for trip in (trip for trip in plan.trips if trip.stop_legs or trip.stop_rides):
        calls, spans = trip.calls, trip.stop_rides
        if (
            not 0 < len(trip.stops) <= settings.stops
            or len(set(calls)) < len(calls)
            or [leg[:2] for leg in trip.legs] != list(pairwise(calls))
            or len(spans) != len(trip.routes)
            or any(on >= off for on, off in spans)
            or not (trip.listed or {call for span in spans for call in span} == set(range(len(calls))))
        ):
            return Message("The stops of a vehicle on line {line} are not allowed.", line=" → ".join(calls))
    return None


def _lanes(network: Network, demand: Demand, hubs: Iterable[str], settings: LoadSettings) -> Floats:
    """A square table of km, infinite where there is no allowed lane."""
    direct, is_hub = np.zeros(network.km.shape, bool), np.zeros(len(network.ids), bool)
    direct[demand.origin, demand.destination] = demand.weight_kg + demand.volume_m3 > 0
    np.fill_diagonal(direct, False)
    is_hub[[network.index(hub) for hub in hubs]] = True
    generated = direct | np.outer(is_hub | direct.any(axis=1), is_hub) | np.outer(is_hub, direct.any(axis=0))
    km = np.where(
        network.km_source == KmSource.LISTED if settings.lanes == "listed" else generated, network.km, np.inf
    )
    for start, end in settings.forbidden_lanes:
        km[network.index(start), network.index(end)] = np.inf
    return km


def _with_listed(lane_km: Floats, plan: LoadPlan, network: Network, settings: LoadSettings) -> Floats:
    """A kept line needs only its distances, and so does any line of a sheet where lanes are generated."""
    lane_km = lane_km.copy()
    for trip in plan.trips:
        if trip.listed and (trip.listed.keep or settings.lanes == "generated"):
            for leg in set(pairwise(trip.calls)) - set(settings.forbidden_lanes):
                places = tuple(map(network.index, leg))
                lane_km[places] = network.km[places]
    return lane_km


def _carrying_fault(plan: LoadPlan) -> Message | None:
    by_path, by_vehicle = defaultdict(list), defaultdict(list)
    for position, route in enumerate(plan.routes):
        for lane in pairwise(route.path):
            by_path[lane].append(position)
    for trip in plan.trips:
        for position, start, end in trip.rides if trip.stop_rides else ():
            by_vehicle[start, end].append(position)
        if trip.routes and not trip.stop_rides:
            by_vehicle[trip.lane] += trip.routes
    if by_path != {lane: sorted(aboard) for lane, aboard in by_vehicle.items()}:
        return Message("Its vehicles do not carry each load once over each lane of its path.")
    return None


def _cost_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    handling = settings.handling_cost * sum(route.weight_kg * route.transfers for route in plan.routes) / 1000
    if not _same(plan.handling_cost, handling):
        return Message("Its handling cost does not match its transfers.")
    if plan.lower_bound is not None and not plan.lower_bound <= plan.cost * (1 + 1e-9) + SLACK:
        return Message("Its lower bound is above its cost.")
    return None


def _route_fault(route: Route, km: float, settings: LoadSettings, hubs: set[str]) -> Message | None:
    load, path = f"{route.origin} → {route.destination}", route.path
    if not path or path[0] != route.origin or path[-1] != route.destination or len(set(path)) < len(path):
        return Message("Load {load} has no single path to its destination.", load=load)
    if settings.transfer_at == "hubs" and not hubs.issuperset(path[1:-1]):
        return Message("Load {load} changes vehicle outside a hub.", load=load)
    if settings.max_transfers is not None and route.transfers > settings.max_transfers:
        return Message("Load {load} has too many transfers.", load=load)
    if route.km != km and not _same(route.km, km):
        return Message("The distance of load {load} does not match its path.", load=load)
    return None


def _legs(plan: LoadPlan, network: Network, lane_km: Floats) -> tuple[Iterator[_Figures], list[float]]:
    """Those of every trip in turn, and the km that each load rides."""
    starts, ends, riding, routes = [], [], [], list[int]()
    for trip in plan.trips:
        for number, (start, end) in enumerate(pairwise(trip.calls)):
            aboard = compress(trip.routes, (on <= number < off for on, off in trip.stop_rides))
            routes += aboard if trip.stop_rides else trip.routes
            starts.append(network.index(start))
            ends.append(network.index(end))
            riding.append(len(routes))
    km, legs = lane_km[starts, ends], np.repeat(np.arange(len(riding)), np.diff(np.array([0, *riding])))
    sizes = np.array([[each.weight_kg for each in plan.routes], [each.volume_m3 for each in plan.routes]])
    positions = np.array(routes, np.int64)
    kg, m3 = (np.bincount(legs, amounts[positions], len(km)).tolist() for amounts in sizes)
    return zip(km.tolist(), kg, m3, strict=True), np.bincount(positions, km[legs], len(plan.routes)).tolist()


def _trip_fault(
    trip: Trip, kind: VehicleType | None, legs: list[_Figures], network: Network, settings: LoadSettings
) -> Message | None:
    kms, weights, volumes = zip(*legs, strict=True)
    km, kg, m3, stops, lane = sum(kms), max(weights), max(volumes), len(legs) - 1, " → ".join(trip.calls)
    if kind is None:
        return Message("A vehicle on lane {lane} is not from the fleet.", lane=lane)
    if not trip.routes and not trip.listed:
        return Message("A vehicle on lane {lane} carries nothing.", lane=lane)
    if km == math.inf:
        return Message("A vehicle on line {line} uses a lane that is not allowed.", line=lane)
    if kg > kind.capacity_kg + SLACK or m3 > (kind.capacity_m3 or math.inf) + SLACK:
        return Message("A vehicle on lane {lane} is overloaded.", lane=lane)
    cost, is_contract = _price(trip, kind, km, network, settings)
    stated = trip.km, trip.cost, trip.weight_kg, trip.volume_m3
    adds_up = _all_same(stated, (km, cost, kg, m3)) and trip.contracted == is_contract
    if not adds_up or (stops and not all(map(_all_same, (leg[2:] for leg in trip.stop_legs), legs))):
        return Message("The figures of a vehicle on lane {lane} do not add up.", lane=lane)
    return None


def _price(
    trip: Trip, kind: VehicleType, km: float, network: Network, settings: LoadSettings
) -> tuple[float, bool]:
    """Per dispatch day, and whether that is a contracted one."""
    stops, share = len(trip.stops), len(trip.listed.weekdays) / 5 if trip.listed else 1
    if trip.listed and trip.listed.cost is not None:
        return trip.listed.cost * share, False
    contract = None if stops else network.contracted.get((trip.start, trip.end, kind.name))
    cost = contract or kind.cost_per_trip + km * kind.cost_per_km + settings.stop_cost * stops
    return cost * share, bool(contract)


def _expected_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    if plan.expected_cost is None and not settings.variation:
        return None
    if (
        plan.expected_cost is None
        or not settings.variation
        or not _same(plan.expected_cost, expected_cost(plan, network, settings))
    ):
        return Message("Its expected cost does not match the variation.")
    return None


def _returns_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    if (plan.empties is not None) != (settings.returns == "counted"):
        return Message("It counts returns where the rules do not, or leaves them out where they do.")
    if plan.empties is None:
        return None
    per_km = {kind.name: kind.empty_per_km for kind in network.fleet.types}
    spare = Counter((trip.vehicle_type, trip.end) for trip in plan.trips)
    spare.subtract((trip.vehicle_type, trip.start) for trip in plan.trips)
    for move in plan.empties.moves:
        if not _is_sound(move, per_km.get(move.vehicle_type, math.nan), network, settings):
            return Message(
                "The empty move {lane} is not allowed, or its figures do not add up.",
                lane=" → ".join(move.path),
            )
        spare[move.vehicle_type, move.path[0]] -= move.vehicles
        spare[move.vehicle_type, move.path[-1]] += move.vehicles
    for (kind, terminal), count in spare.items():
        if count and per_km[kind]:
            return Message(
                "Terminal {terminal} does not get back the {type} that it sends.",
                terminal=terminal,
                type=kind,
            )
    return None


def _is_sound(move: EmptyMove, per_km: float, network: Network, settings: LoadSettings) -> bool:
    legs = list(pairwise(move.path))
    km = sum(network.km.item(network.index(start), network.index(end)) for start, end in legs)
    is_driven = bool(legs) and move.vehicles > 0 and set(legs).isdisjoint(settings.forbidden_lanes)
    return (
        is_driven
        and math.isfinite(km)
        and _same(move.km, km)
        and _same(move.cost, move.vehicles * km * per_km)
    )
