"""Checking a plan against the data and the rules, with none of the search's own bookkeeping.

Prices and the rules for paths are stated again here on purpose: a slip in costs.py or paths/ must not pass.
These are not: how loads are split and which are full (loads.py), the days that a load takes (service.py),
the best that it can do when it cannot keep its limit, and the expected cost.
"""

import math
import weakref
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, chain, compress, pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.checking.service import deliveries_of, is_too_long
from hubnet_core.loading.loads import Load, holds, is_full, split_loads, splitting_fleet
from hubnet_core.loading.plan import EmptyMove, Leg, LoadPlan, LoadSettings, Route, Trip
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.variation.expected import expected_cost
from hubnet_core.network import Demand, KmSource, Network, VehicleType
from hubnet_core.system.memory import collecting_seldom

_SLACK = 1e-6


class BeyondLimits(HubnetError):
    """A plan is sound, but for a load that takes more days or km than the rules allow."""


class _Sizes(NamedTuple):
    kg: list[float]
    m3: list[float]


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
    fault = _first_fault(plan, network, demand, settings)
    beyond = None if fault else _limits_fault(plan, network, demand, settings)
    if fault or beyond:
        error = BeyondLimits if beyond else HubnetError
        raise error(Message("This load plan is not valid. {fault}", fault=fault or beyond))
    _latest.append(_Passed(weakref.ref(plan), weakref.ref(network), demand, settings))


@collecting_seldom()
def _first_fault(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> Message | None:
    loads = split_loads(demand, splitting_fleet(network.fleet, settings))
    lane_km = _lane_check(network, loads, {network.index(hub) for hub in plan.hubs}, settings)
    fault = (
        _stops_fault(plan, settings) or _delivery_fault(plan, network, loads) or _cost_fault(plan, settings)
    )
    kinds = {kind.name: kind for kind in network.fleet.types} if plan.fleet == network.fleet else {}
    for trip, aboard in zip(plan.trips, _sizes_aboard(plan), strict=True) if not fault else ():
        fault = fault or _trip_fault(trip, kinds.get(trip.vehicle_type), aboard, network, settings)
    if fault:
        return fault
    hubs = set(plan.hubs)
    for route, calls in zip(plan.routes, _terminals_passed(plan), strict=True):
        fault = fault or _route_fault(route, calls, settings, hubs, lane_km)
    fault = fault or _returns_fault(plan, network, settings) or _sorting_fault(plan, settings)
    return fault or _expected_fault(plan, network, settings)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=_SLACK)


def _all_same(some: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return some == others or all(map(_same, some, others))


def _terminals_passed(plan: LoadPlan) -> list[tuple[str, ...]]:
    """For each route, its path and the stops at which it stays aboard."""
    passed = [route.path for route in plan.routes]
    for position, journey in enumerate(plan.journeys if plan.has_stops else ()):
        calls = (
            trip.calls[trip.calls.index(on) + 1 : trip.calls.index(off) + 1] for trip, (_, on, off) in journey
        )
        passed[position] = (*passed[position][:1], *chain.from_iterable(calls))
    return passed


def _stops_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    for trip in (trip for trip in plan.trips if trip.stop_legs or trip.stop_rides):
        calls, spans = trip.calls, trip.stop_rides
        if (
            not 0 < len(trip.stops) <= settings.stops
            or len(set(calls)) < len(calls)
            or [leg[:2] for leg in trip.legs] != list(pairwise(calls))
            or len(spans) != len(trip.routes)
            or any(on >= off for on, off in spans)
            or {call for span in spans for call in span} != set(range(len(calls)))
        ):
            return Message("The stops of a vehicle on line {line} are not allowed.", line=" → ".join(calls))
    return None


def _lane_check(
    network: Network, loads: list[Load], hubs: set[int], settings: LoadSettings
) -> Callable[[str, str], float | None]:
    """It gives the km between two terminals, or None if that is not an allowed lane."""
    pairs = {load[:2] for load in loads}
    senders, receivers = hubs | {origin for origin, _ in pairs}, {destination for _, destination in pairs}
    forbidden = {(network.index(start), network.index(end)) for start, end in settings.forbidden_lanes}

    def is_lane(start: int, end: int) -> bool:
        if (start, end) in forbidden or math.isinf(network.km.item(start, end)):
            return False
        if settings.lanes == "listed":
            return int(network.km_source[start, end]) == KmSource.LISTED
        return (
            settings.stops > 0
            or (start, end) in pairs
            or (start in senders and end in hubs)
            or (start in hubs and end in receivers)
        )

    @cache
    def lane_km(start: str, end: str) -> float | None:
        ends = network.index(start), network.index(end)
        return network.km.item(ends) if is_lane(*ends) else None

    return lane_km


def _delivery_fault(plan: LoadPlan, network: Network, loads: list[Load]) -> Message | None:
    ids = network.ids
    wanted = {(ids[origin], ids[destination], part): (kg, m3) for origin, destination, part, kg, m3 in loads}
    carried = {route.key: (route.weight_kg, route.volume_m3) for route in plan.routes}
    is_demand = carried == wanted or (
        carried.keys() == wanted.keys() and all(_all_same(carried[key], wanted[key]) for key in wanted)
    )
    if len(carried) != len(plan.routes) or not is_demand:
        return Message("Its loads are not those of the demand.")
    if _loads_by_path(plan) != _loads_by_vehicle(plan):
        return Message("Its vehicles do not carry each load once over each lane of its path.")
    return None


def _loads_by_path(plan: LoadPlan) -> dict[tuple[str, str], list[int]]:
    """From one terminal to another: the routes whose paths go that way, in order."""
    routes = defaultdict(list)
    for position, route in enumerate(plan.routes):
        for lane in pairwise(route.path):
            routes[lane].append(position)
    return routes


def _loads_by_vehicle(plan: LoadPlan) -> dict[tuple[str, str], list[int]]:
    """Likewise, the routes that vehicles take that way."""
    routes = defaultdict(list)
    for trip in plan.trips:
        if trip.stop_rides:
            for position, start, end in trip.rides:
                routes[start, end].append(position)
        elif trip.routes:
            routes[trip.lane] += trip.routes
    return {lane: sorted(aboard) for lane, aboard in routes.items()}


def _cost_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    handling = settings.handling_cost * sum(route.weight_kg * route.transfers for route in plan.routes) / 1000
    if not _same(plan.handling_cost, handling):
        return Message("Its handling cost does not match its transfers.")
    if plan.lower_bound is not None and not plan.lower_bound <= plan.cost * (1 + 1e-9) + _SLACK:
        return Message("Its lower bound is above its cost.")
    return None


def _route_fault(
    route: Route,
    calls: tuple[str, ...],
    settings: LoadSettings,
    hubs: set[str],
    lane_km: Callable[[str, str], float | None],
) -> Message | None:
    load, path = f"{route.origin} → {route.destination}", route.path
    if not path or path[0] != route.origin or path[-1] != route.destination or len(set(path)) < len(path):
        return Message("Load {load} has no single path to its destination.", load=load)
    km = 0.0
    for leg_km in map(lane_km, calls, calls[1:]):
        if leg_km is None:
            return Message("Load {load} uses a lane that is not allowed.", load=load)
        km += leg_km
    if settings.transfer_at == "hubs" and not hubs.issuperset(path[1:-1]):
        return Message("Load {load} changes vehicle outside a hub.", load=load)
    if settings.max_transfers is not None and route.transfers > settings.max_transfers:
        return Message("Load {load} has too many transfers.", load=load)
    if route.km != km and not _same(route.km, km):
        return Message("The distance of load {load} does not match its path.", load=load)
    return None


def _sizes_aboard(plan: LoadPlan) -> Iterator[_Sizes]:
    """For each trip, those of its routes. Looking up a large plan's routes one by one is slow."""
    positions = np.fromiter(chain.from_iterable(trip.routes for trip in plan.trips), np.int64)
    kg = np.array([route.weight_kg for route in plan.routes])[positions].tolist()
    m3 = np.array([route.volume_m3 for route in plan.routes])[positions].tolist()
    for first, end in pairwise(accumulate((len(trip.routes) for trip in plan.trips), initial=0)):
        yield _Sizes(kg[first:end], m3[first:end])


def _trip_fault(
    trip: Trip, kind: VehicleType | None, aboard: _Sizes, network: Network, settings: LoadSettings
) -> Message | None:
    calls, stops = trip.calls, len(trip.stops)
    lane = " → ".join(calls)
    if kind is None:
        return Message("A vehicle on lane {lane} is not from the fleet.", lane=lane)
    if not trip.routes:
        return Message("A vehicle on lane {lane} carries nothing.", lane=lane)
    if stops:
        legs = [_leg_figures(trip, number, aboard, network) for number in range(stops + 1)]
        kms, weights, volumes = zip(*legs, strict=True)
        km, weight_kg, volume_m3 = sum(kms), max(weights), max(volumes)
    else:
        km = network.km.item(network.index(trip.start), network.index(trip.end))
        weight_kg, volume_m3 = sum(aboard.kg), sum(aboard.m3)
    if not holds(kind, weight_kg, volume_m3, _SLACK):
        return Message("A vehicle on lane {lane} is overloaded.", lane=lane)
    contract = None if stops else network.contracted.get((trip.start, trip.end, kind.name))
    cost = contract or kind.cost_per_trip + km * kind.cost_per_km + settings.stop_cost * stops
    stated = trip.km, trip.cost, trip.weight_kg, trip.volume_m3
    adds_up = _all_same(stated, (km, cost, weight_kg, volume_m3)) and trip.contracted == bool(contract)
    if not adds_up or (stops and not all(map(_all_same, (leg[2:] for leg in trip.stop_legs), legs))):
        return Message("The figures of a vehicle on lane {lane} do not add up.", lane=lane)
    if stops and not all(_may_drive(leg, network, settings) for leg in trip.legs):
        return Message("The stops of a vehicle on line {line} are not allowed.", line=lane)
    return None


def _may_drive(leg: Leg, network: Network, settings: LoadSettings) -> bool:
    """A leg between two stops may be driven empty, so no load's path vouches for it."""
    is_listed = network.km_source.item(network.index(leg.start), network.index(leg.end)) == KmSource.LISTED
    return (
        math.isfinite(leg.km)
        and leg[:2] not in settings.forbidden_lanes
        and (is_listed or settings.lanes != "listed")
    )


def _leg_figures(trip: Trip, number: int, aboard: _Sizes, network: Network) -> tuple[float, float, float]:
    """Its km, and the kg and m3 aboard."""
    rides = [on <= number < off for on, off in trip.spans]
    km = network.km.item(*map(network.index, trip.calls[number : number + 2]))
    return km, sum(compress(aboard.kg, rides)), sum(compress(aboard.m3, rides))


def _sorting_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    largest = splitting_fleet(plan.fleet, settings).largest
    next_stops: dict[tuple[str, str], str] = {}
    for route in plan.routes if settings.one_next_stop else ():
        if route.transfers or not is_full(largest, route.weight_kg, route.volume_m3):
            for start, end in pairwise(route.path):
                if next_stops.setdefault((start, route.destination), end) != end:
                    return Message(
                        "Terminal {terminal} sends freight for {destination} to more than one next stop.",
                        terminal=start,
                        destination=route.destination,
                    )
    return None


@collecting_seldom()
def _limits_fault(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> Message | None:
    """Only for a load that is late or goes too far is the solver asked what the best possible is."""
    if not network.promises and settings.extra_days is None and settings.max_detour is None:
        return None
    deliveries = deliveries_of(plan, network, settings)
    if beyond := [each for each in deliveries if each.is_late or is_too_long(each, settings.max_detour)]:
        problem = build_problem(network, demand, plan.hubs, settings)
        limits = problem.graph.loads["max_days"], problem.graph.loads["max_km"]
        best = dict(zip(problem.keys, zip(*limits, strict=True), strict=True))
        for route, days, *_ in beyond:
            most_days, most_km = best.get(route.key) or best[route.origin, route.destination, 1]
            if days > most_days or route.km > most_km + _SLACK:
                load = f"{route.origin} → {route.destination}"
                return Message("Load {load} takes more days or km than the rules allow.", load=load)
    return None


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
